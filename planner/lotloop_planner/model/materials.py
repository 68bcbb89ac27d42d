"""The bill of materials: what a run draws, and what demand for parents asks of their components."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from graphlib import TopologicalSorter
from statistics import fmean
from typing import Any, TypeVar

Quantity = TypeVar("Quantity", bound=Any)  # a number, or an array with one for each period


def drawn(components: Mapping[str, float], scrap: float) -> dict[str, float]:
    """The components that one good unit takes. Scrapped units have used theirs too."""
    return {name: units / (1 - scrap) for name, units in components.items()}


@lru_cache(64)  # every replan asks several times
def _components_first(graph: tuple[tuple[str, tuple[str, ...]], ...]) -> tuple[str, ...]:
    return tuple(TopologicalSorter(dict(graph)).static_order())


class BillOfMaterials:
    """For estimates that are made before a machine is chosen, so each item has the mean scrap of its machines."""

    def __init__(self, components: Mapping[str, Mapping[str, float]], scrap: Mapping[str, Sequence[float]]) -> None:
        """`scrap` has a figure for each machine that makes the item. An item that none makes draws nothing."""
        graph = {name: tuple(sorted(components[name])) for name in sorted(components)}
        self.components_first = _components_first(tuple(graph.items()))
        self.usage = {name: drawn(components[name], fmean(scrap[name])) if scrap[name] else {} for name in graph}

    def gross_requirements(self, demand: Mapping[str, Quantity]) -> dict[str, Quantity]:
        """Each item's own demand, and what its parents draw to meet theirs."""
        return self._exploded(demand, 1)

    def gross_variances(self, variances: Mapping[str, float]) -> dict[str, float]:
        """Of the gross requirements, where demands stray independently."""
        return self._exploded(variances, 2)

    def _exploded(self, own: Mapping[str, Quantity], power: int) -> dict[str, Quantity]:
        gross = dict(own)
        for parent in reversed(self.components_first):
            for component, units in self.usage[parent].items():
                gross[component] = gross[component] + units**power * gross[parent]
        return gross
