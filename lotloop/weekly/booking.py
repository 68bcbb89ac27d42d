"""Newly booked promises are added to today's plan as `promise` added them, so that no one else is served later."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from lotloop.files.scenario import Scenario
from lotloop.weekly.further_order import Due, Enquiry, if_legal
from lotloop.weekly.order_trials import OrderTrials
from lotloop.weekly.solved import NextPlan
from lotloop_planner.model.plan import draft_of
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.replan import Replan
from lotloop_simulator.scenario.today import OrderRow

MOST_NEW_PROMISES = 5  # that are added one by one. More are planned together with all else


def promises(scenario: Scenario, periods: range) -> dict[str, OrderRow]:
    """Return the promised orders of these periods, each by what tells it from the others from plan to plan."""
    rows = (row for row in scenario.spec.today.orders if row.is_promised and row.quantity)
    due = (row for row in rows if scenario.period_of(row) in periods and not scenario.is_past(row, periods[0]))
    return {row.model_dump_json(include={"id", "item", "date", "period", "hour", "quantity"}): row for row in due}


def without_orders(scenario: Scenario, rows: Collection[OrderRow]) -> Scenario:
    """Return today's scenario without these of its orders."""
    items = dict(scenario.spec.items)
    for name in {row.item for row in rows}:
        kept = [order for order in items[name].orders if not any(order is row for row in rows)]
        items[name] = items[name].model_copy(update={"orders": kept})
    return replace(scenario, spec=scenario.spec.model_copy(update={"items": items}))


def with_promises_added(base: NextPlan, whole: Scenario, rows: Sequence[OrderRow]) -> NextPlan | None:
    """Return the plan for the `whole` scenario, from one without these orders. None if one finds no room so."""
    for count, row in enumerate(rows, 1):
        scenario = without_orders(whole, rows[count:])
        first = base.today.period
        order = scenario.order(row.item, row, 0).shifted(1 - first, -scenario.opening(first))
        trials = OrderTrials(base, Enquiry(row.item, row.quantity, row.customer))
        delivery = trials.cheapest(Due(order.period, order.due))
        if not delivery:
            return None
        cycle = Replan(scenario, base.state, like=base.cycle)
        problem = cycle.problem.frozen_as(delivery.order.without_it)
        plan = if_legal(problem, draft_of(delivery.plan), base.plan.engine)
        if not plan:
            return None
        shown = build_problem(scenario, base.state, cycle.periods)
        today = base.today._replace(scenario=scenario)
        base = replace(base, today=today, cycle=cycle, shown=shown, problem=problem, plan=plan)
    return base
