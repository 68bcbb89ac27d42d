# Twelve items on such a line, to weigh freezing against a price for change.
# A year of weekly replanning on the twelve-item line. Our own data.
version: 1
periods: 52
period_hours: 120
items:
  I01:
    demand: {distribution: gamma, mean: 68, sd: 20}
    holding_cost: 1.0
    initial_stock: 115
    backlog_cost: 20
    safety_stock: 41
    target_stock: 102
  I02:
    demand: {distribution: gamma, mean: 92, sd: 28}
    holding_cost: 1.0
    initial_stock: 294
    backlog_cost: 20
    safety_stock: 55
    target_stock: 138
  I03:
    demand: {distribution: gamma, mean: 39, sd: 12}
    holding_cost: 0.7
    initial_stock: 103
    backlog_cost: 20
    safety_stock: 23
    target_stock: 58
  I04:
    demand: {distribution: gamma, mean: 109, sd: 33}
    holding_cost: 1.3
    initial_stock: 139
    backlog_cost: 20
    safety_stock: 65
    target_stock: 164
  I05:
    demand: {distribution: gamma, mean: 52, sd: 16}
    holding_cost: 0.8
    initial_stock: 146
    backlog_cost: 20
    safety_stock: 31
    target_stock: 78
  I06:
    demand: {distribution: gamma, mean: 57, sd: 17}
    holding_cost: 1.4
    initial_stock: 174
    backlog_cost: 20
    safety_stock: 34
    target_stock: 86
  I07:
    demand: {distribution: gamma, mean: 106, sd: 32}
    holding_cost: 1.0
    initial_stock: 136
    backlog_cost: 20
    safety_stock: 64
    target_stock: 159
  I08:
    demand: {distribution: gamma, mean: 72, sd: 22}
    holding_cost: 0.8
    initial_stock: 145
    backlog_cost: 20
    safety_stock: 43
    target_stock: 108
  I09:
    demand: {distribution: gamma, mean: 73, sd: 22}
    holding_cost: 0.7
    initial_stock: 107
    backlog_cost: 20
    safety_stock: 44
    target_stock: 110
  I10:
    demand: {distribution: gamma, mean: 28, sd: 8}
    holding_cost: 1.0
    initial_stock: 46
    backlog_cost: 20
    safety_stock: 17
    target_stock: 42
  I11:
    demand: {distribution: gamma, mean: 94, sd: 28}
    holding_cost: 0.9
    initial_stock: 187
    backlog_cost: 20
    safety_stock: 56
    target_stock: 141
  I12:
    demand: {distribution: gamma, mean: 78, sd: 23}
    holding_cost: 1.1
    initial_stock: 154
    backlog_cost: 20
    safety_stock: 47
    target_stock: 117
