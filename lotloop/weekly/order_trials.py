"""Ways to find a plan that delivers a further order by one time or another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from lotloop.weekly.further_order import Delivery, Due, Enquiry, FurtherOrder
from lotloop.weekly.solved import SECOND_TRY, NextPlan
from lotloop_planner.api import is_hopeless, refitted, searched_from, solve, topped_up
from lotloop_planner.model.plan import HEURISTICS, Draft, Plan, Shortage, draft_of
from lotloop_planner.model.rounding import DRIFT
from lotloop_simulator.rolling.replan import Replan
from lotloop_simulator.scenario.today import OrderRow


class OrderTrials:
    """Gathers the deliveries that are found. Each way to try returns whether one in time is now known."""

    def __init__(self, base: NextPlan, enquiry: Enquiry) -> None:
        self.base, self.enquiry = base, enquiry
        self.spec = base.today.scenario.spec
        self.engine = self.spec.planner.engine
        self.is_rule = self.engine in HEURISTICS
        self.budget = base.cycle.budget
        self.order = FurtherOrder.beside(base, enquiry)
        self.found: list[Delivery] = []
        self._nearest: dict[Due, Plan] = {}  # the plans that were searched for, whether they deliver or not
        self._found_for = defaultdict[Due, list[Delivery]](list)
        self._booked: set[Due] = set()
        self._tried_harder: set[Due] = set()

    def is_hopeless(self, period: int) -> bool:
        """Return whether no plan at all could deliver it by a period's end."""
        return is_hopeless(self.order.problem(self.order.end_of(period)), through=self.base.shown.periods)

    def try_amending(self, due: Due, tries_all: bool = False) -> bool:
        """Try the plan as it stands, and then with its lots and orders grown."""
        order, usual = self.order, self.base.plan
        if (self._keep(order, [draft_of(usual)], due) and not tries_all) or self.is_rule:
            return self._is_known(due)
        grown = topped_up(order.to_search, self.budget, usual, self.enquiry.item, order.at(due), searches=tries_all)
        return self._keep(order, grown, due, tries_all)

    def try_searching(self, due: Due) -> bool:
        """Try the plan's setups with the best quantities, and a search from it.

        A rule can only plan anew. So must a planner whose frozen lots may yet change their quantities.
        """
        if not self.is_rule and due not in self._nearest:
            problem = self.order.search_for(due)
            self._nearest[due] = solve(problem, self.engine, self.budget, self.base.plan)
            drafts = refitted(problem, self.budget, self.base.plan), draft_of(self._nearest[due])
            self._keep(self.order, drafts, due, keeps_all=True)
        may_thaw = self.base.cycle.frozen_periods and self.spec.rolling.freeze != "all"
        if self.is_rule or (may_thaw and not self._is_known(due)):
            self._try_booking(due)
        return self._is_known(due)

    def try_harder(self, due: Due) -> bool:
        """Search with more effort. That is no use where what is frozen or on its way rules the period out."""
        if self.try_searching(due) or self.is_rule or due in self._tried_harder:
            return self._is_known(due)
        self._tried_harder.add(due)
        nearest = self._nearest[due]
        if nearest.score and self.order.is_too_soon(nearest, due):
            return False
        harder = replace(self.budget, effort=SECOND_TRY * self.budget.effort)
        return self._keep(self.order, [draft_of(solve(self.order.search_for(due), self.engine, harder, nearest))], due)

    def try_everything(self, due: Due) -> bool:
        """Try all that is quick, then the plan that booking the order would give, and last a harder search."""
        is_found = self.try_amending(due, tries_all=True) or self.try_searching(due) or self._try_booking(due)
        return is_found or self.try_harder(due)

    def _try_booking(self, due: Due) -> bool:
        """Try the very plan that `plan --next` makes once the order is among today's."""
        if due in self._booked:
            return self._is_known(due)
        self._booked.add(due)
        scenario, first = self.base.today.scenario, self.base.today.period
        name, quantity, customer = self.enquiry
        keys = {"item": name, "quantity": quantity, "customer": customer, "extra": True}
        if scenario.dates and self.spec.timing == "exact":
            row = OrderRow.model_validate(keys | {"hour": scenario.opening(first) + due.hour})
        else:
            row = OrderRow.model_validate(keys | {"period": first - 1 + due.period})
        item = self.spec.items[name]
        items = self.spec.items | {name: item.model_copy(update={"orders": [*item.orders, row]})}
        booked = replace(scenario, spec=self.spec.model_copy(update={"items": items}))
        problem, plan = Replan(booked, self.base.state).solved()
        order = replace(self.order, without_it=self.order.without_it.frozen_as(problem))
        last = self.base.problem.periods
        operations = tuple(op for op in plan.operations if op.period <= last)
        purchases = tuple(purchase for purchase in plan.purchases if purchase.period <= last)
        self._nearest.setdefault(due, replace(plan, operations=operations, purchases=purchases))
        return self._keep(order, [Draft(operations, purchases, method=plan.method)], due)

    def _is_known(self, due: Due) -> bool:
        return any(found.ready.period == due.period and found.is_by(due) for found in self.found)

    def _keep(self, order: FurtherOrder, drafts: Iterable[Draft], due: Due, keeps_all: bool = False) -> bool:
        """Keep those that deliver the order by the end of its period, until one is in time. Return whether any is."""
        for draft in drafts:
            if delivery := order.delivery(draft, due.period):
                self.found.append(delivery)
                self._found_for[due].append(delivery)
                if delivery.is_by(due) and not keeps_all:
                    break
        return self._is_known(due)

    @property
    def soonest(self) -> Delivery:
        return min(self.found, key=lambda found: found.ready)

    def hurry(self) -> None:
        """Search for a schedule that delivers sooner within the period than the soonest so far."""
        order, plan, ready = self.soonest
        if ready.hour > order.start_of(ready.period).hour + DRIFT and self.spec.timing == "exact" and not self.is_rule:
            hurried = searched_from(order.in_a_hurry(ready.period), self.budget, plan)
            self._keep(order, [draft_of(hurried)], order.end_of(ready.period))

    def cheapest(self, due: Due) -> Delivery | None:
        """Return the best delivery by this time. That is by the plan as it stands, if that will do.

        What was found for other times is used only if nothing is for this one. So booking the order gives this plan.
        """
        as_it_stands = self.order.delivery(draft_of(self.base.plan), due.period)
        if as_it_stands and as_it_stands.is_by(due):
            return as_it_stands
        self.try_amending(due, tries_all=True)
        self.try_searching(due)
        in_time = [found for found in self._found_for[due] if found.is_by(due)]
        if not in_time:
            deliveries = (order.delivery(draft_of(plan), due.period) for order, plan, _ in self.found)
            in_time = [delivery for delivery in deliveries if delivery and delivery.is_by(due)]
            if in_time and self.order.problem(due).needs_timing and not self.is_rule:  # it may have been hurried
                order, plan, _ = min(in_time, key=Delivery.rank)
                polished = order.delivery(
                    draft_of(solve(order.search_for(due), self.engine, self.budget, plan)), due.period
                )
                in_time += [polished] if polished and polished.is_by(due) else []
        distinct = {(found.plan.operations, found.plan.purchases): found for found in in_time}
        return min(distinct.values(), key=Delivery.rank, default=None)

    def limit(self, due: Due) -> Shortage | None:
        """Return what keeps the order from being delivered by this time.

        That is what the nearest plan has run out of, or else what the order waits for in the plan that is soonest.
        """
        if self.is_hopeless(due.period):
            return self.order.lack_of_hours(due)
        self.try_searching(due)
        nearest = self._nearest[due]
        if nearest.score and (certain := self.order.ruled_out_by(nearest, due)):
            return certain
        if self.found and self.spec.timing == "exact" and (delay := self.soonest.held_up(due)):
            return delay
        return self.order.first_shortage(nearest, due) if nearest.score else None
