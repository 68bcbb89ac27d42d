"""A convex cost made of straight pieces, which every engine can price exactly."""

from __future__ import annotations

from bisect import bisect, bisect_left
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
        """Return the cost at each point."""
        steps = (slope * (high - low) for slope, (low, high) in zip(self.slopes[1:], pairwise(self.points)))
        levels = list(accumulate(steps, initial=0.0))
        lowest = min(levels)
        return tuple(level - lowest + self.least for level in levels)

    @cached_property
    def lines(self) -> tuple[tuple[float, float], ...]:
        """Return the straight lines of which the cost is the highest. Each is its cost at 0, and its slope."""
        anchors = zip((self.points[0], *self.points), (self.levels[0], *self.levels), self.slopes)
        return tuple((level - slope * point, slope) for point, level, slope in anchors)

    @property
    def cheapest(self) -> float:
        """Return the lowest quantity at which the cost is least."""
        return next((point for point, after in zip(self.points, self.slopes[1:]) if after >= 0), self.points[-1])

    def moved_by(self, quantity: float) -> Curve:
        """Return the curve that has each cost at a quantity this much higher."""
        return Curve(tuple(point + quantity for point in self.points), self.slopes, self.least)

    def falling_until(self, quantity: float, worth: float) -> Curve:
        """Return the curve on which each unit up to this quantity lowers the cost by at least its `worth`."""
        below, above = bisect_left(self.points, quantity), bisect(self.points, quantity)
        steeper = [min(slope, -worth) for slope in self.slopes[: below + 1]]
        points = (*self.points[:below], quantity, *self.points[above:])
        return Curve(points, (*steeper, *self.slopes[above:]), self.least)

    def of(self, quantity: float) -> float:
        """Return the cost of a quantity."""
        level, slope = self.lines[bisect(self.points, quantity)]
        return level + slope * quantity
