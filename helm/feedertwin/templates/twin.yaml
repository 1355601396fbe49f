{{- $name := include "feedertwin.name" . }}
{{- $fleet := not (empty .Values.kafka.servers) }}
{{- $args := concat (list "serve") (include "feedertwin.feeders" . | fromYamlArray) }}
{{- $args = concat $args (list "--clock" .Values.clock "--copies" (toJson .Values.feeders.copies)) }}
{{- $env := list }}
{{- if .Values.tokenSecret.name }}
{{- $env = append $env (dict "name" "FEEDERTWIN_TOKEN" "valueFrom" (dict "secretKeyRef" .Values.tokenSecret)) }}
{{- end }}
{{- $pod := dict "root" . "component" "twin" "values" .Values.twin "replicas" .Values.replicas "feeders" true }}
{{- if $fleet }}
{{- $env = append $env (dict "name" "FEEDERTWIN_ADVERTISE" "valueFrom" (dict "fieldRef" (dict "fieldPath" "status.podIP"))) }}
{{- $pod = merge $pod (dict "args" $args "env" $env "kafka" true "rolling" true) }}
{{- else }}
{{- $claim := .Values.persistence.existingClaim | default $name }}
{{- $pod = merge $pod (dict "args" (concat $args (list "--data" "/data")) "env" $env "mqtt" .Values.mqtt "data" $claim) }}
{{- end }}
{{ include "feedertwin.deployment" $pod }}
---
{{ include "feedertwin.service" (dict "root" . "component" "twin" "mqtt" (and (not $fleet) (include "feedertwin.brokerIsOpen" .))) }}
{{- if not (or $fleet .Values.persistence.existingClaim) }}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: {{ $name }}
  labels:
    {{- include "feedertwin.labels" . | nindent 4 }}
  annotations:
    # It holds the history and the command sequence, which must outlive an uninstall.
    helm.sh/resource-policy: keep
spec:
  accessModes: [ReadWriteOnce]
  {{- with .Values.persistence.storageClass }}
  storageClassName: {{ quote . }}
  {{- end }}
  resources:
    requests: {storage: {{ .Values.persistence.size }}}
{{- end }}
{{- if and .Values.disruptionBudget.enabled (gt (int .Values.replicas) 1) }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}
  labels:
    {{- include "feedertwin.labels" . | nindent 4 }}
spec:
  maxUnavailable: {{ toJson .Values.disruptionBudget.maxUnavailable }}
  selector:
    matchLabels:
      {{- include "feedertwin.release" . | nindent 6 }}
      app.kubernetes.io/component: twin
{{- end }}
