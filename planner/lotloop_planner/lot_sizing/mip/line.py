"""The shape that all of a machine's constraint families share.

A machine's time is a row of buckets, and a bucket is a row of stages. In a stage the lot that came in may run on
(`old`), the state may change, and the lot that begins may run (`new`). A state is an item, idle, or an outage.

    bucket:  | old, pause, setup, new | pause, setup, new | ... | last pause, head start on the next setup |

With `slots`, a stage holds one change. With a `tour`, a bucket is one stage that holds all of its setups.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from lotloop_planner.lot_sizing.mip.builder import Builder, Expression, Key, Place, total
from lotloop_planner.model.buckets import Bucket
from lotloop_planner.model.machine import Machine, Outage
from lotloop_planner.model.problem import Problem

State = str | Outage | None
ByState = defaultdict[State, Expression]


def by_state() -> ByState:
    return defaultdict(int)


def label(state: State) -> str:
    return "idle" if state is None else state if isinstance(state, str) else f"outage {state.name}"


class Run(NamedTuple):
    quantity: Expression = 0
    hours: Expression = 0
    overtime: Expression = 0  # where it fills its period: the part of its hours that stretches that


class Move(NamedTuple):
    """A changeover that may be chosen."""

    chosen: Expression
    hours: float
    first_bucket: int  # earlier than its stage's where a dlsp setup takes several


@dataclass
class Stage:
    key: Key
    shift: Shift
    before: ByState
    stay: ByState = field(default_factory=by_state)  # no change in this stage
    enter: ByState = field(default_factory=by_state)
    last: ByState = field(default_factory=by_state)  # entered, and still the state at the stage's end
    after: ByState = field(default_factory=by_state)
    moves: list[Move] = field(default_factory=list)
    again: ByState = field(default_factory=by_state)  # in a tour, an item's setups beyond its first
    left_open: dict[str, tuple[Expression, Expression]] = field(default_factory=dict)  # whether a new lot is, its size
    follows: dict[tuple[str, str], Expression] = field(default_factory=dict)
    starts: dict[tuple[str, str], Expression] = field(default_factory=dict)  # changes to an attribute's value
    old: defaultdict[State, Run] = field(default_factory=lambda: defaultdict(Run))
    new: defaultdict[State, Run] = field(default_factory=lambda: defaultdict(Run))
    pause: Expression = 0
    setup_hours: Expression = 0  # those that fall in this bucket

    def setups(self, state: State) -> Expression:
        return total([self.enter.get(state, 0), self.again.get(state, 0)])

    def leave(self, state: State) -> Expression:
        return self.before.get(state, 0) - self.stay.get(state, 0)

    @property
    def changed(self) -> Expression:
        return total(self.last.values())

    @property
    def hours_before_change(self) -> Expression:
        return total(run.hours for run in self.old.values()) + self.pause

    @property
    def hours(self) -> Expression:
        return self.hours_before_change + self.setup_hours + total(run.hours for run in self.new.values())


@dataclass
class Shift:
    """One bucket of one machine."""

    index: int
    bucket: Bucket
    stages: list[Stage] = field(default_factory=list)
    last_pause: Expression = 0
    head_start: Expression = 0  # hours spent on a setup that ends in a later bucket
    mid_setup: Expression = 0  # such a setup is under way at the bucket's end
    overtime: Expression = 0  # added to its hours. The hours off that follow lose as much.


@dataclass
class Line:
    build: Builder
    problem: Problem
    machine: Machine
    shifts: list[Shift]
    is_tour: bool
    is_complete: bool = True  # it has room for every best plan, so its bound holds

    @property
    def stages(self) -> list[Stage]:
        return [stage for shift in self.shifts for stage in shift.stages]

    def key(self, shift: Shift) -> Key:
        return (self.machine.name, shift.index + 1)

    def place(self, shift: Shift, state: State = None) -> Place:
        return Place(shift.bucket.period, self.machine.name, state if isinstance(state, str) else "")

    def carried_into(self, shift: Shift) -> ByState:
        """The state in which a bucket starts."""
        state = by_state()
        if shift.index == 0:
            state[self.machine.setup] = 1
        else:
            state.update(self.shifts[shift.index - 1].stages[-1].after)
        if shift.bucket.resets:
            outages: dict[State, Expression] = {
                name: share for name, share in state.items() if isinstance(name, Outage)
            }
            state.clear()
            state.update(outages)
            state[None] = 1 - total(outages.values())
        return state


class Output(NamedTuple):
    """What one machine adds to one item's stock, by period of production."""

    machine: Machine
    item: str
    made: list[Expression]
    released: list[Expression]
    begun: list[Expression] | None = None  # what it draws for, where that is not what it makes in the same period
