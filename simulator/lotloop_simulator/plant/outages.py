"""How a machine keeps the windows of its outages, however late its work runs."""

from __future__ import annotations

import math
from typing import NamedTuple

from lotloop_planner.model.machine import Machine, Outage
from lotloop_planner.model.plan import Operation
from lotloop_simulator.plant.state import Station


class NextOutage(NamedTuple):
    outage: Outage | None
    deadline: float  # the hour at which it must start for all to keep their windows


def next_outage(machine: Machine, station: Station) -> NextOutage:
    """Return the machine's next outage, whether the plan has placed it or not."""
    waiting = [outage for outage in machine.outages if outage.name not in station.served]
    if not waiting:
        return NextOutage(None, math.inf)
    planned = [op for op in station.queue if op.kind == "outage"]
    order = [op.item for op in planned]
    waiting.sort(key=lambda outage: order.index(outage.name) if outage.name in order else len(order))
    deadline = math.inf
    for outage in reversed(waiting):
        deadline = min(deadline, outage.latest) - outage.hours
    first = waiting[0]
    planned_start = next((op.start for op in planned if op.item == first.name), 0.0)
    return NextOutage(first, max(deadline, first.earliest, planned_start))


def make_way(machine: Machine, station: Station, outage: Outage, period: int, hour: float) -> None:
    """Put the outage first in the queue. The work that was before it goes back to the planner."""
    for place, op in enumerate(station.queue):
        if op.kind == "outage" and op.item == outage.name:
            station.queue = station.queue[place:]
            return
    station.queue = [Operation(machine.name, period, "outage", station.lot.number + 1, outage.name, hour, hour)]
