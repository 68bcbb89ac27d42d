# 160 hours of work are due within 80. From today, two shifts serve both orders on time, and one does not.
start: 2026-09-07
period: day
periods: 14
shifts: [{days: mon-fri, from: "06:00", to: "14:00"}]
items: {A: {holding_cost: 0.01, backlog_cost: 1}}
machines: {MILL: {makes: {A: {rate: 10, setup_cost: 30}}}}
today: {orders: [{item: A, date: 2026-09-11, quantity: 800}, {item: A, date: 2026-09-18, quantity: 800}]}
rolling: {horizon: 14}
