"""The reports of a run and of a plan. Each opens with the answer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from lotloop.files.scenario import Scenario
from lotloop.reports import charts, sentences, tables
from lotloop.reports.page import Section, page
from lotloop.reports.record import Record
from lotloop.reports.tables import Table
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.plant.period import Period
from lotloop_simulator.rolling.measures import Totals
from lotloop_simulator.rolling.safety import usual_safety_stocks


def tiles(totals: Totals) -> dict[str, str]:
    return {
        "Total cost": sentences.number(totals.cost.total),
        "Cost a period": sentences.number(totals.cost.total / max(1, totals.periods)),
        "Fill rate": f"{totals.fill_rate:.1%}",
        "Ready rate": f"{totals.summary()['service']['ready_rate']:.1%}",
        "Nervousness": f"{totals.churn['quantity'].ratio:.1%}",
    }


def stock_section(scenario: Scenario, periods: Sequence[Period], order: Sequence[str]) -> Section:
    series: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in order}
    for row in (row for period in periods for row in period.items):
        series[row.item][0].append(row.stock)
        series[row.item][1].append(row.backlog)
    figures = charts.stocks([period.number for period in periods], series, _safety(scenario))
    return Section("Stock and backlog", "At the end of each period. Backlog is drawn below zero.", figures)


def _safety(scenario: Scenario) -> dict[str, float]:
    return usual_safety_stocks(scenario)


def run_report(scenario: Scenario, record: Record) -> str:
    items, worst_first = list(scenario.spec.items), [row[0] for row in record.items.rows]
    starts = list(accumulate((period.hours for period in record.periods), initial=0.0))
    schedule = charts.gantt_pages(record.operations, list(scenario.machines), items, starts)
    cost = charts.costs([period.number for period in record.periods], [period.cost for period in record.periods])
    parts = ", ".join(
        f"{kind.lower()} {sentences.number(amount)}"
        for kind, amount in sentences.cost_parts(record.totals.cost).items()
    )
    served = [(name, asked, f"{rate:.1%}", *rest) for name, asked, rate, *rest in record.items.rows]
    sections = [
        Section("What the machines did", "As executed. Drag to zoom in. operations.csv has every period.", schedule),
        stock_section(scenario, record.periods, worst_first),
        Section("Cost", f"In all: {parts or 'nothing'}.", {"": cost}),
    ]
    if len(record.issued_plans) > 1:
        ratios = {
            c.issued.made_in: {kind: sums.ratio for kind, sums in c.churn.items()} for c in record.cycles if c.issued
        }
        history = charts.plan_history(record.issued_plans, items)
        sections += [
            Section(
                "Nervousness",
                "How far each plan differs from the one before: 0 is no change, 100% nothing in common.",
                {"": charts.nervousness(ratios)},
            ),
            Section(
                "How the plan changed",
                "Each row is one of the latest replans. Read down a column to follow one period.",
                history,
            ),
        ]
    sections += [
        Section(
            "Items",
            "The worst served first.",
            table=Table(("item", "demand", "fill rate", "mean stock", "setups", "wasted"), served),
        ),
        _shortages(record),
    ]
    return page(scenario, sentences.policy(scenario), sentences.run_answer(record), tiles(record.totals), sections)


def _shortages(record: Record) -> Section:
    foreseen = [found for issued in record.issued_plans for found in issued.plan.shortages]
    counts = Counter((found.item, found.cause) for found in foreseen)
    worst = {(found.item, found.cause): found for found in sorted(foreseen, key=lambda found: found.quantity)}
    rows = [
        (key[0], sentences.CAUSES[key[1]], n, worst[key].quantity, worst[key].period, worst[key].detail)
        for key, n in counts.most_common()
    ]
    text = "What plans foresaw, and why. " if rows else "No plan foresaw a shortage. "
    text += "Other shortages come from demand above the forecast, breakdowns and scrap." * (record.totals.fill_rate < 1)
    return Section(
        "Shortages and their causes", text, table=Table(("item", "cause", "plans", "largest", "in period", "why"), rows)
    )


def plan_report(scenario: Scenario, problem: Problem, plan: Plan, stocks: Table) -> str:
    about, answer = (
        f"One plan over {sentences.count(problem.periods, 'period')} ({problem.model}).",
        sentences.plan_answer(plan),
    )
    if plan.cost is None:
        return page(scenario, about, [*answer, *map(sentences.shortage, plan.shortages[:20])], {}, [])
    series: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in problem.items}
    for _, name, *_, stock, backlog, _ in stocks.rows:
        series[name][0].append(stock)
        series[name][1].append(backlog)
    schedule = charts.gantt_pages(plan.operations, list(problem.machines), list(problem.items), problem.starts)
    sections = [
        Section("Schedule", "Drag to zoom in.", schedule),
        Section(
            "Stock and backlog",
            "On the forecast.",
            charts.stocks(range(1, problem.periods + 1), series, _safety(scenario)),
        ),
        Section("Operations", table=tables.operations(plan.operations)),
        Section("Purchases", table=tables.purchases(plan.purchases)),
        Section("Shortages and their causes", table=tables.shortages(plan.shortages)),
    ]
    figures = {"Total cost": plan.cost.total, **sentences.cost_parts(plan.cost)}
    kept = [section for section in sections if section.figures or (section.table and section.table.rows)]
    return page(scenario, about, answer, {name: sentences.number(amount) for name, amount in figures.items()}, kept)
