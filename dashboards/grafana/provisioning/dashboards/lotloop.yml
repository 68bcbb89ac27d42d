apiVersion: 1
providers:
- name: Lotloop
  type: file
  options: {path: /etc/grafana/dashboards}
