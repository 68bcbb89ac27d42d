"""From the next plan to what `plan --next` and `promise` give."""

from __future__ import annotations

import logging
import math
import time
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from lotloop.errors import InputError, quoted
from lotloop.files.checks.customers import nearly_listed
from lotloop.files.edits import without_edits
from lotloop.files.listed_orders import Released
from lotloop.files.scenario import Scenario
from lotloop.files.today import Today, is_work_order
from lotloop.planning import Wait
from lotloop.reports.orders import firm_orders
from lotloop.reports.week import Week
from lotloop.results.plan import PlanResult
from lotloop.results.promise import Order, PromiseResult
from lotloop.studies.trials import Progress
from lotloop.weekly.booking import promises
from lotloop.weekly.edits import with_edits
from lotloop.weekly.further_order import Due, Enquiry
from lotloop.weekly.last_plan import foreseen_plants
from lotloop.weekly.next_plan import next_plan
from lotloop.weekly.promise import promised
from lotloop.weekly.risk import risks
from lotloop.weekly.solved import NextPlan
from lotloop_planner.api import Budget, solve_and_explain, with_priced_targets
from lotloop_planner.judge.expected import expected_cost
from lotloop_planner.model.edits import placed_lots
from lotloop_planner.model.plan import Plan
from lotloop_simulator.rolling.changes import Change, Lot, changes
from lotloop_simulator.rolling.measures import churn
from lotloop_simulator.rolling.posing import uncertainty
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario import rows
from lotloop_simulator.scenario.today import ReceiptRow, TodaySpec, WorkOrderRow


def plan_result(given: Scenario, previous: Any, futures: int, wait: Wait, progress: Progress | None) -> PlanResult:
    """Return the result of `plan --next`, with the risks in so many `futures`."""
    unedited = unedited_plan(given, previous, wait)
    solved = with_edits(given, unedited)
    result = result_of(given, solved, unedited, wait.seconds)
    if not futures or not result._week or not result._week.issued:
        return result
    by_item, by_order = risks(solved, result._week.issued, futures, progress)
    return replace(result, _week=replace(result._week, futures=futures, risks=by_item, orders=by_order))


def unedited_plan(given: Scenario, previous: Any, wait: Wait) -> NextPlan:
    """Return today's plan before any edits.

    With a history and nothing more, no policy is followed yet. That plan is searched for as a single one is.
    """
    stands_alone = bool(given.history) and previous is None and without_edits(given).spec.today == TodaySpec()

    def budgeted(run_budget: Budget) -> Budget:
        single_budget = wait.budget(given)
        if stands_alone or single_budget.timed:
            return single_budget
        return replace(run_budget, interrupt=single_budget.interrupt, threads=single_budget.threads)

    solved = next_plan(given, previous, budgeted)
    score = solved.plan.score
    if stands_alone and score and (score.shortage or score.overflow):
        strict = replace(with_priced_targets(solved.problem), best_effort=False)
        solved.plan = solve_and_explain(strict, given.spec.planner.engine, solved.cycle.budget)
    _log_notices(solved.today.notices)
    return solved


def result_of(given: Scenario, solved: NextPlan, unedited: NextPlan, seconds: float) -> PlanResult:
    """Return today's plan as a result. What its edits cost counts with what its firm lots do."""
    today = solved.today
    if solved.plan.cost is None:
        failed = replace(solved.plan, operations=(), purchases=())
        week = Week(today.period, tuple(today.notices))
        return PlanResult(given, solved.shown, failed, seconds, today.shown, week)

    issued = solved.cycle.issued(solved.problem, solved.plan)
    plan = _plan_to_show(solved, issued)
    week = _week(solved, issued)
    if solved is not unedited:
        week = replace(week, firm_cost=(unedited.firm_cost or 0.0) + solved.own_net_cost - unedited.own_net_cost)
    orders = firm_orders(today.scenario, solved.cycle.periods)
    shown = solved.shown_as_frozen
    return PlanResult(given, shown, plan, seconds, today.shown, week, orders)


def _plan_to_show(solved: NextPlan, issued: IssuedPlan) -> Plan:
    """Return the plan within the horizon, with its shortages, and with its expected cost if that is the objective."""
    scenario = solved.today.scenario
    plan = solved.within_horizon
    shortages = (shortage._replace(period=shortage.period + 1 - issued.made_in) for shortage in issued.plan.shortages)
    plan = replace(plan, shortages=tuple(shortages))
    if scenario.spec.planner.objective == "expected":
        sample_paths = uncertainty(scenario, solved.state, solved.cycle.periods).sample_paths
        plan = replace(plan, expected_cost=expected_cost(solved.shown, plan, sample_paths))
    return plan


