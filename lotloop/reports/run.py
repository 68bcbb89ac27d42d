"""The report of a run. It opens with the answer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from lotloop.files.scenario import Scenario
from lotloop.reports import charts, sentences
from lotloop.reports.clock import clock_sections, run_warning
from lotloop.reports.gantt import gantt_pages
from lotloop.reports.page import Section, page
from lotloop.reports.record import Record
from lotloop.reports.schedules import described
from lotloop.reports.tables import Table
from lotloop_simulator.plant.period import Period
from lotloop_simulator.rolling.accuracy import bias
from lotloop_simulator.rolling.measures import Totals


def tiles(scenario: Scenario, totals: Totals) -> dict[str, str]:
    return {
        "Total cost": sentences.rough(totals.cost.total, scenario),
        f"Net cost a {sentences.period_word(scenario)}": sentences.cost_per_period(totals, scenario),
        "Fill rate": f"{totals.fill_rate:.1%}",
        "Ready rate": f"{totals.ready_rate:.1%}",
        "Nervousness": f"{totals.churn['quantity'].ratio:.1%}",
    }


def stock_section(scenario: Scenario, periods: Sequence[Period], order: Sequence[str]) -> Section:
    series: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in order}
    for row in (row for period in periods for row in period.items):
        series[row.item][0].append(row.stock)
        series[row.item][1].append(row.backlog)
    text = (
        f"At the end of each {sentences.period_word(scenario)}. Backlog is demand that still waits, drawn below zero."
    )
    return Section("Stock and backlog", text, charts.stocks(scenario, [period.number for period in periods], series))


def run_report(scenario: Scenario, record: Record) -> str:
    numbers, worst_first = [period.number for period in record.periods], [row[0] for row in record.items.rows]
    parts = ", ".join(
        f"{kind.lower()} {sentences.rough(x)}" for kind, x in sentences.cost_parts(record.totals.cost).items()
    )
    schedule = gantt_pages(scenario, record.operations, len(numbers))
    told = [forecasts for cycle in record.cycles for forecasts in cycle.forecasts]
    pairs = {name: [own[name] for own in told] for name in worst_first if record.totals.demand[name]}
    sections = [
        Section(
            "What the machines did",
            " ".join(["Each coloured bar is a lot. Drag to zoom in.", *run_warning(scenario, record.periods)]),
            schedule,
        ),
        Section(
            "Each machine's load",
            "Work above the capacity is overtime.",
            charts.loads(scenario, numbers, record.operations),
        ),
        stock_section(scenario, record.periods, worst_first),
        Section("Demand against forecast", _accuracy(record.totals), charts.forecasts(scenario, numbers, pairs)),
        Section(
            "Cost",
            f"In all: {parts or 'nothing'}.",
            {"": charts.costs(scenario, numbers, [p.cost for p in record.periods])},
        ),
        *(_changes(scenario, record) if len(record.issued_plans) > 1 else ()),
    ]
    sections = [
        *(section for section in sections if section.figures),
        *clock_sections(scenario, len(numbers), record.operations),
        _items(scenario, record),
        _shortages(scenario, record),
    ]
    answer = sentences.run_answer(scenario, record)
    return page(scenario, sentences.policy(scenario), answer, tiles(scenario, record.totals), sections)


def _accuracy(totals: Totals) -> str:
    said, excess = "Each forecast is the last one made for its period.", bias(totals.accuracy.values())
    if not excess or abs(excess) < 0.005:
        return said
    return f"{said} In all they were {abs(excess):.0%} too {'high' if excess > 0 else 'low'}."


def _changes(scenario: Scenario, record: Record) -> list[Section]:
    ratios = {c.issued.made_in: {kind: sums.ratio for kind, sums in c.churn.items()} for c in record.cycles if c.issued}
    meaning = "How far each plan differs from the one before: 0 is no change, 100% nothing in common."
    reading = "Each row is one of the latest replans. Read down a column to follow one period."
    return [
        Section("Nervousness", meaning, {"": charts.nervousness(scenario, ratios)}),
        Section("How the plan changed", reading, charts.plan_history(scenario, record.issued_plans)),
    ]


def _items(scenario: Scenario, record: Record) -> Section:
    rows = [(name, asked, f"{rate:.1%}" if asked else None, *rest) for name, asked, rate, *rest in record.items.rows]
    table = Table(("item", "demand", "fill rate", "mean stock", "setups", "thrown away"), rows)
    table = table if record.totals.wasted else table.without("thrown away")
    return Section("Items", "The worst served first.", table=described(scenario, table))


def _shortages(scenario: Scenario, record: Record) -> Section:
    foreseen = [found for issued in record.issued_plans for found in issued.plan.shortages]
    counts = Counter((found.item, found.cause) for found in foreseen)
    worst = {(found.item, found.cause): found for found in sorted(foreseen, key=lambda found: found.quantity)}
    rows = [
        (own.item, sentences.CAUSES[own.cause], times, own.quantity, sentences.when(scenario, own.period), own.detail)
        for own, times in ((worst[key], times) for key, times in counts.most_common())
    ]
    text = "What plans foresaw, and why. " if rows else "No plan foresaw a shortage. "
    if record.totals.fill_rate < 1:
        text += "Other shortages come from demand above the forecast, breakdowns, scrap and late deliveries."
    columns = ("item", "cause", "plans", "largest", sentences.period_word(scenario), "why")
    return Section("Shortages and their causes", text, table=Table(columns, rows))
