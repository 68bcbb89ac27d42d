"""A plan's lots as a planner sees them on a board, and what can be done to the plan there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.machine import Machine, Outage
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT

MINUTE = 0.02  # in hours, and a little over. A planner's times are no finer


class PlacedLot(NamedTuple):
    """A lot with its setup and its cleans, on the plant's clock.

    A lot of the plan is two of these if it is partly frozen, or if its machine stands over the end of a period.
    """

    machine: str
    number: int
    process: str
    operations: tuple[Operation, ...]
    is_frozen: bool

    @property
    def start(self) -> float:
        return self.operations[0].start

    @property
    def end(self) -> float:
        return self.operations[-1].end

    @property
    def quantity(self) -> float:
        return sum(op.quantity for op in self.operations)

    def has(self, pin: Pin) -> bool:
        is_there = self.start - MINUTE <= pin.hour < max(self.end - DRIFT, self.start + MINUTE)
        return is_there and (self.machine, self.process) == pin[:2]

    def is_held_by(self, pins: Iterable[Pin]) -> bool:
        return any(map(self.has, pins))


class Pin(NamedTuple):
    """A pin holds the lot of this process that is on the machine at this hour."""

    machine: str
    process: str
    hour: float


class Move(NamedTuple):
    """A lot is to start at this hour on this machine, with this quantity. With none, it is dropped."""

    lot: PlacedLot
    machine: str
    start: float
    quantity: float


class NewOrder(NamedTuple):
    item: str
    order: Order


class NewStop(NamedTuple):
    machine: str
    outage: Outage


Edit = Move | NewOrder | NewStop


class Edited(NamedTuple):
    """A problem and its plan after an edit. A lot that was moved has the last of the pins."""

    problem: Problem
    plan: Plan
    pins: tuple[Pin, ...]


class ImpossibleEdit(ValueError):
    """No plan was found that has the edit. If there is an hour of the plant's clock, it ends the reason."""

    def __init__(self, reason: str, hour: float | None = None) -> None:
        super().__init__(reason, hour)
        self.reason, self.hour = reason, hour


def with_edit(problem: Problem, edit: Edit) -> Problem:
    """Return the problem with the order or the stop that an edit adds, or with a moved lot's process set by hand."""
    if isinstance(edit, NewOrder):
        return problem.with_order(*edit)
    if isinstance(edit, NewStop):
        machine = problem.machines[edit.machine]
        stopped = replace(machine, outages=(*machine.outages, edit.outage))
        return replace(problem, machines={**problem.machines, machine.name: stopped})
    return replace(problem, set_by_hand=problem.set_by_hand | {edit.lot.process})


def placed_lots(problem: Problem, operations: Sequence[Operation]) -> list[PlacedLot]:
    """Return the lots of a plan for the whole problem, machine by machine and in their order."""
    lots = []
    for name, work in by_machine(problem, operations).items():
        machine = problem.machines[name]
        frozen, free = work[: len(machine.frozen)], work[len(machine.frozen) :]
        for ops, is_frozen in ((frozen, True), (free, False)):
            for group in _grouped(problem, machine, [op for op in ops if op.kind != "outage"]):
                if on_the_clock := tuple(problem.clock.on_the_clock(group)):
                    lots.append(PlacedLot(name, group[0].lot, group[0].item, on_the_clock, is_frozen))
    return lots


def _grouped(problem: Problem, machine: Machine, work: Sequence[Operation]) -> Iterator[list[Operation]]:
    group: list[Operation] = []
    for op in work:
        has_run = any(earlier.kind == "run" for earlier in reversed(group))
        if group and (op.lot != group[-1].lot or (has_run and _rests_between(problem, machine, group[-1], op))):
            yield group
            group = []
        group.append(op)
    if group:
        yield group


def _rests_between(problem: Problem, machine: Machine, before: Operation, after: Operation) -> bool:
    """Return whether a lot that is not released whole stands over the end of a period."""
    if before.period == after.period or problem.product(after.item).availability == "lot":
        return False
    left = problem.starts[before.period - 1] + machine.capacity[before.period - 1] - before.end
    between = sum(machine.capacity[before.period : after.period - 1])
    return max(0.0, left) + between + after.start - problem.starts[after.period - 1] > DRIFT
