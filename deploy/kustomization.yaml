# kubectl apply -k deploy
resources:
  - kubernetes.yaml
configMapGenerator:
  - name: tarry-proxy
    files:
      - haproxy.cfg
# Where you have pushed the image of the Dockerfile.
images:
  - name: tarry
    newName: tarry
    newTag: latest
