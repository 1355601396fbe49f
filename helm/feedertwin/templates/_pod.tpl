{{/*
One component's Deployment. It takes a dict:
  root, component, values (that component's), replicas, args
  mqtt        the "mqtt" values to connect with; absent if it uses no MQTT
  kafka       whether it uses Kafka
  feeders     whether it reads the feeders' files
  data        the name of its volume claim, if any
  rolling     whether old and new pods may overlap
  env         further variables
*/}}
{{- define "feedertwin.deployment" -}}
{{- $values := .root.Values -}}
{{- $mqtt := .mqtt | default dict -}}
{{- $opensBroker := and .mqtt (eq $mqtt.url "embedded") (include "feedertwin.brokerIsOpen" .root) -}}
{{- $mounts := include "feedertwin.mounts" . | fromYamlArray -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "feedertwin.name" .root }}{{ if ne .component "twin" }}-{{ .component }}{{ end }}
  labels:
    {{- include "feedertwin.labels" .root | nindent 4 }}
    app.kubernetes.io/component: {{ .component }}
spec:
  replicas: {{ .replicas }}
  strategy:
    {{- if .rolling }}
    type: RollingUpdate
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
    {{- else }}
    type: Recreate
    {{- end }}
  selector:
    matchLabels:
      {{- include "feedertwin.release" .root | nindent 6 }}
      app.kubernetes.io/component: {{ .component }}
  template:
    metadata:
      labels:
        {{- include "feedertwin.labels" .root | nindent 8 }}
        app.kubernetes.io/component: {{ .component }}
        {{- with $values.podLabels }}{{ toYaml . | nindent 8 }}{{ end }}
      annotations: {{ toJson $values.podAnnotations }}
    spec:
      automountServiceAccountToken: false
      # A Service named feedertwin-mqtt would set FEEDERTWIN_MQTT_PORT, which is a setting.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 90
      securityContext: {{ toJson $values.podSecurityContext }}
      nodeSelector: {{ toJson $values.nodeSelector }}
      tolerations: {{ toJson $values.tolerations }}
      affinity: {{ toJson $values.affinity }}
      {{- with $values.image.pullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ quote . }}
        {{- end }}
      {{- end }}
      {{- if .rolling }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "feedertwin.release" .root | nindent 14 }}
              app.kubernetes.io/component: {{ .component }}
      {{- end }}
      containers:
        - name: {{ .component }}
          image: {{ printf "%s:%s" $values.image.repository ($values.image.tag | default .root.Chart.AppVersion) | quote }}
          imagePullPolicy: {{ $values.image.pullPolicy }}
          args: {{ concat .args .values.args | toJson }}
          env:
            - {name: FEEDERTWIN_HTTP_HOST, value: 0.0.0.0}
            - {name: FEEDERTWIN_HTTP_PORT, value: "8080"}
            {{- if $opensBroker }}
            - {name: FEEDERTWIN_MQTT_HOST, value: 0.0.0.0}
            - {name: FEEDERTWIN_MQTT_PORT, value: "1883"}
            {{- end }}
            {{- if .mqtt }}{{ include "feedertwin.mqttEnv" . | nindent 12 }}{{ end }}
            {{- if .kafka }}{{ include "feedertwin.kafkaEnv" $values.kafka | nindent 12 }}{{ end }}
            {{- with concat (.env | default list) .values.env }}{{ toYaml . | nindent 12 }}{{ end }}
          ports:
            - {name: http, containerPort: 8080}
            {{- if $opensBroker }}
            - {name: mqtt, containerPort: 1883}
            {{- end }}
          startupProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 15
            timeoutSeconds: 10
            failureThreshold: 4
          readinessProbe:
            httpGet: {path: /q/health/ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          resources: {{ toJson .values.resources }}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            {{- range $mounts }}
            - {name: {{ .name }}, mountPath: {{ quote .path }}, readOnly: {{ not .writable }}}
            {{- end }}
      volumes:
        {{- range $mounts }}
        - {{ merge (dict "name" .name) .source | toJson }}
        {{- end }}
{{- end }}

{{/* The same dict's volumes, as a YAML list of name, path, source and writable. */}}
{{- define "feedertwin.mounts" -}}
{{- $values := .root.Values -}}
# SQLite and Kafka's compression unpack native code here.
- {name: tmp, path: /tmp, writable: true, source: {emptyDir: {}}}
{{- with .data }}
- {name: data, path: /data, writable: true, source: {persistentVolumeClaim: {claimName: {{ quote . }}}}}
{{- end }}
{{- if .feeders }}
{{- range $index, $name := $values.feeders.configMaps }}
- {name: feeder-{{ $index }}, path: /feeders/{{ $name }}, source: {configMap: {name: {{ quote $name }}}}}
{{- end }}
{{- with $values.feeders.volume }}
- {name: feeder-volume, path: /feeder-volume, source: {{ toJson . }}}
{{- end }}
{{- end }}
{{- $secrets := dict }}
{{- if .kafka }}{{ $_ := set $secrets "kafka" $values.kafka.configSecret.name }}{{ end }}
{{- with .mqtt }}
{{- $_ := set $secrets "mqtt-ca" .caSecret.name }}
{{- $_ := set $secrets "mqtt-client" .clientCertificateSecret }}
{{- if eq .url "embedded" }}{{ $_ := set $secrets "mqtt-users" .usersSecret.name }}{{ end }}
{{- end }}
{{- range $name, $secret := $secrets }}
{{- if $secret }}
- {name: {{ $name }}, path: /etc/feedertwin/{{ $name }}, source: {secret: {secretName: {{ quote $secret }}}}}
{{- end }}
{{- end }}
{{- end }}

{{- define "feedertwin.mqttEnv" -}}
{{- $mqtt := .mqtt -}}
- {name: FEEDERTWIN_MQTT, value: {{ quote $mqtt.url }}}
- {name: FEEDERTWIN_MQTT_CLIENT_ID, value: {{ printf "%s-%s-%s" .root.Release.Namespace (include "feedertwin.name" .root) .component | quote }}}
{{- if $mqtt.user }}
- {name: FEEDERTWIN_MQTT_USER, value: {{ quote $mqtt.user }}}
{{- end }}
{{- if $mqtt.passwordSecret.name }}
- {name: FEEDERTWIN_MQTT_PASSWORD, valueFrom: {secretKeyRef: {{ toJson $mqtt.passwordSecret }}}}
{{- end }}
{{- if and (eq $mqtt.url "embedded") $mqtt.usersSecret.name }}
- {name: FEEDERTWIN_MQTT_USERS, value: /etc/feedertwin/mqtt-users/{{ $mqtt.usersSecret.key }}}
{{- end }}
{{- if $mqtt.caSecret.name }}
- {name: FEEDERTWIN_MQTT_CA, value: /etc/feedertwin/mqtt-ca/{{ $mqtt.caSecret.key }}}
{{- end }}
{{- if $mqtt.clientCertificateSecret }}
- {name: FEEDERTWIN_MQTT_CERT, value: /etc/feedertwin/mqtt-client/tls.crt}
- {name: FEEDERTWIN_MQTT_KEY, value: /etc/feedertwin/mqtt-client/tls.key}
{{- end }}
{{- end }}

{{- define "feedertwin.kafkaEnv" -}}
- {name: FEEDERTWIN_KAFKA, value: {{ quote .servers }}}
{{- if .configSecret.name }}
- {name: FEEDERTWIN_KAFKA_CONFIG_FILE, value: /etc/feedertwin/kafka/{{ .configSecret.key }}}
{{- end }}
{{- range $name, $value := .settings }}
{{- /* Through JSON, since Helm would print a million as 1e+06. */}}
- {name: FEEDERTWIN_KAFKA_{{ $name | upper | replace "." "_" }}, value: {{ kindIs "string" $value | ternary $value (toJson $value) | quote }}}
{{- end }}
{{- end }}

{{/* A component's Service. It takes a dict of root, component and mqtt (whether the embedded broker is there). */}}
{{- define "feedertwin.service" -}}
{{- $service := .root.Values.service -}}
{{- $public := or .mqtt (eq .component "twin") -}}
apiVersion: v1
kind: Service
metadata:
  name: {{ include "feedertwin.name" .root }}{{ if ne .component "twin" }}-{{ .component }}{{ end }}
  labels:
    {{- include "feedertwin.labels" .root | nindent 4 }}
    app.kubernetes.io/component: {{ .component }}
  annotations: {{ if $public }}{{ toJson $service.annotations }}{{ else }}{}{{ end }}
spec:
  type: {{ if $public }}{{ $service.type }}{{ else }}ClusterIP{{ end }}
  selector:
    {{- include "feedertwin.release" .root | nindent 4 }}
    app.kubernetes.io/component: {{ .component }}
  ports:
    - {name: http, port: {{ $service.httpPort }}, targetPort: http}
    {{- if .mqtt }}
    - {name: mqtt, port: {{ $service.mqttPort }}, targetPort: mqtt}
    {{- end }}
{{- end }}
