"""The `search` engine. It has two annealers, which are compiled only when first needed.

The setup annealer honours every rule. The job annealer knows one stage only, and is the quicker where lots are many
and quantities all but fixed.
"""

from __future__ import annotations

import os
from dataclasses import replace

from lotloop_planner.engines import mrp
from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.registry import ONE_STAGE
from lotloop_planner.judge.check import faults
from lotloop_planner.model.features import features
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem


def suits_jobs(problem: Problem) -> bool:
    return features(problem) <= ONE_STAGE and not problem.rule.resets and not os.environ.get("SETUPS")


def prepare(problem: Problem) -> None:
    if suits_jobs(problem):
        from lotloop_planner.engines.search.jobs.rounds import prepare
    else:
        from lotloop_planner.engines.search.setups.rounds import prepare
    prepare(problem)


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    if suits_jobs(problem):
        from lotloop_planner.engines.search.jobs import rounds

        return rounds.solve(problem, budget, start)
    from lotloop_planner.engines.search.setups.rounds import improve

    if (
        start
        and (draft := improve(problem, budget, Draft(start.operations, start.purchases), True)).operations is not None
    ):
        return draft
    first = _by_rule_of_thumb(problem, budget)
    draft = improve(problem, budget, first, False)
    return first if draft.operations is None and not faults(problem, first.operations or (), first.purchases) else draft


def _by_rule_of_thumb(problem: Problem, budget: Budget) -> Draft:
    """A plan to start from. It may break the rules that `mrp` does not know."""
    machines = {
        name: replace(m, idle="keep_setup") if m.idle == "forbidden" else m for name, m in problem.machines.items()
    }
    return mrp.solve(replace(problem, machines=machines), budget)
