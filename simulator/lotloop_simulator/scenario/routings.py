"""Writes out what a scenario says in short: each step of a routing, and each of several machines that are alike.

A step becomes an item of its own, which the next step draws. Only the last is called as the user's item. What a
subcontractor does after a step is a wait on that step's output, and its price is added to that step's costs.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

from lotloop_simulator.scenario.network import changeovers
from lotloop_simulator.scenario.schema import (
    CLOCK_HOURS,
    ChangeoverSpec,
    ItemSpec,
    MachineSpec,
    Method,
    RecipeSpec,
    ScenarioSpec,
    StepSpec,
    at,
)
from lotloop_simulator.scenario.today import TodaySpec

Key = tuple[str | int, ...]
SENDING_SPEED = 1000  # times the rate of the machines after it, at which a first step's goods go to a subcontractor


class Step(NamedTuple):
    """A process, as the user knows it."""

    item: str
    name: str
    outside: tuple[StepSpec, ...] = ()  # the subcontractors' steps that its output then goes through
    hold_hours: float = 0.0  # before those
    last_hold_hours: float = 0.0  # after them: the item's own, if this is its last step


@dataclass(frozen=True)
class Routings:
    """How the written-out scenario stands to the user's."""

    steps: Mapping[str, Step] = field(default_factory=dict)  # by process
    origins: Mapping[Key, Key] = field(default_factory=dict)  # of the keys that the user has written elsewhere

    def item_of(self, process: str) -> str:
        return self.steps[process].item if process in self.steps else process

    def step_of(self, process: str) -> str | None:
        return self.steps[process].name if process in self.steps else None

    def is_in_progress(self, name: str) -> bool:
        """Return whether this stock point lies between two steps, and so is none of the user's items."""
        return name in self.steps and self.steps[name].item != name

    def process(self, item: str, step: str | None = None, among: Container[str] | None = None) -> str:
        """Return the process of an item's step, or of its first that is `among` these. It is the item, if none is."""
        for process in self._processes.get(item, ()):
            known = self.steps[process]
            names = (known.name, *(outside.step for outside in known.outside))
            if (step is None or step in names) and (among is None or process in among):
                return process
        return item

    def processes_of(self, item: str) -> list[str]:
        """Return the processes of an item's routing in their order. It has none if it has no routing."""
        return self._processes.get(item, [])

    @cached_property
    def _processes(self) -> dict[str, list[str]]:
        by_item: dict[str, list[str]] = {}
        for process, step in self.steps.items():
            by_item.setdefault(step.item, []).append(process)
        return by_item


def alike(spec: ScenarioSpec, machine: str) -> list[str]:
    """Return the machines that a name stands for."""
    count = spec.machines[machine].count if machine in spec.machines else None
    return [machine] if count is None else [f"{machine}-{number}" for number in range(1, count + 1)]


def stages(name: str, item: ItemSpec) -> Iterator[tuple[str, int, list[StepSpec]]]:
    """Yield each process of a routing, with the place of its step, and that step with those that follow it outside."""
    places = [place for place, step in enumerate(item.routing) if step.machines or place == 0]
    for place, end in zip(places, (*places[1:], len(item.routing))):
        steps = item.routing[place:end]
        step = f"step {steps[0].step}" if steps[0].step.isdigit() else steps[0].step  # or it would read as a quantity
        yield name if end == len(item.routing) else f"{name} ({step})", place, steps


def written_out(spec: ScenarioSpec) -> tuple[ScenarioSpec, Routings]:
    """Return the scenario with no routing and no count, and how to get back to the user's names."""
    if not any(item.routing for item in spec.items.values()) and not any(row.count for row in spec.machines.values()):
        return spec, Routings()
    return _Writer(spec).result()


