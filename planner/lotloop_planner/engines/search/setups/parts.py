"""Parts of a plan to improve on their own: related items over a stretch of periods."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotloop_planner.engines.search.setups.tables import Tables

SHORTEST = 4  # periods


class Part(NamedTuple):
    items: list[int]
    periods: range


class Parts:
    """Sizes are in cells: recipes times spans."""

    def __init__(self, tables: Tables, dice: random.Random) -> None:
        self.tables, self.dice, self.periods = tables, dice, tables.problem.periods
        spans, machines = tables.machines["end_span"] - tables.machines["first_span"], tables.recipes["machine"]
        cells = np.bincount(tables.recipes["item"], spans[machines], len(tables.items))
        self.cells = np.maximum(cells, self.periods).tolist()  # an item that is only bought has its purchases
        self.total = sum(self.cells)
        self.machines = [machines[own].tolist() for own in tables.makers]
        self.made_on = [tables.recipes["item"][machines == number].tolist() for number in range(len(spans))]

    def size(self, part: Part) -> float:
        return sum(self.cells[item] for item in part.items) * len(part.periods) / self.periods

    def sweep(self, size: float) -> list[Part]:
        """Parts that cover the whole plan between them."""
        left, parts = dict.fromkeys(self.dice.sample(range(len(self.cells)), len(self.cells))), []
        width = self.periods if self.total <= size else min(self.periods, max(SHORTEST, 2 * int(self._square(size))))
        while left:
            items = self._relatives(left, size * self.periods / width, along_materials=0.9)
            parts += [Part(items, periods) for periods in self._stretches(width)]
        return parts

    def any(self, size: float) -> Part:
        dice, left = self.dice, dict.fromkeys(self.dice.sample(range(len(self.cells)), min(len(self.cells), 50)))
        narrowest = max(SHORTEST, size * self.periods / self.total)
        width = round(min(self.periods, max(narrowest, self._square(size) * math.exp(dice.uniform(-1, 1)))))
        first = min(max(dice.randint(1 - width // 2, self.periods - width // 2), 1), self.periods - width + 1)
        left |= dict.fromkeys(range(len(self.cells)))
        return Part(self._relatives(left, size * self.periods / width, dice.random()), range(first, first + width))

    def _square(self, size: float) -> float:
        """The periods of a part that has about as many spans as items."""
        return math.sqrt(size) * self.periods * len(self.cells) / self.total

    def _stretches(self, width: int) -> Iterator[range]:
        for first in range(1, self.periods - width + 1, max(1, 2 * width // 3)):
            yield range(first, first + width)
        yield range(self.periods - width + 1, self.periods + 1)

    def _relatives(self, left: dict[int, None], size: float, along_materials: float) -> list[int]:
        """Take items from those left, each a component, a parent or a rival for a machine of one taken before."""
        tables, dice, taken, related = self.tables, self.dice, list[int](), list[int]()
        while left and (not taken or size > 0):
            related = [item for item in related if item in left]
            if related and dice.random() < along_materials:
                item = related[int(len(related) * dice.random() ** 3)]  # mostly the nearest
            else:
                machines = self.machines[dice.choice(taken)] if taken else []
                rivals = [item for item in self.made_on[dice.choice(machines)] if item in left] if machines else []
                item = dice.choice(rivals) if rivals else next(iter(left))
            del left[item]
            taken.append(item)
            size, related = size - self.cells[item], related + tables.components[item] + tables.parents[item]
        return taken
