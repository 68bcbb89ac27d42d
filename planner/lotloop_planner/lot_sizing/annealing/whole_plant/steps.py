"""A whole plant in three steps: the setups for a simpler problem, then whole quantities, and then the purchases."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.judge.check import faults
from lotloop_planner.lot_sizing.annealing.parameters import SetupParameters
from lotloop_planner.lot_sizing.annealing.walk import rounds
from lotloop_planner.lot_sizing.annealing.whole_plant.rounding import rounded_down
from lotloop_planner.lot_sizing.annealing.whole_plant.simplification import Simplification
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.frozen import unfrozen
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock import balances
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim

PARAMETERS = SetupParameters(exact_expiry=False)
# Under expected cost, surprises soon undo the last percent that a longer search would gain.
UNCERTAIN_REPLAN = replace(PARAMETERS, most_work=22_000, first_share=1.0)
UNCERTAIN_FIRST_PLAN = replace(PARAMETERS, most_work=80_000)
UNCERTAIN_PURCHASES = SetupParameters(least_rugged_work=0.0, most_work=5_000, first_share=1.0)
MENDING_EFFORT = 0.2
SETUPS_TIME = 0.85  # of a time limit


def improve(simple: Simplification, budget: Budget, start: Draft, is_good: bool, last: Draft | None) -> Draft:
    """Gives no plan if the steps do not lead to a legal one."""
    problem = simple.problem
    draft, stricter = _setups(simple, budget, start, is_good, last)
    for step in stricter:
        if draft.operations is not None:
            is_for_units = bool(simple.many_units) and step is stricter[-1]
            cut = rounded_down(step, draft, simple.many_units) if is_for_units else None
            draft = cut or _rounded(step, budget, draft, last)
    if simple.separate_purchases and draft.operations is not None:
        draft = _with_purchases(problem, simple.separate_purchases, budget, draft, last)
    return Draft() if draft.operations is None or faults(problem, draft.operations, draft.purchases) else draft


def _setups(
    simple: Simplification, budget: Budget, start: Draft, is_good: bool, last: Draft | None
) -> tuple[Draft, list[Problem]]:
    """A plan for the simplest problem, and the stricter ones. A shelf life that turns out to bind is put back."""
    problem = simple.problem
    parameters = PARAMETERS
    if _will_be_surprised(problem, budget):
        parameters = UNCERTAIN_REPLAN if is_good else UNCERTAIN_FIRST_PLAN
    long_lives = simple.long_lives - _expiring(problem, last or Draft(), simple.long_lives)
    while True:
        simplest, *stricter = simple.problems(long_lives)
        draft = rounds.improve(simplest, budget.share(SETUPS_TIME), start, is_good, parameters, last=last)
        expiring = _expiring(problem, draft, long_lives)
        if draft.operations is None or not expiring or budget.spent:
            return draft, stricter
        long_lives -= expiring
        start, is_good = draft, True


def _will_be_surprised(problem: Problem, budget: Budget) -> bool:
    """Whether this is one plan of many, on expected cost."""
    return budget.work.caps_uncertain_plans and any(item.expected for item in problem.stock_points.values())


def _rounded(problem: Problem, budget: Budget, plan: Draft, last: Draft | None) -> Draft:
    """Where the setups leave no room for whole quantities, a short search makes some."""
    draft = rounds.round_off(problem, plan, PARAMETERS)
    if draft.operations is not None:
        return draft
    brief = replace(budget, effort=MENDING_EFFORT * budget.effort, aim=Aim.PATCH)
    return rounds.improve(problem, brief, plan, True, PARAMETERS, last=last)


def _expiring(problem: Problem, plan: Draft, names: set[str]) -> set[str]:
    """Those of these items of which the plan throws any away."""
    flows = item_flows(problem, unfrozen(problem, plan.operations or ()), plan.purchases) if names else {}
    return {name for name in names if any(row.wasted for row in balances(problem.stock_points[name], flows[name]))}


def _with_purchases(problem: Problem, names: set[str], budget: Budget, plan: Draft, last: Draft | None) -> Draft:
    """These items are ordered anew, on their suppliers' terms, for what the plan's runs draw."""
    flows = item_flows(problem, plan.operations or (), ())
    items = {name: replace(problem.stock_points[name], booked=flows[name]) for name in sorted(names)}
    store = problem.part(items, machines={})
    parameters = UNCERTAIN_PURCHASES if _will_be_surprised(problem, budget) else SetupParameters()
    last_orders = last and Draft((), last.purchases)
    orders = rounds.improve(store, budget, Draft((), plan.purchases), True, parameters, last=last_orders)
    if orders.operations is None:
        return Draft()
    others = (purchase for purchase in plan.purchases if purchase.item not in names)
    return plan._replace(purchases=(*others, *orders.purchases))
