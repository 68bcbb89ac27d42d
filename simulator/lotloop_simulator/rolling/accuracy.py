"""How good the forecast was for the period about to start."""

from __future__ import annotations

import math
from collections.abc import Collection
from statistics import fmean
from typing import NamedTuple


class Accuracy(NamedTuple):
    """The running sums from which one item's forecast is judged."""

    periods: int = 0
    forecast: float = 0.0
    demand: float = 0.0
    errors: float = 0.0  # without their signs
    steps: float = 0.0  # the changes of demand from one period to the next, also without their signs
    last: float = 0.0  # the latest period's demand

    def after(self, forecast: float, demand: float) -> Accuracy:
        """Return the sums with one more period in them."""
        step = abs(demand - self.last) if self.periods else 0.0
        return Accuracy(
            periods=self.periods + 1,
            forecast=self.forecast + forecast,
            demand=self.demand + demand,
            errors=self.errors + abs(forecast - demand),
            steps=self.steps + step,
            last=demand,
        )


def bias(items: Collection[Accuracy]) -> float | None:
    """Return the share by which the forecast exceeded demand, or None if there was no demand."""
    demand = math.fsum(item.demand for item in items)
    if not demand:
        return None
    return math.fsum(item.forecast for item in items) / demand - 1


def mase(items: Collection[Accuracy]) -> float | None:
    """Return the mean absolute scaled error, averaged over the items whose demand changed.

    If no demand changed there is no scale, so it is 0 for a perfect forecast and None for any other.
    """
    scaled_errors = [_scaled_error(item) for item in items if item.steps]
    if scaled_errors:
        return fmean(scaled_errors)
    return None if any(item.errors for item in items) else 0.0


def _scaled_error(item: Accuracy) -> float:
    """Return the mean error as a share of that of the naive forecast, which repeats the last period."""
    mean_error = item.errors / item.periods
    naive_mean_error = item.steps / (item.periods - 1)
    return mean_error / naive_mean_error
