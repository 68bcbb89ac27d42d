"""The `Scenario`: checked, complete, and free of files, so that it can be sent to any worker."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter

from lotloop_planner.model.period_rules import PERIOD_RULES, PeriodRule
from lotloop_planner.model.problem import Machine
from lotloop_simulator.scenario import machines
from lotloop_simulator.scenario.history import History
from lotloop_simulator.scenario.schema import ScenarioSpec, at, in_cycle


@dataclass(frozen=True)
class Scenario:
    """A plant, its demand and a planning policy."""

    spec: ScenarioSpec = field(repr=False)
    periods: int
    history: History | None = field(repr=False)

    @property
    def warm_up(self) -> int:
        return self.spec.history.warm_up if self.spec.history else 0

    @property
    def period_rule(self) -> PeriodRule:
        return PERIOD_RULES[self.spec.planner.model]

    @cached_property
    def machines(self) -> dict[str, Machine]:
        return {name: machines.machine(self.spec, name) for name in self.spec.machines}

    @cached_property
    def lead_chains(self) -> dict[str, int]:
        """For each item, the most periods from the start of a first stage to its arrival."""
        items, chains = self.spec.items, dict[str, int]()
        for name in TopologicalSorter({name: item.components for name, item in items.items()}).static_order():
            chains[name] = items[name].lead_time + max((chains[part] for part in items[name].components), default=0)
        return chains

    @cached_property
    def lead_chain(self) -> int:
        return max(self.lead_chains.values())

    def length(self, period: int) -> float:
        return at(self.spec.period_hours, period)

    def capacity(self, machine: str, period: int) -> float:
        pattern = self.spec.machines[machine].capacity
        return self.length(period) if pattern is None else min(in_cycle(pattern, period), self.length(period))
