"""Orders that fall due at their own hour, or have their own price for being late.

Within a period, parents draw first. Orders are then served as they fall due, and all other demand at the period's end.
The judge and the plant both serve them with `fill_orders`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from lotloop_planner.model.ramps import Level, Ramp, reaches
from lotloop_planner.model.rounding import DRIFT, rounding_error


class Order(NamedTuple):
    """A customer's order, or what is still owed of it."""

    period: int  # in which it falls due
    due: float  # the hour, on the plant's clock
    quantity: float
    by_the_clock: bool = True  # if not, it is served only at the end of a period, and is late by whole periods
    backlog_cost: float | None = None  # in the place of its stock point's
    is_overdue: bool = False  # it fell due in an earlier period
    number: int = 0  # which tells it from the other orders of its stock point

    @property
    def has_terms(self) -> bool:
        """Return whether it is anything more than a part of its period's demand."""
        return self.by_the_clock or self.backlog_cost is not None

    def rank(self) -> tuple[int, float, float, float]:
        """Return its place in the queue: by when it is due, then by its price for lateness, and then by its size."""
        return self.period, self.due, -(self.backlog_cost or 0.0), self.quantity

    def shifted(self, periods: int, hours: float) -> Order:
        return self._replace(period=self.period + periods, due=self.due + hours)


class Fill(NamedTuple):
    """What became of an order in one period."""

    order: Order  # with what was owed of it as the period began
    on_time: float
    owed: float  # at the period's end
    lost: float
    late: float  # units times periods
    left_at: float  # the hour at which the last of what was served left


def fill_orders(
    orders: Iterable[Order], course: Sequence[Level], available: float, loses_sales: bool
) -> tuple[Fill, ...]:
    """Serve the orders that are due, the earliest first.

    `course` is the free stock from the period's start to its end, and `available` is what parents leave of it.
    """
    start, end = course[0][0], course[-1][0]
    spare = _never_drawn(course, available)
    fills = []
    ahead = 0.0  # what earlier orders take
    for order in orders:
        due = max(order.due, start) if order.by_the_clock else end
        when_due = _part(_level_at(spare, due + DRIFT) - ahead, order.quantity)
        on_time = 0.0 if order.is_overdue else when_due
        if loses_sales:
            fills.append(Fill(order, on_time, 0.0, order.quantity - when_due, 0.0, due))
            ahead += when_due
            continue
        owed = order.quantity - _part(available - ahead, order.quantity)
        late, left_at = owed, due
        if order.by_the_clock and when_due < order.quantity:
            left_at = max(due, min(end, reaches(spare, ahead + order.quantity - owed)))
            unit_hours = _shortfall(spare, due, ahead + order.quantity) - _shortfall(spare, due, ahead)
            late = unit_hours / (end - start)
        fills.append(Fill(order, on_time, owed, 0.0, late, left_at))
        ahead += order.quantity
    return tuple(fills)


def still_owed(fills: Iterable[Fill]) -> tuple[Order, ...]:
    """Return what is left of these orders for the next period."""
    return tuple(fill.order._replace(quantity=fill.owed, is_overdue=True) for fill in fills if fill.owed)


def within(orders: Sequence[Order], quantity: float) -> tuple[Order, ...]:
    """Return the latest of these orders that fit into a quantity, of which they are meant to be a part."""
    kept: list[Order] = []
    for order in reversed(orders):
        if part := _part(quantity, order.quantity):
            kept.append(order._replace(quantity=part))
        quantity -= order.quantity
    return tuple(reversed(kept))


def leaving(orders: Iterable[Order], start: float) -> list[Ramp]:
    """Return when these orders make room in a tank, in a period that starts at this hour."""
    hours = ((max(order.due, start), order.quantity) for order in orders if order.by_the_clock)
    return [Ramp(hour, hour, quantity) for hour, quantity in hours]


def _part(stock: float, quantity: float) -> float:
    """Return how much of an order this stock covers."""
    return quantity if stock >= quantity - rounding_error(quantity) else max(0.0, stock)


def _never_drawn(course: Sequence[Level], available: float) -> list[Level]:
    """Return the stock from each hour on that no parent will draw in the period. It only rises."""
    spare = [(course[-1][0], available)]
    lowest = available
    for (first, before), (last, after) in reversed(list(pairwise(course))):
        lowest = min(lowest, after)
        spare.append((last, lowest))
        if before < lowest:
            spare.append((first + (last - first) * (lowest - before) / (after - before), lowest))
            lowest = before
        spare.append((first, lowest))
    return [(hour, max(0.0, level)) for hour, level in reversed(spare)]


def _level_at(spare: Sequence[Level], hour: float) -> float:
    for (first, before), (last, after) in pairwise(spare):
        if first <= hour < last:
            return before + (after - before) * max(0.0, hour - DRIFT - first) / (last - first)
    return spare[-1][1]


def _shortfall(spare: Sequence[Level], since: float, wanted: float) -> float:
    """Return the units times hours by which the stock stays below what is wanted, from this hour on."""
    unit_hours = 0.0
    for (first, before), (last, after) in pairwise(spare):
        if last <= max(first, since):
            continue
        if first < since:
            before += (after - before) * (since - first) / (last - first)
            first = since
        if wanted >= after:
            unit_hours += (last - first) * (wanted - (before + after) / 2)
        elif wanted > before:
            unit_hours += (last - first) * (wanted - before) ** 2 / (2 * (after - before))
    return unit_hours
