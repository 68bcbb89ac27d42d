# Demand is certain, so nothing is bought. The line's 10 spare units a period build the safety stock.
periods: 12
period_hours: 40
items:
  a: {demand: 100, holding_cost: 0.1, backlog_cost: 50, safety_stock: 300, supplier: {price: 30}}
machines:
  line: {makes: {a: {rate: 2.75, unit_cost: 1}}}
rolling: {horizon: 6}
