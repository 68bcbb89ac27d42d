"""An item's shelf at the end of a period: what has come, what is served, and what expires."""

from __future__ import annotations

import math

from lotloop_planner.model.movements import split_off
from lotloop_planner.model.shelf_life import by_age, newest
from lotloop_planner.model.stock import Balance, close_period
from lotloop_simulator.plant.floor import Tally
from lotloop_simulator.plant.state import Delivery, Shelf
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import ItemSpec


def add_output(scenario: Scenario, shelf: Shelf, name: str, period: int, tally: Tally) -> None:
    """What the machines have made of the item in this period goes on its way."""
    item, made, released = scenario.spec.items[name], tally.made[name], tally.released[name]
    if item.hold_hours:
        shelf.on_hold += tuple(ramp for ramp in tally.on_hold[name] if ramp.quantity)
        released = 0.0
    if made or released:
        shelf.deliveries = [*shelf.deliveries, Delivery(period + item.lead_time, made, released)]


def close_shelf(
    shelf: Shelf, item: ItemSpec, period: int, end: float, demand: float, supplied: float, consumed: float
) -> Balance:
    """The period ends at the hour `end`. `supplied` has come from outside."""
    arrives = supplied + sum(d.arrives for d in shelf.deliveries if d.period == period)
    released = supplied + sum(d.released for d in shelf.deliveries if d.period == period)
    if shelf.on_hold:
        parts = [split_off(ramp, end) for ramp in shelf.on_hold]
        released += sum(first.quantity for first, _ in parts)
        shelf.on_hold = tuple(rest for _, rest in parts if rest.quantity)
    shelf.deliveries = [delivery for delivery in shelf.deliveries if delivery.period > period]
    shelf.orders = tuple(order for order in shelf.orders if order.arrives > period)
    opening, good = Balance(shelf.stock, shelf.waiting, shelf.backlog, spoiled=shelf.spoiled), list[float]()
    if item.shelf_life:
        new, *older = by_age(shelf.ages, opening.stock)
        good = [new + arrives, *older][: item.shelf_life - 1]
    loses_sales, most = item.lost_sale_cost is not None, sum(good) if item.shelf_life else math.inf
    closing = close_period(opening, demand, arrives, released, consumed, loses_sales, most)
    shelf.stock, shelf.waiting, shelf.backlog = closing.free, closing.waiting, closing.backlog
    shelf.ages, shelf.spoiled = newest(good, closing.stock), closing.spoiled
    return closing
