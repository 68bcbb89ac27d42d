"""Under `timing: period`, puts the making of components before their use if that costs nothing."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.judge.verdict import judge
from lotloop_planner.model.frozen import remainder, with_frozen, without_frozen
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.scheduling.bench import Bench
from lotloop_planner.scheduling.schedule import lots_of, setting_of
from lotloop_planner.scheduling.searching import improved
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim


def with_components_first(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    """Return the plan's lots in an order that holds at every hour and is no dearer, or else the plan as it is."""
    draft = without_frozen(problem, plan)
    rest = remainder(problem)
    setting, lots = setting_of(rest, draft), lots_of(rest, draft)
    goal = Bench(problem, rest, setting, [lots]).cost

    items = {name: replace(item, max_stock=None) for name, item in problem.stock_points.items()}
    exact = replace(problem, stock_points=items, timing="exact")
    brief = Budget(budget.effort, budget.seed, Aim.PATCH)
    bench = improved(
        Bench(exact, remainder(exact), setting, [lots]), brief, goal + 1e-7 * abs(goal), keeps_periods=True
    )
    timed = bench.draft()
    if timed.operations is None:
        return plan
    whole = with_frozen(problem, timed._replace(method=plan.method))
    operations = whole.operations or ()
    if faults(problem, operations, whole.purchases):
        return plan
    assert plan.score
    if plan.score.beats(price(problem, operations, whole.purchases)[1]):
        return plan
    other = judge(problem, whole, plan.engine)
    return replace(plan, operations=other.operations, purchases=other.purchases, cost=other.cost, score=other.score)
