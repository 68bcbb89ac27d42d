"""The bill of materials: what demand for finished goods asks of their components."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from graphlib import TopologicalSorter
from statistics import fmean
from typing import Any, TypeVar

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.process import Process

Quantity = TypeVar("Quantity", bound=Any)  # a number, or an array with one for each period


class BillOfMaterials:
    """The explosion for estimates that are made before a machine is chosen.

    Each stock point is taken to be filled by the process of its name, with the mean scrap of that process's modes.
    """

    def __init__(self, processes: Mapping[str, Process], machines: Iterable[Machine]) -> None:
        scrap: dict[str, list[float]] = {name: [] for name in sorted(processes)}
        for machine in machines:
            for name, mode in machine.makes.items():
                scrap[name].append(mode.scrap)
        graph = tuple((name, tuple(sorted(processes[name].inputs))) for name in scrap)
        self.components_first = _components_first(graph)
        self.usage: dict[str, Mapping[str, float]] = {
            name: processes[name].postings(fmean(shares)).draws if shares else {} for name, shares in scrap.items()
        }

    def gross_requirements(self, demand: Mapping[str, Quantity]) -> dict[str, Quantity]:
        """Return each item's own demand, with what its parents draw to meet theirs."""
        return self._exploded(demand, power=1)

    def gross_variances(self, variances: Mapping[str, float]) -> dict[str, float]:
        """Return the variances of the gross requirements, where demands stray independently."""
        return self._exploded(variances, power=2)

    def _exploded(self, independent: Mapping[str, Quantity], power: int) -> dict[str, Quantity]:
        gross = dict(independent)
        for parent in reversed(self.components_first):
            for component, units in self.usage[parent].items():
                gross[component] = gross[component] + units**power * gross[parent]
        return gross


@lru_cache(64)  # every replan asks several times
def _components_first(graph: tuple[tuple[str, tuple[str, ...]], ...]) -> tuple[str, ...]:
    return tuple(TopologicalSorter(dict(graph)).static_order())
