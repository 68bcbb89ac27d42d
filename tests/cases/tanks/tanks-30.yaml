# plan: a plain pull rule serves everything on time for 10,245, and the judge accepts its schedule.
version: 1
name: Mix, hold and fill
periods: 4
period_hours: 168
timing: exact
items:
  good-1:
    demand: [3227, 2534, 2783, 2357]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-3:
    demand: [3386, 3182, 3123, 3518]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-5:
    demand: [5662, 6531, 5928, 6599]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-7:
    demand: [4033, 4264, 3716, 2847]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-9:
    demand: [10818, 11295, 11020, 9482]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-11:
    demand: [6198, 4790, 6527, 5805]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-13:
    demand: [12089, 10589, 15943, 16863]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-15:
    demand: [4120, 5967, 4955, 4282]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-17:
    demand: [5123, 6480, 6777, 4410]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-19:
    demand: [9581, 7000, 10052, 8296]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-21:
    demand: [4560, 4751, 3841, 4785]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-23:
    demand: [8738, 7614, 10139, 7394]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-25:
    demand: [2333, 2622, 2900, 2276]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-27:
    demand: [1506, 2312, 1771, 2400]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-29:
    demand: [3513, 2752, 2874, 2961]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-2:
    demand: [5721, 6414, 5511, 5746]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-4:
    demand: [5662, 3805, 5156, 5570]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-6:
    demand: [9639, 9173, 12268, 9259]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-8:
    demand: [2780, 3188, 3621, 2639]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-10:
    demand: [2627, 2644, 3365, 2795]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-12:
    demand: [13960, 9893, 10885, 12743]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-14:
    demand: [5323, 4355, 3850, 3618]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-16:
    demand: [3499, 2915, 3977, 4032]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-18:
    demand: [4129, 4362, 5659, 5253]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-20:
    demand: [6257, 5006, 4421, 4861]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-22:
    demand: [6473, 4998, 5210, 5410]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-24:
    demand: [9187, 9138, 11584, 7925]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-26:
    demand: [1993, 3237, 3153, 3295]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-28:
    demand: [4723, 5983, 5927, 4205]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-30:
    demand: [3887, 4045, 3744, 3495]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  base-1: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 18000}
  base-2: {holding_cost: 0.005, availability: batch, hold_hours: 2, max_stock: 12000}
  base-3: {holding_cost: 0.005, availability: batch, hold_hours: 6, max_stock: 18000}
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
      good-13: {rate: 1000}
      good-15: {rate: 1000}
      good-17: {rate: 1000}
      good-19: {rate: 1000}
      good-21: {rate: 1000}
      good-23: {rate: 1000}
      good-25: {rate: 1000}
      good-27: {rate: 1000}
      good-29: {rate: 1000}
    changeovers:
    - {from: good-1, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-21, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-21, to: good-27, hours: 0.5, cost: 50.0}
    - {from: good-21, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-27, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-27, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-27, hours: 0.5, cost: 50.0}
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
      good-14: {rate: 1000}
      good-16: {rate: 1000}
      good-18: {rate: 1000}
      good-20: {rate: 1000}
      good-22: {rate: 1000}
      good-24: {rate: 1000}
      good-26: {rate: 1000}
      good-28: {rate: 1000}
      good-30: {rate: 1000}
    changeovers:
    - {from: good-2, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-22, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-22, to: good-28, hours: 0.5, cost: 50.0}
    - {from: good-22, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-28, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-28, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-28, hours: 0.5, cost: 50.0}
  mixer-1:
    capacity: 120
    makes:
      base-1: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-2: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-3: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
