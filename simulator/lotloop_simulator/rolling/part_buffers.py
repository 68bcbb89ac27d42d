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
    price: float  # of lacking a unit for a period
    variance: float  # of what parents draw in a period, over its squared mean. They are made in lots.


def part_buffers(scenario: Scenario, problem: Problem, supplies: Mapping[str, Supply]) -> dict[str, PartBuffer]:
    """Those for which holding a unit costs less than the risk of lacking it."""
    found = {}
    for name, item in problem.stock_points.items():
        supplier = scenario.spec.items[name].supplier
        is_only_a_part = not problem.makers[name] and not any(item.demand.quantities) and not item.demand.may_be_short
        if not supplier or not supplier.late or not is_only_a_part or not supplies[name].rate:
            continue
        price = REACHES_CUSTOMERS * _cost_of_a_stop(problem, name) / supplies[name].rate
        if supplier.late.chance * price > fmean(item.holding_cost):
            found[name] = PartBuffer(price, _variance(problem, name, supplies))
    return found


def _cost_of_a_stop(problem: Problem, part: str) -> float:
    """If nothing that it goes into were sold for a period. It is 0 unless all those shortages have a price."""
    names = [part]
    for name in names:
        names += [parent for parent in problem.parents[name] if parent not in names]
    sold = [item for name in names if any((item := problem.stock_points[name]).demand.quantities)]
    prices = [_shortage_price(item) for item in sold]
    return sum(fmean(item.demand.quantities) * price for item, price in zip(sold, prices)) if all(prices) else 0.0


def _shortage_price(item: StockPoint) -> float:
    return fmean(item.demand.backlog_cost) if item.demand.backlog_cost else item.demand.lost_sale_cost or 0.0


def _variance(problem: Problem, part: str, supplies: Mapping[str, Supply]) -> float:
    variance = LEAST_VARIANCE
    for name in (name for name in problem.parents[part] if name in supplies):
        share = problem.materials.usage[name].get(part, 0.0) * supplies[name].rate / supplies[part].rate
        variance += share**2 * (supplies[name].cycle - 1)
    return variance
