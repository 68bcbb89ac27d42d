# By periods, bottles are filled before the batch is mixed, at no cost. By the hour, the first batch is there at 31.
periods: 4
period_hours: 40
items:
  bottle: {demand: 3000, holding_cost: 0.1, backlog_cost: 2, components: {bulk: 1}}
  bulk: {holding_cost: 0.02, availability: batch}
machines:
  mixer: {makes: {bulk: {rate: 100, batch_size: 3000, setup_hours: 1}}}
  filler: {makes: {bottle: {rate: 100, setup_hours: 1}}}
