global:
  scrape_interval: 5s
  evaluation_interval: 15s
rule_files:
- rules.yml
scrape_configs:
- job_name: lotloop
  static_configs:
  - targets: ["lotloop:8000", "frozen:8000", "steady:8000"]  # without Docker: 127.0.0.1:8000
