"""Tables whose rows have dates: open orders, firm orders and closures."""

from __future__ import annotations

from lotloop.errors import InputError
from lotloop.files.document.validate import validated
from lotloop.files.tables.table import Entry, Table
from lotloop_simulator.scenario.calendar import Dates
from lotloop_simulator.scenario.values import Day, Section, Unit


class CalendarSpec(Section):
    start: Day
    period: Unit


def dated_rows(kind: str, table: Table) -> None:
    named = [] if table.spec.item else ["item"]
    for record in table.records([*named, "quantity"], ["item", "period", "date"]):
        item = record.pop("item", Entry(table.spec.item, record["quantity"].where))
        if item.value == (table.spec.item or item.value) and table.is_item(item):
            table.append(("items", item.value, kind), record, item.where)


def closed(table: Table) -> None:
    """Days, or stretches from one to another. A row that names no machine closes the plant."""
    header = table.grid.header(lambda titles: bool({"date", "from"} & {title.casefold() for title in titles}))
    if header is None:
        raise InputError(table.grid.where.says("the header must have a column called date, or two called from and to."))
    records = table.records([], ["machine", "date", "from", "to", "name", "reason"], header)
    for record in table.with_dates(records, ["from", "to"]):
        if not (first := record.get("from") or record.get("date")):
            table.problems += [
                entry.where.says("this row has no date. Fill it in.") for entry in [*record.values()][:1]
            ]
        elif "machine" in record or table.spec.machine:
            own = {"machine": record["machine"]} if "machine" in record else {}
            table.add_row("closed", own | {"from": first, "to": record.get("to", first)}, first.where)
        else:
            table.append(("closed",), {"from": first, "to": record.get("to", first)}, first.where)


def period_of(table: Table, day: Entry) -> Entry:
    given = {key: table.document.data.get(key) for key in ("start", "period")}
    if not all(given.values()):
        hint = "Add start and period at the top of the scenario, or read the file as its `history`."
        raise InputError(day.where.says(f"the period of a date is not known. {hint}"))
    spec = validated(CalendarSpec, given, table.document)
    if (period := Dates(spec.start, spec.period).period_of(day.value)) < 1:
        raise InputError(day.where.says(f"{day.value} is before the run starts on {spec.start}. Leave the row out."))
    return Entry(float(period), day.where)
