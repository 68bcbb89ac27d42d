"""How far a forecast has strayed. Its errors are correlated, so their sum over each distance is measured."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

DISTANCES = 8
FADING = 0.97  # of past errors, each period
PRIOR_WEIGHT = 1.0  # the errors that a guess counts for


class TrackRecord(NamedTuple):
    open: tuple[tuple[float, ...], ...] = ()  # recent forecasts, latest first: their sums less the demand so far
    squares: tuple[float, ...] = ()  # by distance
    counts: tuple[float, ...] = ()

    def after(self, forecast: Sequence[float], demand: float) -> TrackRecord:
        """`forecast` is that of up to `DISTANCES` periods, made before this demand came."""
        left = [tuple(figure - demand for figure in sums) for sums in (tuple(accumulate(forecast)), *self.open)]
        squares, counts = [], []
        for sums, square, count in zip(left, (*self.squares, 0.0), (*self.counts, 0.0)):
            squares.append(FADING * square + (sums[0] ** 2 if sums else 0.0))
            counts.append(FADING * count + bool(sums))
        return TrackRecord(tuple(sums[1:] for sums in left[: DISTANCES - 1]), tuple(squares), tuple(counts))

    def skipped(self) -> TrackRecord:
        """After a period that says nothing of demand, no forecast that spans it can be judged."""
        return self._replace(open=((),) * len(self.open))

    def variances(self, guess: float, periods: int) -> list[float]:
        """What each period adds to the variance of the sum. Where errors are few, it adds as much as those before."""
        added, total = list[float](), 0.0
        for distance in range(periods):
            usual = total / distance if distance else guess
            if distance < len(self.counts):
                # Sums that overlap tell less than their number suggests.
                count = self.counts[distance] / (distance + 1)
                measured = self.squares[distance] / (distance + 1) + PRIOR_WEIGHT * (total + usual)
                usual = max(0.0, measured / (count + PRIOR_WEIGHT) - total)
            added.append(usual)
            total += usual
        return added
