# The service takes Tuesday's shift and a setup, so 90 are short: 4,500.
start: 2027-03-01
period: week
periods: 1
shifts: [{from: "08:00", to: "16:00"}]
items:
  hub: {demand: 400, holding_cost: 1, backlog_cost: 50}
machines:
  lathe:
    initial_setup: hub
    makes: {hub: {rate: 10, setup_hours: 1}}
    outages: [{name: service, hours: 8, earliest: 2027-03-02, latest: 2027-03-02}]
