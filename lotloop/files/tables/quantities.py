"""A table's quantities under `sign` and `units`."""

from __future__ import annotations

from collections.abc import Sequence

from lotloop.errors import listed
from lotloop.files.exports.units import Use, factors
from lotloop.files.tables.header import Header, ask_for
from lotloop.files.tables.table import Entry, Record, Table


def signed(table: Table, records: Sequence[Record], key: str = "quantity") -> list[Record]:
    """Under `sign`, the rows on its side of zero, with their quantities above zero."""
    if not table.spec.sign:
        return list(records)
    sign = -1 if table.spec.sign == "negative" else 1
    kept = []
    others = []
    for record in records:
        scale(record, key, sign)
        if isinstance(record[key].value, float) and record[key].value < 0:
            others.append(str(record[key].where.row))
        else:
            kept.append(record)
    if others:
        side = "above" if sign < 0 else "below"
        table.tell(table.grid.where, f"rows left out by `sign`, as they are {side} zero: {listed(others, 6)}.")
    return kept


def unit_factors(table: Table, records: Sequence[Record], item: str = "item", unit: str = "unit") -> list[float]:
    """For each record, what its unit is in its item's own."""
    uses: dict[tuple[str, str], Use] = {}
    for record in (record for record in records if unit in record):
        name, (text, where) = record[item].value, record[unit]
        uses.setdefault((name, text), Use(name, text, text, where))
    own = {name: str(given) for name, _ in uses if (given := table.given(name, "unit"))}
    found = factors(table.export, list(uses.values()), own)
    return [found.get((record[item].value, record[unit].value), 1.0) if unit in record else 1.0 for record in records]


def in_own_units(table: Table, header: Header, records: Sequence[Record], item: str = "item") -> list[Record]:
    """The records that count, each with its quantity in its item's own unit and no key for the unit."""
    refuse_units_without_column(table, header)
    kept = signed(table, records)
    for record, factor in zip(kept, unit_factors(table, kept, item)):
        scale(record, "quantity", factor)
        record.pop("unit", None)
    return kept


def refuse_units_without_column(table: Table, header: Header) -> None:
    """`units` must not go unused without a word."""
    if table.spec.units and not {"unit", "per_unit"} & set(header.keys):
        table.problems.append(ask_for(table, header, "unit", "`units` needs a column of units. Leave it out."))


def scale(record: Record, key: str, factor: float) -> None:
    """Multiplies the figure, if the record has one."""
    if key in record and isinstance(record[key].value, float) and factor != 1:
        record[key] = Entry(float(f"{record[key].value * factor:.15g}") + 0.0, record[key].where)


def figure(table: Table, entry: Entry, above_zero: bool = False) -> float:
    """The cell's one number. Anything else is a fault, and counts as 1 meanwhile."""
    if isinstance(entry.value, float) and (entry.value > 0 or not above_zero):
        return entry.value
    if not any(problem.startswith(str(entry.where)) for problem in table.problems[-200:]):
        table.problems.append(entry.where.says(f"this must be one number{' above zero' if above_zero else ''}."))
    return 1.0