class _Writer:
    def __init__(self, spec: ScenarioSpec) -> None:
        self.spec = spec
        self.items: dict[str, ItemSpec] = {}
        self.steps: dict[str, Step] = {}
        self.origins: dict[Key, Key] = {}
        self.machines: dict[str, MachineSpec] = {}
        self.makes: dict[str, dict[str, RecipeSpec]] = {}
        for name, row in spec.machines.items():
            for machine in alike(spec, name):
                self.machines[machine], self.makes[machine] = row, dict(row.makes)
                self.origins["machines", machine] = ("machines", name)

    def result(self) -> tuple[ScenarioSpec, Routings]:
        for name, item in self.spec.items.items():
            self.items[name] = item
            if item.routing:
                self._add_routing(name, item)
        routings = Routings(self.steps, self.origins)
        machines = {name: self._machine(name, routings) for name in self.machines}
        today = _today(self.spec.today, routings, machines)
        return self.spec.model_copy(update={"items": self.items, "machines": machines, "today": today}), routings

    def _add_routing(self, name: str, item: ItemSpec) -> None:
        components = item.components
        del self.items[name]  # its steps come before it
        for process, place, steps in stages(name, item):
            first = steps[0]
            outside = tuple(step for step in steps if step.outside)
            is_last = process == name
            last_hold = item.hold_hours if is_last else 0.0
            self.steps[process] = Step(name, first.step, outside, 0.0 if first.outside else first.hold_hours, last_hold)
            given = item.availability if is_last and "availability" in item.model_fields_set else "lot"
            keys = {
                "components": components,
                "routing": [],
                "availability": first.availability or ("lot" if outside else given),
                "hold_hours": sum(map(self._usual_wait, steps)) + last_hold,
            }
            self.items[process] = (item if is_last else _in_progress(item)).model_copy(update=keys)
            if not is_last:
                self.origins["items", process] = ("items", name)
            if any(step.hold_hours or step.outside for step in steps):
                self.origins["items", process, "hold_hours"] = ("items", name, "routing", place + len(steps) - 1)
            self._add_modes(process, ("items", name, "routing", place), first, item)
            components = {process: 1.0}

    def _usual_wait(self, step: StepSpec) -> float:
        """Return the hours for which goods are usually away for a step, and on hold after it."""
        outside, spec = step.outside, self.spec
        if not outside or outside.days is None:
            return step.hold_hours + ((outside and outside.hours) or 0.0)
        days = (outside.days + 0.5) * 7 / len(spec.working_days or range(5))
        period = spec.history.period if spec.history else spec.period
        return step.hold_hours + 24 * days * at(spec.period_hours, 1) / CLOCK_HOURS[period or "week"]

    def _add_modes(self, process: str, key: Key, step: StepSpec, item: ItemSpec) -> None:
        price = sum(later.outside.price for later in self.steps[process].outside if later.outside)
        rows = step.machines
        if step.outside:  # a first step has no machine to send its goods off, so the subcontractor stands for one
            rates = (row.full_rate for later in item.routing for row in later.machines.values())
            rows = {step.outside.name: RecipeSpec(rate=SENDING_SPEED * max(rates, default=10.0))}
        for name, row in rows.items():
            for machine in alike(self.spec, name):
                self.machines.setdefault(machine, MachineSpec())
                unit_cost = row.unit_cost + price * (1 - row.scrap)
                self.makes.setdefault(machine, {})[process] = row.model_copy(update={"unit_cost": unit_cost})
                self.origins["machines", machine, "makes", process] = (*key, "machines", name)

    def _machine(self, name: str, routings: Routings) -> MachineSpec:
        """Return a machine whose keys name processes, where the user's name items."""
        row, makes = self.machines[name], self.makes[name]
        processes: dict[str, list[str]] = {}
        for process in makes:
            processes.setdefault(routings.item_of(process), []).append(process)
        changes: list[ChangeoverSpec] = []
        for index, change in enumerate(row.changeovers):
            sources, targets = (
                [end] if change.attribute else processes.get(end, [end]) for end in (change.source, change.to)
            )
            for source, target in product(sources, targets):
                if len(changes) != index:
                    self.origins["machines", name, "changeovers", len(changes)] = (
                        *self.origins["machines", name],
                        "changeovers",
                        index,
                    )
                is_same = (source, target) == (change.source, change.to)
                changes.append(change if is_same else change.model_copy(update={"source": source, "to": target}))
        wheel = row.wheel and [
            [process for item in turn for process in processes.get(item, [item])] for turn in row.wheel
        ]
        setup = processes.get(row.initial_setup, [row.initial_setup])[0]
        keys = {"count": None, "makes": makes, "changeovers": changes, "wheel": wheel, "initial_setup": setup}
        return self._with_shipments(row.model_copy(update=keys))

    def _with_shipments(self, machine: MachineSpec) -> MachineSpec:
        """Return the machine with the cost of a shipment in every setup for a lot that is sent out."""
        steps = {process: self.steps[process].outside for process in machine.makes if process in self.steps}
        costs = {
            process: sum(step.outside.order_cost for step in outside if step.outside)
            for process, outside in steps.items()
        }
        costs = {process: cost for process, cost in costs.items() if cost}
        makes = dict(machine.makes)
        for process, cost in costs.items():
            makes[process] = makes[process].model_copy(update={"setup_cost": makes[process].setup_cost + cost})
        items = {name: self.items.get(self.spec.product_of(name), ItemSpec()) for name in makes}
        attributes = (row.attribute for row in machine.changeovers if row.attribute)
        is_sound = all(attribute in item.attributes for attribute in attributes for item in items.values())
        if not (costs and machine.changeovers and is_sound):
            return machine.model_copy(update={"makes": makes})
        table = changeovers(machine, items)
        rows = [row for row in machine.changeovers if row.attribute or row.to not in costs]
        for (process, cost), source in product(costs.items(), (None, *makes)):
            hours, usual = table.between(source, process)
            rows.append(
                ChangeoverSpec.model_validate(
                    {"from": source or "idle", "to": process, "hours": hours, "cost": usual + cost}
                )
            )
        return machine.model_copy(update={"makes": makes, "changeovers": rows})


def _in_progress(item: ItemSpec) -> ItemSpec:
    """Return the stock between two steps of an item. It costs as much to hold, and no customer asks for it."""
    keys = {key: getattr(item, key) for key in ("holding_cost", "whole_units", "attributes", "unit", "description")}
    return ItemSpec(demand=0.0, forecast=Method(method="perfect"), **keys)


def _today(today: TodaySpec, routings: Routings, machines: Mapping[str, MachineSpec]) -> TodaySpec:
    """Return `today` with processes and stock points in the place of items and their steps."""

    def on(machine: str, item: str, step: str | None = None) -> str:
        return routings.process(item, step, list(machines[machine].makes) if machine in machines else [])

    stock = today.stock and [
        row.model_copy(update={"item": routings.process(row.item, row.step)}) if row.step else row
        for row in today.stock
    ]
    firm = today.firm_renamed(lambda row: on(row.machine, row.item, row.step))
    setups = {
        name: row.model_copy(update={"setup": on(name, row.setup, row.step)}) if row.setup else row
        for name, row in today.machines.items()
    }
    return today.model_copy(update={"stock": stock, "firm": firm, "machines": setups})
