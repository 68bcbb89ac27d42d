"""How good the forecast was for the period about to start."""

from __future__ import annotations

import math
from collections.abc import Collection
from statistics import fmean
from typing import NamedTuple


class Accuracy(NamedTuple):
    """One item's sums."""

    periods: int = 0
    forecast: float = 0.0
    demand: float = 0.0
    errors: float = 0.0  # without their signs
    steps: float = 0.0  # ... and likewise the changes of demand from one period to the next
    last: float = 0.0

    def after(self, forecast: float, demand: float) -> Accuracy:
        errors, step = self.errors + abs(forecast - demand), abs(demand - self.last) if self.periods else 0.0
        sums = self.forecast + forecast, self.demand + demand, errors, self.steps + step
        return Accuracy(self.periods + 1, *sums, demand)


def bias(items: Collection[Accuracy]) -> float | None:
    """The share by which the forecast exceeded demand."""
    demand = math.fsum(item.demand for item in items)
    return math.fsum(item.forecast for item in items) / demand - 1 if demand else None


def mase(items: Collection[Accuracy]) -> float | None:
    """The mean error as a share of that of repeating the last period, averaged over the items whose demand changed."""
    scaled = [item.errors / item.periods / (item.steps / (item.periods - 1)) for item in items if item.steps]
    return fmean(scaled) if scaled else None if any(item.errors for item in items) else 0.0
