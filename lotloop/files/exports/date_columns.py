"""The dates of a whole table. Which of day and month comes first, and whether 03/2026 is a week, is decided once."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date
from itertools import islice, pairwise
from typing import NamedTuple

from lotloop.errors import InputError, Where, listed, quoted
from lotloop.files.exports.export import Export
from lotloop.files.sheets.calendar_words import unit_in
from lotloop.files.sheets.dates import ANY_YEAR, LATER_EPOCH, ORDERS, REMARK, SERIAL, UNITS, lacks_year, readings
from lotloop.files.sheets.grid import Cell, as_text, uncalculated_or
from lotloop_simulator.scenario.sources import Source

Options = dict[Cell, dict[str, date]]
DAY_AND_MONTH = re.compile(r"\d\d?([/-])\d\d?\1\d{4}\b")
NUMBER_AND_SHORT_YEAR = re.compile(r"(\d\d?\W)(\d\d)")


class Dates(NamedTuple):
    days: dict[Cell, date]
    unit: str | None  # "weeks" or "months", where the cells name those and not days


def not_a_date(cell: Cell, how: str = "") -> str:
    fault = f"{quoted(as_text(cell))} is not a date{how}. Write it like 2026-03-31, 2026-W14 or March 2026."
    return uncalculated_or(cell, fault)


class DateColumn:
    """Each distinct cell, in the order in which they first appear."""

    def __init__(self, cells: Mapping[Cell, Where], export: Export) -> None:
        self.cells = cells
        self.export = export
        self.spec = export.spec

    def parse(self, title: str, period: str | None) -> Dates:
        """Cells that have no date are left out, and told of as problems. `period` is what the user sums by."""
        options = {cell: readings(self._spelt_out(cell)) for cell in self.cells}
        yearless = self._yearless(options)
        options |= {cell: readings(cell, ANY_YEAR) for cell in yearless}
        ways = self._order(options), self._unit(options, title, period)
        if yearless:
            years = _years({cell: day for cell in yearless if (day := _chosen(options[cell], ways))}, self.spec)
            options |= {cell: readings(cell, year) for cell, year in years.items()}
        days = {cell: day for cell, found in options.items() if (day := _chosen(found, ways))}
        if self.export.grid.counts_from_1904:
            days |= {cell: day + LATER_EPOCH for cell, day in days.items() if SERIAL.fullmatch(as_text(cell))}
        named_days = {day for cell, day in days.items() if ways[0] in options[cell]}
        for cell, found in options.items():
            if cell not in days:
                way = f"with the {ways[0].replace('_', ' ')}" if found.keys() & ORDERS else f"in {ways[1]}"
                self._refuse(cell, not_a_date(cell, f" {way}, as the others are" if found else ""))
            elif ways[1] == "months" and "months" in found and any(day.day > 1 for day in named_days):
                self._refuse(cell, f"{quoted(as_text(cell))} is a month among days. If it is their sum, take it out.")
        if marked := [cell for cell in days if REMARK.search(as_text(cell))]:
            which = listed(map(quoted, marked), 4)
            self.export.notices.append(
                self.cells[marked[0]].says(f"dates with a remark count like any other: {which}.")
            )
        return Dates(days, None if named_days else ways[1])

    def _refuse(self, cell: Cell, text: str) -> None:
        self.export.problems.append(self.cells[cell].says(text))

    def _spelt_out(self, cell: Cell) -> Cell:
        """03/26 is as likely a day with no year, so it is a week or a month only where the user says so."""
        short = NUMBER_AND_SHORT_YEAR.fullmatch(as_text(cell)) if self.spec.dates in UNITS else None
        return f"{short[1]}20{short[2]}" if short else cell

    def _yearless(self, options: Options) -> list[Cell]:
        # Jan-06 is a month of 2006 if its neighbours make a run of months, and otherwise a day.
        short = {c: found["months"] for c, found in options.items() if "months" in found and not _has_full_year(c)}
        months = [12 * day.year + day.month for day in short.values()]
        are_days = bool(short) and max(months) - min(months) > min(3 * len(short), 240) and self.spec.dates != "months"
        cells = [c for c, found in options.items() if (are_days and c in short) or (not found and lacks_year(c))]
        if cells and any(found for cell, found in options.items() if cell not in cells):
            return []  # a few cells cut short are faults of those cells
        if cells and self.spec.year is None:
            hint = f"Set {self.export.key('year')} to that of the first date"
            if NUMBER_AND_SHORT_YEAR.fullmatch(as_text(cells[0])):
                hint += f", or if it ends in the year, {self.export.key('dates')} to weeks or months"
            raise InputError(self.cells[cells[0]].says(f"{quoted(as_text(cells[0]))} has no year. {hint}."))
        return cells

    def _order(self, options: Options) -> str:
        votes, unclear = _votes(options, ORDERS)
        if unclear and not votes and not self.spec.dates:
            votes = self._votes_of_other_cells()
        if self.spec.dates in ORDERS or votes:
            return self.spec.dates if self.spec.dates in ORDERS else max(ORDERS, key=votes.count)
        if not all("." in str(cell) for cell in unclear):  # no country puts the month first with dots
            one, other = (f"{day.day} {day:%B}" for day in map(options[unclear[0]].__getitem__, ORDERS))
            what = f"{quoted(unclear[0])} can be read in two ways, as {one} or {other}, and no other date settles it."
            self._refuse(unclear[0], f"{what} Set {self.export.key('dates')} to day_first or month_first.")
        return ORDERS[0]

    def _votes_of_other_cells(self) -> list[str]:
        """A file writes all its dates one way, in other columns and in rows that are left out too."""
        texts = {as_text(cell) for _, cells in islice(self.export.grid.rows(), 5000) for cell in cells}
        votes, _ = _votes({text: readings(text) for text in texts if DAY_AND_MONTH.match(text)}, ORDERS)
        return votes if len(set(votes)) == 1 else []

    def _unit(self, options: Options, title: str, period: str | None) -> str:
        votes, unclear = _votes(options, UNITS)
        if self.spec.dates in UNITS:
            return self.spec.dates
        if not unclear:
            return max(UNITS, key=votes.count)
        if (named := unit_in(title)) in UNITS:
            return named
        first, weeks = unclear[0], [found["weeks"].isocalendar() for found in options.values() if "weeks" in found]
        if len({week.year for week in weeks}) > 1 and max(week.week for week in weeks) <= 13:
            unit = "months"  # a thirteenth is then refused by name
        elif votes or period in ("week", "month"):
            unit = max(UNITS, key=votes.count) if votes else f"{period}s"
        elif re.fullmatch(r"\d{4}-\d\d", as_text(first)):
            unit = "months"  # as ISO 8601 writes them
        else:
            what = f"{quoted(as_text(first))} may be a week or a month, and nothing else in the table settles it."
            raise InputError(self.cells[first].says(f"{what} Set {self.export.key('dates')} to weeks or months."))
        what = f"{quoted(as_text(first))} and its like are read as {unit}."
        self.export.notices.append(
            self.cells[first].says(f"{what} Set {self.export.key('dates')} to weeks or months to say so yourself.")
        )
        return unit


def _has_full_year(cell: Cell) -> bool:
    return bool(re.search(r"\d{4}", as_text(cell))) or not readings(cell, ANY_YEAR).keys() & ORDERS


def _votes(options: Options, pair: tuple[str, str]) -> tuple[list[str], list[Cell]]:
    """The way of each cell that fits only one of two, and the cells that mean something else in each."""
    fits = {cell: {way: found[way] for way in pair if way in found} for cell, found in options.items()}
    unclear = [cell for cell, found in fits.items() if len(set(found.values())) > 1]
    return [way for found in fits.values() if len(found) == 1 for way in found], unclear


def _chosen(found: dict[str, date], ways: tuple[str, str]) -> date | None:
    return found.get(ways[0]) or found.get(ways[1])


def _years(days: dict[Cell, date], spec: Source) -> dict[Cell, int]:
    """Dates that rise to the end of a year and begin again go on into the next."""
    assert spec.year
    order = list(days.values())
    falls = [place for place, (one, following) in enumerate(pairwise(order), 1) if following < one]
    turns = len(falls) == 1 and order[-1] < order[0] and (max(order) - min(order)).days > 300
    return {cell: spec.year + (turns and place >= falls[0]) for place, cell in enumerate(days)}
