# The alerts on service and nervousness cover the last 13 simulated periods, at any speed. Fit their thresholds to your plant.
# The recorded rates are over real time, and are empty while the plant stands still.
groups:
- name: lotloop-measures
  rules:
  - record: instance_kind:lotloop_cost_per_period:rate5m
    expr: rate(lotloop_cost_total[5m]) / ignoring (kind) group_left () (rate(lotloop_periods_total[5m]) > 0)
  - record: instance_kind:lotloop_nervousness:ratio_rate5m
    expr: rate(lotloop_plan_changed_total[5m]) / (rate(lotloop_plan_compared_total[5m]) > 0)
  - record: instance:lotloop_fill:ratio_rate5m
    expr: >-
      sum without (item, site) (rate(lotloop_served_on_time_units_total[5m]))
      / (sum without (item, site) (rate(lotloop_demand_units_total[5m])) > 0)
- name: lotloop-alerts
  rules:
  - alert: LotloopDown
    expr: up{job="lotloop"} == 0
    for: 1m
    labels: {severity: critical}
    annotations: {summary: The daemon does not answer.}
  - alert: LotloopServiceIsPoor
    expr: lotloop_recent_fill_ratio < 0.9
    for: 2m
    labels: {severity: warning}
    annotations: {summary: Less than 90% of demand is served on time.}
  - alert: LotloopPlanIsNervous
    expr: lotloop_recent_nervousness_ratio{kind="quantity"} > 0.5
    for: 2m
    labels: {severity: warning}
    annotations: {summary: More than half of the plan changes at each replan.}
  - alert: LotloopWorkerFails
    expr: sum without (reason) (increase(lotloop_worker_failures_total[10m])) > 0
    labels: {severity: warning}
    annotations: {summary: A planning worker died or hung. The log says why.}
  - alert: LotloopPlanIsStale
    expr: lotloop_plan_stale == 1
    for: 1m
    labels: {severity: critical}
    annotations: {summary: "Replans keep failing, and the plant runs on an old plan or none. The log says why."}
  - alert: LotloopFallsBehind
    expr: lotloop_lag_seconds > 60
    for: 2m
    labels: {severity: warning}
    annotations: {summary: Solves are slower than the pace. Lower --speed or planner.effort.}
