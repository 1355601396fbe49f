{{/* Short enough for the longest suffix. */}}
{{- define "feedertwin.name" -}}
{{- $name := contains .Chart.Name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name) -}}
{{- $name | trunc 53 | trimSuffix "-" -}}
{{- end }}

{{- define "feedertwin.release" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "feedertwin.labels" -}}
{{ include "feedertwin.release" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ .Chart.Name }}-{{ .Chart.Version }}
{{- end }}

{{/* Not empty if the embedded broker has accounts, and so may listen beyond its pod. */}}
{{- define "feedertwin.brokerIsOpen" -}}
{{- if and (eq .Values.mqtt.url "embedded") (or .Values.mqtt.usersSecret.name .Values.mqtt.user) }}true{{ end -}}
{{- end }}

{{/* The FEEDER arguments of "serve", as a YAML list. */}}
{{- define "feedertwin.feeders" -}}
{{- $feeders := .Values.feeders.bundled -}}
{{- range .Values.feeders.configMaps }}{{ $feeders = append $feeders (printf "/feeders/%s/feeder.yaml" .) }}{{ end -}}
{{- if .Values.feeders.volume }}{{ $feeders = append $feeders "/feeder-volume" }}{{ end -}}
{{- $feeders | default (list "suburb") | toYaml -}}
{{- end }}
