"""One of a scenario's tables, and how what it holds is put into the document."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from lotloop.errors import InputError, Where, quoted, suggestion
from lotloop.files.document.values import Document, Key, dotted
from lotloop.files.exports.export import Export
from lotloop.files.sheets.grid import Grid
from lotloop_simulator.scenario.sources import TableSpec


class Entry(NamedTuple):
    """A cell's value, and its place."""

    value: Any
    where: Where


Record = dict[str, Entry]


@dataclass
class Table:
    """A table that is being read into a document."""

    document: Document
    grid: Grid
    spec: TableSpec
    problems: list[str]

    @property
    def export(self) -> Export:
        return Export(self.grid, self.spec, self.problems, self.document.notices)

    @property
    def period(self) -> str | None:
        """Day, week or month, if the scenario says."""
        history = self.document.data.get("history")
        given = history.get("period") if isinstance(history, dict) else self.document.data.get("period")
        return next((unit for unit in ("day", "week", "month") if unit == str(given).strip().casefold()), None)

    def tell(self, where: Where, notice: str) -> None:
        self.document.notices.append(where.says(notice))

    def names(self, section: str = "items") -> Collection[str]:
        found = self.document.data.get(section)
        return found if isinstance(found, dict) else ()

    @cached_property
    def items_and_processes(self) -> Collection[str]:
        return dict.fromkeys((*self.names(), *self.names("processes")))

    @cached_property
    def sites(self) -> Collection[str]:
        """Return the sites that the document's items and machines have named before this table."""
        machines = self.document.data.get("machines")
        rows = [row for row in machines.values() if isinstance(row, dict)] if isinstance(machines, dict) else []
        of_items = (self.given(name, "sites") for name in self.names())
        named = [site for sites in of_items if isinstance(sites, dict) for site in sites]
        return dict.fromkeys(str(site) for site in (*named, *(row.get("site") for row in rows)) if site is not None)

    def stock_key(self, record: Record) -> Key:
        """Return the key of the record's item, at its site if it names one."""
        key = ("items", record["item"].value)
        return (*key, "sites", record["site"].value) if "site" in record else key

    def given(self, item: str, key: str) -> Any:
        """What the document has so far under one of an item's keys."""
        items = self.document.data.get("items")
        own = items.get(item) if isinstance(items, dict) else None
        return own.get(key) if isinstance(own, dict) else None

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
            name = owner[1] if owner[0] == "items" else owner[-1]
            mend = "Keep one, or choose rows with `only` or `except`."
            self.problems.append(where.says(f"{quoted(name)} is in row {first.row} too. {mend}"))
            return
        self.section(owner, where)
        for key, entry in record.items():
            self.put((*owner, *key.split(".", 1 if is_attribute(key) or need_of(key) else 2)), entry)

    def machine_of(self, record: Record, where: Where) -> str:
        name = record.pop("machine").value if "machine" in record else self.spec.machine
        if name is None and len(self.names("machines")) != 1:
            raise InputError(where.says("which machine is this for? Add a column or a key called machine."))
        return str(name or next(iter(self.names("machines"))))

    def is_item(self, entry: Entry) -> bool:
        return self.is_one_of(entry, self.names(), "an item")

    def is_one_of(self, entry: Entry, known: Collection[str], what: str) -> bool:
        """Return whether a cell holds one of these names. If it does not, that is a fault."""
        if entry.value not in known:
            hint = suggestion(entry.value, known)
            self.problems.append(entry.where.says(f"{quoted(entry.value)} is not {what}.{hint}"))
        return entry.value in known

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
        self.document.places |= {(*key, len(rows), *name.split(".", 1)): entry.where for name, entry in record.items()}
        row: dict[str, Any] = {}
        for name, entry in record.items():
            section, _, inner = name.partition(".")
            (row.setdefault(section, {}) if inner else row)[inner or name] = entry.value
        rows.append(row)


def is_attribute(title: str) -> bool:
    """Whether the title is that of one of an item's attributes."""
    return title.casefold().startswith("attributes.")


def need_of(title: str) -> str | None:
    """The key of a column such as needs.crew, in which the resource's name stays as it is written."""
    kind, _, resource = title.partition(".")
    kind = kind.strip().casefold().replace(" ", "_")
    return f"{kind}.{resource.strip()}" if kind in ("needs", "setup_needs") and resource.strip() else None
