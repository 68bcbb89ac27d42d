"""The tables of `records`, each with only the rows that are of this plant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from lotloop.errors import InputError, Where, listed, quoted, refuse, suggestion
from lotloop.files.document.python_data import grid_of
from lotloop.files.document.values import Document
from lotloop.files.exports import usual_titles
from lotloop.files.exports.names import NamesInAnyCase, folded
from lotloop.files.exports.titles import anywhere, of_heads
from lotloop.files.exports.units import Use, factors
from lotloop.files.history.reading import without_garbage_collection
from lotloop.files.previous import Previous, read_previous
from lotloop.files.records.columns import NO_DATE, QUANTITIES, Columns, read_columns
from lotloop.files.records.naming import name_stock_points, with_processes
from lotloop.files.records.stated_days import StatedDays, stated_days
from lotloop.files.scenario import Scenario
from lotloop.files.sheets.grid import Grid, Row
from lotloop.files.sheets.paths import file_in
from lotloop.files.tables.header import UNKNOWN, Shape, header_of
from lotloop.files.tables.kinds.today import MACHINE
from lotloop.files.tables.table import Table
from lotloop_simulator import limits
from lotloop_simulator.scenario.records import RecordsSource, RecordsSpec

ITEM = usual_titles.ITEM + usual_titles.NUMBER
DAY = anywhere("date, datum, record date, production date, day") + usual_titles.POSTING_DATE
GOOD = (
    anywhere("good, good quantity, good qty, yield, lmnga, gutmenge, qty produced, output quantity")
    + usual_titles.QUANTITY
)
SCRAP = anywhere("scrap, scrap quantity, scrap qty, rejects, rejected, xmnga, ausschuss")
ARRIVED = anywhere("arrived, received on, receipt date, arrival date") + DAY
OF_A_RUN = ["kind", "lot", "start", "end"]  # so that a run's own operations.csv can be read
SHAPES = {
    "production": Shape(
        ["date", "machine", "item", "quantity"],
        ["scrap", "total", "hours", "setup_hours", "tool", "step", "process", "ends_lot", *OF_A_RUN],
        {"date": DAY, "machine": MACHINE, "item": ITEM, "quantity": GOOD, "scrap": SCRAP}
        | {"hours": of_heads("hours, run hours, running hours"), "setup_hours": of_heads("setup hours")},
        measured="quantity",
        by_site=True,
    ),
    "stops": Shape(
        ["date", "machine"],
        ["hours", *OF_A_RUN],
        {"date": DAY, "machine": MACHINE, "hours": of_heads("hours, duration, downtime, down hours")},
    ),
    "deliveries": Shape(
        ["item", "ordered", "arrived", "quantity"],
        ["supplier"],
        {
            "item": ITEM,
            "ordered": anywhere("ordered, order date, ordered on, document date, bedat, bestelldatum"),
            "arrived": ARRIVED,
            "quantity": usual_titles.QUANTITY,
        },
        measured="quantity",
        by_site=True,
    ),
    "transfers": Shape(
        ["item", "from", "to", "sent", "arrived", "quantity"],
        usual={"item": ITEM, "sent": anywhere("sent, sent on"), "arrived": ARRIVED, "quantity": usual_titles.QUANTITY},
        measured="quantity",
    ),
    "disposals": Shape(
        ["date", "item", "quantity"],
        usual={"date": DAY, "item": ITEM, "quantity": usual_titles.QUANTITY},
        measured="quantity",
        by_site=True,
    ),
    "stock": Shape(
        ["date", "item", "quantity"],
        usual={
            "date": DAY,
            "item": ITEM,
            "quantity": of_heads("counted") + usual_titles.ON_HAND + usual_titles.QUANTITY,
        },
        measured="quantity",
        by_site=True,
    ),
    "plans": Shape(
        ["date", "item", "quantity"],
        ["made_on", "made_in", "machine", "step", "process", "setups"],
        {"made_on": of_heads("made on, published, run date"), "date": usual_titles.DUE_DATE, "item": ITEM}
        | {"quantity": usual_titles.QUANTITY, "machine": MACHINE},
        measured="quantity",
        by_site=True,
    ),
}
DATES = ("date", "ordered", "sent", "arrived", "made_on")
TEXTS = ("machine", "item", "kind", "tool", "unit", "step", "process", "site", "supplier", "from", "to")


@dataclass
class Records:
    production: Columns | None = None
    stops: Columns | None = None
    cleans: Columns | None = None  # the production log's rows of that kind, if it tells the kinds of its rows
    deliveries: Columns | None = None
    transfers: Columns | None = None
    disposals: Columns | None = None
    stock: Columns | None = None
    plans: Columns | None = None
    folders: list[Previous] = field(default_factory=list)  # in the place of a table of plans
    notices: list[str] = field(default_factory=list)
    stated_days: dict[str, StatedDays] = field(default_factory=dict)  # by kind of table
    unknown_rows: dict[str, int] = field(default_factory=dict)  # by kind: left out, for a name that is not the plant's


def has_records(scenario: Scenario) -> bool:
    return scenario.spec.records != RecordsSpec()


@without_garbage_collection()
def read_records(scenario: Scenario, kinds: Sequence[str] = tuple(SHAPES)) -> Records:
    if not scenario.dates:
        what = "need to know the dates of periods. Add start and period at the top of the scenario."
        raise InputError(scenario.document.says(("records",), what))
    records = Records()
    for kind in kinds:
        given = getattr(scenario.spec.records, kind)
        folder = file_in(scenario.document.folder, given.file) if isinstance(given, RecordsSource) else None
        if kind == "plans" and folder and folder.is_dir():
            plans = sorted(path.parent for path in folder.glob("*/plan.json"))
            refuse(
                [scenario.document.says(("records", kind), f"names {folder}, in which no folder has a plan.")]
                * (not plans)
            )
            records.folders = sorted((read_previous(scenario, own) for own in plans), key=lambda own: own.made_in)
        elif given:
            setattr(records, kind, _read(scenario, kind, given, records))
            if isinstance(given, RecordsSource):
                records.stated_days[kind] = stated_days(scenario, given)
    return records


def _read(scenario: Scenario, kind: str, given: RecordsSource | list[dict[str, Any]], records: Records) -> Columns:
    known, notices = scenario.document, records.notices
    data = scenario.names_for_a_table()
    document = Document(known.source, known.folder, data, notices=notices, frames=known.frames)
    if isinstance(given, list):
        grid = _typed(known.where(("records", kind)), kind, given)
        source = RecordsSource.model_validate({"file": kind, "decimal": "point"})
    else:
        try:
            grid, source = grid_of(document, given, notices, list(data["items"])), given
        except InputError as error:
            raise InputError(known.says(("records", kind), f"cannot be read. {error}")) from None
    table = Table(document, grid, source, [])
    header = header_of(table, SHAPES[kind])
    if "kind" not in header.keys:
        header = header.without(*OF_A_RUN)
    if (
        unread := [quoted(title) for title, key in zip(header.titles, header.keys) if key == UNKNOWN]
    ) and "kind" not in header.keys:
        table.tell(grid.where, f"columns that are not read: {listed(unread, 8)}.")
    found = read_columns(table, header, DATES, TEXTS)
    if "kind" in found.codes:
        found = found[found.has("kind", "breakdown") == (kind == "stops")]
    if "kind" in found.codes and kind == "production":
        is_clean = found.has("kind", "cleaning")
        records.cleans, found = found[is_clean & found.has("machine", *scenario.machines)], found[~is_clean]
    rows_read = len(found)
    _respell_names(scenario, table, found)
    found = _of_this_plant(table, found, kind, notices)
    records.unknown_rows[kind] = rows_read - len(found)
    _in_own_units(table, found)
    refuse(table.problems)
    if kind in ("production", "plans"):
        found = with_processes(scenario, found, source.site, notices)
    elif kind != "stops":
        name_stock_points(scenario, found, source.site)
    refuse(_faults(found, kind))
    if kind in ("production", "deliveries") and not source.row_hours:  # two shifts may well make the same
        notices += found.says(found.repeats(), "this row is the same as the one before it. Both are booked.")
    if source.row_hours and "hours" not in found.figures:
        found.figures["hours"] = source.row_hours * _share_of_its_shift(found, source.row_hours)
    return _in_order(found, notices) if kind == "production" else found


def _typed(where: Where, kind: str, rows: list[dict[str, Any]]) -> Grid:
    """A row's number is its place in the list."""
    titles = list(dict.fromkeys(key for row in rows for key in row))

    def cells() -> Iterator[Row]:
        yield 0, titles
        for number, row in enumerate(rows, 1):
            yield number, ["" if row.get(title) is None else str(row[title]) for title in titles]

    return Grid(Where(f"{where}, records.{kind}"), cells)


