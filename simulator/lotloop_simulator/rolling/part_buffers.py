"""Which bought components keep a buffer of their own against late orders. The others leave that to their parents."""

from __future__ import annotations

from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supply import Supply
from lotloop_simulator.scenario.model import Scenario

REACHES_CUSTOMERS = 0.5  # of what a missing part holds up. The finished goods' own stock covers the rest.
LEAST_VARIANCE = 0.1


class PartBuffer(NamedTuple):
    """What is needed to size the buffer of one bought component."""

    price: float  # of lacking a unit for a period
    variance: float  # of what parents draw in a period, over its squared mean. They are made in lots.


def part_buffers(scenario: Scenario, problem: Problem, supplies: Mapping[str, Supply]) -> dict[str, PartBuffer]:
    """Return the buffers of the parts for which holding a unit costs less than the risk of lacking it."""
    buffers = {}
    for name, item in problem.stock_points.items():
        late = scenario.usual_lateness(name)
        if not late:
            continue
        is_only_a_part = (
            not problem.usual_makers(name) and not any(item.demand.quantities) and not item.demand.may_be_short
        )
        if not is_only_a_part or not supplies[name].rate:
            continue
        price = REACHES_CUSTOMERS * _cost_of_a_stop(problem, name) / supplies[name].rate
        if late.chance * price > fmean(item.holding_cost):
            buffers[name] = PartBuffer(price, _relative_variance(problem, name, supplies))
    return buffers


def _cost_of_a_stop(problem: Problem, part: str) -> float:
    """Return the cost of selling nothing that the part goes into for a period, or 0 if any of that has no price."""
    where_used = [part]
    for name in where_used:  # the list grows as it is walked
        where_used += [parent for parent in problem.materials.users[name] if parent not in where_used]
    items = [problem.stock_points[name] for name in where_used]
    sold = [item for item in items if any(item.demand.quantities)]
    prices = [_shortage_price(item) for item in sold]
    if not all(prices):
        return 0.0
    return sum(fmean(item.demand.quantities) * price for item, price in zip(sold, prices))


def _shortage_price(item: StockPoint) -> float:
    if item.demand.backlog_cost:
        return fmean(item.demand.backlog_cost)
    return item.demand.lost_sale_cost or 0.0


def _relative_variance(problem: Problem, part: str, supplies: Mapping[str, Supply]) -> float:
    """Return the squared coefficient of variation of what the parents' lots draw of a part in a period."""
    variance = LEAST_VARIANCE
    for parent in problem.materials.users[part]:
        if parent in supplies:
            share = problem.materials.usage[parent].get(part, 0.0) * supplies[parent].rate / supplies[part].rate
            variance += share**2 * (supplies[parent].cycle - 1)
    return variance
