rule_files: [../../dashboards/prometheus/rules.yml]
evaluation_interval: 1m
tests:
- name: a plant in trouble raises every alert
  interval: 1m
  input_series:
  - {series: 'up{job="lotloop"}', values: 0x10}
  - {series: 'lotloop_periods_total', values: 0+60x10}
  - {series: 'lotloop_cost_total{kind="setup"}', values: 0+240x10}
  - {series: 'lotloop_demand_units_total{item="a"}', values: 0+120x10}
  - {series: 'lotloop_demand_units_total{item="b"}', values: 0+120x10}
  - {series: 'lotloop_served_on_time_units_total{item="a"}', values: 0+120x10}
  - {series: 'lotloop_served_on_time_units_total{item="b"}', values: 0+60x10}
  - {series: 'lotloop_plan_changed_total{kind="quantity"}', values: 0+180x10}
  - {series: 'lotloop_plan_compared_total{kind="quantity"}', values: 0+240x10}
  - {series: 'lotloop_worker_failures_total{reason="died"}', values: 0x5 1x4}
  - {series: 'lotloop_lag_seconds', values: 0+30x10}
  - {series: 'lotloop_recent_fill_ratio', values: 0.75x10}
  - {series: 'lotloop_recent_nervousness_ratio{kind="quantity"}', values: 0.75x10}
  - {series: 'lotloop_plan_stale', values: 0x5 1x4}
  promql_expr_test:
  - expr: instance_kind:lotloop_cost_per_period:rate5m == bool 4
    eval_time: 10m
    exp_samples: [{labels: '{kind="setup"}', value: 1}]
  - expr: sum(instance:lotloop_fill:ratio_rate5m)
    eval_time: 10m
    exp_samples: [{labels: '{}', value: 0.75}]
  - expr: count by (alertname) (ALERTS{alertstate="firing"})
    eval_time: 10m
    exp_samples:
    - {labels: '{alertname="LotloopDown"}', value: 1}
    - {labels: '{alertname="LotloopServiceIsPoor"}', value: 1}
    - {labels: '{alertname="LotloopPlanIsNervous"}', value: 1}
    - {labels: '{alertname="LotloopWorkerFails"}', value: 1}
    - {labels: '{alertname="LotloopPlanIsStale"}', value: 1}
    - {labels: '{alertname="LotloopFallsBehind"}', value: 1}
- name: a sound plant raises none
  interval: 1m
  input_series:
  - {series: 'up{job="lotloop"}', values: 1x10}
  - {series: 'lotloop_demand_units_total{item="a"}', values: 0+100x10}
  - {series: 'lotloop_served_on_time_units_total{item="a"}', values: 0+95x10}
  - {series: 'lotloop_plan_changed_total{kind="quantity"}', values: 0+20x10}
  - {series: 'lotloop_plan_compared_total{kind="quantity"}', values: 0+100x10}
  - {series: 'lotloop_worker_failures_total{reason="died"}', values: 3x10}
  - {series: 'lotloop_lag_seconds', values: 1x10}
  - {series: 'lotloop_recent_fill_ratio', values: 0.95x10}
  - {series: 'lotloop_recent_nervousness_ratio{kind="quantity"}', values: 0.2x10}
  - {series: 'lotloop_plan_stale', values: 0x10}
  promql_expr_test:
  - {expr: ALERTS, eval_time: 10m, exp_samples: []}
- name: poor service goes on firing while no period passes
  interval: 1m
  input_series:
  - {series: 'lotloop_demand_units_total{item="a"}', values: 100x60}
  - {series: 'lotloop_served_on_time_units_total{item="a"}', values: 50x60}
  - {series: 'lotloop_recent_fill_ratio', values: 0.5x60}
  promql_expr_test:
  - expr: count by (alertname) (ALERTS{alertstate="firing"})
    eval_time: 60m
    exp_samples: [{labels: '{alertname="LotloopServiceIsPoor"}', value: 1}]
- name: the recorded rates are empty while the plant stands still
  interval: 1m
  input_series:
  - {series: 'lotloop_periods_total', values: 20x10}
  - {series: 'lotloop_cost_total{kind="setup"}', values: 80x10}
  - {series: 'lotloop_demand_units_total{item="a"}', values: 100x10}
  - {series: 'lotloop_served_on_time_units_total{item="a"}', values: 50x10}
  - {series: 'lotloop_plan_changed_total{kind="quantity"}', values: 30x10}
  - {series: 'lotloop_plan_compared_total{kind="quantity"}', values: 90x10}
  promql_expr_test:
  - {expr: '{__name__=~".+:.+"}', eval_time: 10m, exp_samples: []}
