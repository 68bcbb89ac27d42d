# A real chemical site, part 4: long campaigns, variable rates and periods of unequal length.
# Data: Suerie (2005), section 7.5, instance KM4.
version: 1
periods: 6
period_hours: [168, 168, 168, 168, 720, 720]
holding: average
items:
  P5:
    demand: [9725, 10025, 9725, 10025, 38900, 40100]
    initial_stock: 20030
    holding_cost: [0.012348, 0.012348, 0.012348, 0.012348, 0.05292, 0.05292]
    backlog_cost: 6.9
    safety_stock: 2000
    safety_cost: [0, 0, 0, 2.3, 2.3, 2.3]
  P12:
    demand: [1575, 1325, 1575, 1325, 6300, 5300]
    initial_stock: 2060
    holding_cost: [0.013965, 0.013965, 0.013965, 0.013965, 0.05985, 0.05985]
    backlog_cost: 8.1
    safety_stock: 2060
    safety_cost: [0, 0, 0, 2.7, 2.7, 2.7]
machines:
  plant-5:
    idle: lose_setup
    initial_setup: P12
    initial_run_hours: 360
    makes:
      P5: {rate: 12, min_rate: 4.8, setup_cost: 5000, min_run_hours: 240}
      P12: {rate: 12, min_rate: 4.8, setup_cost: 5000, min_run_hours: 240}
    changeovers:
    - {from: P5, to: P12, cost: 3000}
    - {from: P12, to: P5, cost: 600}
    outages:
    - {name: maintenance, hours: 400, earliest: 360, latest: 2112}
  plant-6:
    idle: lose_setup
    initial_setup: P12
    initial_run_hours: 384
    makes:
      P5: {rate: 12, min_rate: 4.8, setup_cost: 5000, min_run_hours: 240}
      P12: {rate: 12, min_rate: 4.8, setup_cost: 5000, min_run_hours: 240}
    changeovers:
    - {from: P5, to: P12, cost: 3000}
    - {from: P12, to: P5, cost: 600}
planner:
  model: plsp
  split: [1, 1, 1, 1, 3, 3]
