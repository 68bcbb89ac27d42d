# plan --next: in May, the lot with which the run began is long over. The plan costs 1,900.
start: 2027-01-04
period: week
periods: 26
period_hours: 40
items:
  white: {demand: 1800, holding_cost: 0.1, backlog_cost: 5}
  black: {demand: 1000, holding_cost: 0.1, backlog_cost: 5}
machines:
  line: {initial_setup: white, initial_run_quantity: 100, makes: {white: {rate: 100, setup_hours: 6, setup_cost: 100, min_lot: 3000}, black: {rate: 100, setup_hours: 2, setup_cost: 100}}}
rolling: {horizon: 4}
today: {date: 2027-05-03, stock: [{item: white, quantity: 9000}]}
