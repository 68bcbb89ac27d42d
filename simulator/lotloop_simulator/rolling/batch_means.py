"""A confidence interval for the mean of one long series, in little memory."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import stdev

MOST_BATCHES = 14  # then neighbours are joined. Long batches are nearly independent, though single periods are not.
FEWEST_BATCHES = 4
# Student's 97.5% quantiles for those numbers of batches. scipy would add a fifth of a second to every run.
STUDENT = (3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157, 2.228139, 2.200985, 2.178813)


@dataclass
class BatchMeans:
    """The sums of batches of equal size, and of the one that is being filled."""

    size: int = 1  # of a batch
    sums: list[float] = field(default_factory=list)
    count: int = 0  # of all values so far
    rest: float = 0.0  # the sum of the batch that is being filled

    def add(self, value: float) -> None:
        """Add the next value of the series."""
        self.rest += value
        self.count += 1
        if self.count % self.size:
            return
        self.sums.append(self.rest)
        self.rest = 0.0
        if len(self.sums) == MOST_BATCHES:
            self.sums = [first + second for first, second in zip(self.sums[::2], self.sums[1::2])]
            self.size *= 2

    def half_width(self) -> float | None:
        """Return half the width of Student's 95% interval, or None while the series is too short for one."""
        if len(self.sums) < FEWEST_BATCHES:
            return None
        t_quantile = STUDENT[len(self.sums) - FEWEST_BATCHES]
        return t_quantile * stdev(self.sums) / math.sqrt(self.size * self.count)
