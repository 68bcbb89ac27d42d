"""A history's cells as dates and quantities, in each item's own unit and with the sign of demand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from lotloop.errors import InputError, refuse
from lotloop.files.exports.date_columns import DateColumn
from lotloop.files.exports.units import factors
from lotloop.files.history.entries import Entries
from lotloop.files.sheets.grid import Cell
from lotloop.files.sheets.numbers import parse_numbers

MOST_RETURNS = 0.4  # of the lines; with more, they are no returns
FEW_RETURNS = 3


class Dated(NamedTuple):
    """An item's quantities that share their dates."""

    day: date
    ordered: date | None
    quantities: list[float]
    customer: str = ""


class Lines(NamedTuple):
    """All that a history holds, before it is summed."""

    by_item: dict[str, list[Dated]]
    days: dict[Cell, date]  # on which demand falls due, by their cells
    date_unit: str | None  # weeks or months, where the cells name those
    own_units: dict[str, str]  # by item: the unit that the file has and `units` leaves as it is


def parse_lines(entries: Entries, period: str | None, own_units: Mapping[str, str]) -> Lines:
    """Refuses the file if any cell is at fault."""
    export, layout = entries.export, entries.layout
    column = DateColumn(entries.order_dates | entries.dates if entries.order_dates else entries.dates, export)
    days, date_unit = column.parse(layout.titles[layout.date or 0], period)
    values = parse_numbers(entries.quantities, export.grid, export.spec.decimal, "history.decimal", export.problems)
    uses = entries.uses
    if export.spec.units and layout.unit is None and not any(use.unit for use in uses):
        spare = (title for k, title in enumerate(layout.titles) if title and k not in (*layout.labels, *layout.figures))
        export.problems.append(export.grid.at(layout.row).says(export.which("unit", spare)))
    sizes = factors(export, uses, own_units)
    if not (entries.dates or export.problems):
        export.problems.append(export.grid.where.says("there are no rows under the header."))
    refuse(export.problems)

    by_item: dict[str, list[Dated]] = defaultdict(list)
    for key, figures in entries.found.items():
        factor = sizes.get(key, 1.0) * (-1 if export.spec.sign == "negative" else 1)
        for stamp, cells in figures.cells.items():
            quantities = list(map(values.__getitem__, cells))
            if factor != 1:
                quantities = [quantity * factor for quantity in quantities]
            if isinstance(stamp, tuple):
                day, ordered, customer = stamp
                by_item[figures.item].append(Dated(days[day], days.get(ordered), quantities, customer))
            else:
                by_item[figures.item].append(Dated(days[stamp], None, quantities))
    if any(value < 0 for value in values.values()) or export.spec.sign == "negative":
        _refuse_wrong_sign(entries, by_item)
    as_written = {use.item: use.unit for use in reversed(uses) if use.unit and sizes.get(use[:2], 1) == 1}
    return Lines(dict(by_item), {cell: days[cell] for cell in entries.dates}, date_unit, as_written)


def _refuse_wrong_sign(entries: Entries, by_item: Mapping[str, list[Dated]]) -> None:
    quantities = [quantity for own in by_item.values() for dated in own for quantity in dated.quantities if quantity]
    returns = sum(quantity < 0 for quantity in quantities)
    sign, where = entries.export.spec.sign, entries.export.grid.where
    if returns < FEW_RETURNS or returns <= MOST_RETURNS * len(quantities):
        return
    if sign is None:
        raise InputError(
            where.says(
                f"{returns:,} of {len(quantities):,} quantities are below zero, as issues are in a stock ledger. "
                "Are they the demand? Set history.sign to negative, and history.only to leave out what was received. "
                "If they are returns, set history.sign to positive."
            )
        )
    if sign == "negative":
        what = f"history.sign is negative, but {returns:,} of {len(quantities):,} quantities are above zero"
        raise InputError(where.says(f"{what}. Leave it out, or choose the rows that are demand with history.only."))
