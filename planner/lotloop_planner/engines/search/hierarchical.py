"""A whole plant in three steps: the setups for a simpler problem, then whole quantities, and then the purchases."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.search.setups.annealing import rounds
from lotloop_planner.engines.search.setups.parameters import SetupParameters
from lotloop_planner.engines.search.simplification import Simplification
from lotloop_planner.judge.check import faults
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.frozen import unfrozen
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock import ledger

PARAMETERS = SetupParameters(exact_expiry=False)
MENDING_EFFORT = 0.2
SETUPS_TIME = 0.85  # of a time limit


def improve(simple: Simplification, budget: Budget, start: Draft, is_good: bool, last: Draft | None) -> Draft:
    """Gives no plan if the steps do not lead to a legal one."""
    problem = simple.problem
    simple.long_lives -= _expiring(problem, last or Draft())
    while True:
        simplest, *stricter = simple.problems()
        draft = rounds.improve(simplest, budget.share(SETUPS_TIME), start, is_good, PARAMETERS, last=last)
        if draft.operations is None:
            return draft
        expiring = simple.long_lives & _expiring(problem, draft)
        if not expiring or budget.spent:
            break
        simple.long_lives -= expiring
        start, is_good = draft, True
    for step in stricter:
        draft = _rounded(step, budget, draft, last) if draft.operations is not None else draft
    if simple.separate_purchases and draft.operations is not None:
        draft = _with_purchases(problem, simple.separate_purchases, budget, draft, last)
    return Draft() if draft.operations is None or faults(problem, draft.operations, draft.purchases) else draft


def _rounded(problem: Problem, budget: Budget, plan: Draft, last: Draft | None) -> Draft:
    """Where the setups leave no room for whole quantities, a short search makes some."""
    draft = rounds.round_off(problem, plan, PARAMETERS)
    if draft.operations is not None:
        return draft
    brief = replace(budget, effort=MENDING_EFFORT * budget.effort, thorough=False, brief=True)
    return rounds.improve(problem, brief, plan, True, PARAMETERS, last=last)


def _expiring(problem: Problem, plan: Draft) -> set[str]:
    """The items of which this plan throws any away."""
    flows = item_flows(problem, unfrozen(problem, plan.operations or ()), plan.purchases)
    return {name for name, rows in ledger(problem, flows).items() if any(row.wasted for row in rows)}


def _with_purchases(problem: Problem, names: set[str], budget: Budget, plan: Draft, last: Draft | None) -> Draft:
    """These items are ordered anew, on their suppliers' terms, for what the plan's runs draw."""
    flows = item_flows(problem, plan.operations or (), ())
    items = {name: replace(problem.items[name], booked=flows[name], components={}) for name in sorted(names)}
    store = replace(problem, items=items, machines={})
    orders = rounds.improve(store, budget, Draft((), plan.purchases), True, last=last and Draft((), last.purchases))
    if orders.operations is None:
        return Draft()
    others = (purchase for purchase in plan.purchases if purchase.item not in names)
    return plan._replace(purchases=(*others, *orders.purchases))
