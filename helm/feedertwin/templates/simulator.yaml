{{- if .Values.simulator.enabled }}
{{- $simulator := .Values.simulator }}
{{- $args := list "simulate" $simulator.feeder "--clock" .Values.clock "--copies" (toJson .Values.feeders.copies) }}
{{- /* Under the event clock it would otherwise run through its days before the twin is up. */}}
{{- if eq .Values.clock "event" }}{{ $args = concat $args (list "--wait" "300") }}{{ end }}
{{- $pod := dict "root" . "component" "simulator" "values" $simulator "replicas" 1 "args" $args "feeders" true }}
{{- if .Values.kafka.servers }}
{{- $_ := set $pod "kafka" true }}
{{- else }}
{{- $mqtt := deepCopy .Values.mqtt }}
{{- if eq $mqtt.url "embedded" }}
{{- $_ := set $mqtt "url" (printf "mqtt://%s:%d" (include "feedertwin.name" .) (int .Values.service.mqttPort)) }}
{{- end }}
{{- if $simulator.user }}
{{- $_ := set $mqtt "user" $simulator.user }}
{{- $_ := set $mqtt "passwordSecret" $simulator.passwordSecret }}
{{- end }}
{{- $_ := set $pod "mqtt" $mqtt }}
{{- end }}
{{ include "feedertwin.deployment" $pod }}
{{- end }}
