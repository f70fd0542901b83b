apiVersion: apps/v1
kind: Deployment
metadata:
  name: treeproof-worker
  labels: &labels
    app.kubernetes.io/name: treeproof
    app.kubernetes.io/component: worker
spec:
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
    spec:
      # The job in hand may end first.
      terminationGracePeriodSeconds: 600
      containers:
        - name: treeproof
          args: [worker]
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: treeproof-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: treeproof-worker}
  minReplicas: 2
  maxReplicas: 8
  metrics:
    # A worker with a job uses a whole core, and one without next to nothing.
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    scaleDown: {stabilizationWindowSeconds: 600}
