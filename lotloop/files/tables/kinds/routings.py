"""What each machine makes: at a rate, or in the times of an ERP's routing."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from dataclasses import replace

from lotloop.errors import InputError, Where, listed, quoted
from lotloop.files.document.values import Key
from lotloop.files.exports import usual_titles
from lotloop.files.exports.titles import of_heads, plain
from lotloop.files.tables.header import Header, Shape, find_header, header_of
from lotloop.files.tables.kinds.recipes import VERSION, refuse_versions, with_head
from lotloop.files.tables.kinds.things import flat_keys
from lotloop.files.tables.quantities import figure, refuse_units_without_column, scale, unit_factors
from lotloop.files.tables.records import ClockTime, read_records
from lotloop.files.tables.table import Entry, Record, Table, need_of
from lotloop_simulator.scenario.schema import RecipeSpec

IN_AN_HOUR = {
    **dict.fromkeys("s sec secs second seconds sek".split(), 3600),
    **dict.fromkeys("min mins minute minutes minuten".split(), 60),
    **dict.fromkeys("h hr hrs hour hours hur std stunden".split(), 1),
}


def _timed(titles: tuple[str, ...]) -> tuple[str, ...]:
    """Also with a unit, as in "Setup time (min)"."""
    return tuple(f"{title}{unit}" for title in titles for unit in ("", *IN_AN_HOUR))


TIMES = {
    "setup_time": _timed(usual_titles.SETUP_TIME),
    "setup_time_unit": usual_titles.SETUP_TIME_UNIT,
    "time_unit": usual_titles.TIME_UNIT,
}
RATES = Shape(
    ["item", "rate"],
    ["machine", *flat_keys(RecipeSpec)],
    {"item": usual_titles.ROUTED_ITEM, "machine": of_heads("machine") + usual_titles.WORK_CENTRE},
    measured="rate",
    said_once=["machine"],
)
ROUTINGS = Shape(
    ["item", "run_time"],
    ["machine", *flat_keys(RecipeSpec, "rate")],
    {
        "item": usual_titles.ROUTED_ITEM,
        "machine": usual_titles.WORK_CENTRE,
        "run_time": _timed(usual_titles.RUN_TIME) + of_heads("machine"),  # SAP's title for the machine's time
        "per": usual_titles.ROUTING_QUANTITY,
        "per_unit": usual_titles.BASE_UNIT,
        "operation": usual_titles.OPERATION,
        "version": VERSION,
        **TIMES,
    },
    said_once=["item"],
    is_grouped=True,
)


def makes(table: Table) -> None:
    """A row for each item that a machine makes."""
    is_timed = "run_time" in table.spec.columns or not _has_rates(table)
    routing = find_header(table, ROUTINGS) if is_timed else None
    records = _routed(table, routing) if routing else _rated(table)
    seen: dict[Key, Where] = {}
    for record in records:
        item = record.pop("item")
        if (machine := table.machine_of(record, item.where)) == (table.spec.machine or machine):
            table.put_all(("machines", machine, "makes", item.value), item.where, record, seen)


def _has_rates(table: Table) -> bool:
    return "rate" in table.spec.columns or bool(table.grid.header(lambda titles: "rate" in map(plain, titles)))


def _rated(table: Table) -> list[Record]:
    is_timed = table.spec.time_unit or "setup_time" in table.spec.columns
    shape = replace(RATES, usual={**RATES.usual, **TIMES}) if is_timed else RATES
    header = header_of(table, shape)
    records = read_records(table, header, shape)
    refuse_units_without_column(table, header)
    for record, factor in zip(records, unit_factors(table, records)):
        for key in ("rate", "min_rate", "min_lot", "max_lot", "batch_size"):
            scale(record, key, factor)
        scale(record, "unit_cost", 1 / factor)
        if "setup_time" in record:
            record["setup_hours"] = Entry(_hours(table, header, record, "setup_time"), record["setup_time"].where)
    return [
        {key: entry for key, entry in record.items() if key in (*RATES.needed, *RATES.optional) or need_of(key)}
        for record in records
    ]


def _routed(table: Table, header: Header) -> list[Record]:
    """Lotloop makes an item in one step, so the slowest of its operations stands for them all."""
    header = with_head(header)
    if header.title("run_time").endswith("(Operations)"):  # ERPNext times the recipe's whole quantity
        header = header.reading("per", usual_titles.HEAD_QUANTITY)
    if plain(header.title("run_time")).startswith("durationper"):  # frePPLe's fixed part of an operation
        header = header.reading("setup_time", of_heads("duration"))
    records = read_records(table, header, ROUTINGS)
    refuse_versions(table, records, "routing")
    refuse_units_without_column(table, header)
    by_item: dict[str, list[Record]] = defaultdict(list)
    for record, factor in zip(records, unit_factors(table, records, unit="per_unit")):
        per = figure(table, record["per"]) if "per" in record else 1.0
        hours = _hours(table, header, record, "run_time") / ((per or 1.0) * factor)  # a lot size of 0 means 1
        if "setup_time" in record:
            record["setup_hours"] = Entry(_hours(table, header, record, "setup_time"), record["setup_time"].where)
        record["run_time"] = Entry(hours, record["run_time"].where)
        by_item[record["item"].value].append(record)
    are_steps = "operation" in header.keys or plain(header.title("machine")).startswith("line:")
    found = []
    for own in by_item.values():
        found += _bottleneck(table, own) if are_steps else own
    return [_with_rate(table, record) for record in found]


def _bottleneck(table: Table, steps: list[Record]) -> list[Record]:
    """Steps on one machine add up. Machines that share an operation's name or number are alternatives for it."""
    by_machine: dict[str, list[Record]] = defaultdict(list)
    for step in steps:
        by_machine[step["machine"].value if "machine" in step else ""].append(step)
    joined = {machine: _joined(table, own) for machine, own in sorted(by_machine.items())}
    slowest = max(joined, key=lambda machine: joined[machine]["run_time"].value)

    def operations(machine: str) -> set[str]:
        return {step["operation"].value for step in by_machine[machine] if "operation" in step}

    kept = [m for m in joined if m == slowest or (operations(m) and operations(m) == operations(slowest))]
    if others := [machine for machine in joined if machine not in kept]:
        what = f"{steps[0]['item'].value} is planned on {listed(kept)}, its slowest step, and not on {listed(others)}"
        table.tell(steps[0]["item"].where._replace(column=None), f"{what}. To choose another, set `only` or `except`.")
    return [joined[machine] for machine in kept]


