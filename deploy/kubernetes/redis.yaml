# One Redis, to start with. With your own, leave this out and name its URL in pod.yaml.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: treeproof-redis
spec:
  serviceName: treeproof-redis
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: treeproof-redis
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.4
          command:
            - redis-server
            - --requirepass
            - $(REDISCLI_AUTH)
            - --dir
            - /data
            - --appendonly
            - "yes"
            - --appendfsync
            - always
            - --maxmemory
            - 4gb
            - --maxmemory-policy
            - noeviction
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: treeproof, key: redis-password}
          ports:
            - {name: redis, containerPort: 6379}
          resources:
            requests: {cpu: 250m, memory: 2Gi}
            # Rewriting its log takes memory beyond maxmemory.
            limits: {memory: 6Gi}
          readinessProbe:
            exec: {command: [redis-cli, -e, ping]}
            periodSeconds: 2
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: treeproof-redis
spec:
  selector:
    app.kubernetes.io/name: treeproof-redis
  ports:
    - {name: redis, port: 6379}
