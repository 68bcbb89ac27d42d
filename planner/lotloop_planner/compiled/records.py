"""Typed records and tables, which compiled code reads by attribute.

At run time a record is a numpy structured scalar and a table is an array of them. The classes only describe their
fields, to numpy and to the type checker alike. Plain Python reads a field by its name: `span["hours"]`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Generic, TypeVar, cast, get_args, get_origin, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Row = TypeVar("Row")


class Record:
    """The base of a class whose annotations are a record's fields. `Annotated[list[int], 3]` is an array of three."""

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: Any) -> None: ...


class Table(Generic[Row]):
    """An array of records or of numbers."""

    if TYPE_CHECKING:
        shape: tuple[int, ...]

        @overload
        def __getitem__(self, index: int | tuple[int, ...]) -> Row: ...
        @overload
        def __getitem__(self, index: str) -> NDArray[Any]: ...
        @overload
        def __getitem__(self, index: slice | NDArray[Any] | tuple[Any, slice] | tuple[slice, Any]) -> Table[Row]: ...
        def __getitem__(self, index: Any) -> Any: ...
        def __setitem__(self, index: Any, value: Any) -> None: ...
        def __len__(self) -> int: ...
        def __iter__(self) -> Iterator[Row]: ...
        def __array__(self) -> NDArray[Any]: ...
        def copy(self) -> Table[Row]: ...
        def ravel(self) -> Table[Row]: ...
        def reshape(self, *shape: int) -> Table[Row]: ...
        def transpose(self) -> Table[Row]: ...


@cache
def dtype_of(kind: type) -> np.dtype:
    """Whole numbers and truth values take 32 bits. Wide fields come first, so that none needs padding."""
    if kind in (int, bool):
        return np.dtype(np.int32)
    if kind is float or issubclass(kind, np.generic):
        return np.dtype(kind)
    fields = []
    for name, hint in get_type_hints(kind, include_extras=True).items():
        shape: list[int] = []
        if get_origin(hint) is Annotated:
            array, *shape = get_args(hint)
            (hint,) = get_args(array)
        fields.append((name, dtype_of(hint), tuple(shape)))
    return np.dtype(sorted(fields, key=lambda field: -field[1].itemsize), align=True)


def table(kind: type[Row], *shape: int) -> Table[Row]:
    """Return a table that is filled with zeros."""
    return cast("Table[Row]", np.zeros(shape, dtype_of(cast(type, kind))))


def scratch(kind: type[Row], *shape: int) -> Table[Row]:
    """Return a table that is not filled, for one that is always written before it is read."""
    return cast("Table[Row]", np.empty(shape, dtype_of(cast(type, kind))))


def table_of(kind: type[Row], rows: Any) -> Table[Row]:
    """Return a table of numbers, or of tuples in the order of the record's fields."""
    return cast("Table[Row]", np.array(rows, dtype_of(cast(type, kind))))


def table_from(kind: type[Row], rows: Sequence[Mapping[str, Any]]) -> Table[Row]:
    """Return a table of records that are given by their fields' names. Those that a row leaves out are zeros."""
    names = dtype_of(cast(type, kind)).names or ()
    return table_of(kind, [tuple(row.get(name, 0) for name in names) for row in rows])


def joined(kind: type[Row], tables: Sequence[Table[Row]]) -> Table[Row]:
    return cast("Table[Row]", np.concatenate([table(kind, 0), *tables], dtype=dtype_of(cast(type, kind))))


def record(kind: type[Row], /, **fields: Any) -> Row:
    """Return a record, with zeros in the fields that are not given."""
    row = table(kind, 1)[0]
    fill(row, **fields)
    return row


def as_record(parameters: Row) -> Row:
    """Return a dataclass of numbers as a record, for compiled code to read."""
    return record(type(parameters), **vars(parameters))


def fill(rows: Any, /, **fields: Any) -> None:
    """Set these fields of a record, or of every record in a table."""
    for name, value in fields.items():
        rows[name] = value
