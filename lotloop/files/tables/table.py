"""One of a scenario's tables: its rows as records, and where in the document they go."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

from lotloop.errors import InputError, Where, listed, quoted, suggestion
from lotloop.files.document.values import TO_FILL_IN, Document, Key, dotted, parse
from lotloop.files.sheets.dates import ORDERS, UNITS, readings
from lotloop.files.sheets.grid import Cell, Grid, as_text, key_of
from lotloop.files.sheets.numbers import clock_hours, parse_numbers
from lotloop.files.sheets.totals import is_totals
from lotloop.files.tables.titles import mistaken_for_ours
from lotloop_simulator.scenario.schema import TableSpec

REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
TEXT = {"item", "machine", "component", "from", "to", "attribute", "name", "availability", "forecast", "initial_setup"}
TEXT |= {"idle", "combine_changeovers", "demand.distribution", "forecast.method", "description", "unit", "whole_units"}
TEXT |= {"date", "reason", "working_days", "closed"}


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

    def records(
        self, needed: Collection[str], optional: Collection[str], found: tuple[int, list[str]] | None = None
    ) -> list[Record]:
        """The rows, by the keys that their columns stand for."""
        found = (
            found
            or self.header(*needed)
            or self.grid.header(lambda titles: bool(set(needed) & set(map(key_of, titles))))
        )
        if not found or not set(needed) <= set(map(key_of, found[1])):
            where = self.grid.at(found[0]) if found else self.grid.where
            raise InputError(where.says(f"the header must have the columns {listed(needed)}."))
        keys = [key_of(title) if not _is_attribute(title) else title.casefold() for title in found[1]]
        for column, key in enumerate(keys):
            if key == "description" and key not in optional:
                keys[column] = "note"
            elif (
                key and key not in (*needed, *optional, *REMARKS) and not (_is_attribute(key) and "demand" in optional)
            ):
                self._not_a_key(
                    self.grid.at(found[0], column), found[1][column], [k for k in (*needed, *optional) if k not in keys]
                )
                keys[column] = "note"
        return self.with_dates(self.cells(found, keys, needed, lambda key: key in TEXT or _is_attribute(key)), ["date"])

    def with_dates(self, records: list[Record], keys: Collection[str]) -> list[Record]:
        """These keys' text as dates, all read in the one way that fits them."""
        texts = {record[key].value: record[key].where for record in records for key in keys if key in record}
        found = {text: readings(text) for text in texts}
        ways = [way for way in (*ORDERS, *UNITS) if all(way in own for own in found.values())]
        for text, where in texts.items():
            if not found[text]:
                raise InputError(where.says(f"{quoted(text)} is not a date. Write it like 2026-03-31."))
            if len({found[text][way] for way in ways or found[text]}) > 1:
                raise InputError(where.says(f"{quoted(text)} can be read in two ways. Write it like 2026-03-31."))
        for record in records:
            for key in (key for key in keys if key in record):
                own = found[record[key].value]
                record[key] = record[key]._replace(value=own[(ways or [*own])[0]])
        return records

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
                elif text[:1] == "[" and key in ("working_days", "closed"):
                    record[key] = Entry(parse(text, str(where))[0], where)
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
            self.problems.append(
                where.says(f"{quoted(owner[-1 - (owner[2:] == ('supplier',))])} is in row {first.row} too. Keep one.")
            )
            return
        self.section(owner, where)
        for key, entry in record.items():
            self.put((*owner, *key.split(".", 1 if _is_attribute(key) else 2)), entry)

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
        cell = record["machine"].where if "machine" in record else where
        machine = self.machine_of(record, where)
        if machine not in self.names("machines"):
            self.problems.append(
                cell.says(f"{quoted(machine)} is not a machine.{suggestion(machine, self.names('machines'))}")
            )
        elif machine == (self.spec.machine or machine):
            self.append(("machines", machine, kind), record, where)

    def append(self, key: Key, record: Record, where: Where) -> None:
        rows = self.section(key, where, list)
        self.document.places[*key, len(rows)] = where._replace(column=None)
        self.document.places |= {(*key, len(rows), name): entry.where for name, entry in record.items()}
        rows.append({name: entry.value for name, entry in record.items()})


def _is_attribute(title: str) -> bool:
    return title.casefold().startswith("attributes.")
