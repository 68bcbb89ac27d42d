"""One table of records as arrays, under the same titles, dates, numbers and keys as any other table."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotloop.errors import Where, listed, refuse
from lotloop.files.exports.selection import Selection
from lotloop.files.sheets.grid import Cell, as_text
from lotloop.files.sheets.numbers import clock_hours, parse_numbers, readings
from lotloop.files.tables.header import PASSED_OVER, UNKNOWN, Header
from lotloop.files.tables.records import parse_dates
from lotloop.files.tables.rows import without_totals
from lotloop.files.tables.table import Table

Figures = NDArray[np.float64]  # not a number where the cell is empty
Codes = NDArray[np.int64]
CHUNK = 4_000  # rows that are held as text at once
TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d.*")
PLAIN = {mark: re.compile(rf"-?\d{{1,15}}(\{mark}\d+)?") for mark in ".,"}
NO_DATE = -1
QUANTITIES = ("quantity", "scrap", "total")


@dataclass
class Columns:
    """Text is kept as codes into its distinct values, and a date as its ordinal."""

    where: Where
    rows: Codes  # their numbers in the file
    codes: dict[str, Codes]
    texts: dict[str, list[str]]
    figures: dict[str, Figures]
    days: dict[str, Codes]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: NDArray[np.bool_] | Codes) -> Columns:
        return Columns(
            self.where,
            self.rows[chosen],
            {key: own[chosen] for key, own in self.codes.items()},
            self.texts,
            {key: own[chosen] for key, own in self.figures.items()},
            {key: own[chosen] for key, own in self.days.items()},
        )

    def figure(self, key: str) -> Figures:
        return self.figures.get(key, np.full(len(self), np.nan))

    def text(self, key: str) -> list[str]:
        if key not in self.codes:
            return [""] * len(self)
        texts = self.texts[key]
        return [texts[code] for code in self.codes[key].tolist()]

    def has(self, key: str, *values: str) -> NDArray[np.bool_]:
        """For each row, whether its text is one of these."""
        wanted = set(values)
        if key not in self.codes:
            return np.full(len(self), "" in wanted)
        return (
            np.array([text in wanted for text in self.texts[key]], bool)[self.codes[key]]
            if len(self)
            else np.zeros(0, bool)
        )

    def respell(self, key: str, spelt: Callable[[str], str]) -> None:
        """Texts that come to be the same get the same code."""
        distinct: dict[str, int] = {}
        codes = [distinct.setdefault(spelt(text), len(distinct)) for text in self.texts[key]]
        self.codes[key], self.texts[key] = np.array(codes, int)[self.codes[key]], list(distinct)

    def combinations(self, *keys: str) -> tuple[list[tuple[str, ...]], Codes]:
        """Return the distinct combinations of these columns' texts, and which of them each row has."""
        joint = np.zeros(len(self), int)
        for key in (key for key in keys if key in self.codes):
            joint = np.unique(joint * len(self.texts[key]) + self.codes[key], return_inverse=True)[1]
        _, firsts, codes = np.unique(joint, return_index=True, return_inverse=True)
        return list(zip(*(self[firsts].text(key) for key in keys))), codes

    def put(self, key: str, texts: list[str], codes: Codes) -> None:
        """Give each row the text that its code picks."""
        self.codes[key], self.texts = codes, self.texts | {key: texts}
        self.respell(key, str)

    def repeats(self) -> NDArray[np.bool_]:
        """For each row, whether it is the same as the one before in every column that is read."""
        columns = (*self.codes.values(), *self.days.values(), *map(np.nan_to_num, self.figures.values()))
        return np.all([np.diff(column, prepend=-1) == 0 for column in columns], axis=0)

    def says(self, chosen: NDArray[np.bool_] | Codes, text: str) -> list[str]:
        """Of these rows, if there are any: at the first, and naming a few more."""
        rows = np.sort(self.rows[chosen])
        if not len(rows):
            return []
        more = f" So in {len(rows) - 1:,} more: {listed(map(str, rows[1:6].tolist()), 5)}{', ...' * (len(rows) > 6)}."
        return [self.where._replace(row=int(rows[0])).says(text + more * (len(rows) > 1))]


