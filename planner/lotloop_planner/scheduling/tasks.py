"""A plan without its hours: what each machine is to make in each period, and in which order."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.machine import Machine, Outage
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error
from lotloop_planner.scheduling.parameters import MANY_UNITS


class Task(NamedTuple):
    """A lot's share of a period. One of no quantity is a setup alone."""

    item: str
    quantity: float
    hour: float  # on the plant's clock. Of two tasks that want the same thing, the earlier gets it
    ends_lot: bool = False  # else the next task goes on with its lot, if it is for the same item


class Work(NamedTuple):
    """One machine's, in one period."""

    tasks: tuple[Task, ...] = ()
    overtime: float = 0.0  # the most


Works = Mapping[str, Work]  # by machine


class PlannedStop(NamedTuple):
    outage: Outage
    start: float  # in the machine's hours
    hour: float  # the same on the plant's clock


@dataclass(frozen=True)
class Tasks:
    periods: tuple[Mapping[str, Work], ...]  # each by machine
    purchases: tuple[Purchase, ...]
    stops: Mapping[str, tuple[PlannedStop, ...]]
    closed: frozenset[str]  # the machines that do not go on with the lot that they start in

    @property
    def count(self) -> int:
        return sum(len(work.tasks) for works in self.periods for work in works.values())

    def with_period(self, period: int, works: Mapping[str, Work]) -> Tasks:
        return replace(self, periods=(*self.periods[: period - 1], works, *self.periods[period:]))

    def with_tasks(self, period: int, machine: str, tasks: Sequence[Task]) -> Tasks:
        works = self.periods[period - 1]
        return self.with_period(period, {**works, machine: works[machine]._replace(tasks=tuple(tasks))})


def tasks_of(rest: Problem, draft: Draft) -> Tasks:
    """Of a plan for the remainder."""
    periods: list[dict[str, Work]] = [{} for _ in rest.period_hours]
    grouped = by_machine(rest, draft.operations or ())
    for name, ops in grouped.items():
        machine, ends = rest.machines[name], work_ends(ops)
        found = list(_tasks(rest, machine, ops))
        for period, (works, opens, hours) in enumerate(zip(periods, rest.starts, machine.capacity), 1):
            overtime = (
                max(0.0, ends.get(period, 0.0) - max(opens + hours, machine.free_from)) if machine.overtime else 0.0
            )
            works[name] = Work(tuple(task for own, task in found if own == period), overtime)
    stops = {name: tuple(_stops(rest, rest.machines[name], ops)) for name, ops in grouped.items()}
    closed = frozenset(name for name, ops in grouped.items() if ops and _begins_anew(rest, rest.machines[name], ops[0]))
    return Tasks(tuple(periods), draft.purchases, stops, closed)


def _begins_anew(rest: Problem, machine: Machine, first: Operation) -> bool:
    return first.kind == "setup" and first.item == machine.setup and _keeps_lots_apart(rest, machine, first.item)


def _keeps_lots_apart(rest: Problem, machine: Machine, item: str) -> bool:
    """Else one lot may run on into the next, and is set up again only if the machine has lost its setup or its tool."""
    return machine.makes[item].max_lot < math.inf or rest.stock_points[item].availability == "lot" or rest.rule.resets


def _tasks(rest: Problem, machine: Machine, ops: Sequence[Operation]) -> Iterator[tuple[int, Task]]:
    work = [op for op in ops if op.kind != "outage"]
    shares = [list(group) for _, group in groupby(work, key=lambda op: (op.lot, op.period))]
    sizes = {machine.lot.number: (machine.lot.quantity,) * 2}  # of each lot so far: as planned, and in its tasks
    for share, following in zip(shares, [*shares[1:], None]):
        first = share[0]
        planned, given = sizes.get(first.lot, (0.0, 0.0))
        planned += sum(op.quantity for op in share)
        # So that a task is a legal lot by itself, wherever it comes to lie.
        is_in_units = machine.makes[first.item].batch_size == 1 and planned >= MANY_UNITS
        size = max(given, math.floor(planned + rounding_error(planned))) if is_in_units else planned
        sizes[first.lot] = planned, size
        is_last = not following or following[0].lot != first.lot
        is_repeated = bool(following and following[0].item == first.item)
        is_repeated &= _keeps_lots_apart(rest, machine, first.item)
        ends_lot = is_last and (is_repeated or rest.stock_points[first.item].availability == "lot")
        hour = rest.clock.clock_hour(machine.name, first.period, first.start)
        yield first.period, Task(first.item, size - given, hour, ends_lot)


def _stops(rest: Problem, machine: Machine, ops: Sequence[Operation]) -> Iterator[PlannedStop]:
    outages = {outage.name: outage for outage in machine.outages}
    for op in ops:
        if op.kind == "outage" and op.item in outages:
            yield PlannedStop(outages.pop(op.item), op.start, rest.clock.clock_hour(machine.name, op.period, op.start))
