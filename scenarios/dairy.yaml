# A dairy that buys milk and packaging, cultures and then fills, with short lives, holidays and Saturday overtime.
# Our own data. A period is a day. Milk and bases are counted in litres, and finished goods in trays.
version: 1
name: Dairy
seed: 1
start: 2026-11-30
period: day
periods: 56
period_hours: 24
currency: EUR
working_days: mon-fri
closed: [{from: 2026-12-25, to: 2026-12-26}, 2027-01-01]
items:
  natural:
    description: Natural yoghurt, 12 x 500 g
    unit: trays
    demand: {distribution: gamma, mean: [620, 560, 580, 700, 860, 520, 0], sd: [110, 100, 100, 125, 150, 95, 0]}
    components: {yoghurt-base: 6, cups: 12}
    holding_cost: 0.03
    lost_sale_cost: 14
    shelf_life: 8
    waste_cost: 0.6
    initial_stock: 1700
    whole_units: true
  strawberry:
    description: Strawberry yoghurt, 12 x 500 g
    unit: trays
    demand: {distribution: gamma, mean: [430, 390, 400, 480, 600, 360, 0], sd: [95, 85, 90, 105, 130, 80, 0]}
    orders: [{date: 2026-12-10, quantity: 1300}, {date: 2027-01-14, quantity: 1300}]  # a chain's promotions
    components: {yoghurt-base: 5, cups: 12}
    holding_cost: 0.035
    lost_sale_cost: 16
    shelf_life: 7
    waste_cost: 0.6
    initial_stock: 1300
    whole_units: true
  sour-cream:
    description: Sour cream, 12 x 250 g
    unit: trays
    demand: {distribution: gamma, mean: [240, 220, 230, 290, 370, 220, 0], sd: [60, 55, 55, 70, 90, 55, 0]}
    orders: [{date: 2026-12-22, quantity: 900}]
    components: {cream-base: 3, cups: 12}
    holding_cost: 0.04
    lost_sale_cost: 18
    shelf_life: 6
    waste_cost: 0.6
    initial_stock: 900
    whole_units: true
  yoghurt-base:
    description: Cultured yoghurt base
    unit: l
    components: {milk: 1.05}
    lead_time: 1  # it sets overnight
    holding_cost: 0.004
    shelf_life: 3
    waste_cost: 0.05
    initial_stock: 7000
  cream-base:
    description: Cultured cream
    unit: l
    components: {milk: 2.5}
    lead_time: 1
    holding_cost: 0.008
    shelf_life: 3
    waste_cost: 0.05
    initial_stock: 1500
  milk:
    description: Raw milk
    unit: l
    supplier: {price: 0.48, lead_time: 1, min_order: 4000, order_cost: 90}
    holding_cost: 0.003
    shelf_life: 2
    waste_cost: 0.03
    receipts: [{date: 2026-11-30, quantity: 10000}]
  cups:
    description: Cups with lids
    unit: pieces
    supplier: {price: 0.05, lead_time: 3, multiple: 20000, order_cost: 150, late: {chance: 0.1, periods: 2}}
    holding_cost: 0.0003
    initial_stock: 70000
    safety_periods: 3
    safety_cost: 0.01
    receipts: [{date: 2026-12-03, quantity: 60000}]
machines:
  vats:
    capacity: 12
    makes:
      yoghurt-base: {rate: 1200, min_lot: 3000, setup_hours: 1.5, setup_cost: 140}
      cream-base: {rate: 600, min_lot: 800, setup_hours: 1.5, setup_cost: 110}
  filler:
    capacity: 10
    overtime: {hours: [0, 0, 0, 0, 0, 8, 0], cost: 45}  # Saturdays
    breakdowns: {mean_hours_between: 150, mean_repair_hours: 2}
    makes:
      natural: {rate: 205, setup_hours: 0.75, setup_cost: 60}
      strawberry: {rate: 195, setup_hours: 1, setup_cost: 80}
      sour-cream: {rate: 220, setup_hours: 1, setup_cost: 80}
planner: {model: clsp, objective: expected}  # every day begins with cleaning
rolling: {horizon: 10, frozen: 1}
