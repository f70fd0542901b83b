# What the pods of the API, the workers and the rebuild have in common. It is patched into each.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      # Or the Service would set TREEPROOF_PORT to its own address.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: treeproof
          image: treeproof
          envFrom:
            - configMapRef: {name: treeproof-settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: treeproof, key: redis-password}
            - name: TREEPROOF_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@treeproof-redis:6379/0
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        # The cache of grammars, and each process's uploads.
        - name: tmp
          emptyDir: {sizeLimit: 11Gi}
