"""From sample paths of demand and output to the curves that the engines price."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotloop_planner.model.curve import Curve
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.shelf_life import keepable
from lotloop_planner.model.stock import Balance, balances
from lotloop_planner.model.stock_point import ExpectedCost, Flows, StockPoint

Figures = NDArray[np.float64]
# Of a shortage at each of a curve's points, against those at its cheapest
ODDS = np.exp([6.0, 4.6, 3.6, 2.8, 2.1, 1.5, 1.0, 0.5, 0.0, -0.8, -1.8, -3.0])
LONGEST_LIFE = 50  # periods beyond the horizon; goods that last longer count as lasting this long


class SamplePaths(NamedTuple):
    """How an item's stock may fall below the plan, by period and path. Each path is as likely as any other."""

    deviations: Figures  # demand beyond the forecast, and scrap beyond the mean
    late: Figures | float = 0.0  # output that is still to come at the period's end

    def shortfalls(self, protection: int) -> Figures:
        """Return each period's closing shortfall.

        Replans make up for all but the surprises of the last so many periods.
        """
        so_far = self.deviations.cumsum(axis=0)
        so_far[protection:] -= so_far[:-protection].copy()
        return so_far + self.late


class Outcome(NamedTuple):
    """What becomes of a plan that nobody changes, by period and path."""

    net: Figures  # free stock less backlog
    lost: Figures  # so far, and so is the next
    wasted: Figures


class Prices(NamedTuple):
    shortage: Sequence[float]
    unit: float  # what a unit costs to make or buy


def expected_cost_curves(
    problem: Problem,
    item: StockPoint,
    sample_paths: SamplePaths,
    protection: int,
    prices: Prices,
    settled: Flows,
    near: int,
) -> ExpectedCost:
    """Return the expected cost of each position in each period.

    `settled` holds the item's movements in the periods that a plan can no longer change. Curves after the `near`
    periods have half the points, so that the search crosses them sooner.
    """
    holding, shortfalls = np.array(problem.closing_holding(item)), sample_paths.shortfalls(protection)
    first, price = len(settled.arrives), prices.shortage
    if first and (item.demand.loses_sales or item.shelf_life):
        rows = balances(item, settled)
        outcome = play_out(item, settled, rows, shortfalls[:first])
        # A sale that is lost is not taken from later periods' stock. Waste is, beyond what the forecast has.
        gains = outcome.lost - outcome.wasted + np.cumsum([row.wasted for row in rows])[:, None]
        shortfalls[1 : first + 1] -= gains[: problem.periods - 1]
        shortfalls[first + 1 : protection] -= gains[-1]
        shortfalls[max(first + 1, protection) :] -= gains[-1].mean()
    if item.demand.loses_sales and first and (then := first + 1) < problem.periods:
        holding[first] += _cost_of_not_knowing(
            shortfalls[first], sample_paths.deviations[then], holding[then], price[then]
        )
    waste, waste_price = item.waste_cost + prices.unit, 0.0
    if item.shelf_life == 1:  # all that is left goes, so it is not held. The plan pays for what it means to leave.
        holding[:], waste_price = waste, -prices.unit
    if (item.shelf_life or 0) > 1 and waste:
        curves = _with_expiry(item, sample_paths.deviations, shortfalls, holding, price, waste)
    else:
        curves = [
            _curve(paths.tobytes(), held, short, 1 if index < near else 2)
            for index, (paths, held, short) in enumerate(zip(shortfalls, holding.tolist(), price))
        ]
    if not item.safety_stock or item.shelf_life == 1:  # goods that do not keep are gone before stock is counted
        return ExpectedCost(tuple(curves), first, waste_price)
    if item.demand.backlog_cost and any(safety > late + held for safety, late, held in _safety_prices(item, price)):
        return ExpectedCost(tuple(curves), first, waste_price, omits_safety=True)  # no convex curve could hold it
    return ExpectedCost(tuple(map(_with_floor, curves, item.safety_stock, item.safety_cost)), first, waste_price)


def _safety_prices(item: StockPoint, shortage: Sequence[float]) -> list[tuple[float, float, float]]:
    """Return the prices of the safety stock, of a shortage and of holding, in each period that has a floor."""
    prices = zip(item.safety_cost, shortage, item.holding_cost)
    return [period_prices for period_prices, floor in zip(prices, item.safety_stock) if floor]


def play_out(item: StockPoint, flows: Flows, rows: Sequence[Balance], shortfalls: Figures) -> Outcome:
    """Return what becomes of these flows on each path. `rows` are their balances on the forecast."""
    changes = np.subtract(flows.arrives, flows.consumed) - item.demand.quantities[: len(rows)]
    changes -= [row.disposed for row in rows]
    spoiled = np.array([row.wasted if not row.free and row.waiting else 0.0 for row in rows])  # whatever the demand
    waiting = np.array([row.waiting for row in rows])
    positions = item.stock + item.waiting - item.demand.backlog + np.cumsum(changes - spoiled) - waiting
    net = positions[:, None] - shortfalls
    lost, wasted = np.zeros(net.shape), np.zeros(net.shape)
    for index, good in enumerate(keepable(item, flows)):
        lost[index], wasted[index] = (lost[index - 1], wasted[index - 1]) if index else (0.0, 0.0)
        available = net[index] + lost[index] - wasted[index]
        lost[index] += np.maximum(-available, 0.0) * (item.demand.loses_sales)
        wasted[index] += np.maximum(available - max(0.0, good - waiting[index]), 0.0)
    return Outcome(net + lost - wasted, lost, wasted + np.cumsum(spoiled)[:, None])


