"""Ways to forecast. One that learns keeps a short memory of the past as plain data, and can see nothing else."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import NormalDist, fmean
from typing import Protocol

Memory = tuple[float, ...]  # empty before the first period
LONGEST_PAST = 1_200  # periods that a user's forecaster is shown: over three years of days


class Forecaster(Protocol):
    def learn(self, memory: Memory, quantity: float) -> Memory:
        """The memory after a period with this demand."""
        return memory

    def skip(self, memory: Memory, period: int) -> Memory:
        """The memory after a period that says nothing of demand. A season must keep its place."""
        return memory

    def forecast(self, memory: Memory, periods: range) -> list[float]:
        """A figure for each of these periods, made at the start of the first."""


@dataclass(frozen=True)
class Given(Forecaster):
    figure: Callable[[int], float]

    def forecast(self, memory: Memory, periods: range) -> list[float]:
        return [self.figure(period) for period in periods]


@dataclass(frozen=True)
class Evolving(Forecaster):
    """The truth, times one error of mean 1 for each period of distance. Each period that passes lifts one of them."""

    truth: Callable[[int], float]
    uniform: Callable[[int, int], float]  # keyed by the period and the revision
    error: float

    def forecast(self, memory: Memory, periods: range) -> list[float]:
        return [self.truth(period) * self._blur(period, period - periods[0]) for period in periods]

    def _blur(self, period: int, ahead: int) -> float:
        if not self.error:
            return 1.0
        shocks = sum(NormalDist().inv_cdf(self.uniform(period, revision)) for revision in range(ahead))
        return math.exp(self.error * shocks - ahead * self.error**2 / 2)


@dataclass(frozen=True)
class Learner(Forecaster):
    prior: Forecaster  # until there is a past

    def forecast(self, memory: Memory, periods: range) -> list[float]:
        return self.project(memory, len(periods)) if memory else self.prior.forecast(memory, periods)

    @abstractmethod
    def project(self, memory: Memory, count: int) -> list[float]: ...


@dataclass(frozen=True)
class Smoothing(Learner):
    alpha: float

    def learn(self, memory: Memory, quantity: float) -> Memory:
        return (memory[0] + self.alpha * (quantity - memory[0]) if memory else quantity,)

    def project(self, memory: Memory, count: int) -> list[float]:
        return [memory[0]] * count


@dataclass(frozen=True)
class MovingAverage(Learner):
    window: int

    def learn(self, memory: Memory, quantity: float) -> Memory:
        return (*memory, quantity)[-self.window :]

    def project(self, memory: Memory, count: int) -> list[float]:
        return [fmean(memory)] * count


class SeasonalNaive(MovingAverage):
    """Repeats the last season, which is its window. For a part of it that it has not seen, it gives the mean."""

    def skip(self, memory: Memory, period: int) -> Memory:
        return self.learn(memory, self.project(memory, 1)[0]) if memory else memory

    def project(self, memory: Memory, count: int) -> list[float]:
        season = (*super().project(memory, self.window - len(memory)), *memory)
        return [season[ahead % self.window] for ahead in range(count)]


class RunningMean(Learner):
    def learn(self, memory: Memory, quantity: float) -> Memory:
        total, periods = memory or (0.0, 0.0)
        return total + quantity, periods + 1

    def project(self, memory: Memory, count: int) -> list[float]:
        return [memory[0] / memory[1]] * count


@dataclass(frozen=True)
class Own(Forecaster):
    """A user's, which is shown the past itself."""

    ask: Callable[[Memory, range], list[float]]

    def learn(self, memory: Memory, quantity: float) -> Memory:
        return (*memory, quantity)[-LONGEST_PAST:]

    def skip(self, memory: Memory, period: int) -> Memory:
        return self.learn(memory, self.ask(memory, range(period, period + 1))[0]) if memory else memory

    def forecast(self, memory: Memory, periods: range) -> list[float]:
        return self.ask(memory, periods)


@dataclass(frozen=True)
class Adjusted(Forecaster):
    """Another's forecast, with the given figures in its place, and with none where it has faded to nothing."""

    base: Forecaster
    given: Mapping[int, float]  # by period
    negligible: float

    def learn(self, memory: Memory, quantity: float) -> Memory:
        return self.base.learn(memory, quantity)

    def skip(self, memory: Memory, period: int) -> Memory:
        return self.base.skip(memory, period)

    def forecast(self, memory: Memory, periods: range) -> list[float]:
        figures = [0.0 if figure < self.negligible else figure for figure in self.base.forecast(memory, periods)]
        return [self.given.get(period, figure) for period, figure in zip(periods, figures)]


@dataclass(frozen=True)
class Croston(Learner):
    """Smooths the size of orders and the interval between them, each on its own."""

    alpha: float

    def learn(self, memory: Memory, quantity: float) -> Memory:
        size, interval, since = memory or (0.0, 0.0, 0.0)
        if not quantity:
            return size, interval, since + 1
        alpha = self.alpha if interval else 1.0
        return size + alpha * (quantity - size), interval + alpha * (since + 1 - interval), 0.0

    def project(self, memory: Memory, count: int) -> list[float]:
        size, interval, _ = memory
        return [size / interval if interval else 0.0] * count
