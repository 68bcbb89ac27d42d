# A real chemical site, part 3: long campaigns, variable rates and periods of unequal length.
# Data: Suerie (2005), section 7.5, instance KM3.
version: 1
periods: 6
period_hours: [168, 168, 168, 168, 720, 720]
holding: average
items:
  P1:
    demand: [1400, 15000, 1400, 15000, 5600, 60000]
    initial_stock: 10700
    holding_cost: [0.009128, 0.009128, 0.009128, 0.009128, 0.03912, 0.03912]
    backlog_cost: 5.1
    safety_stock: 2000
    safety_cost: [0, 0, 0, 1.7, 1.7, 1.7]
  P2:
    demand: [775, 775, 775, 775, 3100, 3100]
    initial_stock: 1060
    holding_cost: [0.008589, 0.008589, 0.008589, 0.008589, 0.03681, 0.03681]
    backlog_cost: 4.8
    safety_stock: 1060
    safety_cost: [0, 0, 0, 1.6, 1.6, 1.6]
  P7:
    demand: [10150, 9575, 10150, 9575, 40600, 38300]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
  P14:
    demand: [1250, 1250, 1250, 1250, 5000, 5000]
    initial_stock: 1080
    holding_cost: [0.009667, 0.009667, 0.009667, 0.009667, 0.04143, 0.04143]
    backlog_cost: 5.4
    safety_stock: 1080
    safety_cost: [0, 0, 0, 1.8, 1.8, 1.8]
machines:
  plant-3:
    idle: lose_setup
    initial_setup: P1
    initial_run_hours: 840
    makes:
      P1: {rate: 21.9, min_rate: 11, setup_cost: 5000, min_run_hours: 240}
      P2: {rate: 28.6, min_rate: 14.3, setup_cost: 5000, min_run_hours: 240}
      P7: {rate: 24.7, min_rate: 12.4, setup_cost: 5000, min_run_hours: 240}
      P14: {rate: 23.4, min_rate: 11.7, setup_cost: 5000, min_run_hours: 240}
    changeovers:
    - {from: P1, to: P2, cost: 3000}
    - {from: P1, to: P7, cost: 3000}
    - {from: P1, to: P14, cost: 3000}
    - {from: P2, to: P1, cost: 3000}
    - {from: P2, to: P7, cost: 3000}
    - {from: P2, to: P14, cost: 3000}
    - {from: P7, to: P1, cost: 3000}
    - {from: P7, to: P2, cost: 3000}
    - {from: P7, to: P14, cost: 600}
    - {from: P14, to: P1, cost: 3000}
    - {from: P14, to: P2, cost: 3000}
    - {from: P14, to: P7, cost: 3000}
    outages:
    - {name: trial-1, hours: 100, earliest: 360, latest: 720}
    - {name: trial-2, hours: 200, earliest: 720, latest: 1440}
  plant-4:
    idle: lose_setup
    initial_setup: P7
    initial_run_hours: 192
    makes:
      P2: {rate: 114.2, min_rate: 71.4, setup_cost: 5000, min_run_hours: 240}
      P7: {rate: 99, min_rate: 61.9, setup_cost: 5000, min_run_hours: 240}
      P14: {rate: 93.8, min_rate: 58.6, setup_cost: 5000, min_run_hours: 240}
    changeovers:
    - {from: P2, to: P7, cost: 3000}
    - {from: P2, to: P14, cost: 3000}
    - {from: P7, to: P2, cost: 3000}
    - {from: P7, to: P14, cost: 600}
    - {from: P14, to: P2, cost: 3000}
    - {from: P14, to: P7, cost: 3000}
planner:
  model: plsp
  split: [1, 1, 1, 1, 3, 3]
