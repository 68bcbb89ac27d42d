"""The shapes that each of a scenario's tables may have."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from typing import Any

from lotloop.errors import InputError, Where
from lotloop.files.document.validate import keys_at
from lotloop.files.document.values import Key
from lotloop.files.sheets.grid import key_of
from lotloop.files.sheets.totals import is_totals
from lotloop.files.tables.dated import closed, dated_rows, period_of
from lotloop.files.tables.table import REMARKS, Entry, Table
from lotloop.files.tables.titles import period_numbers
from lotloop_simulator import limits
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec, RecipeSpec, SupplierSpec


def _flat(kind: Any, *left_out: str, inside: Key = ()) -> list[str]:
    own = [key for key in keys_at(kind, inside) if key not in left_out]
    return [*own, *(f"{key}.{inner}" for key in own for inner in _flat(kind, inside=(*inside, key)))]


def _things(section: str, column: str, keys: list[str], table: Table) -> None:
    seen: dict[Key, Where] = {}
    for record in table.records([column], keys):
        name = record.pop(column)
        table.put_all((section, name.value), name.where, record, seen)


def _makes(table: Table) -> None:
    seen: dict[Key, Where] = {}
    for record in table.records(["item", "rate"], ["machine", *_flat(RecipeSpec)]):
        item = record.pop("item")
        if (machine := table.machine_of(record, item.where)) == (table.spec.machine or machine):
            table.put_all(("machines", machine, "makes", item.value), item.where, record, seen)


def _components(table: Table) -> None:
    for record in table.records(["item", "component", "quantity"], []):
        if table.is_item(record["item"]) & table.is_item(record["component"]):
            table.put(("items", record["item"].value, "components", record["component"].value), record["quantity"])


def _suppliers(table: Table) -> None:
    seen: dict[Key, Where] = {}
    for record in table.records(["item"], _flat(SupplierSpec)):
        if table.is_item(item := record.pop("item")):
            table.put_all(("items", item.value, "supplier"), item.where, record, seen)


def _outages(table: Table) -> None:
    for record in table.records(["name", "hours", "latest"], ["machine", "earliest"]):
        table.add_row("outages", record, record["name"].where)


def _changeovers(table: Table) -> None:
    attribute = {"attribute": Entry(table.spec.attribute, table.grid.where)} if table.spec.attribute else {}
    if table.header("from", "to"):
        for record in table.records(["from", "to"], ["machine", "attribute", "cost", "hours"]):
            table.add_row("changeovers", attribute | record, record["from"].where)
        return
    header = table.grid.header(lambda titles: len(titles) > 2 and all(titles[1:]))
    if header is None:
        raise InputError(table.grid.where.says("changeovers need the columns from and to, or a from-to matrix."))
    named = [word for word in ("cost", "hours") if word in header[1][0].casefold()]
    if not table.spec.values and len(named) != 1:
        hint = "Write cost or hours in this corner, or set the table's `values`."
        raise InputError(table.grid.at(header[0], 0).says(f"what does the matrix hold? {hint}"))
    measure, machine = table.spec.values or named[0], table.machine_of({}, table.grid.where)
    table.spec = table.spec.model_copy(update={"values": measure})
    rows = (
        table.section(("machines", machine, "changeovers"), table.grid.where, list)
        if machine in table.names("machines")
        else []
    )
    known = {(r.get("attribute"), r.get("from"), r.get("to")): k for k, r in enumerate(rows) if isinstance(r, dict)}
    spelt = {} if attribute else {name.casefold(): name for name in table.names()}
    keys = [
        "\0",
        *(f"={title if title in table.names() else spelt.get(title.casefold(), title)}" for title in header[1][1:]),
    ]
    keys = [
        "note" if key_of(key[1:]) in (*REMARKS, "description") and key[1:] not in table.names() else key for key in keys
    ]
    for record in table.cells(header, keys, ["\0"], lambda key: key == "\0"):
        source = record.pop("\0")
        for key, entry in record.items():
            if key[1:] == source.value and not entry.value:
                continue  # a zero on the diagonal means no changeover, not a free restart
            index = known.get((table.spec.attribute, source.value, key[1:]))
            if index is not None and measure not in rows[index]:
                rows[index][measure], table.document.places["machines", machine, "changeovers", index, measure] = entry
            else:
                target = Entry(key[1:], entry.where._replace(row=header[0]))
                table.add_row("changeovers", attribute | {"from": source, "to": target, measure: entry}, entry.where)


def _figures(field: str, table: Table) -> None:
    """Demand, forecasts or safety stocks by period. A period that has no figure has none."""
    series: dict[str, dict[int, Entry]] = {}
    last = 0
    for item, period, quantity in _figure_cells(table):
        if isinstance(period.value, date):
            period = period_of(table, period)
        if (
            not isinstance(period.value, float)
            or not period.value.is_integer()
            or not 1 <= period.value <= limits.PERIODS
        ):
            table.problems.append(period.where.says("a period is a whole number from 1. For dates, use `history`."))
        elif table.is_item(item):
            last, own = max(last, int(period.value)), series.setdefault(item.value, {})
            if (first := own.setdefault(int(period.value), quantity)) is not quantity:
                what = f"{item.value} has a figure for period {period.value:g} in row {first.where.row} too."
                table.problems.append(quantity.where.says(f"{what} Keep one, or add them up."))
    stated = str(table.document.data.get("periods")).removesuffix(".0")
    last = max(last, min(int(stated), limits.PERIODS) if stated.isdecimal() and _is_long(table) else 0)
    if last * len(series) > limits.ITEM_PERIODS:
        raise InputError(table.grid.where.says(f"items times periods pass the limit of {limits.ITEM_PERIODS:,}."))
    for name, own in series.items():
        values = [own[period].value if period in own else 0.0 for period in range(1, last + 1)]
        table.put(("items", name, field), Entry(values, table.grid.where))
        table.document.places |= {("items", name, field, period - 1): entry.where for period, entry in own.items()}


def _is_long(table: Table) -> bool:
    return bool(table.header("item", "period") or table.header("item", "date"))


def _figure_cells(table: Table) -> Iterator[tuple[Entry, Entry, Entry]]:
    if _is_long(table):
        when = "period" if table.header("item", "period") else "date"
        records = table.records(["item", when, "quantity"], ["date"])
        yield from ((record["item"], record[when], record["quantity"]) for record in records)
        return
    if not (header := table.header("period") or table.header("item") or table.header("date")):
        raise InputError(table.grid.where.says("the header must have a column called period or item, or both."))
    row, titles = header
    down = next(key for key in ("period", "item", "date") if key in map(key_of, titles))
    spelt = {name.casefold(): name for name in table.names()}
    keys = [
        t
        if t in table.names()
        else "note"
        if is_totals([t]) or key_of(t) in (*REMARKS, "description")
        else spelt.get(t.casefold(), t)
        for t in titles
    ]
    keys = ["\0" if key_of(key) == down else key if key in ("", "note") else f"={key}" for key in keys]
    across = [key[1:] for key in keys if key[:1] == "=" and down == "item"]
    periods = period_numbers(across, table.grid.at(row), table.document.notices)
    records = table.cells(header, keys, ["\0"], lambda key: key == "\0" and down != "period")
    for record in table.with_dates(records, ["\0"] * (down == "date")):
        for column, key in ((column, key) for column, key in enumerate(keys) if key[:1] == "="):
            figure, where = record.get(key, Entry(0.0, record["\0"].where)), table.grid.at(row, column)
            if down != "item":
                yield Entry(key[1:], where), record["\0"], figure
            else:
                yield record["\0"], Entry(periods.get(key[1:], key), where), figure


READERS: dict[str, Callable[[Table], None]] = {
    "items": partial(_things, "items", "item", _flat(ItemSpec, "components", "attributes", "receipts", "orders")),
    "machines": partial(_things, "machines", "machine", _flat(MachineSpec, "makes", "changeovers", "outages")),
    "makes": _makes,
    "changeovers": _changeovers,
    "outages": _outages,
    "components": _components,
    "suppliers": _suppliers,
    "receipts": partial(dated_rows, "receipts"),
    "orders": partial(dated_rows, "orders"),
    "closed": closed,
    "safety_stocks": partial(_figures, "safety_stock"),
    "demand": partial(_figures, "demand"),
    "forecasts": partial(_figures, "forecast"),
}
