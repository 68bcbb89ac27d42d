"""Finds a table's header, and which of Lotloop's keys each title stands for."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lotloop.errors import InputError, listed, quoted, suggestion
from lotloop.files.exports.names import Names
from lotloop.files.exports.titles import columns_called, plain, usual_columns
from lotloop.files.exports.units import unit_column
from lotloop.files.sheets.grid import key_of
from lotloop.files.tables.table import Table, is_attribute, need_of

REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
UNKNOWN = "?"  # in place of a key: a column that is not Lotloop's
PASSED_OVER = "#"  # ... and one that needs no notice


@dataclass(frozen=True)
class Shape:
    """The columns that a kind of table may have."""

    needed: Sequence[str]
    optional: Sequence[str] = ()
    usual: Mapping[str, Sequence[str]] = field(default_factory=dict)  # an ERP's titles, for these keys and further ones
    measured: str | None = None  # the key that a column of units goes with
    said_once: Sequence[str] = ()  # the keys that may stand on a group's first line only
    is_grouped: bool = False  # it is usual for them to
    lists_items: bool = False  # its items need not be known already
    by_site: bool = False  # it has a column `site`, in a plant that has sites

    def in_plant_of(self, table: Table) -> Shape:
        """Return the shape with the column for sites, if it can have one."""
        if not self.by_site or "site" in self.keys or not table.sites:
            return self
        return replace(self, optional=[*self.optional, "site"])

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys([*self.usual, *self.needed, *self.optional, *(["unit"] if self.measured else [])]))


@dataclass(frozen=True)
class Header:
    """The titles of a table, each with its key. A column with no title has "" for a key."""

    row: int
    titles: list[str]
    keys: list[str]
    sample: list[list[str]]
    is_foreign: bool = False  # it is in another system's words, and so may hold much that is not for Lotloop

    def title(self, key: str) -> str:
        """Nothing, if no column has the key."""
        return self.titles[self.keys.index(key)] if key in self.keys else ""

    def without(self, *keys: str) -> Header:
        """With the columns of these keys unread."""
        return replace(self, keys=[PASSED_OVER if key in keys else key for key in self.keys])

    def reading(self, key: str, usual: Sequence[str]) -> Header:
        """With a further key, if an unread column has one of these titles."""
        free = [column for column in usual_columns(usual, self.titles) if self.keys[column] == UNKNOWN]
        if key in self.keys or not free:
            return self
        return replace(self, keys=[key if column == free[0] else own for column, own in enumerate(self.keys)])


def find_header(table: Table, shape: Shape) -> Header | None:
    """Return the first row that has the needed columns, under any of their titles."""
    shape = shape.in_plant_of(table)

    def fits(titles: list[str]) -> bool:
        found = _columns(table, shape, titles, [])
        return set(shape.needed) <= found.keys()

    found = table.grid.header(lambda titles: sum(map(bool, titles)) > 1 and fits(titles)) or table.grid.header(fits)
    return _header(table, shape, *found) if found else None


def header_of(table: Table, shape: Shape) -> Header:
    """Where there is none, the error asks for the column that is missing."""
    if header := find_header(table, shape):
        return header
    shape = shape.in_plant_of(table)
    row, titles = max(
        table.grid.first_rows(),
        key=lambda found: (len(_columns(table, shape, found[1], [])), sum(map(bool, found[1]))),
        default=(0, []),
    )
    what = f"the header must have the columns {listed(shape.needed)}."
    if not any(titles):
        raise InputError(table.grid.where.says(what))
    header = _header(table, shape, row, titles)
    raise InputError(ask_for(table, header, next(key for key in shape.needed if key not in header.keys), what))


def ask_for(table: Table, header: Header, key: str, otherwise: str) -> str:
    """The question which of the unread columns holds this key, if there are any."""
    spare = [title for title, own in zip(header.titles, header.keys) if own == UNKNOWN]
    return table.grid.at(header.row).says(table.export.which(key, spare) if spare else otherwise)


def _header(table: Table, shape: Shape, row: int, titles: list[str]) -> Header:
    for key, title in table.spec.columns.items():
        if key_of(key) not in shape.keys and not (is_attribute(key) and "demand" in shape.optional):
            what = f"`columns` has {quoted(key)}, which is not one of Lotloop's names for this table's columns."
            raise InputError(table.grid.where.says(f"{what}{suggestion(key, shape.keys)}"))
        table.export.column(row, titles, title)
    sample = table.grid.sample(row, titles)
    columns = _columns(table, shape, titles, sample)
    renamed = {key for key, column in columns.items() if _key(titles[column]) != key and key != "site"}
    if shape.measured in columns and "unit" not in columns:
        unit = unit_column(titles, sample, titles[columns[shape.measured]], columns.values())
        columns |= {} if unit is None else {"unit": unit}
    by_column = {column: key for key, column in columns.items()}
    keys = [by_column.get(column) or _spare(title, shape, renamed) for column, title in enumerate(titles)]
    return Header(row, titles, keys, sample, len(renamed) > 1 or bool(renamed & {*shape.needed, "date"}))


def _columns(table: Table, shape: Shape, titles: list[str], sample: list[list[str]]) -> dict[str, int]:
    """By key: the column that `columns` names, or else the one with the likeliest title."""
    named = {_key(key): columns_called(title, titles) for key, title in table.spec.columns.items()}
    found = {key: columns[0] for key, columns in named.items() if columns}
    own_keys = list(map(_key, titles))
    is_in_our_words = set(shape.needed) <= set(own_keys)
    for key in (key for key in shape.keys if key not in named):
        if key == "unit" and shape.measured:
            continue  # which column that is depends on the quantity's
        own = [own_keys.index(key)] if key in own_keys else []
        usual = shape.usual.get(key, ())
        likely = [k for k in usual_columns(usual, titles) if k in own or titles[k] not in table.names()]
        names_items = key in ("item", "component")
        if plain(key) not in usual or (names_items and is_in_our_words):
            likely = own + likely
        likely = [column for column in likely if column not in found.values()]
        if names_items and sample and not shape.lists_items:
            telling = Names(table.names()).column(likely, sample)
            likely = likely if telling is None else [telling]
        if likely:
            found[key] = likely[0]
    return found


def _spare(title: str, shape: Shape, renamed: Collection[str]) -> str:
    """The key of a column that was not chosen. One of ours keeps its own, so that it is refused as repeated."""
    key = _key(title)
    if not key or (is_attribute(key) and "demand" in shape.optional):
        return key
    if need_of(title) and key.partition(".")[0] in shape.optional:
        return key
    if key in (*shape.needed, *shape.optional) and key not in renamed:
        return key
    return PASSED_OVER if key in REMARKS else UNKNOWN


def _key(title: str) -> str:
    return title.casefold() if is_attribute(title) else need_of(title) or key_of(title)
