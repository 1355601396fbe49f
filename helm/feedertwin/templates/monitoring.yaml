{{- /* The chart's "dashboards" is a link to the repository's, which is their one source. */ -}}
{{- $name := include "feedertwin.name" . }}
{{- $labels := include "feedertwin.labels" . | fromYaml }}
{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  labels: {{ merge (dict) .Values.serviceMonitor.labels $labels | toJson }}
spec:
  # The job is "feedertwin" whatever the release is called, as the alert rules expect.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "feedertwin.release" . | nindent 6 }}
  endpoints:
    - {port: http, path: /q/metrics, interval: {{ .Values.serviceMonitor.interval }}}
{{- end }}
{{- if .Values.prometheusRule.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  labels: {{ merge (dict) .Values.prometheusRule.labels $labels | toJson }}
spec:
  {{- .Files.Get "dashboards/alerts.yaml" | required "dashboards/alerts.yaml is missing from the chart" | nindent 2 }}
{{- end }}
{{- if .Values.dashboards.enabled }}
{{- $files := .Files.Glob "dashboards/grafana/*.json" }}
{{- if not $files }}{{ fail "dashboards/grafana is missing from the chart" }}{{ end }}
{{- range $path, $_ := $files }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-dashboard-{{ base $path | trimSuffix ".json" }}
  labels: {{ merge (dict) $.Values.dashboards.labels $labels | toJson }}
data:
  {{- /* Grafana's sidecar puts the files of all ConfigMaps in one folder. */}}
  feedertwin-{{ base $path }}: {{ $.Files.Get $path | toJson }}
{{- end }}
{{- end }}
