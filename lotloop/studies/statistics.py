"""What a handful of replications can and cannot tell."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import takewhile
from statistics import fmean, stdev
from typing import NamedTuple, TypeVar

from lotloop_simulator.rolling.measures import rounded

Key = TypeVar("Key")
RISK = 0.05
POWER = 0.8


class Interval(NamedTuple):
    mean: float
    low: float
    high: float

    def within(self, least: float, most: float = math.inf) -> Interval:
        """Return the interval without the values that the measure cannot take."""
        return self._replace(low=min(self.mean, max(self.low, least)), high=max(self.mean, min(self.high, most)))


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


def chance_of(values: Sequence[float], baseline: Sequence[float]) -> float | None:
    """That of so large a paired difference where there is none. None if they do not differ at all."""
    from scipy.special import stdtr

    differences = [value - base for value, base in zip(values, baseline, strict=True)]
    if max(map(abs, differences)) <= 1e-9 * max(1.0, *map(abs, baseline)):
        return None
    if len(differences) == 1:
        return 1.0
    error = stdev(differences) / math.sqrt(len(differences))
    return 2 * float(stdtr(len(differences) - 1, -abs(fmean(differences)) / error)) if error else 0.0


def replications_to_tell(values: Sequence[float], baseline: Sequence[float], least_gap: float, most: int) -> int | None:
    """Return how many replications in all would show this paired difference to be real, four times in five.

    That holds if its spread is as it seems so far, and it is as large as it seems or as the `least_gap` that matters.
    Beyond the `most` there is no answer.
    """
    from scipy.special import stdtrit

    differences = [value - base for value, base in zip(values, baseline, strict=True)]
    if len(differences) == 1:
        return None
    mean, spread = max(abs(fmean(differences)), least_gap), stdev(differences)

    def is_enough(count: int) -> bool:
        quantiles = float(stdtrit(count - 1, 1 - RISK / 2) + stdtrit(count - 1, POWER))
        return mean * math.sqrt(count) >= quantiles * spread

    counts = range(len(differences) + 1, most + 1)
    place = bisect_left(counts, True, key=is_enough)
    return counts[place] if place < len(counts) else None


def real_ones(chances: Mapping[Key, float | None]) -> set[Key]:
    """By Holm's method: whatever their number, the chance that any of these is only noise is 5% at most."""
    ranked = sorted(((key, chance) for key, chance in chances.items() if chance is not None), key=lambda pair: pair[1])
    passed = takewhile(lambda pair: pair[1][1] <= RISK / (len(ranked) - pair[0]), enumerate(ranked))
    return {key for _, (key, _) in passed}


def saving(costs: Sequence[float], baseline: Sequence[float], of: Sequence[float] | None = None) -> Interval | None:
    """In percent of the baseline's mean, or of that of other costs."""
    if (usual := fmean(of or baseline)) <= 0:
        return None
    return Interval(*(rounded(100 * amount / usual) for amount in paired(baseline, costs))).within(-math.inf, 100.0)


def share_interval(times: int, count: int) -> Interval:
    """How often something happened, with Wilson's 95% interval."""
    share, z = times / count, 1.959964
    middle = (times + z**2 / 2) / (count + z**2)
    half = z * math.sqrt(count * share * (1 - share) + z**2 / 4) / (count + z**2)
    return Interval(*(round(value, 6) for value in (share, max(0.0, middle - half), min(1.0, middle + half))))
