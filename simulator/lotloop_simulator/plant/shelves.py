"""An item's shelf at the end of a period: what has come, what is served, and what expires."""

from __future__ import annotations

import math

from lotloop_planner.model.ageing import added
from lotloop_planner.model.movements import split_off
from lotloop_planner.model.orders import within
from lotloop_planner.model.ramps import Interval, Ramp, changes_between
from lotloop_planner.model.shelf_life import all_ages, by_age, newest
from lotloop_planner.model.stock import Balance, close_period, close_period_with_orders
from lotloop_simulator.plant.dealings import Dealings
from lotloop_simulator.plant.state import Delivery, Shelf
from lotloop_simulator.plant.tally import Tally
from lotloop_simulator.scenario.customers import orders_of, shares
from lotloop_simulator.scenario.model import Scenario


def add_output(scenario: Scenario, shelf: Shelf, name: str, period: int, tally: Tally) -> None:
    """Send what the machines have made of the item in this period on its way to the shelf."""
    item, made, released = scenario.spec.items[name], tally.made[name], tally.released[name]
    if item.hold_hours:
        shelf.on_hold += tuple(ramp for ramp in tally.on_hold[name] if ramp.quantity)
        released = 0.0
    if made or released:
        shelf.deliveries = [*shelf.deliveries, Delivery(period + item.lead_time, made, released)]


def close_shelf(
    scenario: Scenario,
    shelf: Shelf,
    name: str,
    period: int,
    hours: Interval,
    demand: float,
    dealings: Dealings,
    tally: Tally,
) -> Balance:
    """Close the shelf's period, which lasts for these hours, and return its balance."""
    item = scenario.spec.items[name]
    consumed = tally.consumed[name] + sum(ramp.quantity for ramp in dealings.sent)
    start, end = hours
    releases = shelf.on_hold if item.hold_hours or item.lead_time else tally.on_hold[name]
    brought = sum(ramp.quantity for ramp in dealings.brought)
    arrives, released = _take_in(shelf, period, end, dealings.supplied + brought)
    overdue = within(shelf.overdue, shelf.backlog)
    opening = Balance(shelf.stock, shelf.waiting, shelf.backlog, spoiled=shelf.spoiled, overdue=overdue)
    ages: list[float] = []
    good: list[float] = []  # by age, what has come recently enough to be kept
    if item.shelf_life:
        ages = dealings.ages or added(by_age(shelf.ages, opening.stock), [arrives])
        good = ages[: item.shelf_life - 1]
    keepable = sum(good) if item.shelf_life else math.inf
    loses_sales = item.lost_sale_cost is not None
    movements = opening, demand, arrives, released, consumed, loses_sales, keepable, dealings.to_dispose
    if name in scenario.orders_with_terms:
        timed = [*(split_off(ramp, end)[0] for ramp in releases), *dealings.brought]
        at_the_start = Ramp(start, start, released - sum(ramp.quantity for ramp in timed))
        changes = changes_between(start, end, (at_the_start, *timed), (*tally.drawn[name], *dealings.sent))
        orders = within(orders_of(scenario, name, period, demand, shares(scenario, name, period)), demand)
        closing = close_period_with_orders(*movements, orders, changes, all_ages(ages, item.shelf_life or 0))
    else:
        closing = close_period(*movements)
    shelf.overdue = closing.overdue
    shelf.stock, shelf.waiting, shelf.backlog = closing.free, closing.waiting, closing.backlog
    shelf.ages = newest(good, closing.stock) if closing.ages is None else closing.ages
    shelf.spoiled = closing.spoiled
    return closing


def _take_in(shelf: Shelf, period: int, end: float, supplied: float) -> tuple[float, float]:
    """Strike the period's deliveries off what is to come, and return what arrives and what is released in it."""
    due = [delivery for delivery in shelf.deliveries if delivery.period == period]
    arrives = supplied + sum(delivery.arrives for delivery in due)
    released = supplied + sum(delivery.released for delivery in due)
    if shelf.on_hold:
        parts = [split_off(ramp, end) for ramp in shelf.on_hold]
        released += sum(by_then.quantity for by_then, _ in parts)
        shelf.on_hold = tuple(later for _, later in parts if later.quantity)
    shelf.deliveries = [delivery for delivery in shelf.deliveries if delivery.period > period]
    shelf.orders = tuple(order for order in shelf.orders if order.arrives > period)
    return arrives, released
