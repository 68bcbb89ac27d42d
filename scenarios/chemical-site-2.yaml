# A real chemical site, part 2: long campaigns, variable rates and periods of unequal length.
# Data: Suerie (2005), section 7.5, instance KM2.
version: 1
periods: 6
period_hours: [168, 168, 168, 168, 720, 720]
holding: average
items:
  P4:
    demand: [2075, 1825, 2075, 1825, 8300, 7300]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
  P10:
    demand: [4125, 3725, 4125, 3725, 16500, 14900]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
machines:
  plant-2:
    idle: lose_setup
    makes:
      P4: {rate: 101.5, min_rate: 50.8, setup_cost: 5000, min_run_hours: 240}
      P10: {rate: 102.6, min_rate: 51.3, setup_cost: 5000, min_run_hours: 240}
    changeovers:
    - {from: P4, to: P10, cost: 600}
    - {from: P10, to: P4, cost: 3000}
planner:
  model: plsp
  split: [1, 1, 1, 1, 3, 3]
