"""Plans that deliver a further order by one time or another, and serve all other demand as soon as before."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from lotloop.weekly.next_plan import SECOND_TRY, NextPlan
from lotloop_planner.api import (
    is_hopeless,
    misses_a_target,
    refitted,
    searched_from,
    solve,
    topped_up,
    with_priced_targets,
)
from lotloop_planner.judge.causes import Causes
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.further_lot import is_short
from lotloop_planner.judge.hold_ups import HoldUps
from lotloop_planner.judge.pegging import Pegging
from lotloop_planner.judge.shortages import shortages
from lotloop_planner.judge.verdict import best_of, judge
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import HEURISTICS, Draft, Plan, Shortage
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT, tolerance
from lotloop_planner.model.served import as_served
from lotloop_planner.model.stock import Balance, ledger
from lotloop_simulator.rolling.change_costs import relative_change_cost
from lotloop_simulator.rolling.measures import brought_in
from lotloop_simulator.rolling.replan import Replan
from lotloop_simulator.scenario.today import OrderRow

STEADINESS = 3.0  # times a replan's price of change, so that a search leaves alone what the order does not need
NEW_ORDER = 10**9  # its number, which no other has
LIGHTEST = 1e-3  # a weight with which an order takes only what no other needs
HURRY = 1e3  # times the plan's cost, for each period by which the whole order is later than it might be


class Enquiry(NamedTuple):
    """What a customer asks for."""

    item: str  # a stock point
    quantity: float
    customer: str | None = None


class Due(NamedTuple):
    """A time, counted from the beginning of today's period."""

    period: int
    hour: float


