apiVersion: 1
providers:
  - name: periscope
    options: {path: /etc/grafana/provisioning/dashboards}
