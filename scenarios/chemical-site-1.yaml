# A real chemical site, part 1: long campaigns, variable rates and periods of unequal length.
# Data: Suerie (2005), section 7.5, instance KM1.
version: 1
periods: 6
period_hours: [168, 168, 168, 168, 720, 720]
holding: average
items:
  P3:
    demand: [10350, 8150, 10350, 8150, 41400, 32600]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
  P6:
    demand: [4600, 5800, 4600, 5800, 18400, 23200]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
  P11:
    demand: [2475, 4500, 2475, 4500, 9900, 18000]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
machines:
  plant-1:
    idle: lose_setup
    initial_setup: P3
    initial_run_hours: 480
    makes:
      P3: {rate: 123.3, min_rate: 61.6, setup_cost: 5000, min_run_hours: 240}
      P6: {rate: 150.3, min_rate: 75.2, setup_cost: 5000, min_run_hours: 240}
      P11: {rate: 132.5, min_rate: 66.3, setup_cost: 5000, min_run_hours: 240}
    changeovers:
    - {from: P3, to: P6, cost: 3000}
    - {from: P3, to: P11, cost: 600}
    - {from: P6, to: P3, cost: 600}
    - {from: P6, to: P11, cost: 3000}
    - {from: P11, to: P3, cost: 3000}
    - {from: P11, to: P6, cost: 3000}
planner:
  model: plsp
  split: [1, 1, 1, 1, 3, 3]
