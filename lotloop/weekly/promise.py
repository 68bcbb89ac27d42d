"""When a further order can be delivered, with no other demand served later for it."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lotloop.weekly.next_plan import SECOND_TRY, NextPlan
from lotloop_planner.api import (
    is_hopeless,
    misses_a_target,
    refitted,
    solve,
    topped_up,
    with_priced_targets,
    without_the_clock,
)
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.shortages import shortages
from lotloop_planner.judge.verdict import judge
from lotloop_planner.model.plan import HEURISTICS, Draft, Plan, Shortage
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.served import as_served
from lotloop_simulator.rolling.change_costs import relative_change_cost
from lotloop_simulator.rolling.measures import brought_in

# Plans that agree to so many decimals are equally good.
MISS_DECIMALS = 4
COST_DECIMALS = 6


class Promised(NamedTuple):
    """The answer to when an order can be delivered."""

    period: int | None  # counted from today. None if it is not possible within the horizon
    plan: Plan  # with the order, if it is possible
    added_cost: float | None
    limit: Shortage | None  # what rules out the period before
    is_proven: bool = True  # that nothing sooner is possible


class _Pair(NamedTuple):
    """A plan that keeps the promise, and the one without the order that it is fair to compare it with."""

    plan: Plan
    rival: Plan

    @property
    def rank(self) -> tuple[tuple[float, ...], float]:
        """Return what is to be least: first the plan's misses, then what it adds to the objective."""
        misses, objective = _rank(self.plan)
        _, rival_objective = _rank(self.rival)
        return misses, round(objective - rival_objective, COST_DECIMALS)


def promised(base: NextPlan, name: str, quantity: float) -> Promised:
    """Return the first period for which a plan is found that also delivers this order, and what that adds in cost."""
    if not quantity:
        return Promised(period=1, plan=base.plan, added_cost=0.0, limit=None)
    trials = _Trials(base, name, quantity)
    last_period = base.shown.periods
    candidates = [period for period in range(1, last_period + 1) if not is_hopeless(trials.problem(period))]
    period = next((candidate for candidate in candidates if trials.kept(candidate)), None)
    if period is None:
        period = trials.tried_harder(candidates)
    elif base.problem.needs_timing:  # by the hour, one search is less sure to find a way
        sooner = [candidate for candidate in candidates if candidate < period]
        period = trials.tried_harder(sooner) or period

    pair = trials.kept(period) if period else None
    if not period or not pair:
        return Promised(None, base.plan, added_cost=None, limit=trials.limit(last_period), is_proven=not candidates)
    cost_with_order = base.net_cost(pair.plan, base.shown.with_more_demand(name, period, quantity))
    added_cost = cost_with_order - base.net_cost(pair.rival)
    limit = trials.limit(period - 1) if period > 1 else None
    return Promised(period, pair.plan, added_cost, limit, is_proven=period == candidates[0])


