# With a demand of 180 for slow, everything is served, and the spare hour goes towards the targets.
periods: 26
period_hours: 40
items:
  quick: {demand: 2000, holding_cost: 0.01, backlog_cost: 0.1, target_stock: 8000}
  slow: {demand: 200, holding_cost: 0.1, backlog_cost: 5, target_stock: 800}
machines:
  line:
    makes:
      quick: {rate: 100, setup_hours: 1, setup_cost: 20}
      slow: {rate: 10, setup_hours: 1, setup_cost: 20}
rolling: {horizon: 6}
