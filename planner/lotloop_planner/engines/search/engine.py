"""The `search` engine. It runs the methods that `method.py` picks, and compiles each when it is first needed."""

from __future__ import annotations

import logging
from dataclasses import replace

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.heuristics import mrp
from lotloop_planner.engines.method import choose_searches, has_time_for_an_lp, suits_hierarchy
from lotloop_planner.engines.search.simplification import Simplification
from lotloop_planner.judge.check import faults
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem

# The job annealer's share of a time limit, by the method that goes on from its plan
JOBS_TIME = {"job_annealing": 1.0, "setup_annealing": 0.8, "beam_search": 0.25}


def prepare(problem: Problem) -> None:
    methods = choose_searches(problem, Budget(thorough=True)).methods
    if "job_annealing" in methods:
        from lotloop_planner.engines.search.jobs import rounds as jobs

        jobs.prepare(problem)
    if "beam_search" in methods:
        from lotloop_planner.engines.search.beam import rounds as beam

        beam.prepare(problem)
    if "setup_annealing" in methods:
        from lotloop_planner.engines.search.setups.annealing import rounds as setups

        setups.prepare(problem)


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    methods, reason = choose_searches(problem, budget)
    logging.getLogger("lotloop.method").debug("Searching by %s, as %s.", " and ".join(methods), reason)
    last = Draft(start.operations, start.purchases) if start else None
    draft = last or Draft()
    if "job_annealing" in methods:
        from lotloop_planner.engines.search.jobs import rounds as jobs

        draft = jobs.solve(problem, budget.share(JOBS_TIME[methods[-1]]), start)
    if "beam_search" in methods:
        from lotloop_planner.engines.search.beam import rounds as beam

        draft = beam.improve(problem, budget, draft)
    if "setup_annealing" in methods:
        return _anneal_setups(problem, budget, draft, last)
    return draft._replace(method=methods[-1])


def _anneal_setups(problem: Problem, budget: Budget, start: Draft, last: Draft | None) -> Draft:
    """From a good plan, if there is one and that leads to a legal one; and else from that of `mrp`."""
    if start.operations is not None:
        draft = _improve(problem, budget, start, True, last)
        if draft.operations is not None:
            return draft._replace(method="setup_annealing")
    start = _by_mrp(problem, budget)
    if has_time_for_an_lp(problem, budget) and not (budget.spent and start.operations is None):
        draft = _improve(problem, budget, start, False, last)
        if draft.operations is not None:
            return draft._replace(method="setup_annealing")
    if start.operations is None or faults(problem, start.operations, start.purchases):
        return Draft()
    return start._replace(method="mrp")


def _improve(problem: Problem, budget: Budget, start: Draft, is_good: bool, last: Draft | None) -> Draft:
    from lotloop_planner.engines.search import hierarchical
    from lotloop_planner.engines.search.setups.annealing import rounds

    if suits_hierarchy(problem) and (simple := Simplification(problem)):
        draft = hierarchical.improve(simple, budget, start, is_good, last)
        if draft.operations is not None:
            return draft
        logging.getLogger("lotloop.method").debug("Planning in steps gave no legal plan.")
    return rounds.improve(problem, budget, start, is_good, last=last)


def refit(problem: Problem, budget: Budget, plan: Draft) -> Draft:
    """The best quantities for a plan's setups."""
    from lotloop_planner.engines.search.setups.annealing.rounds import refit

    return refit(problem, budget, plan)


def relink(problem: Problem, budget: Budget, plan: Draft, last: Draft) -> Draft:
    """The plan, with as much of the last one's machines, order and setups as costs nothing."""
    from lotloop_planner.engines.search.setups.annealing.rounds import relink

    return relink(problem, budget, plan, last)


def _by_mrp(problem: Problem, budget: Budget) -> Draft:
    """A plan to start from. It may break the rules that `mrp` does not know."""
    machines = {n: replace(m, idle="keep_setup") if m.idle == "forbidden" else m for n, m in problem.machines.items()}
    return mrp.solve(replace(problem, machines=machines), budget)
