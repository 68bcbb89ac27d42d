"""Engines say what each bucket holds, in order. This puts that on the clock and numbers the lots."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from lotloop_planner.model.buckets import Bucket
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import TICK, Machine


class Step(NamedTuple):
    kind: Literal["setup", "run", "outage", "pause"]
    item: str
    hours: float
    quantity: float = 0.0
    completes: bool = True


def lay_out(machine: Machine, contents: Iterable[tuple[Bucket, Sequence[Step]]]) -> list[Operation]:
    ops: list[Operation] = []
    state, number, closed = machine.setup, machine.lot.number, 0.0
    for bucket, steps in contents:
        clock = max(bucket.start, closed)  # overtime comes out of the hours off
        closed = bucket.end
        state = None if bucket.resets else state
        for place, step in enumerate(steps):
            start, clock = clock, min(clock + step.hours, bucket.end)
            last = ops[-1] if ops else None
            if step.kind == "pause":
                hours = step.hours
                if bucket.stretch and not any(later.kind in ("setup", "run") for later in steps[place:]):
                    hours = min(clock, bucket.end - bucket.stretch) - start  # overtime that is not worked is no stop
                if machine.idle != "keep_setup" and bucket.working and hours > 10 * TICK:
                    state = None
                continue
            if step.kind == "run" and last and last.kind == "run" and last.end == start and start > bucket.start:
                ops[-1] = last._replace(end=clock, quantity=last.quantity + step.quantity)
                continue
            resumes = last and (last.kind, last.item) == (step.kind, step.item)
            if step.kind != "run" and not (last and resumes and (step.kind == "outage" or not last.completes)):
                number += 1
            after = state if step.kind == "setup" else None
            ops.append(
                Operation(machine.name, bucket.period, step.kind, number, step.item, start, clock, step.quantity, after)
            )
            if step.kind == "outage":
                state = None
            elif not step.completes:
                ops[-1] = ops[-1]._replace(completes=False)
            else:
                state = step.item
    return ops
