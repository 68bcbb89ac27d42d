# Four products and two bought items. Our own data.
version: 1
name: Jam factory
currency: EUR
period_hours: 80
history: {file: orders.csv, period: week, warm_up: 5, columns: {date: date, item: item, quantity: quantity}}
forecast: auto
planner: {objective: expected}
rolling: {horizon: 8, replan_every: 1, frozen: 1}
items:
  "Jam strawberry 340g": {unit: cases, holding_cost: 0.1, backlog_cost: 2, initial_stock: 600, components: {jars: 12, sugar: 2}}
  "Jam apricot 340g": {unit: cases, holding_cost: 0.1, backlog_cost: 2, initial_stock: 500, components: {jars: 12, sugar: 2}}
  "Marmalade 450g": {unit: cases, holding_cost: 0.1, backlog_cost: 2, initial_stock: 300, components: {jars: 12, sugar: 3}}
  "Honey 250g": {unit: cases, holding_cost: 0.1, backlog_cost: 2, initial_stock: 200, components: {jars: 12}}
  jars: {unit: pieces, description: Glass jar with lid, supplier: {price: 0.1, lead_time: 2, multiple: 5000, order_cost: 100}, holding_cost: 0.002, initial_stock: 70000}
  sugar: {unit: kg, description: White sugar, supplier: {price: 0.7, lead_time: 1, min_order: 1000, order_cost: 50}, holding_cost: 0.005, initial_stock: 6000}
machines:
  line-1:
    makes:
      "Jam strawberry 340g": {rate: 46, setup_hours: 2, setup_cost: 190}
      "Jam apricot 340g": {rate: 46, setup_hours: 2, setup_cost: 190}
  line-2:
    makes:
      "Marmalade 450g": {rate: 26, setup_hours: 2, setup_cost: 190}
      "Honey 250g": {rate: 26, setup_hours: 2, setup_cost: 190}
