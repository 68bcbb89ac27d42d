# `docker compose up` runs three policies on the same demand (ports 8000 to 8002), Prometheus (9090) and Grafana (3000),
# all on loopback. For your own plant, set LOTLOOP_FOLDER to its folder and LOTLOOP_SCENARIO to its file's name.
# In its container a daemon listens beyond loopback, so set LOTLOOP_TOKEN to open its page and /api. Metrics need none.
x-daemon: &daemon
  build:
    context: ${LOTLOOP_SOURCE:-..}  # a checkout of Lotloop
    dockerfile: dashboards/Dockerfile
  entrypoint: [lotloop, serve, "${LOTLOOP_SCENARIO:-weekly-lines}", --state, /state, --host, 0.0.0.0]
  working_dir: /plant
  environment: [LOTLOOP_TOKEN]
  init: true
  restart: unless-stopped
x-plant: &plant ${LOTLOOP_FOLDER:-.}:/plant:ro
services:
  lotloop:
    <<: *daemon
    ports: ["127.0.0.1:8000:8000"]
    volumes: [*plant, "state:/state"]
  frozen:
    <<: *daemon
    command: [--set, rolling.frozen=3]
    ports: ["127.0.0.1:8001:8000"]
    volumes: [*plant, "frozen:/state"]
  steady:
    <<: *daemon
    command: [--set, rolling.relative_change_cost=4]
    ports: ["127.0.0.1:8002:8000"]
    volumes: [*plant, "steady:/state"]
  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "metrics:/prometheus"]
  grafana:
    image: grafana/grafana:13.2.3
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/lotloop.json
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    volumes:
    - ./grafana/provisioning:/etc/grafana/provisioning:ro
    - ./grafana/lotloop.json:/etc/grafana/dashboards/lotloop.json:ro
    - grafana:/var/lib/grafana
volumes:
  state:
  frozen:
  steady:
  metrics:
  grafana:
