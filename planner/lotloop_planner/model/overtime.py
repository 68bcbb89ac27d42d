"""Overtime follows a period's capacity, and lasts until the machine's last setup or run of that period has ended."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import TICK


def work_ends(operations: Iterable[Operation]) -> dict[int, float]:
    """Return the hour at which one machine's last setup or run of each period ends."""
    return {op.period: op.end for op in operations if op.kind in ("setup", "run", "cleaning")}


def overtime_hours(operations: Sequence[Operation], period: int, begins: float) -> float:
    """Return what a machine works after this hour, at which its overtime begins.

    No one is paid to wait for a repair.
    """
    ends = work_ends(operations).get(period, begins)
    down = sum(max(0.0, min(op.end, ends) - max(op.start, begins)) for op in operations if op.kind == "breakdown")
    worked = ends - begins - down
    return worked if worked > TICK else 0.0
