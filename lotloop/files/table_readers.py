"""The shapes that each of a scenario's tables may have."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from lotloop.errors import InputError, Where, listed, quoted, suggestion
from lotloop.files.document import TO_FILL_IN, Document, Key, dotted, parse
from lotloop.files.sheets.grid import Cell, Grid, as_text, key_of
from lotloop.files.sheets.numbers import clock_hours, parse_numbers
from lotloop.files.sheets.totals import is_totals
from lotloop.files.table_titles import mistaken_for_ours, period_numbers
from lotloop.files.validate import keys_at
from lotloop_simulator import limits
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec, RecipeSpec, TableSpec

REMARKS = ("description", "note", "notes", "comment", "comments", "remark", "remarks")
TEXT = {"item", "machine", "component", "from", "to", "attribute", "name", "availability", "forecast", "initial_setup"}
TEXT |= {"idle", "combine_changeovers", "demand.distribution", "forecast.method"}


class Entry(NamedTuple):
    value: Any
    where: Where


Record = dict[str, Entry]


@dataclass
class Table:
    document: Document
    grid: Grid
    spec: TableSpec
    problems: list[str]

    def header(self, *needed: str) -> tuple[int, list[str]] | None:
        return self.grid.header(lambda titles: sum(map(bool, titles)) > 1 and set(needed) <= set(map(key_of, titles)))

    def names(self, section: str = "items") -> Collection[str]:
        found = self.document.data.get(section)
        return found if isinstance(found, dict) else ()

    def records(self, needed: Collection[str], optional: Collection[str]) -> list[Record]:
        """The rows, by the keys that their columns stand for."""
        found = self.header(*needed) or self.grid.header(lambda titles: bool(set(needed) & set(map(key_of, titles))))
        if not found or not set(needed) <= set(map(key_of, found[1])):
            where = self.grid.at(found[0]) if found else self.grid.where
            raise InputError(where.says(f"the header must have the columns {listed(needed)}."))
        keys = [key_of(title) if not _is_attribute(title) else title.casefold() for title in found[1]]
        for column, key in enumerate(keys):
            if key and key not in (*needed, *optional, *REMARKS) and not (_is_attribute(key) and "demand" in optional):
                self._not_a_key(
                    self.grid.at(found[0], column), found[1][column], [k for k in (*needed, *optional) if k not in keys]
                )
                keys[column] = "note"
        return self.cells(found, keys, needed, lambda key: key in TEXT or _is_attribute(key))

    def _not_a_key(self, where: Where, title: str, missing: list[str]) -> None:
        if fault := mistaken_for_ours(title, missing):
            self.problems.append(where.says(fault))
        else:
            self.document.notices.append(
                where.says(f"{quoted(title)} is not one of Lotloop's columns, and is not read.")
            )

    def cells(
        self, header: tuple[int, list[str]], keys: list[str], needed: Collection[str], is_text: Callable[[str], bool]
    ) -> list[Record]:
        row, titles = header
        for column, key in enumerate(keys):
            if key and key not in REMARKS and key in keys[:column]:
                self.problems.append(self.grid.at(row, column).says(f"{quoted(titles[column])} is repeated. Keep one."))
        records: list[Record] = []
        numbers: dict[Cell, Where] = {}
        rows = list(self.grid.body(row, titles, self.problems, self.document.notices))
        self.document.note_guesses(
            [self.grid.at(n) for n, cells in rows if any(TO_FILL_IN in str(cell) for cell in cells)]
        )
        for number, cells in rows:
            named = any(as_text(cell) in self.names() for cell in cells[:1])
            if number == rows[-1][0] and is_totals(cells) and not named:
                self.document.notices.append(
                    self.grid.at(number).says("this looks like a totals row, and is left out.")
                )
                continue
            record = {}
            for column, (key, cell) in enumerate(zip(keys, cells)):
                text, where = as_text(cell), self.grid.at(number, column, titles[column])
                if not text and key in needed:
                    self.problems.append(where.says("this cell is empty. Fill it in."))
                elif text and not key:
                    self.problems.append(where.says("this column has no header. Name it, or clear it."))
                elif text and key not in REMARKS and is_text(key):
                    record[key] = Entry(text, where)
                elif (hours := clock_hours(text)) is not None and self._is_hours(key):
                    record[key] = Entry(hours, where)
                elif text[:1] == "[" and key not in REMARKS:
                    record[key] = Entry(parse(text, str(where))[0], where)
                elif text not in ("", "-", "–") and key not in REMARKS:
                    record[key] = Entry((cell,), where)
                    numbers.setdefault(cell, where)
            records += [record] if all(key in record for key in needed) else []
        values = parse_numbers(numbers, self.grid, self.spec.decimal, "the table's `decimal`", self.problems)
        return [
            {
                key: Entry(values.get(v[0], 0.0) if isinstance(v, tuple) else v, where)
                for key, (v, where) in record.items()
            }
            for record in records
        ]

    def _is_hours(self, key: str) -> bool:
        return "hours" in key or key in ("capacity", "earliest", "latest") or self.spec.values == "hours"

    def section(self, key: Key, where: Where, kind: type = dict) -> Any:
        node: Any = self.document.data
        for size, part in enumerate(key, 1):
            wanted = kind if size == len(key) else dict
            if node.get(part) is None:
                node[part] = wanted()
                self.document.places.setdefault(key[:size], where._replace(column=None))
            elif part == "forecast" and isinstance(node[part], str):
                node[part] = {"method": node[part]}
            elif not isinstance(node[part], wanted):
                raise InputError(self._twice(key[:size], where))
            node = node[part]
        return node

    def put(self, key: Key, entry: Entry) -> None:
        node = self.section(key[:-1], entry.where)
        if node.get(key[-1]) is not None:
            self.problems.append(self._twice(key, entry.where))
        node[key[-1]], self.document.places[key] = entry

    def _twice(self, key: Key, where: Where) -> str:
        return where.says(f"{dotted(key)} is given in {self.document.where(key)} too. Keep one.")

    def put_all(self, owner: Key, where: Where, record: Record, seen: dict[Key, Where]) -> None:
        if (first := seen.setdefault(owner, where)) != where:
            self.problems.append(where.says(f"{quoted(owner[-1])} is in row {first.row} too. Keep one."))
            return
        self.section(owner, where)
        for key, entry in record.items():
            self.put((*owner, *key.split(".", 1)), entry)

    def machine_of(self, record: Record, where: Where) -> str:
        name = record.pop("machine").value if "machine" in record else self.spec.machine
        if name is None and len(self.names("machines")) != 1:
            raise InputError(where.says("which machine is this for? Add a column or a key called machine."))
        return str(name or next(iter(self.names("machines"))))

    def is_item(self, entry: Entry) -> bool:
        if entry.value not in self.names():
            self.problems.append(
                entry.where.says(f"{quoted(entry.value)} is not an item.{suggestion(entry.value, self.names())}")
            )
        return entry.value in self.names()

    def add_row(self, kind: str, record: Record, where: Where) -> None:
        machine = self.machine_of(record, where)
        if machine not in self.names("machines"):
            self.problems.append(
                where.says(f"{quoted(machine)} is not a machine.{suggestion(machine, self.names('machines'))}")
            )
        elif machine == (self.spec.machine or machine):
            rows = self.section(key := ("machines", machine, kind), where, list)
            self.document.places[*key, len(rows)] = where._replace(column=None)
            self.document.places |= {(*key, len(rows), name): entry.where for name, entry in record.items()}
            rows.append({name: entry.value for name, entry in record.items()})


def _is_attribute(title: str) -> bool:
    return title.casefold().startswith("attributes.")


def _flat(kind: Any, *left_out: str) -> list[str]:
    own = [key for key in keys_at(kind, ()) if key not in left_out]
    return [*own, *(f"{key}.{inner}" for key in own for inner in keys_at(kind, (key,)))]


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
    keys = ["note" if key_of(key[1:]) in REMARKS and key[1:] not in table.names() else key for key in keys]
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
    """Demand or forecasts by period. A period that has no figure has none."""
    series: dict[str, dict[int, Entry]] = {}
    last = 0
    for item, period, quantity in _figure_cells(table):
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
    last = max(last, min(int(stated), limits.PERIODS) if stated.isdecimal() and table.header("item", "period") else 0)
    if last * len(series) > limits.ITEM_PERIODS:
        raise InputError(table.grid.where.says(f"items times periods pass the limit of {limits.ITEM_PERIODS:,}."))
    for name, own in series.items():
        values = [own[period].value if period in own else 0.0 for period in range(1, last + 1)]
        table.put(("items", name, field), Entry(values, table.grid.where))
        table.document.places |= {("items", name, field, period - 1): entry.where for period, entry in own.items()}


def _figure_cells(table: Table) -> Iterator[tuple[Entry, Entry, Entry]]:
    if table.header("item", "period"):
        yield from ((r["item"], r["period"], r["quantity"]) for r in table.records(["item", "period", "quantity"], []))
        return
    if not (header := table.header("period") or table.header("item")):
        raise InputError(table.grid.where.says("the header must have a column called period or item, or both."))
    row, titles = header
    down = "period" if "period" in map(key_of, titles) else "item"
    spelt = {name.casefold(): name for name in table.names()}
    keys = [
        t if t in table.names() else "note" if is_totals([t]) or key_of(t) in REMARKS else spelt.get(t.casefold(), t)
        for t in titles
    ]
    keys = ["\0" if key_of(key) == down else key if key in ("", "note") else f"={key}" for key in keys]
    across = [key[1:] for key in keys if key[:1] == "=" and down == "item"]
    periods = period_numbers(across, table.grid.at(row), table.document.notices)
    for record in table.cells(header, keys, ["\0"], lambda key: key == "\0" and down == "item"):
        for column, key in ((column, key) for column, key in enumerate(keys) if key[:1] == "="):
            figure, where = record.get(key, Entry(0.0, record["\0"].where)), table.grid.at(row, column)
            if down == "period":
                yield Entry(key[1:], where), record["\0"], figure
            else:
                yield record["\0"], Entry(periods.get(key[1:], key), where), figure


READERS: dict[str, Callable[[Table], None]] = {
    "items": partial(_things, "items", "item", _flat(ItemSpec, "components", "attributes")),
    "machines": partial(_things, "machines", "machine", _flat(MachineSpec, "makes", "changeovers", "outages")),
    "makes": _makes,
    "changeovers": _changeovers,
    "outages": _outages,
    "components": _components,
    "demand": partial(_figures, "demand"),
    "forecasts": partial(_figures, "forecast"),
}
