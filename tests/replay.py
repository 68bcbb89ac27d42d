"""A simulated run, done again week by week as a planner would: through `today` and the last plan's folder."""

from datetime import timedelta

import lotloop
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.state import State


def as_exported(scenario, plant):
    """What an ERP would say of the simulated plant."""
    dates, now = scenario.dates, plant.period
    stock, receipts, orders = [], [], []
    for name, shelf in plant.shelves.items():
        life, place = scenario.spec.items[name].shelf_life, scenario.sites.place_of(name)._asdict()
        stock.append(place | {"quantity": max(0, shelf.stock + shelf.waiting - sum(shelf.ages))})
        for age, quantity in enumerate(shelf.ages, 1):
            stock.append(place | {"quantity": quantity, "expires": dates.first_day(now - age + life - 1)})
        coming = [(order.due, order.quantity) for order in shelf.orders] + [row[:2] for row in shelf.deliveries]
        receipts += [place | {"date": dates.first_day(due), "quantity": size} for due, size in coming if size]
        if shelf.backlog:
            orders.append(place | {"date": dates.first_day(now) - timedelta(1), "quantity": shelf.backlog})
    down = {name: own.down_until - plant.hour for name, own in plant.stations.items() if own.down_until > plant.hour}
    machines = {name: {"down_hours": hours} for name, hours in down.items()}
    return {"date": dates.first_day(now), "machines": machines, "stock": stock, "receipts": receipts, "orders": orders}


def replayed(source, folder):
    """Each cycle of the run, with the plan that the weekly command makes in its place."""
    scenario = lotloop.load(source)
    state, previous = State.opening(scenario), None
    while state.plant.period <= scenario.periods:
        today = {"today": as_exported(scenario, state.plant)}
        plan = lotloop.plan(scenario, today, next=True, previous=previous)
        before = state
        state, cycle = step(scenario, state, scenario.periods)
        yield before, cycle, plan
        plan.save(previous := folder / str(state.plant.period))
