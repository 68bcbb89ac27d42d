version: 1
name: Jam
seed: 7
periods: 10
period_hours: 10
items:
  jam:
    demand: {distribution: poisson, mean: 4}
    holding_cost: 1
    backlog_cost: 6
    components: {pulp: 1, lid: 1}
  juice:
    demand: {distribution: gamma, mean: 3, sd: 1}
    forecast: {method: croston}
    holding_cost: 1
    lost_sale_cost: 9
  pulp: {holding_cost: 0.5, initial_stock: 6, availability: lot, lead_time: 1}
  lid: {holding_cost: 0.1, buy_cost: 1}
machines:
  press:
    makes:
      pulp: {rate: 2, setup_cost: 5, scrap: 0.1}
      juice: {rate: 2, setup_hours: 1, setup_cost: 4}
    breakdowns: {mean_hours_between: 25, mean_repair_hours: 2}
  filler:
    makes:
      jam: {rate: 1, setup_hours: 1, setup_cost: 12}
    outages:
    - {name: wash, hours: 4, earliest: 56, latest: 66}
planner: {effort: 0.3}
rolling: {horizon: 4, frozen: 1}
