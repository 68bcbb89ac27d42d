"""Fixed shares of a site's orders for each of its lanes, as in an ERP's quota arrangement.

The usual lane takes all, unless that would overload it or a machine before it. The next cheapest take the excess.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

from lotloop_planner.lot_sizing.rules.loads import FULL
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.supplier import Supplier
from lotloop_planner.model.supply import Supply

Bottleneck = tuple[str, str]  # a machine or a lane, and its name
Loads = dict[Bottleneck, float]  # as shares of what each can do in a period


class Quota(NamedTuple):
    lane: Supplier
    share: float


def quotas(problem: Problem, supplies: Mapping[str, Supply]) -> dict[str, list[Quota]]:
    """Return the shares of each stock point that needs more than its usual lane. The usual one comes first."""
    choosers = {name: lanes for name in problem.stock_points if len(lanes := _lanes_of(problem, name, supplies)) > 1}
    if not choosers:
        return {}
    unit_loads = _unit_loads(problem, supplies)
    loads: Loads = {}
    for name, item in problem.stock_points.items():
        _add(loads, unit_loads[name], fmean(item.demand.quantities))

    shares = {}
    for name, (usual, *others) in choosers.items():
        rate = supplies[name].rate
        moved: list[Quota] = []
        for lane in others:
            change = _by_lane(lane, unit_loads)
            _add(change, _by_lane(usual, unit_loads), -1.0)
            units = min(_worth_moving(change, loads), rate * (1 - sum(quota.share for quota in moved)))
            if units > 0:
                _add(loads, change, units)
                moved.append(Quota(lane, units / rate))
        if moved:
            shares[name] = [Quota(usual, 1 - sum(quota.share for quota in moved)), *moved]
    return shares


def with_shifted_demand(
    rates: Mapping[str, float], shares: Mapping[str, list[Quota]], supplies: Mapping[str, Supply]
) -> dict[str, float]:
    """Return the rates of demand whose explosion by the usual ways asks each origin for its share."""
    shifted = dict(rates)
    for name, (usual, *others) in shares.items():
        for lane, share in others:
            shifted[lane.origin] += share * supplies[name].rate
            shifted[usual.lane.origin] -= share * supplies[name].rate
    return shifted


def _lanes_of(problem: Problem, name: str, supplies: Mapping[str, Supply]) -> list[Supplier]:
    """Return the usual lane, if there is one, and then the others whose origins are planned later, cheapest first."""
    usual = supplies[name].supplier if name in supplies else None
    if not usual or not usual.origin:
        return []
    levels = problem.materials.levels
    others = [
        lane
        for lane in problem.stock_points[name].suppliers
        if lane.name != usual.name and lane.origin in supplies and levels[lane.origin] > levels[name]
    ]
    return [usual, *sorted(others, key=lambda lane: lane.price + supplies[lane.origin].unit_cost)]


def _unit_loads(problem: Problem, supplies: Mapping[str, Supply]) -> dict[str, Loads]:
    """Return what a unit a period of each stock point asks of all the machines and lanes on its usual way."""
    unit_loads: dict[str, Loads] = {}
    for name in problem.components_first:
        supplier = supplies[name].supplier if name in supplies else None
        if supplier:
            unit_loads[name] = _by_lane(supplier, unit_loads) if supplier.origin else {}
            continue
        sources = problem.usual_sources(name)
        most_output = sum(source.rate * fmean(source.machine.most_hours) for source in sources)
        unit_loads[name] = {("machine", source.machine.name): 1 / most_output for source in sources if most_output}
        for part, units in problem.materials.usage[name].items():
            _add(unit_loads[name], unit_loads[part], units)
    return unit_loads


def _by_lane(lane: Supplier, unit_loads: Mapping[str, Loads]) -> Loads:
    capacity = lane.lane.capacity if lane.lane else math.inf
    return unit_loads[lane.origin] | {("lane", lane.name): 1 / capacity}


def _worth_moving(change: Loads, loads: Loads) -> float:
    """Return the units a period that end all overloads which this change eases, as far as it causes none."""
    excess = [(loads.get(key, 0.0) - FULL) / -each for key, each in change.items() if each < 0]
    room = [(FULL - loads.get(key, 0.0)) / each for key, each in change.items() if each > 0]
    return min([max(excess, default=0.0), *room])


def _add(loads: Loads, more: Loads, times: float) -> None:
    for key, load in more.items():
        loads[key] = loads.get(key, 0.0) + times * load
