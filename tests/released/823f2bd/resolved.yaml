version: 1
name: Sauces
seed: 5
periods: 10
period_hours: 168
start: '2027-03-01'
period: week
shifts:
- days: [monday, tuesday, wednesday, thursday, friday]
  from: 08:00
  to: 16:00
timing: exact
currency: EUR
items:
  mild:
    demand: {distribution: poisson, mean: 40}
    holding_cost: 0.5
    fill_rate: 0.95
    initial_stock: 60
    components: {base: 1, jar: 1}
    whole_units: true
  hot:
    demand: {distribution: gamma, mean: 25, sd: 6}
    holding_cost: 0.5
    backlog_cost: 9
    initial_stock: 40
    safety_stock: 10
    components: {base: 1}
  base: {holding_cost: 0.1, availability: batch, hold_hours: 2, max_stock: 60}
  jar:
    holding_cost: 0.02
    initial_stock: 150
    supplier: {price: 0.2, lead_time: 2, order_cost: 1}
machines:
  kettle:
    setup_needs: {fitter: 1}
    makes:
      base: {rate: 8, setup_hours: 1, setup_cost: 5, batch_size: 20}
  filler:
    setup_needs: {fitter: 1}
    makes:
      mild: {rate: 4, setup_hours: 1, setup_cost: 12, scrap: 0.03}
      hot: {rate: 4, setup_hours: 2, setup_cost: 15}
    outages:
    - {name: service, hours: 4, earliest: '2027-04-06T08:00:00', latest: '2027-04-06T16:00:00'}
    breakdowns: {mean_hours_between: 50, mean_repair_hours: 3}
resources:
  fitter: {}
planner: {objective: expected, effort: 0.3}
rolling: {horizon: 4, frozen: 2}
