"""From the next plan to what `plan --next` and `promise` give."""

from __future__ import annotations

import logging
import time
from dataclasses import replace
from datetime import date
from typing import Any

from lotloop.errors import InputError, quoted, suggestion
from lotloop.files.scenario import Scenario
from lotloop.planning import Wait, as_listed
from lotloop.reports.week import Week
from lotloop.results.plan import PlanResult
from lotloop.results.promise import Order, PromiseResult
from lotloop.studies.trials import Progress
from lotloop.weekly.last_plan import foreseen_plants
from lotloop.weekly.next_plan import NextPlan, next_plan, within
from lotloop.weekly.promise import promised
from lotloop.weekly.risk import risks
from lotloop_planner.api import Budget, solve_and_explain, with_priced_targets
from lotloop_planner.judge.expected import expected_cost
from lotloop_planner.judge.shortages import shortages
from lotloop_planner.model.plan import Plan
from lotloop_simulator.rolling.build_problem import uncertainty
from lotloop_simulator.rolling.changes import Change, changes
from lotloop_simulator.rolling.measures import churn
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.today import TodaySpec


def plan_result(given: Scenario, previous: Any, futures: int, wait: Wait, progress: Progress | None) -> PlanResult:
    """With a history and nothing more, no policy is followed yet. That plan is searched for as a single one is."""
    stands_alone = bool(given.history) and previous is None and given.spec.today == TodaySpec()

    def budgeted(budget: Budget) -> Budget:
        own = wait.budget(given)
        return own if stands_alone or own.timed else replace(budget, interrupt=own.interrupt)

    found = next_plan(given, previous, budgeted)
    today, scenario = found.today, found.today.scenario
    if stands_alone and found.plan.score and (found.plan.score.shortage or found.plan.score.overflow):
        strict = replace(with_priced_targets(found.problem), best_effort=False)
        found.plan = solve_and_explain(strict, given.spec.planner.engine, found.cycle.budget)
    _tell(today.notices)
    if found.plan.cost is None:
        failed = replace(found.plan, operations=(), purchases=())
        return PlanResult(
            given, found.shown, failed, wait.seconds, today.shown, Week(today.period, tuple(today.notices))
        )
    plan = within(found.shown, found.plan)
    plan = replace(plan, shortages=shortages(found.problem, found.plan, found.shown.periods))
    if scenario.spec.planner.objective == "expected":
        sample_paths = uncertainty(scenario, found.state, found.cycle.periods).sample_paths
        plan = replace(plan, expected_cost=expected_cost(found.shown, plan, sample_paths))
    seconds, issued = wait.seconds, found.cycle.issued(found.problem, found.plan)
    week = _week(found, issued)
    if futures:
        by_item, by_order = risks(found, issued, futures, progress)
        week = replace(week, futures=futures, risks=by_item, orders=by_order)
    return PlanResult(given, found.shown, as_listed(scenario, plan), seconds, today.shown, week)


def _week(found: NextPlan, issued: IssuedPlan) -> Week:
    today, last = found.today, found.state.issued
    plants = foreseen_plants(today.scenario, found.state, issued, found.problem)
    week = Week(today.period, tuple(today.notices), issued, plants, found.state.arrears, firm_cost=found.firm_cost)
    if not found.previous:
        return week
    last = last or IssuedPlan(0, 0, Plan("feasible", ""), {})
    listed = changes(today.scenario, last, issued, found.previous.has_machines)
    changed = churn(last.as_listed(today.scenario), issued.as_listed(today.scenario))
    nervousness = {kind: sums.ratio for kind, sums in changed.items()}
    return replace(
        week, previous=found.previous.source, nervousness=nervousness, changes=_from_today(listed, today.period)
    )


def _from_today(listed: list[Change], first: int) -> list[Change]:
    def moved(lot: Any) -> Any:
        return lot and lot._replace(period=lot.period + 1 - first, begins=lot.begins + 1 - first)

    return [change._replace(now=moved(change.now), was=moved(change.was)) for change in listed]


def _tell(notices: list[str]) -> None:
    for notice in notices:
        logging.getLogger("lotloop").warning("%s", notice)


def promise_result(given: Scenario, item: str, quantity: float, by: date | int | None, previous: Any) -> PromiseResult:
    if item not in given.spec.items:
        raise InputError(f"{quoted(item)} is not an item.{suggestion(str(item), given.spec.items)}")
    if isinstance(by, date) and not given.dates:
        raise InputError(
            "--by has a date, and the scenario has no calendar. Give a period's number, or add start and period."
        )
    began = time.monotonic()
    base = next_plan(given, previous)
    today, shown = base.today, base.today.shown
    _tell(today.notices)
    if base.plan.cost is None:
        raise InputError("There is no plan even without the order. `plan --next` says why.")
    answer = promised(base, item, quantity)
    before, after = (base.cycle.issued(base.problem, plan) for plan in (base.plan, answer.plan))
    listed = _from_today(changes(today.scenario, before, after), today.period)
    due = shown.dates.period_of(by) if shown.dates and isinstance(by, date) else by
    assert not isinstance(due, date)
    order = Order(item, quantity, due, base.shown.periods)
    found = answer.period, answer.added_cost, answer.limit, listed
    return PromiseResult(given, shown, order, *found, tuple(today.notices), time.monotonic() - began, answer.is_proven)
