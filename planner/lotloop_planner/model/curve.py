"""A convex cost made of straight pieces, which every engine can price exactly."""

from __future__ import annotations

from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise


@dataclass(frozen=True)
class Curve:
    points: tuple[float, ...]  # rising; where the slope changes
    slopes: tuple[float, ...]  # one more than the points; the first is not positive, and the last not negative
    least: float = 0.0  # the cost at its lowest

    @cached_property
    def levels(self) -> tuple[float, ...]:
        """The cost at each point."""
        steps = (slope * (high - low) for slope, (low, high) in zip(self.slopes[1:], pairwise(self.points)))
        lowest = min(levels := list(accumulate(steps, initial=0.0)))
        return tuple(level - lowest + self.least for level in levels)

    @cached_property
    def lines(self) -> tuple[tuple[float, float], ...]:
        """The cost is the highest of these. Each is its cost at 0, and its slope."""
        anchors = zip((self.points[0], *self.points), (self.levels[0], *self.levels), self.slopes)
        return tuple((level - slope * point, slope) for point, level, slope in anchors)

    @property
    def cheapest(self) -> float:
        return next((point for point, after in zip(self.points, self.slopes[1:]) if after >= 0), self.points[-1])

    def of(self, quantity: float) -> float:
        level, slope = self.lines[bisect(self.points, quantity)]
        return level + slope * quantity
