"""The distributions of demand in a period that has any."""

from __future__ import annotations

import math
from bisect import bisect_left
from statistics import NormalDist
from typing import NamedTuple


class Size(NamedTuple):
    distribution: str
    mean: float
    sd: float
    values: tuple[float, ...] = ()  # in rising order

    def quantile(self, share: float) -> float:
        """The least demand that this share of periods does not exceed."""
        _, mean, sd, values = self
        if values:
            return values[int(share * len(values))]
        if self.distribution == "normal":
            return max(0.0, mean + sd * NormalDist().inv_cdf(share))
        from scipy import special  # slow to import, and many runs never need it

        if self.distribution == "gamma":
            return float(special.gammaincinv((mean / sd) ** 2, share)) * sd**2 / mean if sd > 1e-9 * mean else mean
        if self.distribution == "negative_binomial":
            successes, odds = mean**2 / (sd**2 - mean), mean / sd**2
            counts = range(math.ceil(mean + sd / math.sqrt(1 - share)) + 1)  # by Chebyshev's inequality
            return float(bisect_left(counts[: 2**62], share, key=lambda k: special.betainc(successes, k + 1.0, odds)))
        count = max(0, math.floor(mean + math.sqrt(mean) * NormalDist().inv_cdf(share)))
        if mean < 1e6:  # beyond that the normal guess is as good as exact
            while special.pdtr(count, mean) < share:
                count += 1
            while count and special.pdtr(count - 1, mean) >= share:
                count -= 1
        return float(count)
