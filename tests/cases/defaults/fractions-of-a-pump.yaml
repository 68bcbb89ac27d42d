# Stock, output, backlog and listed changes are whole. A half-made pump is not stock.
start: 2027-01-04
period: week
periods: 8
timing: exact
shifts: [{days: mon-fri, from: "06:00", to: "14:00"}]
items:
  pump: {demand: 13, holding_cost: 1, backlog_cost: 50, whole_units: true}
  valve: {demand: 11, holding_cost: 1, backlog_cost: 50, whole_units: true}
machines:
  bench: {breakdowns: {mean_hours_between: 60, mean_repair_hours: 4}, makes: {pump: {rate: 0.7, setup_hours: 1, setup_cost: 100, scrap: 0.05}, valve: {rate: 0.9, setup_hours: 1, setup_cost: 100}}}
rolling: {horizon: 4}
