# A textbook plan: three items on one line, with a known optimum of 1710.
# The worked example of Drexl and Haase (1992), in ten short periods.
version: 1
periods: 10
period_hours: 50
items:
  A:
    demand: [0, 30, 0, 0, 0, 80, 0, 0, 0, 40]
    holding_cost: 2
  B:
    demand: [0, 0, 0, 0, 0, 30, 0, 0, 0, 70]
    holding_cost: 1.5
  C:
    demand: [0, 0, 0, 0, 0, 40, 0, 0, 0, 60]
    holding_cost: 1
machines:
  line:
    makes:
      A: {rate: 1, setup_cost: 400}
      B: {rate: 1, setup_cost: 150}
      C: {rate: 1, setup_cost: 100}
planner: {model: plsp}
