"""The `Scenario`: checked, complete, and free of files, so that it can be sent to any worker."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property
from typing import Any

from lotloop_planner.model.materials import BillOfMaterials, drawn
from lotloop_planner.model.period_rules import PERIOD_RULES, PeriodRule
from lotloop_planner.model.problem import Machine
from lotloop_planner.model.supplier import Supplier
from lotloop_simulator.scenario import machines
from lotloop_simulator.scenario.calendar import Dates, Open
from lotloop_simulator.scenario.history import History
from lotloop_simulator.scenario.plugin import Plugin
from lotloop_simulator.scenario.schema import Dated, ScenarioSpec, at, in_cycle

ALWAYS = Open()


@dataclass(frozen=True)
class Scenario:
    """A plant, its demand and a planning policy."""

    spec: ScenarioSpec = field(repr=False)
    periods: int
    history: History | None = field(repr=False)
    plugin: Plugin | None = field(default=None, repr=False, kw_only=True)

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
    def suppliers(self) -> dict[str, Supplier]:
        return {name: supplier for name, item in self.spec.items.items() if (supplier := machines.supplier(item))}

    @cached_property
    def components(self) -> dict[str, dict[str, float]]:
        """By parent. Like all that the planner is told, they are in the order of their names and not of the file."""
        return {name: dict(sorted(item.components.items())) for name, item in sorted(self.spec.items.items())}

    @cached_property
    def materials(self) -> BillOfMaterials:
        machines = self.machines.values()
        scrap = {name: [m.makes[name].scrap for m in machines if name in m.makes] for name in self.spec.items}
        return BillOfMaterials(self.components, scrap)

    @cached_property
    def unit_values(self) -> dict[str, float]:
        """Each item's cheapest unit cost or price, with its components."""
        values: dict[str, float] = {}
        for name in self.materials.components_first:
            costs = [self.suppliers[name].price] if name in self.suppliers else []
            for recipe in (machine.makes[name] for machine in self.machines.values() if name in machine.makes):
                parts = drawn(self.components[name], recipe.scrap)
                costs.append(recipe.unit_cost + sum(units * values[part] for part, units in parts.items()))
            values[name] = min(costs, default=0.0)
        return values

    @cached_property
    def worked_out(self) -> dict[str, Any]:
        """A place for what higher layers derive from the scenario alone, and would rather not derive twice."""
        return {}

    @cached_property
    def dates(self) -> Dates | None:
        spec = self.spec
        if self.history:
            starts = (*self.history.starts, self.history.last_day + timedelta(1))
            return Dates(starts[self.warm_up], self.history.period)
        return Dates(spec.start, spec.period) if spec.start and spec.period else None

    @cached_property
    def receipts(self) -> dict[str, dict[int, float]]:
        return {name: self._by_period(item.receipts) for name, item in self.spec.items.items()}

    @cached_property
    def firm_orders(self) -> dict[str, dict[int, float]]:
        return {name: self._by_period(item.orders) for name, item in self.spec.items.items()}

    def _by_period(self, rows: Sequence[Dated]) -> dict[int, float]:
        quantities: dict[int, list[float]] = {}
        for row in rows:
            quantities.setdefault(self.period_of(row), []).append(row.quantity)
        return {period: math.fsum(own) for period, own in sorted(quantities.items())}

    def period_of(self, row: Dated) -> int:
        return self.dates.period_of(row.date) if self.dates and row.date else row.period or 0

    @cached_property
    def lead_chains(self) -> dict[str, int]:
        """For each item, the most periods from the first order or lot that it needs to its arrival."""
        items, chains = self.spec.items, dict[str, int]()
        for name in self.materials.components_first:
            chains[name] = items[name].lead_time + max((chains[part] for part in items[name].components), default=0)
            chains[name] = max(chains[name], self.suppliers[name].lead_time if name in self.suppliers else 0)
        return chains

    @cached_property
    def lead_chain(self) -> int:
        return max(self.lead_chains.values())

    def length(self, period: int) -> float:
        return at(self.spec.period_hours, period)

    def capacity(self, machine: str, period: int) -> float:
        return self._usual_capacity(machine, period) * self._open(machine, period).capacity

    def overtime(self, machine: str, period: int) -> float:
        if (given := self.spec.machines[machine].overtime) is None:
            return 0.0
        hours = in_cycle(given.hours, period) * self._open(machine, period).overtime
        return min(hours, self.length(period) - self.capacity(machine, period))

    def _usual_capacity(self, machine: str, period: int) -> float:
        pattern = self.spec.machines[machine].capacity
        return self.length(period) if pattern is None else min(in_cycle(pattern, period), self.length(period))

    def _open(self, machine: str, period: int) -> Open:
        spec, own = self.spec, self.spec.machines[machine]
        working_days, closed = own.working_days or spec.working_days, spec.closed + own.closed
        return self.dates.open(period, working_days, closed) if (working_days or closed) and self.dates else ALWAYS
