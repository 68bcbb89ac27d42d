"""What it takes to prepare a machine for an item."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean
from typing import Literal, NamedTuple


class Changeover(NamedTuple):
    hours: float = 0.0
    cost: float = 0.0


@dataclass(frozen=True)
class Changeovers:
    """The setups of one machine. `None` stands for an idle machine."""

    setups: Mapping[str, Changeover]
    by_item: Mapping[tuple[str | None, str], Changeover] = field(default_factory=dict)
    by_attribute: Mapping[str, Mapping[tuple[str | None, str], Changeover]] = field(default_factory=dict)
    attributes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    combine: Literal["sum", "max"] = "sum"

    @property
    def depend_on_order(self) -> bool:
        return bool(self.by_item or self.by_attribute)

    def between(self, before: str | None, item: str) -> Changeover:
        """Return the setup from one item to another."""
        if (before, item) in self.by_item:
            return self.by_item[before, item]
        if not self.by_attribute:
            return self.setups[item]
        if (before, item) not in self._combined:
            self._combined[before, item] = self._by_attributes(before, item)
        return self._combined[before, item]

    @cached_property
    def _combined(self) -> dict[tuple[str | None, str], Changeover]:
        return {}

    def _by_attributes(self, before: str | None, item: str) -> Changeover:
        parts = [
            rows.get((self.value(before, name), self.attributes[item][name]), Changeover())
            for name, rows in self.by_attribute.items()
        ]
        combine = sum if self.combine == "sum" else max
        return Changeover(combine(part.hours for part in parts), combine(part.cost for part in parts))

    def mean_to(self, item: str) -> Changeover:
        """Return the mean setup from any other item to this one."""
        if item not in self._means:
            self._means[item] = self._mean_to(item)
        return self._means[item]

    @cached_property
    def _means(self) -> dict[str, Changeover]:
        return {}

    def _mean_to(self, item: str) -> Changeover:
        others = self.setups if self.depend_on_order else ()
        ways = [self.between(before, item) for before in others if before != item] or [self.between(None, item)]
        return Changeover(*map(fmean, zip(*ways)))

    def value(self, item: str | None, attribute: str) -> str | None:
        return None if item is None else self.attributes[item][attribute]

    @cached_property
    def table(self) -> list[list[Changeover]]:
        """Return all setups, with a row for each item and a last one for idle, and a column for each item."""
        return [[self.between(before, item) for item in self.setups] for before in (*self.setups, None)]
