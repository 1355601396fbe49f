# docs/deployment.md has examples. No value holds a secret: each names a Secret that you create.

image:
  # No image is published: build the Dockerfile and push it to a registry of your own.
  repository: feedertwin
  # The chart's appVersion if empty.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# Instances of the twin. More than one needs kafka.servers.
replicas: 1

# wall, or event to let the newest readings set the time.
clock: wall

feeders:
  # Names of bundled feeders. With no feeder in any of the three, "suburb" is served.
  bundled: []
  # Names of ConfigMaps, each with one feeder.yaml and the files beside it.
  configMaps: []
  # A volume source, such as {persistentVolumeClaim: {claimName: feeders}}. Every feeder below its root is served.
  volume: {}
  # Serves, and simulates, each feeder this many times, for load tests.
  copies: 1

# The operators' token. Without one, HTTP gives only health and metrics.
tokenSecret:
  name: ""
  key: token

# Used by the single node, or under Kafka by the gateway.
mqtt:
  # mqtt://HOST[:PORT], mqtts://HOST[:PORT], or embedded.
  url: embedded
  user: ""
  passwordSecret:
    name: ""
    key: password
  # Lines of user:password for the embedded broker. With neither these nor a user, it cannot be reached.
  usersSecret:
    name: ""
    key: users
  # PEM certificates to trust, in place of the JVM's.
  caSecret:
    name: ""
    key: ca.crt
  # The name of a kubernetes.io/tls Secret with the client's certificate and its PKCS #8 key.
  clientCertificateSecret: ""

kafka:
  # HOST:PORT[,HOST:PORT]. Setting it turns the single node into a fleet.
  servers: ""
  # Settings by Kafka's names, and "namespace" and "partitions".
  settings: {}
  # Settings that are secret, as a properties file. The whole Secret is mounted at /etc/feedertwin/kafka,
  # so that it can also hold the trust and key stores that the file names.
  configSecret:
    name: ""
    key: client.properties

# The single node's data. A fleet keeps its state in Kafka.
persistence:
  existingClaim: ""
  # The cluster's default if empty.
  storageClass: ""
  size: 10Gi

twin:
  # Further flags of "serve", such as [--caution, "1.5"].
  args: []
  env: []
  resources:
    requests: {cpu: 500m, memory: 1Gi}
    limits: {memory: 1Gi}

# Joins MQTT devices to a fleet. It runs only with kafka.servers.
gateway:
  enabled: true
  args: []
  env: []
  resources:
    requests: {cpu: 100m, memory: 384Mi}
    limits: {memory: 384Mi}

# A simulated feeder. It uses Kafka in a fleet, and otherwise MQTT.
simulator:
  enabled: false
  # A bundled name, or /feeders/CONFIGMAP/feeder.yaml, or a path below /feeder-volume.
  feeder: suburb
  # Its own MQTT account, if the twin's may not publish readings.
  user: ""
  passwordSecret:
    name: ""
    key: password
  args: []
  env: []
  resources:
    requests: {cpu: 100m, memory: 512Mi}
    limits: {memory: 512Mi}

service:
  type: ClusterIP
  annotations: {}
  httpPort: 8080
  mqttPort: 1883

# Made only for two replicas or more, since for one it would block every drain or promise nothing.
disruptionBudget:
  enabled: true
  maxUnavailable: 1

# The first two need the Prometheus Operator. The labels are those that your Prometheus and Grafana select by.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}
dashboards:
  enabled: false
  labels:
    grafana_dashboard: "1"

podAnnotations: {}
podLabels: {}
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  seccompProfile: {type: RuntimeDefault}
nodeSelector: {}
tolerations: []
affinity: {}
