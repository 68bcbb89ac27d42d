"""Released work, which every plan must make until the plant has made it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lotloop_planner.model.firm_lots import running_totals
from lotloop_planner.model.machine import FirmLot
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import rounding_error


class WorkOrder(NamedTuple):
    """What is left to do of a released order on one machine."""

    period: int  # by whose end it is to be made. One that is overdue has an earlier one than the plant
    machine: str
    process: str
    quantity: float
    name: str  # by which a notice calls it
    done: float = 0.0  # before planning began


def as_firm_lots(work_orders: Iterable[WorkOrder], machine: str, periods: range) -> tuple[FirmLot, ...]:
    """Return what a machine must have made by when, for a plan of these periods."""
    own = (order for order in work_orders if order.machine == machine)
    return running_totals(
        ((order.process, order.period + 1 - periods[0], order.quantity) for order in own), len(periods)
    )


def left_after(work_orders: Sequence[WorkOrder], operations: Iterable[Operation]) -> tuple[WorkOrder, ...]:
    """Return what these operations leave of the work orders. A run counts towards the one that is due first."""
    made = defaultdict[tuple[str, str], float](float)
    for op in operations:
        if op.kind == "run":
            made[op.machine, op.item] += op.quantity
    left = []
    for order in sorted(work_orders, key=lambda order: order.period):
        counted = min(order.quantity, made[order.machine, order.process])
        made[order.machine, order.process] -= counted
        if order.quantity - counted > rounding_error(order.quantity + order.done):
            left.append(order._replace(quantity=order.quantity - counted))
    return tuple(left)


def overdue_work(
    work_orders: Iterable[WorkOrder], machine: str, queue: Sequence[Operation], period: int
) -> Sequence[Operation]:
    """Return the head of a machine's queue, as far as it makes work orders that were due before this period."""
    owed = defaultdict[str, float](float)
    for order in work_orders:
        if order.machine == machine and order.period < period:
            owed[order.process] += order.quantity
    count = 0
    for op in queue:
        if op.kind != "outage" and owed[op.item] <= rounding_error(op.quantity):
            break
        owed[op.item] -= op.quantity
        count += 1
    while count and queue[count - 1].kind != "run":
        count -= 1
    return queue[:count]
