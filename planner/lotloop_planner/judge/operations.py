"""What must hold of any operation, frozen or new."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT


def described(op: Operation) -> str:
    return f"the {op.kind} of {op.item} at hour {op.start:g}"


def order_faults(problem: Problem, machine: Machine, ops: Sequence[Operation], clock: float) -> Iterator[str]:
    """Check that from this hour on the machine does one thing at a time, each that it can and inside its period."""
    number = machine.lot.number
    for op in ops:
        if op.start < clock - DRIFT or op.end < op.start or op.lot < number:
            yield f"{described(op)} is out of order"
        clock = op.end
        number = op.lot
        if not 1 <= op.period <= problem.periods:
            yield f"{described(op)} is outside the horizon"
        elif op.start < problem.starts[op.period - 1] - DRIFT or op.end > problem.starts[op.period] + DRIFT:
            yield f"{described(op)} is outside period {op.period}"
        elif op.kind != "outage" and op.item not in machine.makes:
            yield f"{described(op)} is for an item that it does not make"


def rate_faults(machine: Machine, ops: Sequence[Operation], may_be_cut: bool = False) -> Iterator[str]:
    """Check that each run keeps the machine's rates. One that a delay cuts short may lose its unfinished unit."""
    for op in ops:
        if op.kind == "run":
            mode = machine.makes[op.item]
            least = mode.min_rate * (op.hours - DRIFT) - (1 if may_be_cut and mode.whole_units else 0)
            if not (0 if mode.batch_hours else max(0, least)) <= op.quantity <= mode.rate * (op.hours + DRIFT):
                yield f"{described(op)} makes {op.quantity:g} in {op.hours:g} hours"
