"""The report of a run. It opens with the answer."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from lotloop.files.scenario import Scenario
from lotloop.reports import charts, sentences
from lotloop.reports.actual import Actual, actual_sections, as_estimate
from lotloop.reports.clock import clock_sections, run_warning
from lotloop.reports.gantt import first_periods, gantt
from lotloop.reports.network import network_section
from lotloop.reports.page import Section, page
from lotloop.reports.record import Record, machine_loads
from lotloop.reports.run_sentences import cost_per_period
from lotloop.reports.schedules import described
from lotloop.reports.sentences import cause_named, when
from lotloop.reports.tables import Table
from lotloop_planner.model.plan import Operation
from lotloop_simulator.plant.period import Period
from lotloop_simulator.rolling.measures import Totals

NERVOUSNESS = "How far each plan differs from the one before: 0 is no change, 100% nothing in common."


def tiles(scenario: Scenario, totals: Totals) -> dict[str, str]:
    return {
        "Total cost": sentences.rough(totals.cost.total, scenario),
        f"Net cost a {sentences.period_word(scenario)}": cost_per_period(totals, scenario),
        "Fill rate": f"{totals.fill_rate:.1%}",
        "Ready rate": f"{totals.ready_rate:.1%}",
        "Nervousness": f"{totals.churn['quantity'].ratio:.1%}",
    }


def stock_section(scenario: Scenario, periods: Sequence[Period], order: Sequence[str]) -> Section:
    series: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in order}
    for row in (row for period in periods for row in period.items if row.item in series):
        series[row.item][0].append(row.stock)
        series[row.item][1].append(row.backlog)
    text = (
        f"At the end of each {sentences.period_word(scenario)}. Backlog is demand that still waits, drawn below zero."
    )
    return Section("Stock and backlog", text, charts.stocks(scenario, [period.number for period in periods], series))


def run_report(scenario: Scenario, record: Record, answer: Sequence[str]) -> str:
    sections = [_stockouts(scenario, record), *_what_happened(scenario, record), _shortages(scenario, record)]
    return page(scenario, sentences.policy(scenario), answer, tiles(scenario, record.totals), sections)


def real_report(scenario: Scenario, actual: Actual, about: str, answer: Sequence[str]) -> str:
    figures = tiles(scenario, actual.record.totals)
    figures = {label: own for label, own in figures.items() if actual.has_plans or label != "Nervousness"}
    schedule, loads, *others = _what_happened(scenario, actual.record)
    sections = [as_estimate(schedule, actual), as_estimate(loads, actual), *others, *actual_sections(actual)]
    return page(scenario, about, answer, figures, sections)


def _schedule(scenario: Scenario, record: Record) -> Section:
    periods = range(record.periods[0].number, record.periods[-1].number + 1)
    shown, operations = first_periods(periods, record.operations)
    cut = [f"These are the first {sentences.periods_of(scenario, len(shown))}."] if shown != periods else []
    text = " ".join(["Each coloured bar is a lot.", *cut, *run_warning(scenario, record.periods)])
    return Section("What the machines did", text, schedule=gantt(scenario, shown, operations))


def _what_happened(scenario: Scenario, record: Record) -> list[Section]:
    numbers, worst_first = [period.number for period in record.periods], [row[0] for row in record.items.rows]
    parts = ", ".join(
        f"{kind.lower()} {sentences.rough(x)}" for kind, x in sentences.cost_parts(record.totals.cost).items()
    )
    return [
        _schedule(scenario, record),
        load_section(scenario, numbers, record.operations),
        network_section(
            scenario, record.operations, (order for period in record.periods for order in period.purchases)
        ),
        stock_section(scenario, record.periods, worst_first),
        _forecasts(scenario, record, worst_first),
        Section(
            "Cost",
            f"In all: {parts or 'nothing'}.",
            {"": charts.costs(scenario, numbers, [p.cost for p in record.periods])},
        ),
        *(_changes(scenario, record) if len(record.issued_plans) > 1 else ()),
        *(() if record.untimed else clock_sections(scenario, numbers, record.operations)),
        _items(scenario, record),
    ]


def load_section(scenario: Scenario, periods: Sequence[int], operations: Sequence[Operation]) -> Section:
    loads = machine_loads(scenario, periods, operations)
    rows = [(name, None if load is None else f"{load:.0%}") for name, load in loads.items()]
    text = "Hours of running and changing over, against the capacity. Work above it is overtime."
    figures = charts.loads(scenario, periods, operations)
    return Section("Each machine's load", text, figures, Table(("machine", "load"), rows), prints_all=True)


def _forecasts(scenario: Scenario, record: Record, order: Sequence[str]) -> Section:
    told = [forecasts for cycle in record.cycles for forecasts in cycle.forecasts]
    pairs = defaultdict[str, list[tuple[float, float]]](list)
    for name in (name for name in order if record.totals.demand[name]):
        for period, own in zip(record.periods, told):
            committed = record.hindsight.committed_forecast(name, period.number)
            pairs[name].append((own[name][0] if committed is None else committed, own[name][1]))
    said = "Each forecast is the one on which the work was committed: before the frozen zone and the lead time."
    if demand := sum(came for own in pairs.values() for _, came in own):
        errors = [forecast - came for own in pairs.values() for forecast, came in own]
        said += f" They missed by {sum(map(abs, errors)) / demand:.0%} of demand."
        if abs(excess := sum(errors) / demand) >= 0.005:
            said += f" In all they were {abs(excess):.0%} too {'high' if excess > 0 else 'low'}."
    numbers = [period.number for period in record.periods]
    return Section("Demand against forecast", said, charts.forecasts(scenario, numbers, pairs))


def _stockouts(scenario: Scenario, record: Record) -> Section:
    rows = [
        (own.item, when(scenario, own.period), own.quantity, cause_named(scenario, own.cause), own.detail)
        for own in sorted(record.stockouts, key=lambda own: -own.quantity)
    ]
    table = Table(("item", sentences.period_word(scenario), "quantity", "cause", "what happened"), rows)
    return Section("What was short, and why", "Demand that was not served when due, the largest first.", table=table)


def _changes(scenario: Scenario, record: Record) -> list[Section]:
    ratios = {c.issued.made_in: {kind: sums.ratio for kind, sums in c.churn.items()} for c in record.cycles if c.issued}
    reading = "Each row is one of the latest replans. Read down a column to follow one period."
    return [
        Section("Nervousness", NERVOUSNESS, {"": charts.nervousness(scenario, ratios)}),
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
        (own.item, cause_named(scenario, own.cause), times, own.quantity, when(scenario, own.period), own.detail)
        for own, times in ((worst[key], times) for key, times in counts.most_common())
    ]
    text = "A later plan may have avoided them, and what no plan foresaw is not among them."
    columns = ("item", "cause", "plans", "largest", sentences.period_word(scenario), "why")
    return Section("Shortages that plans foresaw", text, table=Table(columns, rows))
