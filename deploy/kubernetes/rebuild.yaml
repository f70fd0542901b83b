# Each deployment runs this. Only the grammars that have changed are built.
apiVersion: batch/v1
kind: Job
metadata:
  name: treeproof-rebuild
  labels: &labels
    app.kubernetes.io/name: treeproof
    app.kubernetes.io/component: rebuild
spec:
  # Redis may not be up yet.
  backoffLimit: 6
  podFailurePolicy:
    rules:
      # A gate has refused a version, and would do so again.
      - action: FailJob
        onExitCodes: {operator: In, values: [1]}
  template:
    metadata:
      labels: *labels
    spec:
      restartPolicy: Never
      containers:
        - name: treeproof
          args: [grammar, sync, grammars.toml]
          workingDir: /etc/treeproof
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          volumeMounts:
            - {name: grammars, mountPath: /etc/treeproof, readOnly: true}
      volumes:
        - name: grammars
          configMap: {name: treeproof-grammars}
