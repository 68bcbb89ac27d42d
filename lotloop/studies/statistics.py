"""What a handful of replications can and cannot tell."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from lotloop_simulator.rolling.measures import rounded


class Interval(NamedTuple):
    mean: float
    low: float
    high: float

    @property
    def excludes_zero(self) -> bool:
        return (self.low < self.high and (self.low > 0 or self.high < 0)) or self.low == self.high != 0


def interval(values: Sequence[float]) -> Interval:
    """Student's 95% interval for the mean. One value has no spread to tell of."""
    from scipy.special import stdtrit

    mean, count = fmean(values), len(values)
    half = float(stdtrit(count - 1, 0.975)) * stdev(values) / math.sqrt(count) if count > 1 else 0.0
    return Interval(*map(rounded, (mean, mean - half, mean + half)))


def paired(values: Sequence[float], baseline: Sequence[float]) -> Interval:
    return interval([value - base for value, base in zip(values, baseline, strict=True)])


def frontier(points: Sequence[Sequence[float]]) -> list[bool]:
    """Whether each point is one that no other beats. Lower is better in every part."""
    return [
        not any(other != point and all(a <= b for a, b in zip(other, point)) for other in points) for point in points
    ]
