version: 1
name: Yoghurt
seed: 11
periods: 10
period_hours: 20
start: '2026-03-02'
period: week
closed:
- {from: '2026-04-02', to: '2026-04-03'}
currency: EUR
items:
  plain:
    demand: {distribution: gamma, mean: 8, sd: 2}
    forecast: {method: auto}
    holding_cost: 1
    fill_rate: 0.95
    components: {milk: 1}
    orders:
    - {period: 3, quantity: 14}
    shelf_life: 3
    waste_cost: 2
  berry:
    demand: {distribution: poisson, mean: 5}
    holding_cost: 1
    lost_sale_cost: 12
    whole_units: true
  milk:
    holding_cost: 0.2
    initial_stock: 20
    supplier:
      price: 1
      lead_time: 1
      multiple: 5
      order_cost: 6
      late: {chance: 0.3}
    receipts:
    - {date: '2026-03-10', quantity: 10}
machines:
  vat:
    capacity: 12
    overtime: {hours: 4, cost: 3}
    makes:
      plain: {rate: 2, setup_hours: 1, setup_cost: 9, scrap: 0.05}
      berry: {rate: 2, setup_cost: 7}
    breakdowns: {mean_hours_between: 30, mean_repair_hours: 2}
planner: {objective: expected, effort: 0.3}
rolling: {horizon: 4, frozen: 1}
