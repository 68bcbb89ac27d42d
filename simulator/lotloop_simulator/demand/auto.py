"""The `auto` forecast: many smoothers side by side. The usual one stands until others have clearly done better.

Each is exponential smoothing with additive errors and fixed weights, so none is ever fitted.
Intermittent demand needs no smoother of its own, since the slowest level follows its mean.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from lotloop_simulator.demand.forecasters import Learner, Memory

USUAL_SEASONS = (*range(4, 14), 26, 52)  # tried where none is known; 2 and 3 are parts of these
FADING = 0.99  # of past errors, each period
POWER = 1.5  # of an error: squares let one freak order decide, and plain sizes favour a forecast of no orders at all
EVIDENCE = 20  # how many times as likely a smoother's errors must be as the usual one's, for it to count
SEASON_WEIGHT = 0.1
HEAD = 3  # a smoother's part of the memory: its faded errors, level and trend, and then its season


class Smoother(NamedTuple):
    alpha: float  # the share of an error that goes into the level; 0 for the mean of all periods
    beta: float = 0.0  # ... and into the trend
    damping: float = 0.98  # of the trend, each period
    season: int = 0

    def learn(self, own: list[float], seen: int, quantity: float) -> None:
        _, level, trend = own[:HEAD]
        if seen < max(1, self.season):
            own[1] = level + (quantity - level) / (seen + 1)
            if self.season:
                own[HEAD + seen] = quantity
            if seen + 1 == self.season:
                own[HEAD:] = [figure - own[1] for figure in own[HEAD:]]
            return
        error = quantity - level - self.damping * trend
        if self.season:
            error -= own[place := HEAD + seen % self.season]
            own[place] += max(SEASON_WEIGHT, 1 / (seen // self.season + 1)) * (1 - self.alpha) * error
        own[0] = FADING * own[0] + abs(error) ** POWER
        own[1] = level + self.damping * trend + (self.alpha or 1 / (seen + 1)) * error
        own[2] = self.damping * trend + self.beta * error

    def project(self, own: Memory, seen: int, count: int) -> Iterator[float]:
        _, level, trend = own[:HEAD]
        for ahead in range(count):
            trend *= self.damping
            level += trend
            yield level + own[HEAD + (seen + ahead) % self.season] if self.season else level


LEVELS = tuple(map(Smoother, (0.3, 0.0, 0.05, 0.15, 0.5, 0.9)))  # the first is the usual one
STEADY_TREND = Smoother(0.12, 0.006, damping=1.0)
TRENDS = (STEADY_TREND, Smoother(0.3, 0.06), Smoother(0.6, 0.2))
SEASONAL = (Smoother(0.03), STEADY_TREND, Smoother(0.25, 0.025))


@cache
def _layout(season: int | None) -> list[tuple[Smoother, slice]]:
    """The memory begins with the number of periods seen."""
    seasons = USUAL_SEASONS if season is None else (season,) * (season > 1)
    places, start = [], 1
    for smoother in (*LEVELS, *TRENDS, *(each._replace(season=length) for length in seasons for each in SEASONAL)):
        places.append((smoother, slice(start, start := start + HEAD + smoother.season)))
    return places


@dataclass(frozen=True)
class Auto(Learner):
    season: int | None

    def learn(self, memory: Memory, quantity: float) -> Memory:
        return self._after(memory, quantity)

    def skip(self, memory: Memory, period: int) -> Memory:
        return self._after(memory, None) if memory else memory

    def _after(self, memory: Memory, quantity: float | None) -> Memory:
        """With no quantity, each smoother takes its own forecast for the truth."""
        layout = _layout(self.season)
        figures = list(memory or (0.0,) * layout[-1][1].stop)
        seen, learnt = int(figures[0]), [figures[0] + 1]
        for smoother, place in layout:
            own = figures[place]
            smoother.learn(own, seen, next(smoother.project(tuple(own), seen, 1)) if quantity is None else quantity)
            if seen < smoother.season:  # it will join as the equal of the usual one
                own[0] = learnt[1]
            learnt += own
        return tuple(learnt)

    def project(self, memory: Memory, count: int) -> list[float]:
        seen, figures = int(memory[0]), [0.0] * count
        trusted = self._trusted(memory, seen)
        total = sum(weight for weight, _, _ in trusted)
        for weight, smoother, own in trusted:
            for ahead, figure in enumerate(smoother.project(own, seen, count)):
                figures[ahead] += weight / total * figure
        return [max(0.0, figure) for figure in figures]

    def _trusted(self, memory: Memory, seen: int) -> list[tuple[float, Smoother, Memory]]:
        """Each is weighed by the likelihood of its errors, beside the best one's."""
        (usual, *others) = ((smoother, memory[place]) for smoother, place in _layout(self.season))
        sharpness = max(1.0, (1 - FADING ** (seen - 1)) / (1 - FADING)) / POWER
        bar = usual[1][0] / EVIDENCE ** (1 / sharpness)
        rivals = [usual, *((smoother, own) for smoother, own in others if own[0] < bar)]
        least = min(own[0] for _, own in rivals)
        return [((least / own[0]) ** sharpness if own[0] else 1.0, smoother, own) for smoother, own in rivals]
