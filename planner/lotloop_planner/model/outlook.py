"""From a sample of futures to the curves that the engines price."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotloop_planner.model.curve import Curve
from lotloop_planner.model.problem import Item, Outlook, Problem

Figures = NDArray[np.float64]
# Of a shortage at each of a curve's points, against those at its cheapest
ODDS = np.exp([6.0, 4.6, 3.6, 2.8, 2.1, 1.5, 1.0, 0.5, 0.0, -0.8, -1.8, -3.0])


class Futures(NamedTuple):
    """How an item's stock may fall below the plan, by period and future. Each future is as likely as any other."""

    surprises: Figures  # demand beyond the forecast, and scrap beyond the mean
    late: Figures | float = 0.0  # output that is still to come at the period's end

    def shortfalls(self, exposed: int) -> Figures:
        """At each period's end, if replans have made up for all but the surprises of the last so many periods."""
        so_far = self.surprises.cumsum(axis=0)
        so_far[exposed:] -= so_far[:-exposed].copy()
        return so_far + self.late


def outlook(
    problem: Problem, item: Item, futures: Futures, exposed: int, price: Sequence[float], settled: Sequence[float]
) -> Outlook:
    """`price` is that of a shortage. `settled` holds the positions of the periods that a plan can no longer change."""
    holding, first, shortfalls = np.array(problem.closing_holding(item)), len(settled), futures.shortfalls(exposed)
    if item.lost_sale_cost is not None and first:
        lost = lost_so_far(shortfalls[:first], settled)  # and so not taken from later periods' stock
        shortfalls[1 : first + 1] -= lost[: problem.periods - 1]
        shortfalls[first + 1 : exposed] -= lost[-1]
        shortfalls[max(first + 1, exposed) :] -= lost[-1].mean()
        if (then := first + 1) < problem.periods:
            holding[first] += _cost_of_not_knowing(
                shortfalls[first], futures.surprises[then], holding[then], price[then]
            )
    curves = [_curve(own.tobytes(), held, short) for own, held, short in zip(shortfalls, holding.tolist(), price)]
    if item.safety_stock:
        curves = [_with_floor(curve, item.safety_stock, cost) for curve, cost in zip(curves, item.safety_cost)]
    return Outlook(tuple(curves), first)


def lost_so_far(shortfalls: Figures, positions: Sequence[float] | Figures) -> Figures:
    """Where customers do not wait, that is the deepest shortage that there would have been if they did."""
    return np.maximum.accumulate(np.maximum(shortfalls - np.array(positions)[:, None], 0.0))


def _cost_of_not_knowing(shortfalls: Figures, then: Figures, holding: float, price: float) -> float:
    """What a unit that is left over costs in the period after, whose supply is fixed before anyone knows of it.

    That supply can be cut by the chance that the unit is left. But it is left in the futures that need it least.
    """
    if not holding or not price or not then.any():
        return 0.0
    position = np.quantile(shortfalls, share := price / (price + holding))
    rank = np.argsort(np.argsort(np.minimum(shortfalls, position) + then, kind="stable")) + 0.5
    is_needed = rank[shortfalls <= position] > share * len(rank)
    return max(0.0, holding - (holding + price) * float(is_needed.mean()))


@lru_cache(maxsize=512)  # steady demand gives the same futures at every replan
def _curve(shortfalls: bytes, holding: float, price: float) -> Curve:
    """It is exact at its points, and runs straight between them."""
    ordered = np.sort(np.frombuffer(shortfalls))
    risk = min(max(holding / (holding + price), 1e-3), 1 - 1e-3) if holding + price else 0.5
    ranks = (len(ordered) * (1 - risk) / (1 - risk + risk * ODDS)).astype(int)
    points, sums = ordered[ranks], ordered.cumsum()
    held = (points * (ranks + 1) - sums[ranks]) / len(ordered)
    costs = (holding + price) * held + price * (sums[-1] / len(ordered) - points)
    return _through(points.tolist(), costs.tolist(), -price, holding)


def _through(points: list[float], costs: list[float], first: float, last: float) -> Curve:
    kept, slopes, apart = [0], [first], 1e-6 * (1 + points[-1] - points[0])
    for index, point in enumerate(points):
        if (step := point - points[kept[-1]]) > apart:
            slopes.append(min(max((costs[index] - costs[kept[-1]]) / step, slopes[-1]), last))  # against rounding
            kept.append(index)
    return Curve(tuple(points[index] for index in kept), (*slopes, last), max(0.0, min(costs)))


def _with_floor(curve: Curve, floor: float, price: float) -> Curve:
    """With a price for each unit below the floor."""
    points = sorted({floor, *(point for point in curve.points if abs(point - floor) > 1e-6 * (1 + floor))})
    costs = [curve.of(point) + price * max(0.0, floor - point) for point in points]
    return _through(points, costs, curve.slopes[0] - price, curve.slopes[-1])