class OrderTrials:
    """The plans that are known to deliver the order, each with the hour at which it can."""

    def __init__(self, base: NextPlan, enquiry: Enquiry) -> None:
        self.base, self.enquiry = base, enquiry
        self.scenario = base.today.scenario
        self.engine = self.scenario.spec.planner.engine
        self.is_rule = self.engine in HEURISTICS
        self.budget = base.cycle.budget
        self.without_order = _held_to(base)
        self.now = self.scenario.first_hour(base.today.period) - self.scenario.opening(base.today.period)
        self.found: list[tuple[Plan, Due]] = []
        self.nearest: dict[Due, Plan] = {}  # of those that were searched for

    def end_of(self, period: int) -> Due:
        return Due(period, self.base.problem.starts[period])

    def order(self, due: Due) -> Order:
        """Return the order, which has terms of its own only if it needs them."""
        _, min_life = self.scenario.terms(self.enquiry.item, self.enquiry.customer)
        by_the_clock = due.hour < self.end_of(due.period).hour - DRIFT
        return Order(due.period, due.hour, self.enquiry.quantity, by_the_clock, number=NEW_ORDER, min_life=min_life)

    def problem(self, due: Due) -> Problem:
        return self.without_order.with_order(self.enquiry.item, self.order(due))

    def is_hopeless(self, period: int) -> bool:
        """Return whether no plan at all could deliver it by a period's end."""
        return is_hopeless(self.problem(self.end_of(period)), through=self.base.shown.periods)

    # Ways to find a plan. Each returns whether one is now known

    def try_amending(self, due: Due, finds_all: bool = False) -> bool:
        """Try the plan as it stands, and then with its lots and orders grown."""
        usual = self.base.plan
        if self._keep([_draft_of(usual)], due):
            return True
        if self.is_rule:
            return False
        grown = topped_up(self.without_order, self.budget, usual, self.enquiry.item, self.order(due), finds_all)
        return self._keep(grown, due, finds_all)

    def try_searching(self, due: Due) -> bool:
        """Try the plan's setups with the best quantities, and then a search from it. A rule just plans anew."""
        if self.is_rule:
            return self._try_booking(due)
        if due not in self.nearest:
            problem = self.problem(due)
            self.nearest[due] = solve(problem, self.engine, self.budget, self.base.plan)
            self._keep([refitted(problem, self.budget, self.base.plan), _draft_of(self.nearest[due])], due, True)
        return self._is_known(due)

    def try_everything(self, due: Due) -> bool:
        """Try all that is quick, then the plan that booking the order would give, and last a harder search."""
        if self.try_amending(due, finds_all=True) or self.try_searching(due):
            return True
        if self.is_rule or self._try_booking(due):
            return self._is_known(due)
        harder = replace(self.budget, effort=SECOND_TRY * self.budget.effort)
        return self._keep([_draft_of(solve(self.problem(due), self.engine, harder, self.nearest[due]))], due)

    def _try_booking(self, due: Due) -> bool:
        """Try the very plan that `plan --next` makes once the order is among today's."""
        scenario, today = self.scenario, self.base.today
        name, quantity, customer = self.enquiry
        when: dict[str, float] = {"period": today.period - 1 + due.period}
        if scenario.dates and scenario.spec.timing == "exact":
            when = {"hour": scenario.opening(today.period) + due.hour}
        row = OrderRow.model_validate({"item": name, "quantity": quantity, "customer": customer, "extra": True} | when)
        item = scenario.spec.items[name]
        items = scenario.spec.items | {name: item.model_copy(update={"orders": [*item.orders, row]})}
        booked = replace(scenario, spec=scenario.spec.model_copy(update={"items": items}))
        _, plan = Replan(booked, self.base.state).solved()
        operations = tuple(op for op in plan.operations if op.period <= self.base.problem.periods)
        purchases = tuple(order for order in plan.purchases if order.period <= self.base.problem.periods)
        draft = Draft(operations, purchases, method=plan.method)
        if self.is_rule and (nearest := _if_legal(self.problem(due), draft, plan.engine)):
            self.nearest[due] = nearest
        return self._keep([draft], due)

    def soonest_in(self, period: int) -> Due:
        """Return the earliest time, which is known to lie by this period's end. A search tries to bring it forward."""
        plan, earliest = min(self.found, key=lambda pair: pair[1])
        opens = max(self.now, self.base.problem.starts[period - 1])
        if earliest.hour > opens + DRIFT and self.scenario.spec.timing == "exact" and plan.score and not self.is_rule:
            price = HURRY * (1 + abs(plan.score.objective)) / self.enquiry.quantity
            at_once = self.order(Due(period, opens))._replace(backlog_cost=price)
            problem = self.without_order.with_order(self.enquiry.item, at_once)
            self._keep([_draft_of(searched_from(problem, self.budget, plan))], self.end_of(period))
        return min(ready for _, ready in self.found)

    # What they are worth

    def _is_known(self, due: Due) -> bool:
        return any(ready.period == due.period and ready.hour <= due.hour + DRIFT for _, ready in self.found)

    def _keep(self, drafts: Iterable[Draft], due: Due, keeps_all: bool = False) -> bool:
        """Keep those that deliver the order by the end of its period, until one is in time. Return whether any is."""
        for draft in drafts:
            if (plan := self._delivering(draft, due.period)) and (ready := self._ready(plan, due.period)):
                self.found.append((plan, ready))
                if self._is_known(due) and not keeps_all:
                    break
        return self._is_known(due)

    def _delivering(self, draft: Draft, period: int) -> Plan | None:
        """Return the draft as a plan, if it has the order by a period's end and makes nothing else worse."""
        problem = self.problem(self.end_of(period))
        plan = _if_legal(problem, draft, self.base.plan.engine)
        return plan if plan and self._lets_no_one_down(problem, plan) else None

    def _lets_no_one_down(self, problem: Problem, plan: Plan) -> bool:
        """Return whether nothing is short within the horizon, and stores and firm lots fare as in the usual plan."""
        usual = self.base.plan.score
        assert plan.score and usual
        if plan.score.overflow > usual.overflow + tolerance(
            0
        ) or plan.score.target_miss > usual.target_miss + tolerance(0):
            return False
        stocks = _ledger(problem, plan) if plan.score.shortage else {}
        return not any(is_short(row) for rows in stocks.values() for row in rows[: self.base.shown.periods])

    def _ready(self, plan: Plan, period: int) -> Due:
        """Return when the last unit can leave, if the order takes only what others do not need in that period."""
        if self.scenario.spec.timing != "exact":
            return self.end_of(period)
        opens = max(self.now, self.base.problem.starts[period - 1])
        at_once = self.order(Due(period, opens))._replace(by_the_clock=True, weight=LIGHTEST)
        rows = _ledger(self.without_order.with_order(self.enquiry.item, at_once), plan)[self.enquiry.item]
        return Due(period, next(fill.left_at for fill in rows[period - 1].fills if fill.order.number == NEW_ORDER))

    def cheapest(self, due: Due) -> tuple[Plan, float]:
        """Return the best plan that delivers the order by this time, and what it adds to the net cost.

        That is the plan as it stands, if that will do.
        """
        usual = self.base.plan
        plans = self._in_time([usual], due)
        if not plans:
            self.try_amending(due, finds_all=True)
            self.try_searching(due)
            plans = self._in_time([plan for plan, _ in self.found], due)
            if plans and not self.is_rule:
                plans += self._polished(min(plans, key=_rank), due)
        if not plans:  # the goods would not keep, or would have no room, so they must leave early
            return self.cheapest(min(ready for _, ready in self.found))
        plan = min(plans, key=_rank)
        shown = self.base.shown.with_order(self.enquiry.item, self.order(self.end_of(due.period)))
        return plan, self.base.net_cost(plan, shown) - self.base.net_cost(self._rival(plan))

    def _polished(self, plan: Plan, due: Due) -> list[Plan]:
        """Return what becomes of a plan that was found for another time, or by hurrying, once only its cost counts."""
        problem = self.problem(due)
        if not problem.needs_timing:
            return []
        others = solve(problem, self.engine, self.budget, plan), searched_from(problem, self.budget, plan)
        return self._in_time([other for other in others if other.score], due)

    def _in_time(self, plans: Iterable[Plan], due: Due) -> list[Plan]:
        drafts = dict.fromkeys((plan.operations, plan.purchases) for plan in plans)
        delivering = (self._delivering(Draft(*draft, method=self.base.plan.method), due.period) for draft in drafts)
        return [plan for plan in delivering if plan and self._ready(plan, due.period).hour <= due.hour + DRIFT]

    def _rival(self, plan: Plan) -> Plan:
        """Return the best plan without the order: the usual one, or this one with other quantities or just as it is.

        A search may find savings that have nothing to do with the order. Its setups have those without the order too.
        """
        usual = judge(self.without_order, _draft_of(self.base.plan), plan.engine)
        if self.is_rule or (plan.operations, plan.purchases) == (usual.operations, usual.purchases):
            return usual
        drafts = (refitted(self.without_order, self.budget, plan), _draft_of(plan))
        others = (_if_legal(self.without_order, draft, plan.engine) for draft in drafts)
        return best_of([usual, *(other for other in others if other)])

    def limit(self, due: Due) -> Shortage | None:
        """Return what keeps the order from being delivered by this time.

        That is what the nearest plan has run out of, or else what the order waits for in the plan that is soonest.
        """
        self.try_searching(due)
        problem, (name, quantity, _) = self.problem(due), self.enquiry
        nearest = self.nearest.get(due)
        if nearest and nearest.score:
            causes = Causes(problem, nearest, _ledger(problem, nearest))
            if cause := causes.ruling_out(problem.stock_points[name], due.period):
                return Shortage(name, due.period, quantity, *cause)
        if self.found and self.scenario.spec.timing == "exact":
            soonest, _ = min(self.found, key=lambda pair: pair[1])
            late = self.order(due)._replace(by_the_clock=True, weight=LIGHTEST)
            with_late = self.without_order.with_order(name, late)
            pegging = Pegging(with_late, soonest, {name: with_late.stock_points[name].demand.orders}, self.now)
            if cause := HoldUps(pegging).of(name, late):
                return Shortage(name, due.period, quantity, *cause)
        limits = shortages(problem, nearest, self.base.shown.periods) if nearest and nearest.score else ()
        return min(limits, key=lambda shortage: (shortage.cause == "target", shortage.item != name), default=None)


