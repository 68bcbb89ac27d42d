# Target stocks in rolling use, where a lot can ship only once it is finished.
# The plant and target stocks of Brueggemann and Jahnke, replanned at each demand date.
# The paper prints no demand means and allows no backlog: those figures are ours.
version: 1
periods: 520
period_hours: 1
items:
  P1:
    demand: {distribution: poisson, mean: 2, every: 10}
    holding_cost: 1
    initial_stock: 3
    target_stock: 3
    availability: lot
    backlog_cost: 20
  P2:
    demand: {distribution: poisson, mean: 2, every: 10}
    holding_cost: 1
    initial_stock: 1
    target_stock: 1
    availability: lot
    backlog_cost: 20
  P3:
    demand: {distribution: poisson, mean: 1, every: 10}
    holding_cost: 1
    initial_stock: 3
    target_stock: 3
    availability: lot
    backlog_cost: 20
  P4:
    demand: {distribution: poisson, mean: 1, every: 10}
    holding_cost: 1
    initial_stock: 1
    target_stock: 1
    availability: lot
    backlog_cost: 20
  P5:
    demand: {distribution: poisson, mean: 0.5, every: 10}
    holding_cost: 1
    initial_stock: 1
    target_stock: 1
    availability: lot
    backlog_cost: 20
  P6:
    demand: {distribution: poisson, mean: 0.5, every: 10}
    holding_cost: 1
    initial_stock: 1
    target_stock: 1
    availability: lot
    backlog_cost: 20
machines:
  line:
    idle: lose_setup
    makes:
      P1: {rate: 1, setup_hours: 1, setup_cost: 60}
      P2: {rate: 1, setup_hours: 1, setup_cost: 60}
      P3: {rate: 1, setup_hours: 1, setup_cost: 60}
      P4: {rate: 1, setup_hours: 1, setup_cost: 60}
      P5: {rate: 1, setup_hours: 1, setup_cost: 60}
      P6: {rate: 1, setup_hours: 1, setup_cost: 60}
planner: {model: dlsp}
rolling: {horizon: 60, replan_every: 10, frozen: 10}
seed: 1
