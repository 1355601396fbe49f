apiVersion: 1
providers:
  - name: feedertwin
    folder: feedertwin
    type: file
    options:
      path: /var/lib/grafana/dashboards
