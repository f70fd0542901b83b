# kubectl apply --kustomize deploy. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - kubernetes/redis.yaml
  - kubernetes/api.yaml
  - kubernetes/worker.yaml
  - kubernetes/rebuild.yaml

images:
  - name: treeproof
    newName: registry.example/treeproof
    newTag: 0.1.0

configMapGenerator:
  - name: treeproof-grammars
    files: [grammars.toml]
  # Any setting of docs/running.md.
  - name: treeproof-settings
    literals:
      # A container sees all the cores of its node.
      - TREEPROOF_WORKERS=2

patches:
  - path: kubernetes/pod.yaml
    target: {labelSelector: app.kubernetes.io/name=treeproof}
