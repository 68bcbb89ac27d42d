"""What is left at the horizon's end is worth what it will save.

Suppose that demand goes on at a steady rate, and is met in the cheapest cycle of lots. Stock for k periods then saves
the cost of making it and k periods of that cycle's mean cost, and costs its own holding until it is used. That is
convex in the stock, so every engine can price it. A backlog is stock that is less than none.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

from lotloop_planner.model.changeovers import Changeover
from lotloop_planner.model.curve import Curve
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supply import Supply, is_set_up_once, supplies

STEPS = 10  # in which the worth of stock falls over one cycle, at most
LONG_BACKLOGS = (32, 8, 2)  # periods of demand. A unit that is owed behind so many waits about as many periods more
MOST_LINES = STEPS + 4 + len(LONG_BACKLOGS)  # one of them for a target stock
LEAST_SHARE = 1e-3  # of a first setup's cost, so that none is made for nothing
HAIR = 1e-6  # off the worth of a unit, so that nothing is made early for no gain


def with_terminal_values(
    problem: Problem, rates: Mapping[str, float], periods_left: float, is_open: bool = True
) -> Problem:
    """Return the problem with a price for the stock at its end.

    `rates` is the demand in each of the periods that are left. Unless the end `is_open`, only backlog is charged.
    """
    cheapest = supplies(problem, rates if periods_left else dict.fromkeys(rates, 0.0))
    items = dict(problem.stock_points)
    for name, supply in cheapest.items():
        if not supply.rate and (orders := items[name].demand.orders):  # one that is put off still needs its lots
            setups = _setups_of_a_lot(problem, name, cheapest)
            supply = supply._replace(full_cost=supply.full_cost + setups / min(order.quantity for order in orders))
        items[name] = replace(items[name], terminal_value=_terminal_value(items[name], supply, periods_left, is_open))
    return replace(problem, stock_points=items)


def _setups_of_a_lot(problem: Problem, name: str, cheapest: Mapping[str, Supply]) -> float:
    """Return what the setups cost for one lot of an item, and for those of its components that go into nothing else."""
    cost = 0.0
    stages = [name]
    for stage in stages:
        if stage in cheapest and not cheapest[stage].is_bought:
            cost += min(
                machine.changeovers.mean_to(process).cost for machine, process, _ in problem.usual_sources(stage)
            )
            stages += (part for part in problem.materials.usage[stage] if len(problem.parents[part]) == 1)
    return cost


def with_first_setups_spread(problem: Problem, rates: Mapping[str, float], periods_left: float) -> Problem:
    """Charge this plan only its share of a setup that is made once, and serves all the periods that are left too."""
    share = max(problem.periods / (problem.periods + periods_left), LEAST_SHARE)
    used = problem.materials.gross_requirements(rates)
    machines = dict(problem.machines)
    for machine in problem.machines.values():
        for name in machine.makes:
            is_used = any(used[output] for output in problem.processes[name].outputs)
            if share < 1 and is_used and not machine.setup and is_set_up_once(problem, name, machine):
                hours, cost = machine.changeovers.between(None, name)
                changeovers = replace(machine.changeovers, setups={name: Changeover(hours, share * cost)})
                machines[machine.name] = replace(machine, changeovers=replace(changeovers, by_item={}, by_attribute={}))
    return replace(problem, machines=machines)


def _terminal_value(item: StockPoint, supply: Supply, periods_left: float, is_open: bool) -> Curve | None:
    saving = (
        supply.full_cost if item.demand.lost_sale_cost is None else min(supply.full_cost, item.demand.lost_sale_cost)
    )
    if not saving:
        return None
    if not supply.rate:
        return Curve((0.0,), (-saving, 0.0))
    if not is_open:
        return _with_long_backlogs(Curve((0.0,), (-saving, 0.0)), item, supply.rate, periods_left)
    holding, cycle = fmean(item.holding_cost), supply.cycle
    steps = (*range(0, cycle, math.ceil(cycle / STEPS)), cycle, 2 * cycle)
    keeps_for = item.shelf_life - 1 if item.shelf_life else math.inf
    covers = sorted({int(min(cover, periods_left, keeps_for)) for cover in steps})
    buffer, risks = _risks(item, supply, holding)
    saving += fmean(risks[:cycle])
    # The units that last from one of these periods to the next are held until then.
    costs = [holding * (low + high - 1) / 2 + fmean(risks[low:high]) for low, high in pairwise(covers)]
    slopes = [cost - saving * (1 - HAIR) for cost in _levelled(costs, [b - a for a, b in pairwise(covers)])]
    points = tuple(buffer + supply.rate * cover for cover in covers)
    beyond = max([item.waste_cost if covers[-1] == keeps_for else 0.0, *slopes[-1:]])
    curve = Curve(points, (min([-saving, *slopes[:1], 0.0]), *slopes, beyond))
    return _with_long_backlogs(curve, item, supply.rate, periods_left)


def _with_long_backlogs(curve: Curve, item: StockPoint, rate: float, periods_left: float) -> Curve:
    """Make a backlog dearer the longer it takes to clear.

    So one that grows is served in the end, however dear its lots are.
    """
    late = item.demand.backlog_cost[-1] if item.demand.backlog_cost else 0.0
    if not late:
        return curve
    points = (min(0.0, curve.points[0]) - periods * rate for periods in LONG_BACKLOGS)
    slopes = (curve.slopes[0] - late * min(periods, periods_left) for periods in LONG_BACKLOGS)
    return Curve((*points, *curve.points), (*slopes, *curve.slopes))


def _risks(item: StockPoint, supply: Supply, holding: float) -> tuple[float, list[float]]:
    """Return the stock at which a cycle ends, and what uncertainty adds to a unit's cost in each period before that."""
    if not item.expected:
        return sum(item.safety_stock[-1:]), [0.0] * (2 * supply.cycle)
    curves = item.expected.curves
    curve = curves[-2] if len(curves) > 1 else curves[0]  # the very last may lack its holding cost
    # A lot's last unit is held for its whole cycle, and guards against a shortage at the end of it.
    ends = sorted({round(point - left * supply.rate, 6) for point in curve.points for left in range(supply.cycle)})
    stocks = [left * supply.rate for left in range(2 * supply.cycle)]

    def cycle_cost(end: float) -> float:
        return sum(curve.of(end + stock) for stock in stocks[: supply.cycle])

    def has_stopped_falling(index: int) -> bool:
        return cycle_cost(ends[index + 1]) >= cycle_cost(ends[index])

    buffer = ends[bisect_left(range(len(ends) - 1), True, key=has_stopped_falling)]
    return buffer, [(curve.of(buffer + stock) - holding * stock) / supply.rate for stock in stocks]


def _levelled(costs: Sequence[float], widths: Sequence[int]) -> list[float]:
    """Return the costs made convex by pooling adjacent violators: one that falls is averaged with those before it."""
    pools: list[tuple[float, int, int]] = []
    for cost, width in zip(costs, widths):
        count = 1
        while pools and pools[-1][0] > cost:
            earlier_cost, earlier_width, earlier_count = pools.pop()
            cost = (earlier_cost * earlier_width + cost * width) / (earlier_width + width)
            width += earlier_width
            count += earlier_count
        pools.append((cost, width, count))
    return [cost for cost, _, count in pools for _ in range(count)]
