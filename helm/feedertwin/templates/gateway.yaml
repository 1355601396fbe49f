{{- if and .Values.kafka.servers .Values.gateway.enabled }}
{{- /* One replica, never overlapping: it has one MQTT session, in which the broker queues for it. */}}
{{- $pod := dict "root" . "component" "gateway" "values" .Values.gateway "replicas" 1 "args" (list "gateway") }}
{{ include "feedertwin.deployment" (merge $pod (dict "mqtt" .Values.mqtt "kafka" true)) }}
---
{{ include "feedertwin.service" (dict "root" . "component" "gateway" "mqtt" (include "feedertwin.brokerIsOpen" .)) }}
{{- end }}
