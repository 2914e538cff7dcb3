# Three Tarry servers over one shared volume, behind HAProxy. It needs the secrets tarry-tokens and
# tarry-tls. See docs/deployment.md.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: tarry-state
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 50Gi}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: tarry
spec:
  serviceName: tarry-servers
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: tarry}
  template:
    metadata:
      labels: {app: tarry}
    spec:
      automountServiceAccountToken: false
      # Time for --grace, and then to save every session that has changed.
      terminationGracePeriodSeconds: 300
      securityContext:
        runAsNonRoot: true
        runAsUser: 7455
        runAsGroup: 7455
        # Many drivers ignore this for a ReadWriteMany volume. Then give its root to user 7455.
        fsGroup: 7455
        fsGroupChangePolicy: OnRootMismatch
        # A profile of your own must allow seccomp and landlock_*, for the server to confine itself.
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: tarry
          image: tarry
          # TLS ends at the proxy. The defaults for heap and threads would follow the whole machine.
          args: [--insecure, --tokens, /etc/tarry/tokens, --metrics, "0.0.0.0:9455",
                 --http, "0.0.0.0:7456", --heap, 3G, --workers, "2", --markers, "2",
                 --log-format, json]
          ports:
            - {name: grpc, containerPort: 7455}
            - {name: http, containerPort: 7456}
            - {name: metrics, containerPort: 9455}
          readinessProbe:
            grpc: {port: 7455}
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/tarry}
            - {name: tokens, mountPath: /etc/tarry, readOnly: true}
      volumes:
        - name: state
          persistentVolumeClaim: {claimName: tarry-state}
        - name: tokens
          secret: {secretName: tarry-tokens}
---
apiVersion: v1
kind: Service
metadata:
  name: tarry-servers
spec:
  clusterIP: None
  selector: {app: tarry}
  ports: [{name: metrics, port: 9455}]
# A service for each server gives it an address that outlasts its pod. HAProxy checks its health.
---
apiVersion: v1
kind: Service
metadata:
  name: tarry-0
spec:
  selector: {statefulset.kubernetes.io/pod-name: tarry-0}
  publishNotReadyAddresses: true
  ports: [{name: grpc, port: 7455}, {name: http, port: 7456}]
---
apiVersion: v1
kind: Service
metadata:
  name: tarry-1
spec:
  selector: {statefulset.kubernetes.io/pod-name: tarry-1}
  publishNotReadyAddresses: true
  ports: [{name: grpc, port: 7455}, {name: http, port: 7456}]
---
apiVersion: v1
kind: Service
metadata:
  name: tarry-2
spec:
  selector: {statefulset.kubernetes.io/pod-name: tarry-2}
  publishNotReadyAddresses: true
  ports: [{name: grpc, port: 7455}, {name: http, port: 7456}]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: tarry-proxy
spec:
  replicas: 2
  selector:
    matchLabels: {app: tarry-proxy}
  template:
    metadata:
      labels: {app: tarry-proxy}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 7455
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: haproxy
          image: haproxy:2.6
          env:
            - {name: TARRY_BIND, value: ":7455"}
            - {name: TARRY_CERTIFICATE, value: /etc/tarry/proxy.pem}
            - {name: TARRY_NODE1, value: "tarry-0:7455"}
            - {name: TARRY_NODE2, value: "tarry-1:7455"}
            - {name: TARRY_NODE3, value: "tarry-2:7455"}
            - {name: TARRY_HTTP_BIND, value: ":7456"}
            - {name: TARRY_HTTP_NODE1, value: "tarry-0:7456"}
            - {name: TARRY_HTTP_NODE2, value: "tarry-1:7456"}
            - {name: TARRY_HTTP_NODE3, value: "tarry-2:7456"}
          readinessProbe:
            tcpSocket: {port: 7455}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: configuration, mountPath: /usr/local/etc/haproxy, readOnly: true}
            - {name: tls, mountPath: /etc/tarry, readOnly: true}
      volumes:
        - name: configuration
          configMap: {name: tarry-proxy}
        - name: tls
          secret: {secretName: tarry-tls}
---
apiVersion: v1
kind: Service
metadata:
  name: tarry
spec:
  selector: {app: tarry-proxy}
  ports: [{name: grpc, port: 7455}, {name: http, port: 7456}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: tarry
spec:
  podSelector:
    matchLabels: {app: tarry}
  policyTypes: [Ingress, Egress]
  ingress:
    - from: [{podSelector: {matchLabels: {app: tarry-proxy}}}]
      ports: [{port: 7455}, {port: 7456}]
    - from: [{namespaceSelector: {}}]
      ports: [{port: 9455}]
