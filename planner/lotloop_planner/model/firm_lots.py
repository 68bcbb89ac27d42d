"""Lots that must be made: those that a planner has pinned, and released work orders.

Missing one ranks with missing a target stock.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from lotloop_planner.model.machine import FirmLot, Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import rounding_error


def still_to_make(machine: Machine, operations: Iterable[Operation]) -> tuple[FirmLot, ...]:
    """Return what these operations leave of the machine's firm lots."""
    if not machine.firm:
        return ()
    made = defaultdict[tuple[str, int], float](float)
    for op in operations:
        if op.kind == "run" and op.machine == machine.name:
            made[op.item, op.period] += op.quantity
    lots = []
    for lot in machine.firm:
        left = lot.quantity - sum(made.get((lot.item, period), 0.0) for period in lot.periods)
        if left > rounding_error(lot.quantity):
            lots.append(lot._replace(quantity=left))
    return tuple(lots)


def running_totals(work_orders: Iterable[tuple[str, int, float]], periods: int) -> tuple[FirmLot, ...]:
    """Return how much must have been made by when, for work orders that each have a process, a period and a quantity.

    What is late is asked for again, at ever longer intervals. So the sooner it is made, the less is missed.
    """
    due = defaultdict[str, list[tuple[int, float]]](list)
    for process, period, quantity in work_orders:
        if period <= periods:
            due[process].append((max(1, period), quantity))
    totals = []
    for process, orders in sorted(due.items()):
        waits = (0, *(2**power for power in range(periods.bit_length() + 1)))
        for checked in sorted({min(period + wait, periods) for period, _ in orders for wait in waits}):
            quantity = sum(quantity for period, quantity in orders if period <= checked)
            totals.append(FirmLot(process, checked, quantity, is_running_total=True))
    return tuple(totals)


def separate_lots(machine: Machine) -> Iterator[FirmLot]:
    """Yield the machine's firm lots, each running total with only what it adds to those before it."""
    so_far = defaultdict[str, float](float)
    for lot in machine.firm:
        if not lot.is_running_total:
            yield lot
        elif lot.quantity > so_far[lot.item] + rounding_error(lot.quantity):
            yield lot._replace(quantity=lot.quantity - so_far[lot.item])
            so_far[lot.item] = lot.quantity
