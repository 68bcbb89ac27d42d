# Both machines need an operator, which says nothing about their rates. The filler makes 50 an hour, and the mixer 1,000.
start: 2027-01-04
period: week
periods: 3
period_hours: 40
resources: {operator: {units: 2}}
items:
  bulk: {demand: 9000, holding_cost: 0.01, backlog_cost: 1}
  jar: {demand: 100, holding_cost: 0.01, backlog_cost: 1}
machines:
  mixer: {makes: {bulk: {rate: 1000, needs: {operator: 1}}}}
  filler: {makes: {jar: {rate: 50, needs: {operator: 1}}}}
records:
  production:
  - {date: 2027-01-04, machine: mixer, item: bulk, quantity: 4500, hours: 4.5}
  - {date: 2027-01-05, machine: filler, item: jar, quantity: 200, hours: 4}
  - {date: 2027-01-06, machine: mixer, item: bulk, quantity: 4500, hours: 4.4}
  - {date: 2027-01-11, machine: mixer, item: bulk, quantity: 4500, hours: 4.6}
  - {date: 2027-01-13, machine: mixer, item: bulk, quantity: 4500, hours: 4.5}
  - {date: 2027-01-18, machine: mixer, item: bulk, quantity: 4500, hours: 4.5}
  - {date: 2027-01-19, machine: filler, item: jar, quantity: 100, hours: 2}
  - {date: 2027-01-20, machine: mixer, item: bulk, quantity: 4500, hours: 4.5}
