"""Batches of a fixed time, as in an oven. One draws as it starts, and yields as it ends.

An operation is one batch, or a piece of one. Pieces share the batch's quantity by their hours, so each tells its size.
"""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.model.machine import Lot
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.process import Mode
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import DRIFT, GRACE


class Progress(NamedTuple):
    """How much a run draws for, and how much it yields. They differ only where a batch goes on from run to run."""

    begun: float
    finished: float


def batch_size(run: Operation, mode: Mode) -> float:
    """Return the size of the batch that a run is, or is a piece of."""
    if run.hours >= mode.batch_hours - DRIFT or not run.hours:
        return run.quantity
    return run.quantity * mode.batch_hours / run.hours


def progress(lot: Lot, run: Operation, mode: Mode) -> Progress:
    """Return what a run begins and finishes, in a lot that stands like this before it."""
    if not mode.batch_hours:
        return Progress(run.quantity, run.quantity)
    if not lot.batch and run.hours < DRIFT:  # rounding has cut it off the batch before
        return Progress(0.0, 0.0)
    size = lot.batch or batch_size(run, mode)
    ends = lot.batch_hours + run.hours >= mode.batch_hours - DRIFT
    return Progress(0.0 if lot.batch else size, size if ends else 0.0)


def drawn_and_made(lot: Lot, run: Operation, mode: Mode) -> tuple[Ramp, Ramp]:
    """Return when a run on the plant's clock draws, and when its output takes up room.

    At one instant, what a batch yields can be drawn, and a tank holds only what is left then. So each comes a moment
    after the one before.
    """
    if not mode.batch_hours:
        evenly = Ramp(run.start, run.end, run.quantity)
        return evenly, evenly
    begun, finished = progress(lot, run, mode)
    draws_at, fills_at = run.start + GRACE, run.end + 2 * GRACE
    return Ramp(draws_at, draws_at, begun), Ramp(fills_at, fills_at, finished)
