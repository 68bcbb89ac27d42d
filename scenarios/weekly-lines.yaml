# A drinks plant with two filling lines, replanned weekly for a year.
# Our own data. Quantities are cases, and a period is a week of two shifts.
version: 1
name: Two filling lines, replanned weekly
seed: 1
periods: 52
period_hours: 80
forecast: {method: evolving, error: 0.12}  # each week's forecast is revised as the week draws near
items:
  cola-small:
    demand: {distribution: gamma, mean: 5200, sd: 900}
    holding_cost: 0.06
    backlog_cost: 1.2
    initial_stock: 9000
    safety_stock: 1200
    attributes: {bottle: small, liquid: cola}
  cola-large:
    demand: {distribution: gamma, mean: 3800, sd: 700}
    holding_cost: 0.08
    backlog_cost: 1.6
    initial_stock: 6000
    safety_stock: 900
    attributes: {bottle: large, liquid: cola}
  lime-small:
    demand: {distribution: gamma, mean: 2600, sd: 600}
    holding_cost: 0.06
    backlog_cost: 1.2
    initial_stock: 7000
    safety_stock: 700
    attributes: {bottle: small, liquid: lime}
  lime-large:
    demand: {distribution: gamma, mean: 1700, sd: 450}
    holding_cost: 0.08
    backlog_cost: 1.6
    initial_stock: 4000
    safety_stock: 500
    attributes: {bottle: large, liquid: lime}
  tonic-small:
    demand: {distribution: gamma, mean: 1400, sd: 400}
    holding_cost: 0.07
    backlog_cost: 1.4
    initial_stock: 3500
    safety_stock: 400
    attributes: {bottle: small, liquid: tonic}
  tonic-large:
    demand: {distribution: gamma, mean: 900, sd: 300}
    holding_cost: 0.09
    backlog_cost: 1.8
    initial_stock: 3000
    safety_stock: 300
    attributes: {bottle: large, liquid: tonic}
machines:
  fast-line:  # small bottles only
    initial_setup: cola-small
    breakdowns: {mean_hours_between: 300, mean_repair_hours: 6}
    makes:
      cola-small: {rate: 135, setup_hours: 3, setup_cost: 400, scrap: 0.02}
      lime-small: {rate: 135, setup_hours: 4, setup_cost: 500, scrap: 0.02}
      tonic-small: {rate: 120, setup_hours: 4, setup_cost: 500, scrap: 0.02}
  flexible-line:  # a changeover costs what its change of bottle and its change of liquid cost together
    initial_setup: cola-large
    breakdowns: {mean_hours_between: 400, mean_repair_hours: 8}
    makes:
      cola-large: {rate: 110}
      lime-large: {rate: 110}
      tonic-large: {rate: 100}
      cola-small: {rate: 100}
    changeovers:
    - {attribute: bottle, from: large, to: small, hours: 5, cost: 600}
    - {attribute: bottle, from: small, to: large, hours: 5, cost: 600}
    - {attribute: liquid, from: tonic, to: lime, hours: 1, cost: 150}
    - {attribute: liquid, from: tonic, to: cola, hours: 1, cost: 150}
    - {attribute: liquid, from: lime, to: cola, hours: 1.5, cost: 200}
    - {attribute: liquid, from: lime, to: tonic, hours: 3, cost: 450}
    - {attribute: liquid, from: cola, to: lime, hours: 4, cost: 550}
    - {attribute: liquid, from: cola, to: tonic, hours: 4, cost: 600}
rolling: {horizon: 10, replan_every: 1, frozen: 1}
