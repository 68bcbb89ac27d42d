"""What an engine is told of customers who take only goods with so much of their life left.

The judge and the plant follow each age. An engine lets the oldest goods go first, so it is given a life short enough
for the strictest customer. Opening stock that others can use after that is settled beforehand.
"""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error
from lotloop_planner.model.shelf_life import all_ages, by_age
from lotloop_planner.model.stock_point import Demand, StockPoint


def fresh_enough_for_all(problem: Problem) -> Problem:
    """Return the problem in which any goods that have not expired would do for any customer."""
    changed = {
        name: _fresh_enough(item, item.shelf_life)
        for name, item in problem.stock_points.items()
        if item.shelf_life and item.demand.min_life
    }
    return replace(problem, stock_points={**problem.stock_points, **changed}) if changed else problem


def _fresh_enough(item: StockPoint, life: int) -> StockPoint:
    short_life = max(1, life - item.demand.min_life)
    opening = all_ages(by_age(item.ages, item.stock + item.waiting), life)
    kept = list(opening)
    left = list(opening)  # by its age at the start, as the periods go by
    booked = item.booked.copy()
    served = []

    def take(index: int, quantity: float, least_life: int = 0) -> float:
        """Take the oldest goods that will do, and return how many of them the engine would think have expired."""
        old = 0.0
        for age in reversed(range(life - least_life - index)):
            taken = min(quantity, left[age])
            left[age] -= taken
            quantity -= taken
            if age + index >= short_life:
                kept[age] -= taken
                old += taken
        return old

    for index in range(min(life, len(item.demand.quantities))):
        strict, other = _strict_and_other_demand(item.demand, index + 1)
        booked.consumed[index] -= take(index, booked.consumed[index])
        take(index, strict, item.demand.min_life)
        served.append(take(index, other))
    fresh = kept[:short_life]
    return replace(
        item,
        demand=_less(item.demand, served),
        booked=booked,
        shelf_life=short_life,
        stock=max(0.0, sum(fresh) - item.waiting),
        ages=tuple(fresh[1:]),
    )


def _strict_and_other_demand(demand: Demand, period: int) -> tuple[float, float]:
    """Return what a period asks for with a least life and without one. The first period has the backlog too."""
    due = (order for order in demand.orders if (1 if order.is_overdue else order.period) == period)
    strict = sum(order.quantity for order in due if order.min_life)
    return strict, max(0.0, demand.quantities[period - 1] + (demand.backlog if period == 1 else 0.0) - strict)


def _less(demand: Demand, served: list[float]) -> Demand:
    """Return the demand without so much of each period's that asks for no least life, the earliest first."""
    owed = demand.backlog - sum(order.quantity for order in demand.orders if order.is_overdue and order.min_life)
    of_backlog = min(served[0], max(0.0, owed))
    by_period = {0: of_backlog, **dict(enumerate([served[0] - of_backlog, *served[1:]], 1))}
    quantities = tuple(asked - by_period.get(period, 0.0) for period, asked in enumerate(demand.quantities, 1))
    orders = []
    for order in demand.orders:
        period = 0 if order.is_overdue else order.period
        taken = 0.0 if order.min_life else min(order.quantity, by_period.get(period, 0.0))
        by_period[period] = by_period.get(period, 0.0) - taken
        if order.quantity - taken > rounding_error(order.quantity):
            orders.append(order._replace(quantity=order.quantity - taken, min_life=0))
    return replace(demand, quantities=quantities, backlog=demand.backlog - of_backlog, orders=tuple(orders))
