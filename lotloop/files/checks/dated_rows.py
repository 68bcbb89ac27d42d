"""Dates that do not fit the scenario's calendar."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from lotloop.errors import quoted, suggestion
from lotloop.files.checks.contradictions import Faults
from lotloop.files.document.values import Key
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.outages import have_an_order, is_dated
from lotloop_simulator.scenario.rows import Dated, Order
from lotloop_simulator.scenario.schema import MachineSpec, ScenarioSpec
from lotloop_simulator.scenario.values import Closure

NO_DATES = "needs to know the dates of periods. Add start and period at the top of the scenario"
DATED_KEYS = ("receipts", "orders", "forecasts", "safety_stocks")
OPEN_ORDERS = ("receipts", "orders")


def misdated(scenario: Scenario) -> Faults:
    """The faults of the calendar, and of every row that has a date."""
    yield from _calendar(scenario)
    yield from _ignored(scenario.spec)
    for key, row in dated_rows(scenario):
        faults = *_row(scenario, row, key[2] in OPEN_ORDERS), *price_of_lateness(scenario.spec, str(key[1]), row)
        yield from (((*key, *at), text) for at, text in faults)
    for name in scenario.spec.machines:
        yield from ((("machines", name, "outages", *at), text) for at, text in _outages(scenario, name))


def dated_rows(scenario: Scenario) -> Iterator[tuple[Key, Dated]]:
    """Each row of an item that has a period or a date, with its key."""
    for name, item in scenario.spec.items.items():
        for kind in DATED_KEYS:
            for index, row in enumerate(getattr(item, kind)):
                yield ("items", name, kind, index), row


def _calendar(scenario: Scenario) -> Faults:
    spec, dates = scenario.spec, scenario.dates
    for key in ("start", "period"):
        given = getattr(spec, key)
        if given and not dates:
            yield (key,), "needs both start and period, such as `start: 2026-01-05` and `period: week`."
        elif given and given != getattr(dates, key):
            yield (
                (key,),
                f"is {given}, and the history gives {getattr(dates, key)}. Leave it out, or set history.{key}.",
            )
    has_no_calendar = not dates and not spec.start and not spec.period
    owners: dict[Key, ScenarioSpec | MachineSpec] = {(): spec}
    owners |= {("machines", name): machine for name, machine in spec.machines.items()}
    for owner, own in owners.items():
        for key in ("working_days", "closed"):
            if getattr(own, key) and has_no_calendar:
                yield (*owner, key), f"{NO_DATES}."
        yield from _backwards((*owner, "closed"), own.closed)
    for name, item in spec.items.items():
        for index, row in enumerate(item.all_suppliers.values()):
            place: Key = ("suppliers", index) if item.suppliers else ("supplier",)
            if row.working_days and has_no_calendar:
                yield ("items", name, *place, "working_days"), f"{NO_DATES}."


def _backwards(key: Key, stretches: Sequence[Closure]) -> Faults:
    for index, stretch in enumerate(stretches):
        if stretch.to < stretch.first:
            yield (*key, index), f"ends on {stretch.to}, before it begins on {stretch.first}. Swap them."


def _ignored(spec: ScenarioSpec) -> Faults:
    rows = spec.history.ignore if spec.history else []
    yield from _backwards(("history", "ignore"), rows)
    for index, row in enumerate(rows):
        if row.item and row.item not in spec.items:
            what = f"is {quoted(row.item)}, which is not an item.{suggestion(row.item, spec.items)}"
            yield ("history", "ignore", index, "item"), what


def _row(scenario: Scenario, row: Dated, is_open_order: bool) -> Faults:
    dates = scenario.dates
    period = scenario.period_of(row)
    if isinstance(row, Order) and row.hour is not None:
        yield from misplaced_hour(row)
    elif not row.date and not row.period:
        yield (), "has neither a period nor a date. Add one."
    elif row.date and not dates:
        yield ("date",), f"{NO_DATES}, or give the row a period."
    elif row.period not in (None, period):
        yield ("date",), f"is {row.date}, which is not in period {row.period}. Keep one of the two."
    elif period < 1 and dates and is_open_order and not scenario.history:
        yield ("date",), f"is {row.date}, before the run starts on {dates.start}. If it is overdue, give it that date."


def misplaced_hour(row: Order) -> Faults:
    if row.date or row.period:
        yield ("hour",), f"takes the place of {'date' if row.date else 'period'}. Keep one of the two."


def price_of_lateness(spec: ScenarioSpec, item: str, row: Dated) -> Faults:
    is_priced = isinstance(row, Order) and row.backlog_cost is not None
    if is_priced and item in spec.items and spec.items[item].lost_sale_cost is not None:
        yield ("backlog_cost",), f"is for an order that waits, and {item} has a lost_sale_cost. Keep one of the two."


def _outages(scenario: Scenario, machine: str) -> Faults:
    rows = scenario.spec.machines[machine].outages
    clock = scenario.clock(machine)
    all_fit = True
    for index, row in enumerate(rows):
        if any(row.name == other.name for other in rows[:index]):
            yield (index, "name"), f"repeats {quoted(row.name)}. Give each outage its own name."
        if is_dated(row) and not scenario.dates:
            yield (index,), f"{NO_DATES}, or give its window in hours."
            all_fit = False
            continue
        outage = clock.window(row)
        if not clock.why_left_out(row) and outage.earliest + row.hours > outage.latest + 1e-9:
            window = f"its window from hour {outage.earliest:g} to {outage.latest:g}"
            if isinstance(row.earliest, date):
                window += f" ({row.earliest} to {row.latest})"
            yield (index, "hours"), f"({row.hours:g}) is longer than {window}. Widen the window."
            all_fit = False
    if all_fit and not have_an_order(clock.outages()):
        yield (), "cannot all take place inside their windows, one after another. Widen a window."
