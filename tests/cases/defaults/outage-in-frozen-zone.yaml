# A stop on 9 and 10 March that is entered after freezing stays there: 220 blue are made that week.
start: 2027-03-01
period: week
periods: 12
timing: exact
shifts: [{from: "08:00", to: "16:00"}]
items:
  red: {holding_cost: 1, backlog_cost: 50}
  blue: {holding_cost: 1, backlog_cost: 50}
machines:
  line: {makes: {red: {rate: 10, setup_hours: 1, setup_cost: 10}, blue: {rate: 10, setup_hours: 1, setup_cost: 10}}}
rolling: {horizon: 4, frozen: 2}
today:
  date: 2027-03-01
  orders: [{item: red, date: 2027-03-05, quantity: 200}, {item: blue, date: 2027-03-12, quantity: 300}]
