"""From an engine's draft to a `Plan`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from lotloop_planner.judge.check import PlanFault, faults
from lotloop_planner.judge.cost import price
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.problem import Problem


def judge(problem: Problem, draft: Draft, engine: str) -> Plan:
    """Check and price a draft. No plan is seen before it has been through here."""
    operations = mark_last_runs(draft.operations or ())
    if broken_rules := faults(problem, operations, draft.purchases):
        raise PlanFault(engine, broken_rules)
    cost, score = price(problem, operations, draft.purchases)
    if score.misses and not problem.best_effort:
        return Plan("not_found", engine)
    return Plan("feasible", engine, operations, draft.purchases, cost, score, method=draft.method or engine)


def best_of(plans: Sequence[Plan]) -> Plan:
    """Return the best plan, and the first among equals."""
    return reduce(lambda best, plan: plan if plan.beats(best) else best, plans)


def with_bound(plan: Plan, bound: float | None) -> Plan:
    """Return the plan with a solver's bound. It is optimal only if the judge's price of it meets that."""
    if bound is None or plan.score is None:
        return plan
    objective = plan.score.objective
    slack = 1e-6 * (1 + abs(objective))
    if bound > objective + 10 * slack:
        return plan  # the solver's tolerances have misled it, so it has proven nothing
    is_never_negative = plan.cost is None or plan.cost.waste >= 0 <= objective  # as it can be where surplus is sold
    if objective - bound <= slack:
        return replace(plan, status="optimal", bound=objective)
    return replace(plan, status="feasible", bound=max(bound, 0.0) if is_never_negative else bound)


def mark_last_runs(operations: Sequence[Operation]) -> tuple[Operation, ...]:
    """Flag the run that ends each lot: the plant releases whole-lot output there."""
    last = {(op.machine, op.lot): index for index, op in enumerate(operations) if op.kind == "run"}
    marked = list(operations)
    for index, op in enumerate(operations):
        if op.kind == "run":
            is_last = last[op.machine, op.lot] == index
            if op.completes != is_last:
                marked[index] = op._replace(completes=is_last)
    return tuple(marked)