def _with_expiry(
    item: StockPoint, deviations: Figures, shortfalls: Figures, holding: Figures, price: Sequence[float], waste: float
) -> list[Curve]:
    """Return curves in which a unit also costs the chance that demand does not reach it within its life.

    One that would expire even if it came a period later is that period's to answer for (after Nahmias 1976).
    """
    assert item.shelf_life
    count, life = len(shortfalls), min(item.shelf_life, len(shortfalls) + LONGEST_LIFE)
    asked = np.maximum(np.array(item.demand.quantities)[:, None] + deviations, 0.0)
    beyond = np.stack([np.roll(asked[step % count], 97 * (step + 1)) for step in range(life)])  # like the horizon's
    so_far = np.concatenate([asked, beyond]).cumsum(axis=0)
    reach, further = (shortfalls + so_far[ahead : ahead + count] - so_far[:count] for ahead in (life - 1, life))
    figures = np.stack([shortfalls, reach, further], axis=1)
    return [
        _expiring(paths.tobytes(), held, short, waste) for paths, held, short in zip(figures, holding.tolist(), price)
    ]


@lru_cache(maxsize=512)
def _expiring(figures: bytes, holding: float, price: float, waste: float) -> Curve:
    short, reach, further = np.sort(np.frombuffer(figures).reshape(3, -1))
    grid, count = np.sort(np.concatenate([short, reach])), len(short)
    chances = [np.searchsorted(sample, grid, "right") / count for sample in (short, reach, further)]
    slopes = (holding + price) * chances[0] - price + waste * np.maximum.accumulate(chances[1] - chances[2])
    costs = np.concatenate([[0.0], np.cumsum(slopes[:-1] * np.diff(grid))]) + price * (short.mean() - grid[0])
    best = min(int(np.searchsorted(slopes, 0.0)), len(grid) - 1)
    steps = np.array([-0.97, -0.8, -0.6, -0.4, -0.22, -0.1, 0.0, 0.1, 0.25, 0.5, 0.8])
    at = (best + steps * np.where(steps < 0, best, len(grid) - 1 - best)).astype(int)
    return _through(grid[at].tolist(), costs[at].tolist(), -price, max(0.0, float(slopes[-1])))


def _cost_of_not_knowing(shortfalls: Figures, then: Figures, holding: float, price: float) -> float:
    """Return what a unit that is left over costs in the period after, whose supply is fixed before anyone knows of it.

    That supply can be cut by the chance that the unit is left. But it is left in the sample paths that need it least.
    """
    if not holding or not price or not then.any():
        return 0.0
    position = np.quantile(shortfalls, share := price / (price + holding))
    rank = np.argsort(np.argsort(np.minimum(shortfalls, position) + then, kind="stable")) + 0.5
    is_needed = rank[shortfalls <= position] > share * len(rank)
    return max(0.0, holding - (holding + price) * float(is_needed.mean()))


@lru_cache(maxsize=512)  # steady demand gives the same sample paths at every replan
def _curve(shortfalls: bytes, holding: float, price: float, stride: int) -> Curve:
    """Return the newsvendor's cost for these shortfalls. It is exact at its points, and runs straight between them."""
    ordered = np.sort(np.frombuffer(shortfalls))
    risk = min(max(holding / (holding + price), 1e-3), 1 - 1e-3) if holding + price else 0.5
    ranks = (len(ordered) * (1 - risk) / (1 - risk + risk * ODDS[::stride])).astype(int)
    points, sums = ordered[ranks], ordered.cumsum()
    held = (points * (ranks + 1) - sums[ranks]) / len(ordered)
    costs = (holding + price) * held + price * (sums[-1] / len(ordered) - points)
    return _through(points.tolist(), costs.tolist(), -price, holding)


def _through(points: list[float], costs: list[float], first: float, last: float) -> Curve:
    """Return the convex curve through these points, with a `first` slope before them and a `last` one after."""
    kept, slopes, apart = [0], [first], 1e-6 * (1 + points[-1] - points[0])
    for index, point in enumerate(points):
        if (step := point - points[kept[-1]]) > apart:
            slopes.append(min(max((costs[index] - costs[kept[-1]]) / step, slopes[-1]), last))  # against rounding
            kept.append(index)
    return Curve(tuple(points[index] for index in kept), (*slopes, last), max(0.0, min(costs)))


def _with_floor(curve: Curve, floor: float, price: float) -> Curve:
    """Add a price for each unit below the floor. What is owed is not charged again, as far as convexity allows."""
    apart = 1e-6 * (1 + floor)
    points = sorted({0.0, floor, *(point for point in curve.points if min(abs(point - floor), abs(point)) > apart)})
    costs = [curve.of(point) + price * min(max(0.0, floor - point), floor) for point in points]
    steepest = curve.slopes[bisect(curve.points, apart)] - price if floor else curve.slopes[-1]  # just above zero
    for index in reversed(range(points.index(0.0))):
        slope = (curve.of(points[index + 1]) - curve.of(points[index])) / (points[index + 1] - points[index])
        costs[index] = costs[index + 1] - min(slope, steepest) * (points[index + 1] - points[index])
    return _through(points, costs, min(curve.slopes[0], steepest), curve.slopes[-1])
