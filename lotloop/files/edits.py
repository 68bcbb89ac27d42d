"""The board's edits among the rows of `today.firm`, and the orders and stops that they add to a scenario."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import as_csv
from lotloop_simulator.scenario.schema import OutageSpec
from lotloop_simulator.scenario.today import EditRow, FirmRow, OrderRow

EDITS_FILE = "firm.csv"  # in the board's folder
ADDITIONS = ("order", "stop")
COLUMNS = (*EditRow.model_fields, "period")


def without_edits(given: Scenario) -> Scenario:
    """Return the scenario from which the plan is made that the edits then change."""
    today = given.spec.today
    if not today.edits:
        return given
    spec = given.spec.model_copy(update={"today": today.model_copy(update={"firm": today.firm_lots})})
    return replace(given, spec=spec)


def with_edit_rows(given: Scenario, rows: Sequence[EditRow]) -> Scenario:
    """Return the scenario with these edits in the place of its own."""

    def edited(spec: Any) -> Any:
        today = spec.today.model_copy(update={"firm": [*spec.today.firm_lots, *rows]})
        return spec.model_copy(update={"today": today})

    return replace(given, spec=edited(given.spec), written=edited(given.written))


def run_hour(scenario: Scenario, moment: date | None, hour: float | None) -> float:
    """Return the hour of the run at which something begins that has a date or else an hour."""
    return scenario.plant_hours.hour_of(moment, at_end=False) if moment else hour or 0.0


def order_of(scenario: Scenario, row: EditRow) -> OrderRow:
    """Return the order that an edit adds. Like a promise, it comes on top of the forecast."""
    item = scenario.stock_point(str(row.item), row.site)
    keys = row.model_dump(include={"id", "customer", "quantity", "date", "hour", "site"})
    return OrderRow(item=item, extra=True, **keys)


def stop_of(scenario: Scenario, row: EditRow) -> OutageSpec:
    """Return the outage that an edit adds, under a name that no other of its machine has."""
    assert row.machine and row.hours
    taken = {outage.name for outage in scenario.spec.machines[row.machine].outages}
    names = (row.id or "stop", *(f"{row.id or 'stop'} {number}" for number in range(2, len(taken) + 2)))
    start = run_hour(scenario, row.date, row.hour)
    name = next(name for name in names if name not in taken)
    return OutageSpec(name=name, hours=row.hours, earliest=start, latest=start + row.hours)


def with_addition(scenario: Scenario, row: EditRow) -> Scenario:
    """Return today's scenario with the order or the stop of an edit. Any other edit leaves it as it is."""
    spec = scenario.spec
    if row.edit == "order":
        order = order_of(scenario, row)
        item = spec.items[order.item].model_copy(update={"orders": [*spec.items[order.item].orders, order]})
        today = spec.today.model_copy(update={"orders": [*spec.today.orders, order]})
        return replace(
            scenario, spec=spec.model_copy(update={"items": spec.items | {order.item: item}, "today": today})
        )
    if row.edit == "stop" and row.machine:
        machine = spec.machines[row.machine]
        machine = machine.model_copy(update={"outages": [*machine.outages, stop_of(scenario, row)]})
        return replace(scenario, spec=spec.model_copy(update={"machines": spec.machines | {row.machine: machine}}))
    return scenario


def firm_table(rows: Sequence[FirmRow | EditRow]) -> str:
    """Return the text of a CSV file that `today.firm` reads as these rows."""

    def cell(row: FirmRow | EditRow, column: str) -> Any:
        value = getattr(row, column, None)
        return f"{value:%Y-%m-%dT%H:%M}" if isinstance(value, datetime) else value

    return as_csv(COLUMNS, ([cell(row, column) for column in COLUMNS] for row in rows))
