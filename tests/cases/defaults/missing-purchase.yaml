# If the first Monday's order of caps was never placed, it is placed on the second. One week is short, at 5,000.
start: 2027-01-04
period: week
periods: 12
period_hours: 40
items:
  bottle: {demand: 1000, holding_cost: 0.1, backlog_cost: 5, components: {cap: 1}}
  cap: {holding_cost: 0.05, initial_stock: 2000, supplier: {price: 0.1, order_cost: 1, lead_time: 2}}
machines:
  filler: {makes: {bottle: {rate: 100, setup_hours: 1}}}
rolling: {horizon: 8, frozen: 3}
