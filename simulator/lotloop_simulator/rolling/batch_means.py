"""A confidence interval for the mean of one long series, in little memory."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import stdev

MOST_BATCHES = 14  # then neighbours are joined. Long batches are nearly independent, though single periods are not.
FEWEST_BATCHES = 4


@dataclass
class BatchMeans:
    """The sums of batches of equal size, and of the one that is being filled."""

    size: int = 1
    sums: list[float] = field(default_factory=list)
    count: int = 0
    rest: float = 0.0

    def add(self, value: float) -> None:
        self.rest += value
        self.count += 1
        if self.count % self.size:
            return
        self.sums.append(self.rest)
        self.rest = 0.0
        if len(self.sums) == MOST_BATCHES:
            self.sums = [one + other for one, other in zip(self.sums[::2], self.sums[1::2])]
            self.size *= 2

    def half_width(self) -> float | None:
        """Of Student's 95% interval. None while the series is too short for one."""
        if len(self.sums) < FEWEST_BATCHES:
            return None
        from scipy.special import stdtrit

        return float(stdtrit(len(self.sums) - 1, 0.975)) * stdev(self.sums) / math.sqrt(self.size * self.count)
