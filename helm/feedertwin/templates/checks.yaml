{{- /* Combinations that the schema cannot refuse with a useful message. */ -}}
{{- $mqtt := .Values.mqtt }}
{{- if and (gt (int .Values.replicas) 1) (not .Values.kafka.servers) }}
{{- fail "more than one replica needs kafka.servers: two single nodes would each command the same devices" }}
{{- end }}
{{- if and $mqtt.passwordSecret.name (not $mqtt.user) }}
{{- fail "mqtt.passwordSecret needs mqtt.user" }}
{{- end }}
{{- if and (eq $mqtt.url "embedded") $mqtt.user (not $mqtt.passwordSecret.name) }}
{{- fail "an account on the embedded broker needs mqtt.passwordSecret.name" }}
{{- end }}
{{- if and (or $mqtt.caSecret.name $mqtt.clientCertificateSecret) (not (regexMatch "^(mqtts|ssl|tls)://" $mqtt.url)) }}
{{- fail "mqtt.caSecret and mqtt.clientCertificateSecret need an mqtt.url that begins with mqtts://" }}
{{- end }}
{{- if and .Values.simulator.enabled (not .Values.kafka.servers) (eq $mqtt.url "embedded") }}
{{- if not (or $mqtt.user (and $mqtt.usersSecret.name .Values.simulator.user)) }}
{{- fail "the simulator cannot reach the embedded broker without an account: set mqtt.user and mqtt.passwordSecret.name" }}
{{- end }}
{{- end }}
{{- range $name, $_ := .Values.kafka.settings }}
{{- if regexMatch "(password|secret|jaas\\.config|keystore\\.key)$" $name }}
{{- fail (printf "kafka.settings would show %s to anyone who can read a pod: put it in kafka.configSecret" $name) }}
{{- end }}
{{- end }}
