"""The rules that even frozen work must keep.

Work that has slipped is exempt from the model's rule for a period, and a disturbance may have cut its lot short. But no
machine can be in two places, run faster than its rate, or make what it is not set up for.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from lotloop_planner.judge.operations import described, order_faults, rate_faults
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT


def frozen_faults(problem: Problem, machine: Machine) -> list[str]:
    """Return the rules that one machine's frozen work breaks."""
    if not machine.frozen:
        return []
    work = [op for op in machine.frozen if op.kind != "outage"]
    start = machine.down_until if machine.frozen[0].kind != "outage" else 0.0  # an outage does not wait for a repair
    if misplaced := list(order_faults(problem, machine, machine.frozen, start)):
        return misplaced
    return [*_hours(problem, machine, work), *rate_faults(machine, work, may_be_cut=True), *_lots(problem, machine)]


def _hours(problem: Problem, machine: Machine, work: list[Operation]) -> Iterator[str]:
    most_hours = machine.most_hours
    for op in work:
        if op.end > problem.starts[op.period - 1] + most_hours[op.period - 1] + DRIFT:
            yield f"{described(op)} is outside the working hours"


def _lots(problem: Problem, machine: Machine) -> Iterator[str]:
    state = machine.setup
    for number, group in groupby(machine.frozen, key=lambda op: op.lot):
        lot = list(group)
        is_begun = number == machine.lot.number
        setups = [op for op in lot if op.kind == "setup"]
        if setups and not is_begun:
            yield from _setup(problem, machine, setups, state)
        quantity = machine.lot.quantity if is_begun else 0.0
        for op in (op for op in lot if op.kind != "cleaning"):
            if op.kind != "run":
                state = op.item if op.kind == "setup" and op.completes else None
            elif op.item != state:
                yield f"{described(op)} finds the machine not set up for it"
            else:
                quantity += op.quantity
                if machine.makes[op.item].fault(quantity, op.hours, finished=False) == "max_lot":
                    yield f"{described(op)} takes its lot beyond max_lot"


def _setup(problem: Problem, machine: Machine, pieces: list[Operation], state: str | None) -> Iterator[str]:
    """Check a frozen setup.

    A delay can leave the machine in another state than was planned, unless it always keeps its setup.
    """
    first = pieces[0]
    keeps_setup = machine.idle == "keep_setup" and not problem.rule.resets
    if first.after not in (None, *machine.makes) or (keeps_setup and first.after != state):
        yield f"{described(first)} should be one changeover from {state or 'idle'}"
        return
    needed = machine.changeovers.between(first.after, first.item).hours
    taken = sum(piece.hours for piece in pieces)
    if pieces[-1].completes and taken < needed - DRIFT:
        yield f"{described(first)} takes {taken:g} hours, not {needed:g}"