def _joined(table: Table, steps: list[Record]) -> Record:
    joined = dict(steps[0])
    for key in ("run_time", "setup_hours", "setup_cost", "unit_cost"):
        if entries := [step[key] for step in steps if key in step]:
            joined[key] = Entry(math.fsum(figure(table, entry) for entry in entries), entries[0].where)
    return joined


def _with_rate(table: Table, record: Record) -> Record:
    hours, where = record["run_time"]
    if hours <= 0:
        table.problems.append(where.says("the run time must be above zero. Mend it, or leave it out with `except`."))
    own = {key: entry for key, entry in record.items() if key in ("item", *ROUTINGS.optional) or need_of(key)}
    return own | {"rate": Entry(float(f"{1 / hours:.12g}") if hours > 0 else 1.0, where)}


def _hours(table: Table, header: Header, record: Record, key: str) -> float:
    """In the unit that the row gives, or else the title, or else the table's `time_unit`."""
    if isinstance(time := record[key].value, ClockTime):
        return time.hours
    title = header.title(key)
    given = record.get(f"{key}_unit") or record.get("time_unit")
    if given and plain(given.value) not in IN_AN_HOUR:
        raise InputError(
            given.where.says(f"{quoted(given.value)} is not seconds, minutes or hours. Write one of those.")
        )
    in_title = next((word for word in re.findall(r"[a-z]+", title.casefold()) if word in IN_AN_HOUR), None)
    by_custom = "minutes" if plain(header.title("run_time")) in usual_titles.IN_MINUTES else None
    unit = (plain(given.value) if given else None) or in_title or table.spec.time_unit or by_custom
    if unit is None:
        where = table.grid.at(header.row, header.keys.index(key))
        raise InputError(where.says(f"is {quoted(title)} in seconds, minutes or hours? Set the table's `time_unit`."))
    return figure(table, record[key]) / IN_AN_HOUR[unit]
