# A machine shop that makes four parts to order, each in several steps. Our own data. Try `lotloop plan job-shop`.
# There are two lathes, one setter for all changes of the mill and the grinder, and a coater down the road.
version: 1
name: A small job shop
start: 2027-03-01
period: day
periods: 28
currency: EUR
shifts: [{days: mon-fri, from: "06:00", to: "22:00"}]
resources:
  setter: {units: 1, shifts: [{days: mon-fri, from: "06:00", to: "14:00"}]}
items:
  shaft:
    whole_units: true
    components: {bar: 1.8}
    holding_cost: 0.04
    backlog_cost: 1.2
    routing:
    - {step: saw, machines: {saw: {rate: 60, setup_hours: 0.25, setup_cost: 15}}}
    - {step: turn, machines: {lathe: {rate: 9, setup_hours: 1.5, setup_cost: 90}}}
    - {step: coat, outside: {name: Coaters, days: 2, price: 1.5, order_cost: 40}}
    - {step: grind, machines: {grinder: {rate: 15, setup_hours: 1, setup_cost: 60}}}
    orders:
    - {id: SO-101, customer: Pumpworks, date: 2027-03-08, quantity: 120}
    - {id: SO-107, customer: Farmtec, date: 2027-03-12, quantity: 60}
    - {id: SO-112, customer: Pumpworks, date: 2027-03-24, quantity: 150}
  flange:
    whole_units: true
    components: {bar: 0.9}
    holding_cost: 0.02
    backlog_cost: 0.7
    routing:
    - {step: saw, machines: {saw: {rate: 90, setup_hours: 0.25, setup_cost: 15}}}
    - {step: turn, machines: {lathe: {rate: 14, setup_hours: 1, setup_cost: 60}}}
    - {step: drill, machines: {mill: {rate: 20, setup_hours: 1, setup_cost: 60}}}
    orders:
    - {id: SO-102, customer: Pumpworks, date: 2027-03-04, quantity: 200}
    - {id: SO-108, customer: Valvo, date: 2027-03-11, quantity: 300}
    - {id: SO-111, customer: Valvo, date: 2027-03-19, quantity: 250}
  housing:
    whole_units: true
    components: {casting: 1}
    holding_cost: 0.08
    backlog_cost: 2.4
    routing:
    - {step: mill, machines: {mill: {rate: 4, setup_hours: 2, setup_cost: 120}}}
    - {step: bore, machines: {lathe: {rate: 6, setup_hours: 1.5, setup_cost: 90}}}
    - {step: grind, machines: {grinder: {rate: 10, setup_hours: 1, setup_cost: 60}}}
    orders:
    - {id: SO-103, customer: Farmtec, date: 2027-03-05, quantity: 80}
    - {id: SO-106, customer: Pumpworks, date: 2027-03-12, quantity: 120}
    - {id: SO-110, customer: Farmtec, date: 2027-03-22, quantity: 140}
  pin:
    whole_units: true
    components: {bar: 0.2}
    holding_cost: 0.005
    backlog_cost: 0.15
    routing:
    - {step: turn, machines: {lathe: {rate: 40, setup_hours: 0.75, setup_cost: 45}}}
    - {step: grind, machines: {grinder: {rate: 60, setup_hours: 0.5, setup_cost: 30}}}
    orders:
    - {id: SO-104, customer: Valvo, date: "2027-03-03T12:00", quantity: 600}
    - {id: SO-105, customer: Farmtec, date: 2027-03-10, quantity: 900}
    - {id: SO-109, customer: Valvo, date: 2027-03-17, quantity: 800}
  bar: {unit: kg, holding_cost: 0.002, initial_stock: 900, supplier: {price: 2.2, lead_time: 3, order_cost: 30}}
  casting:
    whole_units: true
    holding_cost: 0.02
    initial_stock: 100
    supplier: {price: 18, lead_time: 5, order_cost: 50}
machines:
  saw: {}
  lathe: {count: 2, breakdowns: {mean_hours_between: 150, mean_repair_hours: 4}}
  mill: {setup_needs: {setter: 1}}
  grinder: {setup_needs: {setter: 1}}
rolling: {horizon: 35, frozen: 1}
