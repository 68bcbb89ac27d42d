"""What each machine makes: at a rate, or in the times of an ERP's routing."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import replace

from lotloop.errors import InputError, Where, quoted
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
    ["machine", "operation", *flat_keys(RecipeSpec)],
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
    """Read a row for each item that a machine makes. An item with several operations gets them as its routing."""
    is_timed = "run_time" in table.spec.columns or not _has_rates(table)
    routing = find_header(table, ROUTINGS) if is_timed else None
    by_item: dict[str, list[Record]] = defaultdict(list)
    for record in _routed(table, routing) if routing else _rated(table):
        by_item[record["item"].value].append(record)
    seen: dict[Key, Where] = {}
    for name, records in by_item.items():
        steps = _steps(table, records)
        if len(steps) > 1:
            _put_routing(table, records[0]["item"], steps)
            continue
        for record in records:
            record.pop("operation", None)
            where = record.pop("item").where
            if (machine := table.machine_of(record, where)) == (table.spec.machine or machine):
                table.put_all(("machines", machine, "makes", name), where, record, seen)


def _steps(table: Table, records: list[Record]) -> dict[str, list[Record]]:
    """Return an item's rows by their operation. Numbers give the order if all have one, and else the rows do."""
    steps: dict[str, list[Record]] = defaultdict(list)
    if not any("operation" in record for record in records):
        return steps
    for record in records:
        if "operation" in record:
            steps[re.sub(r"^(\d+)[.,]0+$", r"\1", record["operation"].value)].append(record)  # 20.0 is 20
        else:
            where = record["item"].where._replace(column=None)
            table.problems.append(where.says("this row has no operation, and others of its item have. Fill it in."))
    are_numbered = all(step.replace(".", "", 1).isdecimal() for step in steps)
    return {step: steps[step] for step in sorted(steps, key=float)} if are_numbered else steps


def _put_routing(table: Table, item: Entry, steps: dict[str, list[Record]]) -> None:
    """Give an item its steps. Rows that share an operation are the machines that can do it."""
    if not table.is_item(item):
        return
    key = ("items", item.value, "routing")
    table.put(key, Entry([], item.where._replace(column=None)))
    for place, (step, records) in enumerate(steps.items()):
        first = Entry(step, records[0]["operation"].where)
        table.append(key, {"step": first, "machines": Entry({}, first.where)}, first.where)
        machines = table.section(key, first.where, list)[place]["machines"]
        for record in records:
            where = record.pop("item").where
            del record["operation"]
            machine = table.machine_of(record, where)
            if machine in machines:
                what = f"{quoted(machine)} has operation {step} of {item.value} in an earlier row too"
                table.problems.append(where.says(f"{what}. Keep one, or choose rows with `only` or `except`."))
            machines[machine] = {}
            table.document.places[*key, place, "machines", machine] = where._replace(column=None)
            for name, entry in record.items():
                *section, last = name.split(".", 1)
                (machines[machine].setdefault(section[0], {}) if section else machines[machine])[last] = entry.value
                table.document.places[*key, place, "machines", machine, *section, last] = entry.where


def _has_rates(table: Table) -> bool:
    return _has_column(table, "rate") or _has_column(table, "batch_hours")


def _has_column(table: Table, key: str) -> bool:
    return key in table.spec.columns or bool(table.grid.header(lambda titles: plain(key) in map(plain, titles)))


def _shape_of_rates(table: Table) -> Shape:
    """Return the columns of a table of rates. A row of one for batches needs none, and a process needs no item."""
    shape = RATES
    if table.spec.time_unit or "setup_time" in table.spec.columns:
        shape = replace(shape, usual={**shape.usual, **TIMES})
    if _has_column(table, "batch_hours"):
        shape = replace(shape, needed=["item"], measured="max_batch")
    if table.names("processes") and not _has_column(table, "item"):
        shape = replace(shape, usual={**shape.usual, "item": of_heads("process") + usual_titles.ROUTED_ITEM})
    return shape


def _rated(table: Table) -> list[Record]:
    shape = _shape_of_rates(table)
    header = header_of(table, shape)
    if plain(header.title("item")) == "process":  # a word of Lotloop's own, so a name that is unknown is a fault
        header = replace(header, is_foreign=False)
    records = read_records(table, header, shape)
    refuse_units_without_column(table, header)
    for record, factor in zip(records, unit_factors(table, records)):
        for key in ("rate", "min_rate", "min_lot", "max_lot", "batch_size", "min_batch", "max_batch"):
            scale(record, key, factor)
        scale(record, "unit_cost", 1 / factor)
        if "setup_time" in record:
            record["setup_hours"] = Entry(_hours(table, header, record, "setup_time"), record["setup_time"].where)
    return [
        {key: entry for key, entry in record.items() if key in (*RATES.needed, *RATES.optional) or need_of(key)}
        for record in records
    ]


def _routed(table: Table, header: Header) -> list[Record]:
    """Return the rows of a routing with rates in the place of their times."""
    header = with_head(header)
    if header.title("run_time").endswith("(Operations)"):  # ERPNext times the recipe's whole quantity
        header = header.reading("per", usual_titles.HEAD_QUANTITY)
    if plain(header.title("run_time")).startswith("durationper"):  # frePPLe's fixed part of an operation
        header = header.reading("setup_time", of_heads("duration"))
    records = read_records(table, header, ROUTINGS)
    refuse_versions(table, records, "routing")
    refuse_units_without_column(table, header)
    has_lines = "operation" not in header.keys and plain(header.title("machine")).startswith("line:")
    lines = Counter[str]()
    for record, factor in zip(records, unit_factors(table, records, unit="per_unit")):
        per = figure(table, record["per"]) if "per" in record else 1.0
        hours = _hours(table, header, record, "run_time") / ((per or 1.0) * factor)  # a lot size of 0 means 1
        if "setup_time" in record:
            record["setup_hours"] = Entry(_hours(table, header, record, "setup_time"), record["setup_time"].where)
        record["run_time"] = Entry(hours, record["run_time"].where)
        lines[record["item"].value] += 1
        if has_lines:  # each line of a recipe's operations is a step
            record["operation"] = Entry(str(lines[record["item"].value]), record["item"].where)
    return [_with_rate(table, record) for record in records]


def _with_rate(table: Table, record: Record) -> Record:
    hours, where = record["run_time"]
    if hours <= 0:
        table.problems.append(where.says("the run time must be above zero. Mend it, or leave it out with `except`."))
    own = {
        key: entry for key, entry in record.items() if key in ("item", "operation", *ROUTINGS.optional) or need_of(key)
    }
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
