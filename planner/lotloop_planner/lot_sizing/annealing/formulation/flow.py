"""Linear expressions over periods, with which the stock balances are written."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lotloop_planner.lot_sizing.annealing.simplex.state import ONE

Numbers = NDArray[np.int64]  # of variables, or of periods
Vector = NDArray[np.float64]


class Flow:
    """A quantity in each period, as a constant and a weighted sum of columns. Periods count from 0 here."""

    def __init__(self, constants: ArrayLike) -> None:
        self.constants = np.array(constants, float)
        self.terms: list[tuple[Numbers, Numbers, Vector]] = []  # periods, columns and weights

    @classmethod
    def opening(cls, periods: int, quantity: float = 0.0) -> Flow:
        """This quantity in the first period, and nothing after it."""
        flow = cls(np.zeros(periods))
        flow.constants[0] = quantity
        return flow

    def add(self, periods: Numbers, columns: Numbers, weight: float = 1.0) -> None:
        """What falls after the horizon is left out."""
        inside = periods < len(self.constants)
        periods = periods[inside]
        self.terms.append((periods, columns[inside], np.full(len(periods), weight)))

    def __add__(self, other: Flow) -> Flow:
        total = Flow(self.constants + other.constants)
        total.terms = self.terms + other.terms
        return total

    def __neg__(self) -> Flow:
        return self.times(-1.0)

    def times(self, factor: float) -> Flow:
        scaled = Flow(factor * self.constants)
        scaled.terms = [(periods, columns, factor * weights) for periods, columns, weights in self.terms if factor]
        return scaled

    def __sub__(self, other: Flow) -> Flow:
        return self + -other

    def flat(self) -> tuple[Numbers, Numbers, Vector]:
        """All terms together, with the constants as weights of the column that is always 1."""
        count = len(self.constants)
        constants = (np.arange(count), np.full(count, ONE), self.constants)
        periods, columns, weights = map(np.concatenate, zip(constants, *self.terms))
        return periods, columns, weights

    def later(self, periods: int) -> Flow:
        """The same quantities, so many periods on."""
        delayed = Flow(np.concatenate([np.zeros(periods), self.constants])[: len(self.constants)])
        for own, columns, weights in self.terms:
            inside = own + periods < len(self.constants)
            delayed.terms.append((own[inside] + periods, columns[inside], weights[inside]))
        return delayed

    def cumulative(self) -> Flow:
        """The sum up to each period."""
        total = Flow(np.cumsum(self.constants))
        if self.terms:
            periods, columns, weights = map(np.concatenate, zip(*self.terms))
            term, later = np.nonzero(periods[:, None] <= np.arange(len(self.constants)))
            total.terms.append((later, columns[term], weights[term]))
        return total
