# A sauce plant that cooks in batches and then fills jars and pouches, replanned weekly for a year. Start here.
# Our own data. Sauce is counted in kilograms and finished goods in cases. The plant works two shifts.
version: 1
name: Sauces, cooked and packed
seed: 1
periods: 52
start: 2027-01-04
period: week
currency: EUR
shifts:
- {days: mon-fri, from: "06:00", to: "14:00"}
- {days: mon-fri, from: "14:00", to: "22:00"}
forecast: {method: evolving, error: 0.12}  # each week's forecast is revised as the week draws near
items:
  tomato-jar:
    demand: {distribution: gamma, mean: 4200, sd: 750}
    components: {tomato-sauce: 3}
    holding_cost: 0.08
    backlog_cost: 1.6
    initial_stock: 7500
    safety_stock: 1000
  tomato-pouch:
    demand: {distribution: gamma, mean: 2400, sd: 500}
    components: {tomato-sauce: 2}
    holding_cost: 0.06
    backlog_cost: 1.2
    initial_stock: 5000
    safety_stock: 650
  curry-jar:
    demand: {distribution: gamma, mean: 2100, sd: 500}
    components: {curry-sauce: 3}
    holding_cost: 0.10
    backlog_cost: 2.0
    initial_stock: 5500
    safety_stock: 650
  curry-pouch:
    demand: {distribution: gamma, mean: 1500, sd: 400}
    components: {curry-sauce: 2}
    holding_cost: 0.08
    backlog_cost: 1.6
    initial_stock: 4000
    safety_stock: 500
  pesto-jar:
    demand: {distribution: gamma, mean: 1100, sd: 320}
    components: {pesto: 2}
    holding_cost: 0.14
    backlog_cost: 2.8
    initial_stock: 3000
    safety_stock: 400
  tomato-sauce: {holding_cost: 0.02}
  curry-sauce: {holding_cost: 0.025}
  pesto: {holding_cost: 0.05, lead_time: 1, initial_stock: 3000}  # it waits a week for the laboratory
machines:
  kettle:
    initial_setup: tomato-sauce
    makes:
      tomato-sauce: {rate: 520, batch_size: 2000, setup_hours: 3, setup_cost: 350}
      curry-sauce: {rate: 450, batch_size: 2000, setup_hours: 3, setup_cost: 400}
      pesto: {rate: 400, min_lot: 2000, setup_hours: 5, setup_cost: 600}
    outages: [{name: boiler inspection, hours: 32, earliest: "2027-07-06T06:00", latest: "2027-07-07T14:00"}]
  jar-line:
    initial_setup: tomato-jar
    breakdowns: {mean_hours_between: 300, mean_repair_hours: 6}
    makes:
      tomato-jar: {rate: 130, setup_hours: 2, setup_cost: 250, scrap: 0.02}
      curry-jar: {rate: 130, setup_hours: 2, setup_cost: 250, scrap: 0.02}
      pesto-jar: {rate: 110, setup_hours: 2, setup_cost: 250, scrap: 0.02}
    changeovers:  # pesto has nuts in it, so the line is washed down afterwards
    - {from: pesto-jar, to: tomato-jar, hours: 6, cost: 700}
    - {from: pesto-jar, to: curry-jar, hours: 5, cost: 600}
    - {from: curry-jar, to: tomato-jar, hours: 3, cost: 400}
  pouch-line:
    shifts: [{days: mon-fri, from: "14:00", to: "22:00"}]
    initial_setup: tomato-pouch
    breakdowns: {mean_hours_between: 400, mean_repair_hours: 5}
    makes:
      tomato-pouch: {rate: 125, setup_hours: 2.5, setup_cost: 300}
      curry-pouch: {rate: 125, setup_hours: 1.5, setup_cost: 200}
rolling: {horizon: 10, replan_every: 1, frozen: 1}
