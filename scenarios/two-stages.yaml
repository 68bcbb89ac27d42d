# Components, a lead time, parallel machines and make-or-buy.
# Our own data.
version: 1
periods: 6
period_hours: 40
items:
  jam:
    demand: [0, 30, 6, 6, 12, 6]
    holding_cost: 3
    components: {pulp: 1}
  juice:
    demand: [0, 30, 30, 18, 6, 6]
    holding_cost: 2
    components: {pulp: 2}
    buy_cost: 9
  pulp: {holding_cost: 1, lead_time: 1, initial_stock: 25}
machines:
  press:
    makes:
      pulp: {rate: 2, setup_hours: 5, setup_cost: 80}
  filler-1:
    makes:
      jam: {rate: 1, setup_hours: 6, setup_cost: 60}
      juice: {rate: 1, setup_hours: 4, setup_cost: 50}
  filler-2:
    capacity: [20, 20, 0, 20, 20, 20]
    makes:
      juice: {rate: 1.5, setup_hours: 4, setup_cost: 30, unit_cost: 1}
planner: {model: plsp}
