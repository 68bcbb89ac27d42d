# Six items on a line where the order of changeovers matters, replanned weekly.
# A year of weekly replanning on the six-item line. Our own data.
version: 1
periods: 52
period_hours: 120
items:
  I01:
    demand: {distribution: gamma, mean: 122, sd: 37}
    holding_cost: 0.9
    initial_stock: 265
    backlog_cost: 20
    safety_stock: 73
    target_stock: 183
  I02:
    demand: {distribution: gamma, mean: 229, sd: 69}
    holding_cost: 0.9
    initial_stock: 509
    backlog_cost: 20
    safety_stock: 137
    target_stock: 344
  I03:
    demand: {distribution: gamma, mean: 66, sd: 20}
    holding_cost: 0.9
    initial_stock: 155
    backlog_cost: 20
    safety_stock: 40
    target_stock: 99
  I04:
    demand: {distribution: gamma, mean: 185, sd: 56}
    holding_cost: 0.6
    initial_stock: 474
    backlog_cost: 20
    safety_stock: 111
    target_stock: 278
  I05:
    demand: {distribution: gamma, mean: 100, sd: 30}
    holding_cost: 0.7
    initial_stock: 294
    backlog_cost: 20
    safety_stock: 60
    target_stock: 150
  I06:
    demand: {distribution: gamma, mean: 122, sd: 37}
    holding_cost: 0.8
    initial_stock: 316
    backlog_cost: 20
    safety_stock: 73
    target_stock: 183
machines:
  line:
    initial_setup: I01
    makes:
      I01: {rate: 10}
      I02: {rate: 10}
      I03: {rate: 10}
      I04: {rate: 10}
      I05: {rate: 10}
      I06: {rate: 10}
    changeovers:
    - {from: I01, to: I02, cost: 165, hours: 1.1}
    - {from: I01, to: I03, cost: 435, hours: 2.9}
    - {from: I01, to: I04, cost: 165, hours: 1.1}
    - {from: I01, to: I05, cost: 465, hours: 3.1}
    - {from: I01, to: I06, cost: 135, hours: 0.9}
    - {from: I02, to: I01, cost: 165, hours: 1.1}
    - {from: I02, to: I03, cost: 495, hours: 3.3}
    - {from: I02, to: I04, cost: 210, hours: 1.4}
    - {from: I02, to: I05, cost: 510, hours: 3.4}
    - {from: I02, to: I06, cost: 180, hours: 1.2}
    - {from: I03, to: I01, cost: 435, hours: 2.9}
    - {from: I03, to: I02, cost: 495, hours: 3.3}
    - {from: I03, to: I04, cost: 405, hours: 2.7}
    - {from: I03, to: I05, cost: 225, hours: 1.5}
    - {from: I03, to: I06, cost: 405, hours: 2.7}
    - {from: I04, to: I01, cost: 165, hours: 1.1}
    - {from: I04, to: I02, cost: 210, hours: 1.4}
    - {from: I04, to: I03, cost: 405, hours: 2.7}
    - {from: I04, to: I05, cost: 540, hours: 3.6}
    - {from: I04, to: I06, cost: 105, hours: 0.7}
    - {from: I05, to: I01, cost: 465, hours: 3.1}
    - {from: I05, to: I02, cost: 510, hours: 3.4}
    - {from: I05, to: I03, cost: 225, hours: 1.5}
    - {from: I05, to: I04, cost: 540, hours: 3.6}
    - {from: I05, to: I06, cost: 525, hours: 3.5}
    - {from: I06, to: I01, cost: 135, hours: 0.9}
    - {from: I06, to: I02, cost: 180, hours: 1.2}
    - {from: I06, to: I03, cost: 405, hours: 2.7}
    - {from: I06, to: I04, cost: 105, hours: 0.7}
    - {from: I06, to: I05, cost: 525, hours: 3.5}
planner: {model: glsp}
seed: 1
rolling: {horizon: 8, replan_every: 1, frozen: 1}