def _draft_of(plan: Plan) -> Draft:
    return Draft(plan.operations if plan.score else None, plan.purchases, method=plan.method)


def _ledger(problem: Problem, plan: Plan) -> dict[str, list[Balance]]:
    return ledger(problem, item_flows(problem, plan.operations, plan.purchases))


def _if_legal(problem: Problem, draft: Draft, engine: str) -> Plan | None:
    """Return the draft as a plan with its price, or None if it breaks a rule."""
    if draft.operations is None or faults(problem, draft.operations, draft.purchases):
        return None
    return judge(problem, draft, engine)


def _rank(plan: Plan) -> tuple[bool, float]:
    """Return whether a plan leaves the look-ahead short, and its objective, in which each change has a price."""
    assert plan.score
    return plan.score.shortage > tolerance(0), plan.score.objective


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
        price = STEADINESS * relative_change_cost(base.today.scenario, name).without_news
        stock_points[name] = replace(
            item,
            previous=tuple(made.get((name, period), 0.0) for period in periods),
            previous_purchases=tuple(ordered.get((name, period), 0.0) for period in periods),
            change_cost=max(item.change_cost, price) if problem.is_made_for_itself(name) else 0.0,
            purchase_change_cost=max(item.purchase_change_cost, price) if item.suppliers else 0.0,
        )
    return replace(problem, stock_points=stock_points)