def read_columns(table: Table, header: Header, dates: Sequence[str], texts: Sequence[str]) -> Columns:
    """Every other column that has a key holds numbers."""
    places = {key: column for column, key in enumerate(header.keys) if key not in ("", UNKNOWN, PASSED_OVER)}
    selection = Selection(table.export, header.row, header.titles)
    every = table.grid.body(header.row, header.titles, table.problems, table.document.notices)
    body = iter(selection.of(without_totals(table, every)))
    numbers = _Numbers(table, header)
    distinct: dict[str, dict[Cell, int]] = {key: {} for key in places if key in dates or key in texts}
    parts: dict[str, list[NDArray[Any]]] = {key: [] for key in (*places, "")}
    while chunk := list(islice(body, CHUNK)):
        rows = [number for number, _ in chunk]
        parts[""].append(np.array(rows))
        for key, column in places.items():
            cells = [own[column] for _, own in chunk]
            if key in distinct:
                known = distinct[key]
                cells = _days(cells) if key in dates else cells
                parts[key].append(np.array([known.setdefault(cell, len(known)) for cell in cells]))
            else:
                parts[key].append(numbers.of(cells, rows, column))
    whole = {key: np.concatenate(own or [np.zeros(0, int)]) for key, own in parts.items()}
    found = Columns(table.grid.where, whole[""], {}, {}, {}, {})
    for key, column in places.items():
        if key in dates:
            found.days[key] = _ordinals(table, header, column, list(distinct[key]), whole[key], found.rows)
        elif key in texts:
            found.codes[key], found.texts[key] = whole[key], list(map(as_text, distinct[key]))
            found.respell(key, str.strip)
        else:
            found.figures[key] = whole[key].astype(float)
    refuse(table.problems)
    return found


def _days(cells: list[Cell]) -> list[Cell]:
    """Without the time of day, which would make every one distinct."""
    days = {cell: TIME_OF_DAY.sub("", as_text(cell)) for cell in set(cells)}
    return [days[cell] for cell in cells]


def _ordinals(table: Table, header: Header, column: int, cells: list[Cell], codes: Codes, rows: Codes) -> Codes:
    firsts = rows[np.unique(codes, return_index=True)[1]].tolist()
    title = header.titles[column]
    places = {cell: table.grid.at(row, column, title) for cell, row in zip(cells, firsts) if cell}
    days: dict[Cell, date] = parse_dates(table, places, title)[0] if places else {}
    return np.array([days[cell].toordinal() if cell else NO_DATE for cell in cells], int)[codes]


class _Numbers:
    """Plain ones are read at once. Any other goes through the rules for all tables."""

    def __init__(self, table: Table, header: Header) -> None:
        self.table, self.header = table, header
        self.decimal: str | None = table.spec.decimal

    def of(self, cells: list[Cell], rows: list[int], column: int) -> Figures:
        self.decimal = self.decimal or self._mark(cells)
        if self.decimal == "point":
            try:
                found = np.array([float(cell) if cell != "" else np.nan for cell in cells])  # type: ignore[arg-type]
                if np.isfinite(found).sum() + cells.count("") == len(cells):
                    return found
            except (TypeError, ValueError):
                pass
        mark, values = "," if self.decimal == "comma" else ".", dict[Cell, float]()
        others: dict[Cell, Where] = {}
        for cell, row in zip(cells, rows):
            if cell in values or cell in others:
                continue
            text = as_text(cell)
            if isinstance(cell, float) or text.isdecimal() or (self.decimal and PLAIN[mark].fullmatch(text)):
                values[cell] = cell if isinstance(cell, float) else float(text.replace(",", "."))
            elif text in ("", "-", "–") or clock_hours(text) is not None:
                values[cell] = np.nan if (hours := clock_hours(text)) is None else hours
            else:
                others[cell] = self.table.grid.at(row, column, self.header.titles[column])
        table = self.table
        values |= parse_numbers(others, table.grid, self.decimal, table.export.key("decimal"), table.problems)
        return np.array([values.get(cell, np.nan) for cell in cells])

    def _mark(self, cells: list[Cell]) -> str | None:
        """Where the first cells settle it."""
        texts = {cell for cell in cells[:2000] if isinstance(cell, str)}
        marks = {next(iter(found)) for text in texts if len(found := readings(text)) == 1}
        if len(marks) == 1:
            return "comma" if "," in marks else "point"
        return "point" if not marks and self.table.grid.delimiter == "," and not any("," in t for t in texts) else None
