"""Bills of materials: a row for each component of a parent, or for each material of an operation."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from lotloop.errors import InputError, listed, quoted
from lotloop.files.exports import usual_titles
from lotloop.files.exports.names import Names
from lotloop.files.exports.titles import is_of_lines, of_heads, usual_columns
from lotloop.files.tables.header import Header, Shape, find_header, header_of
from lotloop.files.tables.quantities import figure, in_own_units, scale, unit_factors
from lotloop.files.tables.records import read_records
from lotloop.files.tables.table import Entry, Record, Table

VERSION = of_heads("version, version code, alternative, alternative bom, altbom, stlal, group counter")
DOCUMENT = of_heads("id, external id, reference, code")  # in a flat list, these may name a row and not a recipe
RECIPES = Shape(
    ["item", "component", "quantity"],
    usual={
        "item": usual_titles.PARENT,
        "component": usual_titles.COMPONENT,
        "quantity": usual_titles.COMPONENT_QUANTITY,
        "per": usual_titles.BASE_QUANTITY,
        "unit": usual_titles.COMPONENT_UNIT,
        "per_unit": (),
        "version": VERSION,
    },
    said_once=["item"],
    is_grouped=True,
)
OF_ONE_PARENT = replace(
    RECIPES,
    needed=["component", "quantity"],
    usual={key: titles for key, titles in RECIPES.usual.items() if key != "item"} | {"level": usual_titles.LEVEL},
)
OPERATION_MATERIALS = Shape(
    ["operation", "component", "quantity"],
    usual={"operation": (), "component": of_heads("item")},
    measured="quantity",
    said_once=["operation"],
    is_grouped=True,
)


def components(table: Table) -> None:
    """A row's quantity is for `per` of the parent. Rows for one parent and component add up."""
    parts: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    records = _records(table)
    refuse_versions(table, records, "recipe")
    for record, factor in zip(records, unit_factors(table, records, unit="per_unit")):
        per = figure(table, record["per"], above_zero=True) if "per" in record else 1.0
        if table.is_item(record["item"]) & table.is_item(record["component"]):
            quantity = Entry(figure(table, record["quantity"]) / (per * factor), record["quantity"].where)
            parts[record["item"].value, record["component"].value].append(quantity)
    for (parent, component), own in parts.items():
        total = math.fsum(entry.value for entry in own)
        table.put(("items", parent, "components", component), Entry(total, own[0].where))
    if repeated := sorted(f"{component} in {parent}" for (parent, component), own in parts.items() if len(own) > 1):
        table.tell(table.grid.where, f"the rows of one parent and component add up: {listed(repeated, 4)}.")


def with_head(header: Header) -> Header:
    """In an export of whole recipes, the head names the recipe."""
    return header.reading("version", DOCUMENT) if any(map(is_of_lines, header.titles)) else header


def refuse_versions(table: Table, records: Sequence[Record], what: str) -> None:
    """Two versions of one item's recipe must not be added together."""
    firsts: dict[str, Entry] = {}
    for record in records:
        item = record["item"]
        version = record.get("version", Entry("", item.where))
        first = firsts.setdefault(item.value, version)
        if first.value != version.value:
            which = f"{quoted(first.value)} in row {first.where.row}, and {quoted(version.value)} here"
            mend = "Which one counts? Choose with the table's `only` or `except`."
            raise InputError(version.where.says(f"{item.value} has more than one {what}: {which}. {mend}"))


def _records(table: Table) -> list[Record]:
    explosion = table.grid.header(lambda titles: bool(usual_columns(usual_titles.LEVEL, titles)))
    header = None if explosion and table.spec.item else find_header(table, RECIPES)
    if header is None and table.spec.item:
        return _of_one_parent(table)
    if header is None and not table.spec.columns and (materials := find_header(table, OPERATION_MATERIALS)):
        return _by_operation(table, materials)
    if explosion and not _names_parents(table, header):
        mend = "Set the table's `item` to the parent, or its `columns.item` to a column of parents."
        raise InputError(table.grid.at(explosion[0]).says(f"whose components are these? {mend}"))
    header = _with_base(header or header_of(table, RECIPES))
    return in_own_units(table, header, read_records(table, header, RECIPES), "component")


def _names_parents(table: Table, header: Header | None) -> bool:
    """In SAP's explosion of a recipe, "Item Number" only counts the lines."""
    return header is not None and Names(table.names()).column([header.keys.index("item")], header.sample) is not None


def _with_base(header: Header) -> Header:
    """Beside the quantity and unit of a line, a plain one is that of the parent."""
    if is_of_lines(header.title("quantity")):
        header = with_head(header).reading("per", usual_titles.HEAD_QUANTITY)
    else:
        header = header.reading("unit", usual_titles.UNIT)
    return header.reading("per_unit", usual_titles.HEAD_UNIT) if "per" in header.keys else header


def _of_one_parent(table: Table) -> list[Record]:
    header = _with_base(header_of(table, OF_ONE_PARENT))
    records = read_records(table, header, OF_ONE_PARENT)
    if len({record["level"].value for record in records if "level" in record}) > 1:
        what = (
            f"{quoted(header.title('level'))} shows several levels, and only the first are parts of {table.spec.item}"
        )
        raise InputError(table.grid.at(header.row).says(f"{what}. Choose that level with the table's `only`."))
    parent = {"item": Entry(table.spec.item, table.grid.where)}
    return in_own_units(table, header, [record | parent for record in records], "component")


def _by_operation(table: Table, header: Header) -> list[Record]:
    """As frePPLe has them: what an operation uses is below zero, and what it makes is above."""
    by_operation: dict[str, list[Record]] = defaultdict(list)
    records = read_records(table, header, OPERATION_MATERIALS)
    for record, factor in zip(records, unit_factors(table, records, "component")):
        scale(record, "quantity", factor)
        by_operation[record["operation"].value].append(record)
    found = []
    for name, own in by_operation.items():
        made = [record for record in own if figure(table, record["quantity"]) > 0]
        used = [record for record in own if figure(table, record["quantity"]) < 0]
        if len(made) == 1:
            head = {"item": made[0]["component"], "per": made[0]["quantity"]}
        elif not made and (item := _made_by(name, used, table)):
            head = {"item": Entry(item, own[0]["operation"].where)}
        else:
            what = f"{quoted(name)} needs one row above zero, for the item that it makes, and has {len(made)}"
            mend = "Mend that, or leave it out with the table's `except`."
            table.problems.append(own[0]["operation"].where.says(f"{what}. {mend}"))
            continue
        for record in used:
            scale(record, "quantity", -1)
            found.append(record | head | {"version": record["operation"]})
    return found


def _made_by(operation: str, used: Sequence[Record], table: Table) -> str | None:
    """The longest of the other items that the operation's name holds, as "Assemble chair" does."""
    parts = {record["component"].value for record in used}
    named = [name for name in table.names() if name not in parts and f" {name} " in f" {operation} "]
    if not named:
        return None
    item = max(sorted(named), key=len)
    if item != operation:
        table.tell(table.grid.where, f"{quoted(operation)} has no row above zero, and is taken to make one {item}.")
    return item