class _Trials:
    """Plans with the order in one period or another. They start from the plan without it, and pay for leaving that."""

    def __init__(self, base: NextPlan, name: str, quantity: float) -> None:
        self.base = base
        self.name = name
        self.quantity = quantity
        self.engine = base.today.scenario.spec.planner.engine
        self.budget = base.cycle.budget
        self.without_order = _held_to(base)
        self.searched: dict[int, Plan] = {}

    def problem(self, period: int) -> Problem:
        """Return the problem with the order in this period."""
        return self.without_order.with_more_demand(self.name, period, self.quantity)

    def _search(self, period: int) -> Plan:
        """Return the engine's plan with the order in this period, and remember it."""
        if period not in self.searched:
            start = None if self.engine in HEURISTICS else self.base.plan
            self.searched[period] = solve(self.problem(period), self.engine, self.budget, start)
        return self.searched[period]

    def tried_harder(self, periods: list[int]) -> int | None:
        """Search these periods again with more effort, from the last one back for as long as that succeeds.

        Return the earliest in which the promise is then kept, if any.
        """
        self.budget = replace(self.budget, effort=SECOND_TRY * self.budget.effort)
        if self.engine in HEURISTICS:
            return None
        earliest = None
        for period in reversed(periods):
            self.searched.pop(period, None)
            if not self.kept(period):
                break
            earliest = period
        return earliest

    def _refit(self, problem: Problem, plan: Plan) -> Plan | None:
        """Return the plan's setups with the best quantities for this problem, or None if none keep the rules."""
        return _if_legal(problem, refitted(problem, self.budget, plan), plan.engine)

    def _grown(self, period: int) -> Plan | None:
        """Return the usual plan with larger lots and orders, if that keeps the promise."""
        usual = self.base.plan
        draft = topped_up(self.without_order, self.budget, usual, self.name, period, self.quantity)
        plan = _if_legal(self.problem(period), draft, usual.engine)
        return plan if plan and self._serves_all(plan) else None

    def _serves_all(self, plan: Plan) -> bool:
        """Return whether the plan leaves nothing short, and overfills the store no more than the usual plan."""
        usual_score = self.base.plan.score
        if not plan.score or not usual_score:
            return False
        most_asked = max(sum(item.demand.quantities) for item in self.without_order.stock_points.values())
        is_short = plan.score.shortage > tolerance(most_asked)
        return not is_short and plan.score.overflow <= usual_score.overflow + tolerance(0)

    def kept(self, period: int) -> _Pair | None:
        """Return the best plan that keeps the promise for this period, with its rival. None if none is found.

        A search may find savings that have nothing to do with the order. Its setups have those without the order too.
        """
        usual = self.base.plan
        if self.engine not in HEURISTICS and (grown := self._grown(period)):
            return _Pair(grown, self._rival(grown))
        searched = self._search(period)
        if self.engine in HEURISTICS:
            return _Pair(searched, usual) if self._serves_all(searched) else None
        usual_refitted = self._refit(self.problem(period), usual)
        plans = [plan for plan in (usual_refitted, searched) if plan and self._serves_all(plan)]
        pairs = [_Pair(plan, self._rival(plan)) for plan in plans]
        return min(pairs, key=lambda pair: pair.rank, default=None)

    def _rival(self, plan: Plan) -> Plan:
        """Return the best plan without the order: the usual one, or this one with other quantities or just as it is."""
        usual = self._judged_without_order(self.base.plan)
        unchanged = self._judged_without_order(plan)
        resized = self._refit(self.without_order, plan)
        best = min((rival for rival in (usual, resized) if rival and rival.score), key=_rank)
        if self._serves_all(unchanged):
            return min(best, unchanged, key=self.base.net_cost)
        return best

    def _judged_without_order(self, plan: Plan) -> Plan:
        return judge(self.without_order, Draft(plan.operations, plan.purchases), plan.engine)

    def limit(self, period: int) -> Shortage | None:
        """Return what the nearest plan is still short of, the item itself first.

        Waiting is blamed only if nothing else is.
        """
        problem = self.problem(period)
        limits: tuple[Shortage, ...] = ()
        if problem.needs_timing:
            untimed = without_the_clock(problem)
            limits = shortages(untimed, solve(untimed, self.engine, self.base.cycle.budget))
        if not limits:
            limits = shortages(problem, self._search(period))
        return min(limits, key=lambda shortage: (shortage.cause == "target", shortage.item != self.name), default=None)


def _if_legal(problem: Problem, draft: Draft, engine: str) -> Plan | None:
    """Return the draft as a plan with its price, or None if it breaks a rule."""
    if draft.operations is None or faults(problem, draft.operations, draft.purchases):
        return None
    return judge(problem, draft, engine)


def _rank(plan: Plan) -> tuple[tuple[float, ...], float]:
    """Return the plan's misses, without their rounding error, and then its objective."""
    score = plan.score
    assert score
    misses = (score.shortage, score.overflow, score.target_miss)
    return tuple(round(miss, MISS_DECIMALS) for miss in misses), score.objective


def _held_to(base: NextPlan) -> Problem:
    """Return the problem in which all that the plan serves must be served by when it does, and change has a price."""
    problem = base.problem
    if misses_a_target(problem, base.plan):  # it has not come before demand, and does not now come before cost
        problem = with_priced_targets(problem)
    problem = as_served(problem, base.plan)
    made, ordered = brought_in(base.plan, problem.processes)
    periods = range(1, problem.periods + 1)
    stock_points = {}
    for name, item in problem.stock_points.items():
        price = relative_change_cost(base.today.scenario, name).without_news
        stock_points[name] = replace(
            item,
            previous=tuple(made.get((name, period), 0.0) for period in periods),
            previous_purchases=tuple(ordered.get((name, period), 0.0) for period in periods),
            change_cost=max(item.change_cost, price) if problem.is_made_for_itself(name) else 0.0,
            purchase_change_cost=max(item.purchase_change_cost, price) if item.suppliers else 0.0,
        )
    return replace(problem, stock_points=stock_points)