def _of_this_plant(table: Table, found: Columns, kind: str, notices: list[str]) -> Columns:
    work = table.items_and_processes if kind in ("production", "plans") else table.names()
    for key, known in (("machine", table.names("machines")), ("item", work)):
        is_strange = ~found.has(key, *known)
        if key == "item":  # an outage has its own name there
            is_strange &= ~found.has("kind", "outage")
        if key not in found.codes or not is_strange.any():
            continue
        is_empty = found.has(key, "")
        if kind == "plans" and key == "machine":
            is_strange &= ~is_empty
        labels = sorted(set(found[is_strange & ~is_empty].text(key)))
        what = f"{listed(map(quoted, labels), 4)} {'is' if len(labels) == 1 else 'are'} no {key} of this plant"
        hint = suggestion(labels[0], known) if labels else ""
        if not labels and is_strange.all():
            raise InputError(found.where.says(f"no row has its {key}. Fill that column in."))
        if is_strange.all():
            raise InputError(*found.says(is_strange, f"{what}, and no row names one that is.{hint}"))
        notices += found.says(is_strange & ~is_empty, f"{what}, so this row is left out.{hint * ('mean' in hint)}")
        notices += found.says(is_strange & is_empty, f"this row names no {key}, and is left out.")
        found = found[~is_strange]
    return found