machines:
  line:
    initial_setup: I01
    makes:
      I01: {rate: 10}
      I02: {rate: 10}
      I03: {rate: 10}
      I04: {rate: 10}
      I05: {rate: 10}
      I06: {rate: 10}
      I07: {rate: 10}
      I08: {rate: 10}
      I09: {rate: 10}
      I10: {rate: 10}
      I11: {rate: 10}
      I12: {rate: 10}
    changeovers:
    - {from: I01, to: I02, cost: 150, hours: 1.0}
    - {from: I01, to: I03, cost: 435, hours: 2.9}
    - {from: I01, to: I04, cost: 120, hours: 0.8}
    - {from: I01, to: I05, cost: 195, hours: 1.3}
    - {from: I01, to: I06, cost: 465, hours: 3.1}
    - {from: I01, to: I07, cost: 555, hours: 3.7}
    - {from: I01, to: I08, cost: 150, hours: 1.0}
    - {from: I01, to: I09, cost: 495, hours: 3.3}
    - {from: I01, to: I10, cost: 495, hours: 3.3}
    - {from: I01, to: I11, cost: 90, hours: 0.6}
    - {from: I01, to: I12, cost: 480, hours: 3.2}
    - {from: I02, to: I01, cost: 150, hours: 1.0}
    - {from: I02, to: I03, cost: 510, hours: 3.4}
    - {from: I02, to: I04, cost: 135, hours: 0.9}
    - {from: I02, to: I05, cost: 195, hours: 1.3}
    - {from: I02, to: I06, cost: 450, hours: 3.0}
    - {from: I02, to: I07, cost: 465, hours: 3.1}
    - {from: I02, to: I08, cost: 135, hours: 0.9}
    - {from: I02, to: I09, cost: 405, hours: 2.7}
    - {from: I02, to: I10, cost: 480, hours: 3.2}
    - {from: I02, to: I11, cost: 180, hours: 1.2}
    - {from: I02, to: I12, cost: 405, hours: 2.7}
    - {from: I03, to: I01, cost: 435, hours: 2.9}
    - {from: I03, to: I02, cost: 510, hours: 3.4}
    - {from: I03, to: I04, cost: 465, hours: 3.1}
    - {from: I03, to: I05, cost: 555, hours: 3.7}
    - {from: I03, to: I06, cost: 225, hours: 1.5}
    - {from: I03, to: I07, cost: 600, hours: 4.0}
    - {from: I03, to: I08, cost: 510, hours: 3.4}
    - {from: I03, to: I09, cost: 240, hours: 1.6}
    - {from: I03, to: I10, cost: 255, hours: 1.7}
    - {from: I03, to: I11, cost: 450, hours: 3.0}
    - {from: I03, to: I12, cost: 540, hours: 3.6}
    - {from: I04, to: I01, cost: 120, hours: 0.8}
    - {from: I04, to: I02, cost: 135, hours: 0.9}
    - {from: I04, to: I03, cost: 465, hours: 3.1}
    - {from: I04, to: I05, cost: 240, hours: 1.6}
    - {from: I04, to: I06, cost: 510, hours: 3.4}
    - {from: I04, to: I07, cost: 510, hours: 3.4}
    - {from: I04, to: I08, cost: 195, hours: 1.3}
    - {from: I04, to: I09, cost: 450, hours: 3.0}
    - {from: I04, to: I10, cost: 540, hours: 3.6}
    - {from: I04, to: I11, cost: 135, hours: 0.9}
    - {from: I04, to: I12, cost: 450, hours: 3.0}
    - {from: I05, to: I01, cost: 195, hours: 1.3}
    - {from: I05, to: I02, cost: 195, hours: 1.3}
    - {from: I05, to: I03, cost: 555, hours: 3.7}
    - {from: I05, to: I04, cost: 240, hours: 1.6}
    - {from: I05, to: I06, cost: 405, hours: 2.7}
    - {from: I05, to: I07, cost: 525, hours: 3.5}
    - {from: I05, to: I08, cost: 120, hours: 0.8}
    - {from: I05, to: I09, cost: 465, hours: 3.1}
    - {from: I05, to: I10, cost: 375, hours: 2.5}
    - {from: I05, to: I11, cost: 180, hours: 1.2}
    - {from: I05, to: I12, cost: 525, hours: 3.5}
    - {from: I06, to: I01, cost: 465, hours: 3.1}
    - {from: I06, to: I02, cost: 450, hours: 3.0}
    - {from: I06, to: I03, cost: 225, hours: 1.5}
    - {from: I06, to: I04, cost: 510, hours: 3.4}
    - {from: I06, to: I05, cost: 405, hours: 2.7}
    - {from: I06, to: I07, cost: 510, hours: 3.4}
    - {from: I06, to: I08, cost: 405, hours: 2.7}
    - {from: I06, to: I09, cost: 150, hours: 1.0}
    - {from: I06, to: I10, cost: 105, hours: 0.7}
    - {from: I06, to: I11, cost: 450, hours: 3.0}
    - {from: I06, to: I12, cost: 480, hours: 3.2}
    - {from: I07, to: I01, cost: 555, hours: 3.7}
    - {from: I07, to: I02, cost: 465, hours: 3.1}
    - {from: I07, to: I03, cost: 600, hours: 4.0}
    - {from: I07, to: I04, cost: 510, hours: 3.4}
    - {from: I07, to: I05, cost: 525, hours: 3.5}
    - {from: I07, to: I06, cost: 510, hours: 3.4}
    - {from: I07, to: I08, cost: 480, hours: 3.2}
    - {from: I07, to: I09, cost: 435, hours: 2.9}
    - {from: I07, to: I10, cost: 525, hours: 3.5}
    - {from: I07, to: I11, cost: 570, hours: 3.8}
    - {from: I07, to: I12, cost: 135, hours: 0.9}
    - {from: I08, to: I01, cost: 150, hours: 1.0}
    - {from: I08, to: I02, cost: 135, hours: 0.9}
    - {from: I08, to: I03, cost: 510, hours: 3.4}
    - {from: I08, to: I04, cost: 195, hours: 1.3}
    - {from: I08, to: I05, cost: 120, hours: 0.8}
    - {from: I08, to: I06, cost: 405, hours: 2.7}
    - {from: I08, to: I07, cost: 480, hours: 3.2}
    - {from: I08, to: I09, cost: 420, hours: 2.8}
    - {from: I08, to: I10, cost: 420, hours: 2.8}
    - {from: I08, to: I11, cost: 165, hours: 1.1}
    - {from: I08, to: I12, cost: 465, hours: 3.1}
    - {from: I09, to: I01, cost: 495, hours: 3.3}
    - {from: I09, to: I02, cost: 405, hours: 2.7}
    - {from: I09, to: I03, cost: 240, hours: 1.6}
    - {from: I09, to: I04, cost: 450, hours: 3.0}
    - {from: I09, to: I05, cost: 465, hours: 3.1}
    - {from: I09, to: I06, cost: 150, hours: 1.0}
    - {from: I09, to: I07, cost: 435, hours: 2.9}
    - {from: I09, to: I08, cost: 420, hours: 2.8}
    - {from: I09, to: I10, cost: 165, hours: 1.1}
    - {from: I09, to: I11, cost: 510, hours: 3.4}
    - {from: I09, to: I12, cost: 435, hours: 2.9}
    - {from: I10, to: I01, cost: 495, hours: 3.3}
    - {from: I10, to: I02, cost: 480, hours: 3.2}
    - {from: I10, to: I03, cost: 255, hours: 1.7}
    - {from: I10, to: I04, cost: 540, hours: 3.6}
    - {from: I10, to: I05, cost: 375, hours: 2.5}
    - {from: I10, to: I06, cost: 105, hours: 0.7}
    - {from: I10, to: I07, cost: 525, hours: 3.5}
    - {from: I10, to: I08, cost: 420, hours: 2.8}
    - {from: I10, to: I09, cost: 165, hours: 1.1}
    - {from: I10, to: I11, cost: 480, hours: 3.2}
    - {from: I10, to: I12, cost: 510, hours: 3.4}
    - {from: I11, to: I01, cost: 90, hours: 0.6}
    - {from: I11, to: I02, cost: 180, hours: 1.2}
    - {from: I11, to: I03, cost: 450, hours: 3.0}
    - {from: I11, to: I04, cost: 135, hours: 0.9}
    - {from: I11, to: I05, cost: 180, hours: 1.2}
    - {from: I11, to: I06, cost: 450, hours: 3.0}
    - {from: I11, to: I07, cost: 570, hours: 3.8}
    - {from: I11, to: I08, cost: 165, hours: 1.1}
    - {from: I11, to: I09, cost: 510, hours: 3.4}
    - {from: I11, to: I10, cost: 480, hours: 3.2}
    - {from: I11, to: I12, cost: 495, hours: 3.3}
    - {from: I12, to: I01, cost: 480, hours: 3.2}
    - {from: I12, to: I02, cost: 405, hours: 2.7}
    - {from: I12, to: I03, cost: 540, hours: 3.6}
    - {from: I12, to: I04, cost: 450, hours: 3.0}
    - {from: I12, to: I05, cost: 525, hours: 3.5}
    - {from: I12, to: I06, cost: 480, hours: 3.2}
    - {from: I12, to: I07, cost: 135, hours: 0.9}
    - {from: I12, to: I08, cost: 465, hours: 3.1}
    - {from: I12, to: I09, cost: 435, hours: 2.9}
    - {from: I12, to: I10, cost: 510, hours: 3.4}
    - {from: I12, to: I11, cost: 495, hours: 3.3}
planner: {model: glsp}
seed: 1
rolling: {horizon: 12, replan_every: 1, frozen: 1}
