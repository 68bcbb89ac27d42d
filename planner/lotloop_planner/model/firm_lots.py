"""Lots that a planner has pinned. Missing one ranks with missing a target stock."""

from __future__ import annotations

from collections.abc import Iterable

from lotloop_planner.model.machine import FirmLot, Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import rounding_error


def still_to_make(machine: Machine, operations: Iterable[Operation]) -> tuple[FirmLot, ...]:
    """Return what these operations leave of the machine's firm lots."""
    if not machine.firm:
        return ()
    left = {lot[:2]: lot.quantity for lot in machine.firm}
    for op in operations:
        if op.kind == "run" and op.machine == machine.name and (op.item, op.period) in left:
            left[op.item, op.period] -= op.quantity
    lots = (lot._replace(quantity=left[lot[:2]]) for lot in machine.firm)
    return tuple(lot for lot, whole in zip(lots, machine.firm) if lot.quantity > rounding_error(whole.quantity))
