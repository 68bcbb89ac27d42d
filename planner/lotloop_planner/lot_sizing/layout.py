"""Engines say what each bucket holds, in order. This puts that on the clock and numbers the lots."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from lotloop_planner.model.buckets import Bucket
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import DRIFT


class Step(NamedTuple):
    kind: Literal["setup", "run", "outage", "pause"]
    item: str
    hours: float
    quantity: float = 0.0
    completes: bool = True


def lay_out(machine: Machine, contents: Iterable[tuple[Bucket, Sequence[Step]]]) -> list[Operation]:
    """Return the machine's operations, in which each bucket's steps follow each other from its start."""
    layout = _Layout(machine)
    for bucket, steps in contents:
        layout.add_bucket(bucket, steps)
    return layout.operations


class _Layout:
    """Follows the machine's state, and the number of its lot."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.operations: list[Operation] = []
        self.setup = machine.setup
        self.lot = machine.lot.number
        self.closed = 0.0  # the end of the last bucket

    def add_bucket(self, bucket: Bucket, steps: Sequence[Step]) -> None:
        end = max(bucket.start, self.closed)  # overtime comes out of the hours off
        self.closed = bucket.end
        if bucket.resets:
            self.setup = None
        for place, step in enumerate(steps):
            start = end
            end = min(start + step.hours, bucket.end)
            if step.kind != "pause":
                self._add(bucket, step, start, end)
                continue
            hours = step.hours
            if bucket.stretch and not any(later.kind in ("setup", "run") for later in steps[place:]):
                hours = min(end, bucket.end - bucket.stretch) - start  # overtime that is not worked is no stop
            if self.machine.idle != "keep_setup" and bucket.working and hours > DRIFT:
                self.setup = None

    def _add(self, bucket: Bucket, step: Step, start: float, end: float) -> None:
        assert step.kind != "pause"
        last = self.operations[-1] if self.operations else None
        if step.kind == "run" and last and last.kind == "run" and last.end == start and start > bucket.start:
            self.operations[-1] = last._replace(end=end, quantity=last.quantity + step.quantity)
            return
        if step.kind != "run" and not _resumes(last, step):
            self.lot += 1
        after = self.setup if step.kind == "setup" else None
        where = self.machine.name, bucket.period, step.kind, self.lot, step.item
        self.operations.append(
            Operation(*where, start, end, step.quantity, after, step.completes or step.kind == "outage")
        )
        if step.kind == "outage":
            self.setup = None
        elif step.completes:
            self.setup = step.item


def _resumes(last: Operation | None, step: Step) -> bool:
    """Return whether a setup or an outage is a further piece of the operation before it."""
    if last is None or (last.kind, last.item) != (step.kind, step.item):
        return False
    return step.kind == "outage" or not last.completes
