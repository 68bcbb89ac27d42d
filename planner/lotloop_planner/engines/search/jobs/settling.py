"""The jobs' best lists as a plan, and the LP that may still improve its quantities."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.mip.settle import settle
from lotloop_planner.engines.search.best_plan import Candidate, priced
from lotloop_planner.engines.search.compiling import Table
from lotloop_planner.engines.search.jobs.decode import operations
from lotloop_planner.engines.search.jobs.tables import Tables
from lotloop_planner.judge.check import faults
from lotloop_planner.model.problem import TICK, Problem


def decoded(tables: Tables, jobs: Table | None) -> Candidate | None:
    return None if jobs is None else priced(tables.problem, operations(tables, jobs))


def settling_seconds(problem: Problem) -> float:
    """A rough figure, for leaving the LP its share of a time limit."""
    return 0.0 if problem.rule.whole_periods else 3e-4 * len(problem.items) * problem.periods


def settled(tables: Tables, found: Candidate, budget: Budget) -> Candidate:
    problem = tables.problem
    has_time = budget.seconds_left + 0.2 >= settling_seconds(problem) / 2
    if budget.interrupt.is_set() or budget.proven.is_set() or not has_time or not _quantities_are_open(tables, found):
        return found
    ops = settle(problem, found.operations, replace(budget, deadline=budget.deadline + 0.7)).operations
    if ops is None or not (improved := priced(problem, ops)).score.beats(found.score):
        return found
    if broken := faults(problem, ops):
        budget.reject("settling", broken)
    return found if broken else improved


def _quantities_are_open(tables: Tables, found: Candidate) -> bool:
    """Whether an LP could do better. Jobs that follow demand are already right unless something binds."""
    problem, calendars = tables.problem, dict(zip(tables.problem.machines, tables.calendars))
    if problem.rule.whole_periods:
        return False
    if problem.change_cost or problem.storage_capacity is not None or tables.recipes["ruled"].any():
        return True
    return any(
        op.end >= calendars[op.machine].buckets[calendars[op.machine].index(op.start)].end - 10 * TICK
        for op in found.operations
    )
