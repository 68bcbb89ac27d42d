apiVersion: 1
datasources:
- name: Prometheus
  type: prometheus
  access: proxy
  url: http://prometheus:9090  # without Docker: http://127.0.0.1:9090
  isDefault: true
  jsonData: {timeInterval: 5s}
