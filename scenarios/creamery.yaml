# Two creameries and a depot, by the day. Milk is separated into skim and cream, or skim is made from powder. Yoghurt
# sets in a vat for six hours, whatever is in it. The figures are invented.
name: creamery
start: 2026-03-02
period: day
working_days: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
periods: 28
period_hours: 16
currency: EUR
seed: 1

items:
  milk:
    unit: kg
    holding_cost: 0.004
    sites:
      north:
        initial_stock: 12000
        suppliers:
        - {name: Hill farms, lead_time: 1, order_cost: 60, capacity: 16000, late: {chance: 0.1},
           prices: [{from: 0, price: 0.46}, {from: 12000, price: 0.42}]}
        - {name: Spot market, price: 0.55}
      south:
        initial_stock: 6000
        supplier: {name: Vale farms, price: 0.45, lead_time: 1, order_cost: 60}
  powder:
    unit: kg
    holding_cost: 0.002
    sites:
      south: {initial_stock: 300, supplier: {name: Mill, price: 3.9, lead_time: 3, multiple: 250}}
  skim: {unit: kg, holding_cost: 0.006, max_stock: 12000, disposal_cost: -0.05}   # surplus goes to feed calves
  cream:
    unit: kg
    holding_cost: 0.02
    lost_sale_cost: 3
    disposal_cost: -0.8   # a butter maker takes the surplus
    sites:
      north: {demand: {distribution: normal, mean: 400, sd: 80}, initial_stock: 900, safety_stock: 200}
      south: {initial_stock: 200}
  yoghurt:
    unit: kg
    holding_cost: 0.012
    lost_sale_cost: 1.6
    shelf_life: 9
    waste_cost: 0.1
    sites:
      north: {}
      south: {demand: {distribution: normal, mean: 2500, sd: 500}, initial_stock: 4000, safety_stock: 1200}
      depot: {demand: {distribution: normal, mean: 9000, sd: 1500}, initial_stock: 14000, safety_stock: 4000}

processes:
  separate: {inputs: {milk: 1}, outputs: {skim: 0.9, cream: 0.1}}
  dissolve: {inputs: {powder: 0.1}, outputs: {skim: 1}}
  culture: {inputs: {skim: 0.96, cream: 0.04}, outputs: {yoghurt: 1}}

machines:
  north-separator:
    site: north
    cleaning: {every_hours: 10, hours: 1.5, cost: 45}
    makes:
      separate: {rate: 2000, setup_hours: 0.5, setup_cost: 20}
  north-vat:
    site: north
    makes:
      culture: {batch_hours: 6, min_batch: 2000, max_batch: 5000, unit_cost: 0.05}
  south-separator:
    site: south
    cleaning: {every_hours: 10, hours: 1.5, cost: 45}
    makes:
      separate: {rate: 1200, setup_hours: 0.5, setup_cost: 20}
      dissolve: {rate: 2500, setup_hours: 1, setup_cost: 30, unit_cost: 0.01}
  south-vat:
    site: south
    makes:
      culture: {batch_hours: 6, min_batch: 1500, max_batch: 3500, unit_cost: 0.06}

lanes:
- {from: north, to: depot, lead_time: 1, order_cost: 120, unit_cost: 0.01, capacity: 14000, items: [yoghurt]}
- {from: south, to: depot, lead_time: 1, order_cost: 160, unit_cost: 0.015, capacity: 14000, items: [yoghurt]}
- {from: north, to: south, lead_time: 1, order_cost: 80, items: [cream]}

rolling: {horizon: 7, frozen: 1}
