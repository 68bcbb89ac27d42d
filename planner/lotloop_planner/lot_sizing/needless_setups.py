"""Solvers are indifferent to setups that cost nothing and do nothing. Planners are not."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, zip_longest

from lotloop_planner.judge.check import machine_faults
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget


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
    """Return the machine's work without its empty lots, and with a lot that merely repeats the last joined to it."""
    if machine.idle != "keep_setup" or problem.rule.whole_periods:
        return ops
    lots = [list(lot) for _, lot in groupby(ops, key=lambda op: op.lot)]
    while lots and _is_empty(lots[-1]):
        lots.pop()
    kept: list[Operation] = []
    set_up_for, number = machine.setup, machine.lot.number
    is_open = machine.lot.stage != "closed"
    for lot, following in zip_longest(lots, lots[1:]):
        first = lot[0]
        if first.kind == "outage":
            set_up_for, number = None, number + 1
        elif first.kind == "setup":
            if problem.rule.resets and first.after is None:
                set_up_for = None
            if _is_empty(lot) and _can_skip(problem, machine, set_up_for, first, following):
                continue
            runs = [op for op in lot if op.kind == "run"]
            is_repeat = first.item == set_up_for and is_open and not problem.rule.resets
            if is_repeat and not _has_rules(problem, machine, set_up_for):
                lot = runs
            else:
                lot = [*_changeover(machine, set_up_for, lot[: len(lot) - len(runs)]), *runs]
                set_up_for, number, is_open = first.item, number + 1, True
        kept += [op._replace(lot=number) for op in lot]
    return kept


def _is_empty(lot: Sequence[Operation]) -> bool:
    return all(op.kind == "setup" for op in lot)


def _can_skip(
    problem: Problem, machine: Machine, before: str | None, empty: Operation, following: Sequence[Operation]
) -> bool:
    """Return whether the machine can go straight to the following lot, in no more time and at no more cost."""
    next_step = following[0]
    if next_step.kind != "setup":
        return True
    if next_step.item == before and _has_rules(problem, machine, before):
        return False  # the empty lot is what ends the one before it
    between = machine.changeovers.between
    straight, there, onward = (
        between(before, next_step.item),
        between(before, empty.item),
        between(empty.item, next_step.item),
    )
    fits = straight.hours == onward.hours or (straight.hours < onward.hours and next_step.completes)
    return fits and straight.cost <= there.cost + onward.cost


def _changeover(machine: Machine, before: str | None, pieces: list[Operation]) -> list[Operation]:
    """Return the pieces of a setup as a change from this item. If that is shorter, it begins later."""
    first = pieces[0]
    if first.after == before:
        return pieces
    between = machine.changeovers.between
    saved = between(first.after, first.item).hours - between(before, first.item).hours
    pieces = [first._replace(start=first.start + saved), *pieces[1:]]
    return [piece._replace(after=before) for piece in pieces]


def _has_rules(problem: Problem, machine: Machine, item: str | None) -> bool:
    """Return whether it matters where one lot of the item ends and the next begins."""
    return item is not None and (machine.makes[item].has_lot_rules or problem.product(item).availability != "immediate")
