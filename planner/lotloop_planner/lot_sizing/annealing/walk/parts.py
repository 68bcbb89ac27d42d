"""Parts of a plan to improve on their own: related items over a stretch of periods."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables


class Part(NamedTuple):
    """Items by their numbers."""

    items: list[int]
    periods: range


class Parts:
    """Draws parts. Their sizes are in cells: recipes times spans."""

    def __init__(self, tables: Tables, generator: random.Random) -> None:
        self.tables = tables
        self.parameters = tables.parameters
        self.random = generator
        self.periods = tables.problem.periods
        spans = tables.machines["end_span"] - tables.machines["first_span"]
        machines = tables.recipes["machine"]
        cells = np.bincount(tables.recipes["item"], spans[machines], len(tables.items))
        self.cells = np.maximum(cells, self.periods).tolist()  # an item that is only bought has its purchases
        self.total = sum(self.cells)
        self.machines = [machines[own].tolist() for own in tables.makers]
        self.made_on = [tables.recipes["item"][machines == number].tolist() for number in range(len(spans))]

    def size(self, part: Part) -> float:
        return sum(self.cells[item] for item in part.items) * len(part.periods) / self.periods

    def covering(self, size: float) -> list[Part]:
        """Parts that cover the whole plan between them."""
        left = self._shuffled(len(self.cells))
        width = self.periods
        if self.total > size:
            width = min(width, max(self.parameters.shortest_part, 2 * int(self._square(size))))
        parts = []
        while left:
            items = self._take_related(left, size * self.periods / width, self.parameters.along_materials)
            parts += [Part(items, periods) for periods in self._stretches(width)]
        return parts

    def any(self, size: float) -> Part:
        """Of a random shape, anywhere in the plan."""
        left = self._shuffled(self.parameters.seed_items) | dict.fromkeys(range(len(self.cells)))
        narrowest = max(self.parameters.shortest_part, size * self.periods / self.total)
        spread = self.parameters.shape_spread
        width = self._square(size) * math.exp(self.random.uniform(-spread, spread))
        width = round(min(self.periods, max(narrowest, width)))
        first = self.random.randint(1 - width // 2, self.periods - width // 2)
        first = min(max(first, 1), self.periods - width + 1)
        items = self._take_related(left, size * self.periods / width, self.random.random())
        return Part(items, range(first, first + width))

    def _shuffled(self, most: int) -> dict[int, None]:
        return dict.fromkeys(self.random.sample(range(len(self.cells)), min(len(self.cells), most)))

    def _square(self, size: float) -> float:
        """The periods of a part that has about as many spans as items."""
        return math.sqrt(size) * self.periods * len(self.cells) / self.total

    def _stretches(self, width: int) -> Iterator[range]:
        """They overlap by a third."""
        for first in range(1, self.periods - width + 1, max(1, 2 * width // 3)):
            yield range(first, first + width)
        yield range(self.periods - width + 1, self.periods + 1)

    def _take_related(self, left: dict[int, None], size: float, along_materials: float) -> list[int]:
        """Take items from those left, each a component, a parent or a rival for a machine of one taken before."""
        taken: list[int] = []
        related: list[int] = []
        while left and (not taken or size > 0):
            related = [item for item in related if item in left]
            if related and self.random.random() < along_materials:
                item = related[int(len(related) * self.random.random() ** self.parameters.nearness)]
            else:
                item = self._rival(taken, left)
            del left[item]
            taken.append(item)
            size -= self.cells[item]
            related += self.tables.components[item] + self.tables.parents[item]
        return taken

    def _rival(self, taken: list[int], left: dict[int, None]) -> int:
        """An item that shares a machine with one of those taken, or failing that the next."""
        machines = self.machines[self.random.choice(taken)] if taken else []
        rivals = [item for item in self.made_on[self.random.choice(machines)] if item in left] if machines else []
        return self.random.choice(rivals) if rivals else next(iter(left))
