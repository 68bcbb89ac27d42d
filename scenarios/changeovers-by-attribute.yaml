# Changeovers priced by bottle size and liquid, not by pair of items.
# Data: Gicquel, Miegeville, Minoux and Dallery (2009), section 4.3.
version: 1
periods: 10
period_hours: 1
items:
  small-cola:
    demand: [0, 1, 0, 0, 1, 0, 0, 1, 0, 0]
    holding_cost: 7
    attributes: {size: small, liquid: cola}
  small-lime:
    demand: [0, 0, 0, 0, 0, 0, 0, 0, 0, 1]
    holding_cost: 8
    attributes: {size: small, liquid: lime}
  large-cola:
    demand: [0, 0, 0, 0, 1, 1, 0, 1, 0, 1]
    holding_cost: 5
    attributes: {size: large, liquid: cola}
  large-lime:
    demand: [0, 0, 0, 1, 0, 0, 0, 0, 0, 0]
    holding_cost: 10
    attributes: {size: large, liquid: lime}
machines:
  line:
    idle: lose_setup
    makes:
      small-cola: {rate: 1}
      small-lime: {rate: 1}
      large-cola: {rate: 1}
      large-lime: {rate: 1}
    changeovers:
    - {attribute: size, from: idle, to: small, cost: 100}
    - {attribute: size, from: idle, to: large, cost: 200}
    - {attribute: size, from: small, to: large, cost: 200}
    - {attribute: size, from: large, to: small, cost: 100}
    - {attribute: liquid, from: idle, to: cola, cost: 10}
    - {attribute: liquid, from: idle, to: lime, cost: 10}
    - {attribute: liquid, from: cola, to: lime, cost: 20}
    - {attribute: liquid, from: lime, to: cola, cost: 10}
planner: {model: dlsp}
