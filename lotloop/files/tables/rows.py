"""The rows of a table that are to be used, with a notice of every row and column that is not."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from lotloop.errors import InputError, listed, quoted, suggestion
from lotloop.files.document.values import TO_FILL_IN
from lotloop.files.exports import doubts
from lotloop.files.exports.first_lines import FirstLines
from lotloop.files.exports.names import Names
from lotloop.files.exports.selection import Selection
from lotloop.files.exports.titles import is_of_lines
from lotloop.files.sheets.grid import UNCALCULATED, Row, as_text, key_of
from lotloop.files.sheets.totals import is_totals
from lotloop.files.tables.header import PASSED_OVER, UNKNOWN, Header, Shape
from lotloop.files.tables.table import Table
from lotloop.files.tables.titles import mistaken_for_ours

OF_THE_HEAD = ("per", "per_unit", "version")  # keys that are said once where their item is


def rows_to_use(table: Table, header: Header, shape: Shape) -> list[Row]:
    """Further lines have their head filled in, and items their names in the scenario."""
    selection = Selection(table.export, header.row, header.titles)
    unread = [k for k, key in enumerate(header.keys) if key == UNKNOWN and k not in selection.columns]
    statuses = doubts.doubtful_columns(header.titles, header.sample, set(range(len(header.keys))) - set(unread))
    every = table.grid.body(header.row, header.titles, table.problems, table.document.notices)
    rows = list(without_totals(table, every))
    if not rows and not table.grid.where.sheet:  # a workbook may keep an empty sheet as a model
        table.tell(table.grid.where, "there are no rows under the header.")
    marked = [table.grid.at(number) for number, cells in rows if any(TO_FILL_IN in str(cell) for cell in cells)]
    for key in (key for key in shape.said_once if key in header.keys):
        rows = list(_under_their_heads(table, header, shape, key, rows, {*selection.columns, *statuses}))
    rows = list(selection.of(_with_a_line(header, rows)))
    rows = _with_item_names(table, header, rows)
    if header.is_foreign and "item" in header.keys and not shape.lists_items:
        rows = _of_known_items(table, header, rows, may_be_unnamed=not shape.is_grouped)
    _tell_of_columns(table, header, shape, [column for column in unread if column not in statuses])
    table.document.note_guesses(marked)
    values = {column: {as_text(cells[column]) for _, cells in rows} for column in statuses}
    doubts.tell_of(table.export, header.row, header.titles, values)
    return rows


def without_totals(table: Table, rows: Iterable[Row]) -> Iterator[Row]:
    """Only the last row can be one."""
    last = None
    for row in rows:
        if last:
            yield last
        last = row
    if last and is_totals(last[1]) and as_text(last[1][0]) not in table.names():
        table.tell(table.grid.at(last[0]), "this looks like a totals row, and is left out.")
    elif last:
        yield last


def _under_their_heads(
    table: Table, header: Header, shape: Shape, key: str, rows: Iterable[Row], further: Collection[int]
) -> Iterator[Row]:
    column = header.keys.index(key)
    own = [header.keys.index(other) for other in shape.needed if other != key]
    gaps = sum(not cells[column] for cells in header.sample)
    is_sure = shape.is_grouped or gaps > max(1, len(header.sample) / 5)
    if key == "item" and header.is_foreign and not shape.is_grouped:
        return iter(rows)  # such a line is for freight or text, and not for the item above
    wanted = {column, *further, *(k for k, other in enumerate(header.keys) if other in OF_THE_HEAD)}
    return FirstLines(header.titles, header.sample, column, own, is_sure).filled(rows, wanted, table.export)


def _with_a_line(header: Header, rows: Iterable[Row]) -> Iterable[Row]:
    """An export of documents has further rows for their other lists, such as a recipe's operations."""
    read = (k for k, key in enumerate(header.keys) if key not in ("", UNKNOWN, PASSED_OVER))
    of_lines = [column for column in read if is_of_lines(header.titles[column])]
    return (row for row in rows if not of_lines or any(as_text(row[1][column]) for column in of_lines))


def _with_item_names(table: Table, header: Header, rows: list[Row]) -> list[Row]:
    names = Names(table.items_and_processes)
    named = [column for column, key in enumerate(header.keys) if key in ("item", "component")]
    return [
        (number, [names.find(as_text(cell)) or cell if column in named else cell for column, cell in enumerate(cells)])
        for number, cells in rows
    ]


def _of_known_items(table: Table, header: Header, rows: list[Row], may_be_unnamed: bool) -> list[Row]:
    """Another system's table has the items of the whole firm, and lines for freight or text."""
    column = header.keys.index("item")
    kept: list[Row] = []
    others: set[str] = set()
    unnamed: list[str] = []
    for number, cells in rows:
        label = as_text(cells[column])
        if label in table.items_and_processes or label == UNCALCULATED or not (label or may_be_unnamed):
            kept.append((number, cells))
        elif label:
            others.add(label)
        else:
            unnamed.append(str(number))
    if unnamed:
        table.tell(table.grid.where, f"rows left out, as they name no item: {listed(unnamed, 6)}.")
    if others and not kept:
        labels = listed(map(quoted, sorted(others)), 3)
        what = f"{quoted(header.title('item'))} names none of the scenario's items: {labels}."
        hint = suggestion(min(others), table.names())
        raise InputError(table.grid.at(header.row).says(f"{what}{hint} Or set {table.export.key('columns.item')}."))
    if others:
        table.tell(table.grid.where, f"items that the scenario does not list are ignored: {listed(sorted(others), 4)}.")
    return kept


def _tell_of_columns(table: Table, header: Header, shape: Shape, unread: Collection[int]) -> None:
    renamed = [
        f"{quoted(title)} as {key}"
        for title, key in zip(header.titles, header.keys)
        if key in shape.keys and key_of(title) not in (key, "process") and key not in map(key_of, table.spec.columns)
    ]
    if renamed:
        table.tell(table.grid.where, f"columns that are known by their titles: {listed(renamed, 12)}.")
    if header.is_foreign:
        if unread:
            titles = (quoted(header.titles[column]) for column in unread)
            table.tell(table.grid.where, f"columns that are not read: {listed(titles, 12)}.")
        return
    missing = [key for key in (*shape.needed, *shape.optional) if key not in header.keys]
    for column in unread:
        where = table.grid.at(header.row, column)
        if fault := mistaken_for_ours(header.titles[column], missing):
            table.problems.append(where.says(fault))
        else:
            table.tell(where, f"{quoted(header.titles[column])} is not one of Lotloop's columns, and is not read.")
