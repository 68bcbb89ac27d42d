"""Solvers are indifferent to setups that cost nothing and do nothing. Planners are not."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from lotloop_planner.engines.budget import Budget
from lotloop_planner.judge.check import machine_faults
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Machine, Problem


def without_needless_setups(problem: Problem, operations: Sequence[Operation], budget: Budget) -> tuple[Operation, ...]:
    kept: list[Operation] = []
    for name, ops in by_machine(problem, operations).items():
        machine = problem.machines[name]
        tidied = _tidied(problem, machine, ops)
        if len(tidied) < len(ops) and (found := machine_faults(problem, machine, tidied)):
            budget.reject("tidying", found)
            tidied = ops
        kept += tidied if len(tidied) < len(ops) else ops
    return tuple(kept)


def _tidied(problem: Problem, machine: Machine, ops: list[Operation]) -> list[Operation]:
    if machine.idle != "keep_setup" or machine.outages or problem.overlap_setups or problem.rule.whole_periods:
        return ops
    kept: list[Operation] = []
    state, number, is_open = machine.setup, machine.lot.number, machine.lot.stage != "closed"
    for lot in _without_last_setups(problem, machine, ops):
        first = lot[0]
        if first.kind == "setup":
            state = None if problem.rule.resets and first.after is None else state
            if len(lot) == 1 and not machine.changeovers.depend_on_order and not _has_rules(problem, machine, state):
                continue
            if not problem.rule.resets and first.item == state and is_open and not _has_rules(problem, machine, state):
                lot = lot[1:]
            else:
                lot[0] = first._replace(after=state)
                state, number, is_open = first.item, number + 1, True
        kept += [op._replace(lot=number) for op in lot]
    return kept


def _without_last_setups(problem: Problem, machine: Machine, ops: list[Operation]) -> list[list[Operation]]:
    """The lots, less those at the end that make nothing and end no lot that has rules."""
    lots = [list(lot) for _, lot in groupby(ops, key=lambda op: op.lot)]
    while lots and all(op.kind == "setup" for op in lots[-1]) and not _has_rules(problem, machine, lots[-1][0].after):
        lots.pop()
    return lots


def _has_rules(problem: Problem, machine: Machine, item: str | None) -> bool:
    return item is not None and (machine.makes[item].has_lot_rules or problem.items[item].availability != "immediate")
