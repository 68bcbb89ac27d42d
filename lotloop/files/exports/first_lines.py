"""Documents whose head, such as an order's date or a recipe's parent, stands on their first line only."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

from lotloop.errors import listed, quoted
from lotloop.files.exports.export import Export
from lotloop.files.exports.titles import is_of_lines
from lotloop.files.sheets.grid import Cell, Row, as_text


class FirstLines:
    """Gives each further line the head of its document.

    `key` is the column that every line needs from the head, and `own` are those that every line has of its own.
    With `is_sure`, an empty key alone marks a further line. Otherwise more of the head must be missing with it.
    """

    def __init__(
        self, titles: Sequence[str], sample: Sequence[Sequence[str]], key: int, own: Collection[int], is_sure: bool
    ) -> None:
        self.titles = titles
        self.own = own
        self.is_sure = is_sure
        self.titles_tell = any(map(is_of_lines, titles)) and not all(map(is_of_lines, titles))
        self.head = [k for k, title in enumerate(titles) if k not in own and not is_of_lines(title)]
        self.key = self.head[0] if self.head and is_of_lines(titles[key]) else key
        if self.titles_tell:
            self.head = self._without_additions(sample)
        else:
            self.head = [k for k in self.head if k == key or self._is_said_once(k, sample)]

    def _without_additions(self, sample: Sequence[Sequence[str]]) -> list[int]:
        """A column that the user added after the export may be filled on every line."""
        further = [cells for cells in sample if not cells[self.key]]
        filled = [k for k in self.head if any(cells[k] for cells in further)]
        first_of_lines = next(k for k, title in enumerate(self.titles) if is_of_lines(title))
        return [k for k in self.head if k not in filled or k < first_of_lines]

    def _is_said_once(self, column: int, sample: Sequence[Sequence[str]]) -> bool:
        """A column that is seldom filled, such as a reason for rejection, may belong to the first line alone."""
        if any(cells[column] for cells in sample if not cells[self.key] and self._is_line(cells)):
            return False
        firsts = [cells[column] for cells in sample if cells[self.key]]
        return column < min(self.own) or sum(map(bool, firsts)) > len(firsts) / 2

    def filled(self, rows: Iterable[Row], wanted: Collection[int], export: Export) -> Iterator[Row]:
        """The rows, with those of the wanted columns that belong to the head filled in."""
        columns = [column for column in self.head if column in wanted]
        first: Sequence[Cell] = ()
        used: set[int] = set()
        key = self.key
        for row in rows:
            number, cells = row
            if cells[key] != "":
                first = cells
            elif first and self._continues(cells, first):
                cells = list(cells)
                for column in columns:
                    if cells[column] == "" and first[column] != "":
                        cells[column] = first[column]
                        used.add(column)
                row = number, cells
            elif any(cells[column] != "" for column in self.head):
                first = cells  # a head that lacks its key, and must not lend that of the one before
            yield row
        if used:
            which = listed(quoted(self.titles[column]) for column in sorted(used))
            export.notices.append(export.grid.where.says(f"an empty cell under {which} repeats the one above it."))

    def _is_line(self, cells: Sequence[Cell]) -> bool:
        return all(as_text(cells[column]) for column in self.own)

    def _continues(self, cells: Sequence[Cell], first: Sequence[Cell]) -> bool:
        if not self._is_line(cells):
            return False
        if self.titles_tell:
            return all(cells[column] == "" for column in self.head)
        if self.is_sure:
            return True
        lacks_more = any(cells[k] == "" and first[k] != "" for k in self.head if k != self.key)
        return lacks_more and (cells[0] == "" or 0 in self.own)
