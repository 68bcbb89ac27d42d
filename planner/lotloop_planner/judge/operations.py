"""What must hold of any operation, frozen or new."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import TICK, Machine, Problem

SLACK = 10 * TICK


def described(op: Operation) -> str:
    return f"the {op.kind} of {op.item} at hour {op.start:g}"


def order_faults(problem: Problem, machine: Machine, ops: Sequence[Operation], clock: float) -> Iterator[str]:
    """One thing at a time from this hour on, each inside its period, and each for an item that the machine makes."""
    number = machine.lot.number
    for op in ops:
        if op.start < clock - SLACK or op.end < op.start or op.lot < number:
            yield f"{described(op)} is out of order"
        clock = op.end
        number = op.lot
        if not 1 <= op.period <= problem.periods:
            yield f"{described(op)} is outside the horizon"
        elif op.start < problem.starts[op.period - 1] - SLACK or op.end > problem.starts[op.period] + SLACK:
            yield f"{described(op)} is outside period {op.period}"
        elif op.kind != "outage" and op.item not in machine.makes:
            yield f"{described(op)} is for an item that it does not make"


def rate_faults(machine: Machine, ops: Sequence[Operation], may_be_cut: bool = False) -> Iterator[str]:
    """A run that a delay cuts short loses its unfinished unit, if units are whole."""
    for op in ops:
        if op.kind == "run":
            recipe = machine.makes[op.item]
            least = recipe.min_rate * (op.hours - SLACK) - (1 if may_be_cut and recipe.whole_units else 0)
            if not max(0, least) <= op.quantity <= recipe.rate * (op.hours + SLACK):
                yield f"{described(op)} makes {op.quantity:g} in {op.hours:g} hours"
