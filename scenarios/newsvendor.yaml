# One item and no setups, so the best safety stock is known in advance.
# No setup cost and ample capacity, so the long-run cost is known: (1 + 9) * 20 * pdf(1.2816) = 35.10 a period,
# at a safety stock of 25.63, with 90% of periods free of shortage.
version: 1
periods: 3000
period_hours: 1
seed: 1
items:
  part:
    demand: {distribution: normal, mean: 100, sd: 20}
    holding_cost: 1
    backlog_cost: 9
    safety_stock: 25.63
machines:
  line:
    makes:
      part: {rate: 10000, setup_cost: 0}
planner: {model: clsp}
rolling: {horizon: 3, replan_every: 1, frozen: 0}
