# A real chemical site, part 5: long campaigns, variable rates and periods of unequal length.
# Data: Suerie (2005), section 7.5, instance KM5.
version: 1
periods: 6
period_hours: [168, 168, 168, 168, 720, 720]
holding: average
items:
  P8:
    demand: [3550, 4000, 3550, 4000, 14200, 16000]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
  P9:
    demand: [325, 425, 325, 425, 1300, 1700]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
  P13:
    demand: [3550, 4000, 3550, 4000, 14200, 16000]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
machines:
  plant-7:
    idle: lose_setup
    initial_setup: P8
    initial_run_hours: 720
    makes:
      P8: {rate: 52.3, min_rate: 31.4, setup_cost: 5000, min_run_hours: 240}
      P9: {rate: 43, min_rate: 25.8, setup_cost: 5000, min_run_hours: 240}
      P13: {rate: 48.5, min_rate: 29.1, setup_cost: 5000, min_run_hours: 240}
    changeovers:
    - {from: P8, to: P9, cost: 3000}
    - {from: P8, to: P13, cost: 600}
    - {from: P9, to: P8, cost: 3000}
    - {from: P9, to: P13, cost: 3000}
    - {from: P13, to: P8, cost: 3000}
    - {from: P13, to: P9, cost: 3000}
    outages:
    - {name: trial-3, hours: 300, earliest: 1440, latest: 2112}
planner:
  model: plsp
  split: [1, 1, 1, 1, 3, 3]
