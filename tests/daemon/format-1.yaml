# The scenario of the store beside it, which is kept as it was released: never make it again.
periods: 8
period_hours: 10
items:
  jam: {demand: {distribution: poisson, mean: 4}, holding_cost: 1, backlog_cost: 6, availability: lot, lead_time: 1}
  lid: {demand: 2, holding_cost: 1, buy_cost: 1, forecast: exponential_smoothing}
machines:
  line:
    makes: {jam: {rate: 1, setup_hours: 1, setup_cost: 12, scrap: 0.1}}
    outages: [{name: wash, hours: 4, earliest: 26, latest: 33}]
rolling: {horizon: 4, frozen: 1}
