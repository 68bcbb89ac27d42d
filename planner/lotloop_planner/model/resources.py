"""Crews and tools: who has them when, on the plant's clock."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Kind, Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Needs
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import DRIFT


class Use(NamedTuple):
    """The units of a resource that a machine has between two hours."""

    resource: str
    start: float
    end: float
    units: float
    machine: str


class Load(NamedTuple):
    """A stretch in which the units of a resource that are in use do not change."""

    start: float
    end: float
    units: float


def added(*needs: Needs) -> Needs:
    """Return the sum of these needs."""
    units: Counter[str] = Counter()
    for part in needs:
        units.update(dict(part))
    return tuple(sorted(units.items()))


def crew(machine: Machine, kind: Kind) -> Needs:
    """Return what the machine itself needs, only while it does this."""
    if kind == "setup":
        return added(machine.needs, machine.setup_needs) if machine.setup_needs else machine.needs
    return machine.needs if kind == "run" else ()


def all_needs(machine: Machine, kind: Kind, item: str) -> Needs:
    """Return what the machine needs for this work, with the lot's tools."""
    tools = machine.makes[item].needs
    return added(crew(machine, kind), tools) if tools else crew(machine, kind)


def most_units(machine: Machine, resource: str) -> float:
    """Return the most units of the resource that the machine ever has at once."""
    return max(dict(all_needs(machine, "setup", item)).get(resource, 0.0) for item in machine.makes)


def uses(machine: Machine, operations: Sequence[Operation], since: float = 0.0) -> Iterator[Use]:
    """Yield what one machine's operations use, on the plant's clock.

    A lot that is set up already has its tools `since` then.
    """
    work = (op for op in operations if op.kind in ("setup", "run"))
    for _, group in groupby(work, key=lambda op: op.lot):
        lot = list(group)
        start = lot[0].start if lot[0].kind == "setup" else since
        yield from (
            Use(name, start, lot[-1].end, units, machine.name) for name, units in machine.makes[lot[0].item].needs
        )
        for op in lot:
            yield from (Use(name, op.start, op.end, units, machine.name) for name, units in crew(machine, op.kind))


def uses_by_resource(problem: Problem, operations: Sequence[Operation]) -> dict[str, list[Use]]:
    """Return all that a plan uses of each resource."""
    by_resource: dict[str, list[Use]] = {name: [] for name in problem.resources}
    for name, machine in problem.machines.items():
        for use in uses(machine, problem.clock.on_the_clock([op for op in operations if op.machine == name])):
            if use.resource in by_resource:
                by_resource[use.resource].append(use)
    return by_resource


def absent(problem: Problem, resource: str) -> list[Use]:
    """Return the hours between a resource's shifts, as if no machine in particular had all its units then."""
    units = max(problem.resources[resource])
    return [Use(resource, start, end, units, "") for start, end in problem.absences.get(resource, ())]


def units_there(problem: Problem, resource: str) -> list[Load]:
    """Return how many units of a resource there are, through the horizon."""
    away = absent(problem, resource)
    return [
        Load(start, end, 0.0 if missing else units)
        for units, opens, closes in zip(problem.resources[resource], problem.starts, problem.starts[1:])
        for start, end, missing in loads(away, opens, closes)
    ]


def loads(used: Iterable[Use], first: float, last: float) -> list[Load]:
    """Return the load of one resource between two hours. Stretches that are only rounding error are left out."""
    changes = [(first, 0.0), (last, 0.0)]
    for _, start, end, units, _ in used:
        if start < last and end > first:
            changes += (max(start, first), units), (min(end, last), -units)
    changes.sort()
    stretches = []
    in_use = 0.0
    for (start, units), (end, _) in pairwise(changes):
        in_use += units
        if end - start > DRIFT:
            stretches.append(Load(start, end, in_use))
    return stretches


def lacking(used: Iterable[Use], available: float, more: float, first: float, last: float) -> list[Interval]:
    """Return when, between two hours, so many more units are not to be had."""
    return [(start, end) for start, end, units in loads(used, first, last) if units + more > available + 1e-9]
