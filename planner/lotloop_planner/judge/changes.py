"""A machine's changes of state, and the bucket in which each one counts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import TICK, Machine, Problem


class Change(NamedTuple):
    kind: Literal["setup", "stop", "outage"]
    name: str | None  # the item or outage that it leads to; None for idle
    hour: float
    buckets: range  # where it may count: nowhere in the hours off, and on either side of a boundary


def changes(problem: Problem, machine: Machine, calendar: Calendar, ops: Sequence[Operation]) -> Iterator[Change]:
    """In their order."""
    before = None
    for op in ops:
        yield from _stop(machine, calendar, before, op.start)
        if op.kind == "outage" and not (before and before.lot == op.lot):
            yield Change("outage", op.item, op.start, _outage_edge(calendar, op.start))
        elif op.kind == "setup" and op.completes:
            own = calendar.index(op.start)
            either_side = op.hours <= TICK or (problem.overlap_setups and not problem.rule.whole_periods)
            yield Change("setup", op.item, op.end, calendar.touching(op.end) if either_side else range(own, own + 1))
        before = op
    yield from _stop(machine, calendar, before, problem.starts[-1])


def _stop(machine: Machine, calendar: Calendar, before: Operation | None, until: float) -> Iterator[Change]:
    """The change to idle, if a pause after this operation makes one."""
    since = before.end if before else machine.free_from
    if before and before.kind == "outage":
        if until - since > 10 * TICK:
            yield Change("stop", None, since, _outage_edge(calendar, since))
        return
    has_a_setup_to_lose = machine.idle != "keep_setup" and (before or machine.setup)
    if has_a_setup_to_lose and calendar.worked(until) - calendar.worked(since) > 10 * TICK:
        yield Change("stop", None, since, calendar.touching(since))


def _outage_edge(calendar: Calendar, hour: float) -> range:
    is_off = any(
        not span.working and span.start - TICK <= hour <= span.end + TICK for span in calendar.around_the_clock()
    )
    return range(0) if is_off else calendar.touching(hour)


def counted(
    problem: Problem, machine: Machine, calendar: Calendar, ops: Sequence[Operation]
) -> Iterator[tuple[Change, int | None]]:
    """Each change that the model limits, with the earliest bucket that has room for it, or None if none has."""
    running: dict[int, set[str]] = {}
    for op in ops:
        if op.kind == "run" and problem.rule.one_item:
            running.setdefault(calendar.index(op.start), set()).add(op.item)
    current, taken = 0, list[str | None]()

    def has_room(index: int, change: Change) -> bool:
        bucket, already = calendar.buckets[index], taken if index == current else []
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
            current, taken = index, [*(taken if index == current else []), change.name]
        yield change, index
