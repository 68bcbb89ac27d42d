"""The last plan stands for as long as it is legal and nothing beats it."""

from __future__ import annotations

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.judge.verdict import judge, with_bound
from lotloop_planner.model.frozen import with_frozen
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK


def or_unchanged(plan: Plan, problem: Problem, unfrozen: Problem, last: Plan) -> Plan:
    """Return the new plan if it is better, and else what is left of the last. `unfrozen` is the problem's remainder."""

    def is_free(op: Operation) -> bool:
        is_in_time = op.start >= unfrozen.machines[op.machine].free_from - TICK and op.period <= problem.periods
        return is_in_time and op not in problem.machines[op.machine].frozen

    orders = tuple(filter(problem.can_order, last.purchases))
    draft = with_frozen(problem, Draft(tuple(filter(is_free, last.operations)), orders, method=last.method))
    operations = draft.operations or ()
    _, score = price(problem, operations, draft.purchases)
    if (plan.score and plan.score.beats(score)) or faults(problem, operations, draft.purchases):
        return plan
    unchanged = judge(problem, draft, last.engine)
    return with_bound(unchanged, plan.bound) if unchanged.score else plan
