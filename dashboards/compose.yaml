# `docker compose up` starts the daemon on port 8000, Prometheus on 9090 and Grafana on 3000, all on loopback.
services:
  lotloop:
    build:
      context: ${LOTLOOP_SOURCE:-..}  # a checkout of Lotloop
      dockerfile: dashboards/Dockerfile
    command: [serve, weekly-lines, --state, /state, --host, 0.0.0.0]
    environment: [LOTLOOP_TOKEN]
    init: true
    restart: unless-stopped
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["state:/state"]
  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "metrics:/prometheus"]
  grafana:
    image: grafana/grafana:11.6.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/lotloop.json
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    volumes:
    - ./grafana/provisioning:/etc/grafana/provisioning:ro
    - ./grafana/lotloop.json:/etc/grafana/dashboards/lotloop.json:ro
volumes:
  state:
  metrics:
