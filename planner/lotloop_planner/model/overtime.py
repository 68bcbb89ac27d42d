"""Overtime follows a period's capacity, and lasts until the machine's last setup or run of that period has ended."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import TICK


def work_ends(operations: Iterable[Operation]) -> dict[int, float]:
    """By period, for one machine's operations in their order."""
    return {op.period: op.end for op in operations if op.kind in ("setup", "run")}


def overtime_hours(operations: Sequence[Operation], period: int, begins: float) -> float:
    """What one machine works in a period whose overtime begins at this hour. No one is paid to wait for a repair."""
    ends = work_ends(operations).get(period, begins)
    down = sum(max(0.0, min(op.end, ends) - max(op.start, begins)) for op in operations if op.kind == "breakdown")
    return ends - begins - down if ends - begins - down > TICK else 0.0
