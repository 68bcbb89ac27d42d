"""The rules for batches of a fixed time, and for cleaning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lotloop_planner.judge.operations import described
from lotloop_planner.model.batches import batch_size
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import DRIFT, GRACE, solver_noise


def batch_faults(machine: Machine, calendar: Calendar, ops: Sequence[Operation]) -> Iterator[str]:
    """Check that each batch is of a legal size, and takes its hours with no pause in the machine's working time."""
    if not any(mode.batch_hours for mode in machine.makes.values()):
        return
    lot, last = Lot(), None
    for op in ops:
        if last and lot.batch and (op.kind != "run" or calendar.worked(op.start) - calendar.worked(last.end) > DRIFT):
            yield f"{described(last)} is broken off in mid-batch"
            return
        if op.kind != "run" or not (mode := machine.makes[op.item]).batch_hours:
            continue
        size = batch_size(op, mode)
        slack = solver_noise(size)
        if lot.batch_hours + op.hours > mode.batch_hours + DRIFT or abs(size - (lot.batch or size)) > slack:
            yield f"{described(op)} is not one batch of {mode.batch_hours:g} hours"
        elif not mode.min_batch - slack <= size <= mode.max_batch + slack or mode.unfinished_unit(size) > slack:
            yield f"{described(op)} is a batch of {size:g}, which its machine cannot take"
        lot, last = after_run(lot, op, mode, "immediate"), op
    if last and lot.batch:
        yield f"{described(last)} begins a batch that it does not end"


def cleaning_faults(machine: Machine, ops: Sequence[Operation]) -> Iterator[str]:
    """Check that the machine never runs for longer than it may between two cleans, and that each takes its hours."""
    cleaning = machine.cleaning
    running, cleaned = machine.since_cleaning, 0.0
    for op in ops:
        if op.kind == "cleaning" and not cleaning:
            yield f"{described(op)} is on a machine that needs none"
        elif op.kind == "cleaning" and cleaning:
            cleaned += op.hours
            if op.completes and abs(cleaned - cleaning.hours) > DRIFT:
                yield f"{described(op)} takes {cleaned:g} hours, not {cleaning.hours:g}"
            if op.completes:
                running = cleaned = 0.0
        elif op.kind == "run" and cleaning:
            running += op.hours
            if running > cleaning.every_hours + GRACE or cleaned:
                yield f"{described(op)} goes on beyond {cleaning.every_hours:g} hours with no clean"
                return
