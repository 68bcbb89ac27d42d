"""When a further order can be delivered, with no other demand served later for it."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lotloop.weekly.next_plan import SECOND_TRY, NextPlan
from lotloop_planner.api import is_hopeless, misses_a_target, refitted, solve, with_priced_targets, without_the_clock
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.shortages import shortages
from lotloop_planner.judge.verdict import judge
from lotloop_planner.model.plan import HEURISTICS, Draft, Plan, Shortage
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.served import as_served
from lotloop_simulator.rolling.change_costs import relative_change_cost
from lotloop_simulator.rolling.measures import planned


class Promised(NamedTuple):
    period: int | None  # counted from today. None if it is not possible within the horizon
    plan: Plan  # with the order, if it is possible
    added_cost: float | None
    limit: Shortage | None  # what rules out the period before
    is_proven: bool = True  # that nothing sooner is possible


def promised(base: NextPlan, name: str, quantity: float) -> Promised:
    if not quantity:
        return Promised(1, base.plan, 0.0, None)
    trials = _Trials(base, name, quantity)
    periods = [period for period in range(1, base.shown.periods + 1) if not is_hopeless(trials.problem(period))]
    period = next((period for period in periods if trials.kept(period)), None)
    if not period or base.problem.needs_timing:  # by the hour, one search is less sure to find a way
        period = trials.tried_harder([own for own in periods if not period or own < period]) or period
    if not period or not (found := trials.kept(period)):
        return Promised(None, base.plan, None, trials.limit(base.shown.periods), is_proven=not periods)
    plan, rival = found
    added = base.net_cost(plan, with_order(base.shown, name, period, quantity)) - base.net_cost(rival)
    return Promised(period, plan, added, trials.limit(period - 1) if period > 1 else None, period == periods[0])


def with_order(problem: Problem, name: str, period: int, quantity: float) -> Problem:
    item = problem.stock_points[name]
    demand = tuple(own + quantity * (index == period) for index, own in enumerate(item.demand.quantities, 1))
    return replace(problem, stock_points={**problem.stock_points, name: item.with_demand(demand)})


class _Trials:
    """Plans with the order in one period or another. They start from the plan without it, and pay for leaving that."""

    def __init__(self, base: NextPlan, name: str, quantity: float) -> None:
        self.base, self.name, self.quantity = base, name, quantity
        self.engine = base.today.scenario.spec.planner.engine
        self.budget = base.cycle.budget
        self.without = _held_to(base)
        self.searched: dict[int, Plan] = {}

    def problem(self, period: int) -> Problem:
        return with_order(self.without, self.name, period, self.quantity)

    def _search(self, period: int) -> Plan:
        if period not in self.searched:
            start = None if self.engine in HEURISTICS else self.base.plan
            self.searched[period] = solve(self.problem(period), self.engine, self.budget, start)
        return self.searched[period]

    def tried_harder(self, periods: list[int]) -> int | None:
        """Before the answer is no: from the last of these periods back, for as long as that succeeds."""
        self.budget = replace(self.budget, effort=SECOND_TRY * self.budget.effort)
        earliest = None
        for period in reversed(periods) if self.engine not in HEURISTICS else ():
            del self.searched[period]
            if not self.kept(period):
                break
            earliest = period
        return earliest

    def _refit(self, problem: Problem, plan: Plan) -> Plan | None:
        """With the same setups."""
        draft = refitted(problem, self.budget, plan)
        if draft.operations is None or faults(problem, draft.operations, draft.purchases):
            return None
        return judge(problem, draft, plan.engine)

    def _keeps_all(self, plan: Plan | None) -> bool:
        usual = self.base.plan.score
        return bool(
            plan and plan.score and usual and not plan.score.shortage and plan.score.overflow <= usual.overflow + 1e-6
        )

    def kept(self, period: int) -> tuple[Plan, Plan] | None:
        """A plan that keeps the promise, and the one without it that it is fair to compare it with.

        A search may find savings that have nothing to do with the order. Its setups have those without the order too.
        """
        usual, searched = self.base.plan, self._search(period)
        if self.engine in HEURISTICS:
            return (searched, usual) if self._keeps_all(searched) else None
        pairs = []
        for plan in (self._refit(self.problem(period), usual), searched):
            if plan and self._keeps_all(plan):
                pairs.append((plan, self._rival(plan)))
        return min(
            pairs, key=lambda pair: (_rank(pair[0])[:3], round(_rank(pair[0])[3] - _rank(pair[1])[3], 6)), default=None
        )

    def _rival(self, plan: Plan) -> Plan:
        """The best without the order: the usual plan, or this one with other quantities or just as it is."""
        usual, same = (
            judge(self.without, Draft(own.operations, own.purchases), own.engine) for own in (self.base.plan, plan)
        )
        best = min((own for own in (usual, self._refit(self.without, plan)) if own and own.score), key=_rank)
        return min(best, same, key=self.base.net_cost) if self._keeps_all(same) else best

    def limit(self, period: int) -> Shortage | None:
        """What the nearest plan is still short of, the item itself first. Waiting is blamed only if nothing else is."""
        problem, found = self.problem(period), tuple[Shortage, ...]()
        if problem.needs_timing:
            untimed = without_the_clock(problem)
            found = shortages(untimed, solve(untimed, self.engine, self.base.cycle.budget))
        found = found or shortages(problem, self._search(period))
        return min(found, key=lambda shortage: (shortage.cause == "target", shortage.item != self.name), default=None)


def _rank(plan: Plan) -> tuple[float, ...]:
    assert plan.score
    return (*(round(miss, 4) for miss in plan.score[:3]), plan.score.objective)


def _held_to(base: NextPlan) -> Problem:
    """The problem in which all that the plan serves must be served, and by when it does."""
    problem, plan = base.problem, base.plan
    if misses_a_target(problem, plan):  # it has not come before demand, and does not now come before cost
        problem = with_priced_targets(problem)
    problem = as_served(problem, plan)
    quantities, periods = planned(plan), range(1, problem.periods + 1)
    items = {}
    for name, item in problem.stock_points.items():
        price = relative_change_cost(base.today.scenario, name).without_news
        items[name] = replace(
            item,
            previous=tuple(quantities.quantity.get((name, period), 0.0) for period in periods),
            previous_purchases=tuple(quantities.purchases.get((name, period), 0.0) for period in periods),
            change_cost=max(item.change_cost, price) if problem.makers[name] else 0.0,
            purchase_change_cost=max(item.purchase_change_cost, price) if item.supplier else 0.0,
        )
    return replace(problem, stock_points=items)