def _respell_names(scenario: Scenario, table: Table, rows: Columns) -> None:
    """Spell machines, items and tools as the scenario does. A tool that it does not list keeps its first spelling."""
    spec = scenario.spec
    tools = {folded(label): label for label in reversed(rows.texts.get("tool", []))}
    for name in spec.resources:
        tools.pop(folded(name), None)
    known = {"machine": spec.machines, "tool": [*spec.resources, *tools.values()], "process": table.names("processes")}
    known |= {"item": table.items_and_processes, **dict.fromkeys(("site", "from", "to"), table.sites)}
    for key in known.keys() & rows.texts.keys():
        rows.respell(key, partial(_as_in_the_scenario, NamesInAnyCase(known[key])))


def _as_in_the_scenario(names: NamesInAnyCase, text: str) -> str:
    return names.find(text) or text


def _in_own_units(table: Table, found: Columns) -> None:
    factor = np.full(len(found), -1.0 if table.spec.sign == "negative" else 1.0)
    if "unit" in found.codes and len(found):
        pairs = np.stack([found.codes["item"], found.codes["unit"]])
        distinct, firsts, codes = np.unique(pairs, axis=1, return_index=True, return_inverse=True)
        keys = [(found.texts["item"][item], found.texts["unit"][unit]) for item, unit in distinct.T.tolist()]
        uses = [Use(*key, key[1], table.grid.at(int(found.rows[first]))) for key, first in zip(keys, firsts) if key[1]]
        own = {name: unit for name in table.names() if (unit := table.given(name, "unit"))}
        by_unit = factors(table.export, uses, own)
        factor *= np.array([by_unit.get(key, 1.0) for key in keys])[codes.ravel()]
    for key in found.figures.keys() & QUANTITIES:
        found.figures[key] = found.figures[key] * factor + 0.0


def _faults(found: Columns, kind: str) -> Iterator[str]:
    for key, days in found.days.items():
        if key != "arrived":  # an order may still be open
            yield from found.says(days == NO_DATE, f"this row has no {key}. Fill it in.")
    for key, figures in found.figures.items():
        yield from found.says(
            (figures < 0) | (figures > limits.FIGURE), f"its {key} is below 0, or too large. Correct it."
        )
    needed = "hours" if kind == "stops" and "end" not in found.figures else "quantity" if kind != "stops" else "end"
    if kind == "stops" and needed not in found.figures:
        yield found.where.says("no column has the hours of each stop. Name it, like `columns: {hours: Downtime}`.")
    elif kind != "production":
        yield from found.says(np.isnan(found.figure(needed)), f"this row has no {needed}. Fill it in.")
    for key in found.days.keys() & ("ordered", "sent"):
        arrived = found.days["arrived"]
        is_early = (arrived != NO_DATE) & (arrived < found.days[key])
        yield from found.says(is_early, f"this arrived before it was {key}. Correct it.")
    if kind == "plans" and "made_on" not in found.days and "made_in" not in found.figures:
        yield found.where.says("the header must have a column called made_on, for the day on which each plan was made.")
    yield from found.says(
        found.figure("total") < found.figure("quantity"), "its total is below its good quantity. Correct it."
    )


def _share_of_its_shift(found: Columns, hours: float) -> Any:
    """Where a machine has more rows in a day than that holds, they share it."""
    keys = found.days["date"] * len(found.texts["machine"]) + found.codes["machine"]
    _, codes, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.minimum(1.0, max(24.0, hours) / hours / counts[codes])


def _in_order(found: Columns, notices: list[str]) -> Columns:
    """By machine, and then by date. Rows of one day keep their order, unless the whole log runs backwards."""
    found = found[np.argsort(found.codes["machine"], kind="stable")]
    machines, days = found.codes["machine"], found.days["date"]
    steps = np.diff(days) * (np.diff(machines) == 0)
    if not (steps < 0).any():
        return found
    by_date = found[np.lexsort((days, machines))]
    if (steps > 0).any():
        what = "this row is dated before its machine's row above it. Rows are taken by their dates, but setups may"
        notices += found.says(np.flatnonzero(steps < 0) + 1, f"{what} be miscounted. Export the log in order of time.")
        return by_date
    backwards = found[np.lexsort((-found.rows, days, machines))]
    notices.append(found.where.says("the newest row is first. A day is read the way that has fewer setups."))
    return min(backwards, by_date, key=lambda own: int(np.count_nonzero(np.diff(own.codes["item"]))))
