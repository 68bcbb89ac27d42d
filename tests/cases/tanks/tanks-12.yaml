# plan: a plain pull rule serves everything on time for 5,589, and the judge accepts its schedule.
version: 1
name: Mix, hold and fill
periods: 4
period_hours: 168
timing: exact
items:
  good-1:
    demand: [10381, 11624, 9247, 10412]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-3:
    demand: [8070, 8312, 7218, 7208]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-5:
    demand: [15109, 17226, 15733, 13375]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-7:
    demand: [18057, 15886, 16549, 13023]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-9:
    demand: [8556, 8100, 5564, 6291]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-11:
    demand: [19372, 19282, 21246, 16761]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-2:
    demand: [33712, 33275, 28688, 29671]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-4:
    demand: [6714, 7617, 6756, 6329]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-6:
    demand: [11010, 8464, 8541, 12193]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-8:
    demand: [7203, 6072, 5493, 4845]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-10:
    demand: [18441, 22860, 20912, 18785]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-12:
    demand: [6113, 4486, 5216, 6352]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  base-1: {holding_cost: 0.005, availability: batch, hold_hours: 6, max_stock: 18000}
  base-2: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 18000}
  base-3: {holding_cost: 0.005, availability: batch, hold_hours: 6, max_stock: 12000}
machines:
  filler-1:
    capacity: 120
    initial_setup: good-1
    makes:
      good-1: {rate: 1000}
      good-3: {rate: 1000}
      good-5: {rate: 1000}
      good-7: {rate: 1000}
      good-9: {rate: 1000}
      good-11: {rate: 1000}
    changeovers:
    - {from: good-1, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-9, hours: 0.5, cost: 50.0}
  filler-2:
    capacity: 120
    initial_setup: good-2
    makes:
      good-2: {rate: 1000}
      good-4: {rate: 1000}
      good-6: {rate: 1000}
      good-8: {rate: 1000}
      good-10: {rate: 1000}
      good-12: {rate: 1000}
    changeovers:
    - {from: good-2, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-10, hours: 0.5, cost: 50.0}
  mixer-1:
    capacity: 120
    makes:
      base-1: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-2: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-3: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