def _week(solved: NextPlan, issued: IssuedPlan) -> Week:
    """Return what is kept for the next plan, and what has changed since the last one if there was one."""
    today = solved.today
    scenario = today.scenario
    plants = partial(foreseen_plants, scenario, solved.state, issued, solved.problem)
    week = Week(today.period, tuple(today.notices), issued, plants, solved.state.arrears, firm_cost=solved.firm_cost)
    week = replace(week, promises=tuple(promises(scenario, solved.cycle.periods)))
    week = replace(week, lots=partial(placed_lots, solved.problem, solved.plan.operations), pins=solved.pins)
    week = _with_released_orders(week, solved)
    if not solved.previous:
        return week
    last = solved.state.issued or IssuedPlan(made_in=0, through=0, plan=Plan("feasible", ""), frozen_until={})
    listed = changes(scenario, last, issued, solved.previous.has_machines) + solved.previous.missing
    listed.sort(key=lambda change: (change.soonest, change.lot.machine or ""))
    churns = churn(last.as_listed(scenario), issued.as_listed(scenario))
    return replace(
        week,
        previous=solved.previous.source,
        listed_before=solved.previous.listed.shifted(solved.previous.made_in - today.period),
        imported_before=frozenset(solved.previous.listed.ids if solved.previous.was_written_for_an_erp else ()),
        nervousness={kind: sums.ratio for kind, sums in churns.items()},
        changes=_from_today(listed, today.period),
    )


def _with_released_orders(week: Week, solved: NextPlan) -> Week:
    """Return the week with what the ERP has confirmed already, which the plan must not propose again."""
    today = solved.today
    scenario = today.scenario

    def released(row: WorkOrderRow | ReceiptRow) -> Released:
        item, site = scenario.place_of(row.item)
        period = scenario.period_of(row) + 1 - today.period if row.date or row.period else None
        return Released(row.id, scenario.written.product_of(item), site or row.site, row.quantity, period)

    receipts = [released(row) for row in scenario.spec.today.receipts if not is_work_order(scenario, row)]
    work_orders = [released(row) for row in today.work_orders]
    return replace(week, released_work=solved.state.work_orders, work_orders=work_orders, receipts=receipts)


def _from_today(listed: list[Change], first: int) -> list[Change]:
    """Return the changes on a clock on which the period `first` is 1."""

    def shifted(lot: Lot | None) -> Lot | None:
        if lot is None:
            return None
        return lot._replace(period=lot.period + 1 - first, begins=lot.begins + 1 - first)

    return [change._replace(now=shifted(change.now), was=shifted(change.was)) for change in listed]


def _log_notices(notices: list[str]) -> None:
    for notice in notices:
        logging.getLogger("lotloop").warning("%s", notice)


def promise_result(given: Scenario, enquiry: Enquiry, by: date | int | None, previous: Any) -> PromiseResult:
    """Return the result of `promise`: when so much more of the item can be delivered, and what changes for it."""
    if isinstance(by, date) and not given.dates:
        raise InputError(
            "--by has a date, and the scenario has no calendar. Give a period's number, or add start and period."
        )
    _refuse_a_misspelt_customer(given, enquiry.customer)
    began = time.monotonic()
    base = with_edits(given, next_plan(given, previous))
    today = base.today
    _log_notices(today.notices)
    if base.plan.cost is None:
        raise InputError("There is no plan even without the order. `plan --next` says why.")
    wanted = None if by is None else _due(today, by)
    answer = promised(base, enquiry, wanted)
    before = base.cycle.issued(base.problem, base.plan)
    after = base.cycle.issued(base.problem, answer.plan)
    listed = _from_today(changes(today.scenario, before, after), today.period)
    return PromiseResult(
        given,
        _as_planned=today.shown,
        _order=Order(enquiry.item, enquiry.quantity, by, wanted and wanted.hour, base.shown.periods),
        _period=answer.earliest and answer.earliest.period,
        _ready=answer.earliest and answer.earliest.hour,
        _added_cost=answer.added_cost,
        _limit=answer.limit,
        _changes=listed,
        _notices=tuple(today.notices),
        _seconds=time.monotonic() - began,
        _is_proven=answer.is_proven,
    )


def _refuse_a_misspelt_customer(given: Scenario, customer: str | None) -> None:
    if customer and (meant := nearly_listed(given, customer)):
        raise InputError(
            f"--customer is {quoted(customer)}, who has no terms. Did you mean {quoted(meant)}? If not, leave it out."
        )


def _due(today: Today, by: date | int) -> Due:
    """Return when an order falls due that has this date, or this period counted from today's."""
    scenario = today.scenario
    row = (
        rows.Order(date=by, quantity=0)
        if isinstance(by, date)
        else rows.Order(period=today.period - 1 + by, quantity=0)
    )
    order = scenario.order(next(iter(scenario.spec.items)), row, 0).shifted(
        1 - today.period, -scenario.opening(today.period)
    )
    return Due(0, -math.inf) if scenario.is_past(row, today.period) else Due(order.period, order.due)
