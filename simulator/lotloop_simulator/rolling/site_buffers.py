"""The buffers that sites keep for the sites that they supply, under `objective: expected`.

A site that sells guards against the surprises of its own lane's lead time. Its origin guards against the rest, for
all the sites that it supplies together, and often where holding costs less.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple, Protocol

from lotloop_planner.model.curve import Curve
from lotloop_planner.model.echelons import echelon_and_buffer, with_buffer
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import ExpectedCost, Flows, StockPoint
from lotloop_simulator.scenario.model import Scenario


class Risks(Protocol):
    """What the buffers need to know of each stock point's uncertainty."""

    scenario: Scenario

    def protection_interval(self, name: str) -> int: ...

    def shortfall_variance(self, name: str, protection: int) -> float: ...

    def settled(self, item: StockPoint) -> Flows: ...


class Echelon(NamedTuple):
    """A stock together with all that is held after it."""

    curve: Curve
    protection: dict[str, int]  # the periods of surprises that it covers, for each stock point with risks of its own


def refill_time(scenario: Scenario, name: str) -> int:
    """Return the periods that it takes to refill a stock point, from its origin's buffer or else from the start."""
    if _buffered_origin(scenario, name):
        return scenario.usual_suppliers[name].lead_time
    return scenario.lead_chains[name]


def _buffered_origin(scenario: Scenario, name: str) -> str:
    """Return the stock point that keeps a buffer for this one, if any. Goods that expire would only age there."""
    supplier = scenario.usual_suppliers.get(name)
    return supplier.origin if supplier and not scenario.spec.items[name].shelf_life else ""


def with_site_buffers(problem: Problem, risks: Risks) -> Problem:
    """Return the problem with a buffer at the origin of each usual lane. It works from the customers backwards."""
    stock_points = dict(problem.stock_points)
    supplied = defaultdict[str, list[Echelon]](list)
    for name in reversed(problem.materials.components_first):
        item = stock_points[name]
        echelons = []
        if item.expected:
            echelons.append(Echelon(item.expected.deciding_curve, {name: risks.protection_interval(name)}))
        if name in supplied:
            echelon, buffer = _echelon_and_buffer(item, supplied[name], risks)
            echelons.append(echelon)
            if buffer.points[-1]:
                stock_points[name] = replace(item, expected=_with_buffer(problem, item, buffer, risks))
        origin = _buffered_origin(risks.scenario, name)
        if origin and echelons:
            supplied[origin] += echelons
    return replace(problem, stock_points=stock_points)


def _echelon_and_buffer(item: StockPoint, supplied: Sequence[Echelon], risks: Risks) -> tuple[Echelon, Curve]:
    """Return a stock point's echelon, and the cost of its own stock. The sites' surprises count as independent."""
    covered = {name: periods for echelon in supplied for name, periods in echelon.protection.items()}
    protection = {name: periods + refill_time(risks.scenario, item.name) for name, periods in covered.items()}
    variance = sum(
        risks.shortfall_variance(name, protection[name]) - risks.shortfall_variance(name, covered[name])
        for name in covered
    )
    curves = [echelon.curve for echelon in supplied]
    curve, buffer = echelon_and_buffer(curves, math.sqrt(max(0.0, variance)), fmean(item.holding_cost))
    return Echelon(curve, protection), buffer


def _with_buffer(problem: Problem, item: StockPoint, buffer: Curve, risks: Risks) -> ExpectedCost:
    """Return the stock point's costs with a buffer. Until anything new can arrive, using it up costs nothing."""
    expected = item.expected
    if not expected:
        holding_alone = tuple(Curve((0.0,), (buffer.slopes[0], price)) for price in problem.closing_holding(item))
        expected = ExpectedCost(holding_alone, len(risks.settled(item).arrives), omits_safety=bool(item.safety_stock))
    settled_curves = expected.curves[: expected.settled]
    open_curves = [with_buffer(curve, buffer) for curve in expected.curves[expected.settled :]]
    return replace(expected, curves=(*settled_curves, *open_curves), rollout=None)
