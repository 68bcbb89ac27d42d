"""A further order beside a plan: whether another plan delivers it and lets no one down, when, and at what cost."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from lotloop.weekly.next_plan import NextPlan
from lotloop_planner.api import misses_a_target, refitted, with_priced_targets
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

STEADINESS = 3.0  # times a replan's price of change, so that a search leaves alone what the order does not need
NEW_ORDER = 10**9  # its number, which no other has
LIGHTEST = 1e-3  # a weight with which an order takes only what no other needs


class Enquiry(NamedTuple):
    """What a customer asks for."""

    item: str  # a stock point
    quantity: float
    customer: str | None = None


class Due(NamedTuple):
    """A time, counted from the beginning of today's period."""

    period: int
    hour: float


@dataclass(frozen=True)
class FurtherOrder:
    """An enquiry, and the problem in which all that today's plan serves must be served by when it is."""

    base: NextPlan
    enquiry: Enquiry
    without_it: Problem

    @classmethod
    def beside(cls, base: NextPlan, enquiry: Enquiry) -> FurtherOrder:
        """Return the order beside a plan, from which each change has a price."""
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
        return cls(base, enquiry, replace(problem, stock_points=stock_points))

    def frozen_as_in(self, other: Problem) -> FurtherOrder:
        """Return the same order, beside the frozen work of another replan of today."""
        last = self.without_it.periods
        machines = {
            name: replace(
                machine,
                frozen=tuple(op for op in other.machines[name].frozen if op.period <= last),
                free_from=other.machines[name].free_from,
                ends_frozen_lot=other.machines[name].ends_frozen_lot,
                slipped=other.machines[name].slipped,
                lot=other.machines[name].lot,
            )
            for name, machine in self.without_it.machines.items()
        }
        problem = replace(self.without_it, machines=machines, frozen_purchases=other.frozen_purchases)
        return replace(self, without_it=problem)

    # Its times

    @property
    def now(self) -> float:
        scenario, period = self.base.today.scenario, self.base.today.period
        return scenario.first_hour(period) - scenario.opening(period)

    def start_of(self, period: int) -> Due:
        return Due(period, max(self.now, self.without_it.starts[period - 1]))

    def end_of(self, period: int) -> Due:
        return Due(period, self.without_it.starts[period])

    def at(self, due: Due) -> Order:
        """Return the order for this time. It has terms of its own only if it needs them."""
        _, min_life = self.base.today.scenario.terms(self.enquiry.item, self.enquiry.customer)
        by_the_clock = due.hour < self.end_of(due.period).hour - DRIFT
        return Order(due.period, due.hour, self.enquiry.quantity, by_the_clock, number=NEW_ORDER, min_life=min_life)

    def after_all_others(self, due: Due) -> Order:
        """Return the order that takes, from this time on, only what other orders do not need in its period."""
        return self.at(due)._replace(by_the_clock=True, weight=LIGHTEST)

    def problem(self, due: Due) -> Problem:
        return self.without_it.with_order(self.enquiry.item, self.at(due))

    # What a plan does for it

    def delivery(self, draft: Draft, period: int) -> Delivery | None:
        """Return a draft's delivery, if the judge accepts it, it is by a period's end, and nothing else is worse."""
        problem = self.problem(self.end_of(period))
        plan = _if_legal(problem, draft, self.base.plan.engine)
        if not plan or not self._lets_no_one_down(problem, plan):
            return None
        if self.base.today.scenario.spec.timing != "exact":
            return Delivery(self, plan, self.end_of(period))
        name = self.enquiry.item
        rows = _ledger(self.without_it.with_order(name, self.after_all_others(self.start_of(period))), plan)[name]
        left_at = next(fill.left_at for fill in rows[period - 1].fills if fill.order.number == NEW_ORDER)
        return Delivery(self, plan, Due(period, left_at))

    def _lets_no_one_down(self, problem: Problem, plan: Plan) -> bool:
        """Return whether nothing is short within the horizon, and stores and firm lots fare as in the usual plan."""
        score, usual = plan.score, self.base.plan.score
        assert score and usual
        if max(score.overflow - usual.overflow, score.target_miss - usual.target_miss) > tolerance(0):
            return False
        stocks = _ledger(problem, plan) if score.shortage else {}
        return not any(is_short(row) for rows in stocks.values() for row in rows[: self.base.shown.periods])

    def ruled_out_by(self, plan: Plan, due: Due) -> Shortage | None:
        """Return what a plan that fails has run out of, if no other order of its work could make up for that."""
        problem, (name, quantity, _) = self.problem(due), self.enquiry
        cause = Causes(problem, plan, _ledger(problem, plan)).ruling_out(problem.stock_points[name], due.period)
        return Shortage(name, due.period, quantity, *cause) if cause else None

    def first_shortage(self, plan: Plan, due: Due) -> Shortage | None:
        """Return what a plan that fails is short of, the item itself first."""
        listed = shortages(self.problem(due), plan, self.base.shown.periods)
        return min(listed, key=lambda row: (row.cause == "target", row.item != self.enquiry.item), default=None)


class Delivery(NamedTuple):
    """A plan that delivers the order, and when its last unit can leave."""

    order: FurtherOrder
    plan: Plan
    ready: Due

    def is_by(self, due: Due) -> bool:
        return self.ready.hour <= due.hour + DRIFT

    def rank(self) -> tuple[bool, float]:
        """Return whether its plan leaves the look-ahead short, and its objective, in which each change has a price."""
        assert self.plan.score
        return self.plan.score.shortage > tolerance(0), self.plan.score.objective

    def added_cost(self) -> float:
        """Return by how much the net cost exceeds that of the best plan without the order.

        A search may find savings that have nothing to do with the order. Its setups have those without the order too.
        """
        order, base, plan = self.order, self.order.base, self.plan
        rival = judge(FurtherOrder.beside(base, order.enquiry).without_it, draft_of(base.plan), plan.engine)
        is_changed = (plan.operations, plan.purchases) != (rival.operations, rival.purchases)
        if is_changed and plan.engine not in HEURISTICS:
            drafts = refitted(order.without_it, base.cycle.budget, plan), draft_of(plan)
            others = (_if_legal(order.without_it, draft, plan.engine) for draft in drafts)
            rival = best_of([rival, *filter(None, others)])
        shown = base.shown.with_order(order.enquiry.item, order.at(order.end_of(self.ready.period)))
        return base.net_cost(plan, shown) - base.net_cost(rival)

    def held_up(self, due: Due) -> Shortage | None:
        """Return what the order waits for, if it is wanted by an earlier time."""
        name, quantity, _ = self.order.enquiry
        late = self.order.after_all_others(due)
        problem = self.order.without_it.with_order(name, late)
        pegging = Pegging(problem, self.plan, {name: problem.stock_points[name].demand.orders}, self.order.now)
        cause = HoldUps(pegging).of(name, late)
        return Shortage(name, due.period, quantity, *cause) if cause else None


def draft_of(plan: Plan) -> Draft:
    return Draft(plan.operations if plan.score else None, plan.purchases, method=plan.method)


def _ledger(problem: Problem, plan: Plan) -> dict[str, list[Balance]]:
    return ledger(problem, item_flows(problem, plan.operations, plan.purchases))


def _if_legal(problem: Problem, draft: Draft, engine: str) -> Plan | None:
    """Return the draft as a plan with its price, or None if it breaks a rule."""
    if draft.operations is None or faults(problem, draft.operations, draft.purchases):
        return None
    return judge(problem, draft, engine)
