# A mixer on nights feeds a line on days through a tank of one batch. Loads are about 50%, so all can be on time.
start: 2026-12-28
period: week
periods: 8
timing: exact
shifts: [{days: mon-sun, from: "18:00", to: "06:00"}]
items:
  F0: {demand: 700, holding_cost: 0.1, components: {B0: 1}, initial_stock: 700, backlog_cost: 2}
  F1: {demand: 2800, holding_cost: 0.1, components: {B1: 1}, initial_stock: 2800, backlog_cost: 2}
  B0: {holding_cost: 0.02, availability: batch, max_stock: 276}
  B1: {holding_cost: 0.02}
machines:
  mix: {makes: {B0: {rate: 69, setup_hours: 0.5, setup_cost: 150, batch_size: 276}, B1: {rate: 69, setup_hours: 2, setup_cost: 50}}}
  p1: {shifts: [{days: mon-fri, from: "06:00", to: "22:00"}], makes: {F0: {rate: 15, setup_hours: 1, setup_cost: 150}}}
  p2: {makes: {F1: {rate: 56, setup_cost: 50}}}
rolling: {horizon: 4}
