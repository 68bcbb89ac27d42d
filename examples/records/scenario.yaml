name: Two moulds on one press
start: 2027-01-04
period: week
periods: 12
period_hours: 80
currency: EUR
items:
  cap: {demand: 30000, holding_cost: 0.002, backlog_cost: 0.05, initial_stock: 30000}
  lid: {demand: 12000, holding_cost: 0.004, backlog_cost: 0.08, initial_stock: 12000}
machines:
  press:
    makes:
      cap:
        rate: 1500  # FILL IN
        setup_hours: 1  # FILL IN
        setup_cost: 120
      lid:
        rate: 800  # FILL IN
        setup_hours: 1  # FILL IN
        setup_cost: 120
rolling: {horizon: 6, frozen: 1}
records:
  production: production.csv
  stops: stops.csv
