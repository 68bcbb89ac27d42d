"""A plan that the annealer has found, and the LP that may still improve its quantities."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from planner.budget import Budget
from planner.check import machine_faults
from planner.cost import price
from planner.flows import by_machine
from planner.mip.settle import settle
from planner.plan import Operation, Score
from planner.problem import TICK, Problem
from planner.search.decode import operations
from planner.search.state import Table
from planner.search.tables import Tables


class Found(NamedTuple):
    score: Score
    operations: tuple[Operation, ...]


def better(one: Found | None, other: Found) -> Found:
    return other if one is None or other.score.beats(one.score) else one


def decoded(tables: Tables, jobs: Table | None) -> Found | None:
    return None if jobs is None else _priced(tables.problem, operations(tables, jobs))


def _priced(problem: Problem, ops: tuple[Operation, ...]) -> Found:
    return Found(price(problem, ops, ())[1], ops)


def settling_seconds(problem: Problem) -> float:
    """A rough figure, for leaving the LP its share of a time limit."""
    return 0.0 if problem.model == "dlsp" else 3e-4 * len(problem.items) * problem.periods


def settled(tables: Tables, found: Found, budget: Budget) -> Found:
    problem = tables.problem
    has_time = budget.seconds_left + 0.2 >= settling_seconds(problem) / 2
    if budget.interrupt.is_set() or budget.proven.is_set() or not has_time or not _quantities_are_open(tables, found):
        return found
    ops = settle(problem, found.operations, replace(budget, deadline=budget.deadline + 0.7)).operations
    if ops is None or not (improved := _priced(problem, ops)).score.beats(found.score):
        return found
    grouped = by_machine(problem, ops).items()
    return found if any(machine_faults(problem, problem.machines[name], own) for name, own in grouped) else improved


def _quantities_are_open(tables: Tables, found: Found) -> bool:
    """Whether an LP could do better. Jobs that follow demand are already right unless something binds."""
    problem, calendars = tables.problem, dict(zip(tables.problem.machines, tables.calendars))
    if problem.model == "dlsp":
        return False
    if problem.change_cost or problem.storage_capacity is not None or tables.recipes["ruled"].any():
        return True
    return any(
        op.end >= calendars[op.machine].buckets[calendars[op.machine].index(op.start)].end - 10 * TICK
        for op in found.operations
    )
