# One item with a setup cost, where the best possible policy is known.
# No policy can beat the best (s, S) rule here: (15, 65), at 50.406 a period in the long run.
version: 1
periods: 3000
period_hours: 1
seed: 1
items:
  part:
    demand: {distribution: poisson, mean: 21}
    holding_cost: 1
    backlog_cost: 9
machines:
  line:
    makes:
      part: {rate: 10000, setup_cost: 64}
planner: {model: clsp}
rolling: {horizon: 12, replan_every: 1, frozen: 0}
