"""A machine's changes of state, and the bucket in which each one counts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT, TICK


class Change(NamedTuple):
    kind: Literal["setup", "stop", "outage"]
    name: str | None  # the item or outage that it leads to; None for idle
    hour: float
    buckets: range  # where it may count: nowhere in the hours off, and on either side of a boundary


def changes(problem: Problem, machine: Machine, calendar: Calendar, ops: Sequence[Operation]) -> Iterator[Change]:
    """Yield the machine's changes of state, in their order."""
    before = None
    for op in ops:
        yield from _stop(machine, calendar, before, op.start)
        if op.kind == "outage" and not (before and before.lot == op.lot):
            yield Change("outage", op.item, op.start, _outage_edge(calendar, op.start))
        elif op.kind == "setup" and op.completes:
            yield Change("setup", op.item, op.end, _buckets_of_setup(problem, calendar, op))
        before = op
    yield from _stop(machine, calendar, before, problem.starts[-1])


def _buckets_of_setup(problem: Problem, calendar: Calendar, last_piece: Operation) -> range:
    """Return where a setup may count. One that takes no time, or may span periods, can be on either side of an edge."""
    if last_piece.hours <= TICK or (problem.overlap_setups and not problem.rule.whole_periods):
        return calendar.touching(last_piece.end)
    index = calendar.index(last_piece.start)
    return range(index, index + 1)


def _stop(machine: Machine, calendar: Calendar, before: Operation | None, until: float) -> Iterator[Change]:
    """Yield the change to idle, if a pause after this operation makes one."""
    since = before.end if before else machine.free_from
    if before and before.kind == "outage":
        if until - since > DRIFT:
            yield Change("stop", None, since, _outage_edge(calendar, since))
        return
    has_a_setup_to_lose = machine.idle != "keep_setup" and (before or machine.setup)
    if has_a_setup_to_lose and calendar.worked(until) - calendar.worked(since) > DRIFT:
        yield Change("stop", None, since, calendar.touching(since))


def _outage_edge(calendar: Calendar, hour: float) -> range:
    """Return the buckets in which an outage's start or end counts. In the hours off, there are none."""
    is_off = any(
        not span.working and span.start - TICK <= hour <= span.end + TICK for span in calendar.around_the_clock()
    )
    return range(0) if is_off else calendar.touching(hour)


def counted(
    problem: Problem, machine: Machine, calendar: Calendar, ops: Sequence[Operation]
) -> Iterator[tuple[Change, int | None]]:
    """Yield each change that the model limits, with the earliest bucket that has room for it, or None if none has."""
    running: dict[int, set[str]] = {}
    for op in ops:
        if op.kind == "run" and problem.rule.one_item:
            running.setdefault(calendar.index(op.start), set()).add(op.item)
    current = 0  # the bucket of the last change
    taken: list[str | None] = []  # what that bucket has changed to so far

    def has_room(index: int, change: Change) -> bool:
        bucket = calendar.buckets[index]
        already = taken if index == current else []
        if index < current or len(already) >= bucket.slots:
            return False
        if change.kind != "setup":
            return True
        if change.name in bucket.barred or running.get(index, set()) - {change.name}:
            return False
        return not (problem.rule.once_each and change.name in already)

    for change in changes(problem, machine, calendar, ops):
        if change.kind != "setup" and (not problem.rule.counts_stops or not change.buckets):
            continue
        index = next((index for index in change.buckets if has_room(index, change)), None)
        if index is not None:
            if index != current:
                current, taken = index, []
            taken.append(change.name)
        yield change, index
