"""The rows that `only` and `except` keep."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from lotloop.errors import InputError, listed, quoted
from lotloop.files.exports.export import Export
from lotloop.files.sheets.grid import NOT_CALCULATED, UNCALCULATED, Cell, Row, as_text


@dataclass
class Condition:
    """One title under `only` or `except`."""

    key: str
    column: int
    values: Sequence[str]
    verdicts: dict[Cell, bool] = field(default_factory=dict)  # for each cell so far: whether its row is kept

    def keeps(self, cell: Cell) -> bool:
        """Case and surrounding spaces do not count."""
        if cell not in self.verdicts:
            self.verdicts[cell] = (_folded(cell) in map(_folded, self.values)) == (self.key == "only")
        return self.verdicts[cell]

    def unseen(self) -> list[str]:
        """The values that no row has."""
        seen = set(map(_folded, self.verdicts))
        return [value for value in self.values if _folded(value) not in seen]


class Selection:
    """All of a file's conditions."""

    def __init__(self, export: Export, header: int, titles: Sequence[str]) -> None:
        self.export = export
        self.titles = titles
        self.conditions = [
            Condition(key, export.column(header, titles, title), values)
            for key, given in (("only", export.spec.only), ("except", export.spec.excluded))
            for title, values in given.items()
        ]
        self.columns = {condition.column for condition in self.conditions}

    def of(self, rows: Iterable[Row]) -> Iterable[Row]:
        """The rows to use. Once they are read, a notice counts the others."""
        return self._kept(rows) if self.conditions else rows

    def _kept(self, rows: Iterable[Row]) -> Iterator[Row]:
        count = 0
        kept = 0
        for number, cells in rows:
            count += 1
            is_kept = True
            for condition in self.conditions:  # each sees every row, so as to know which of its values occur
                cell = cells[condition.column]
                if cell == UNCALCULATED:
                    self.export.problems.append(self.export.grid.at(number, condition.column).says(NOT_CALCULATED))
                is_kept &= condition.keeps(cell)
            if is_kept:
                kept += 1
                yield number, cells
        self._account(count, kept)

    def _account(self, count: int, kept: int) -> None:
        where = self.export.grid.where
        for condition in self.conditions:
            if not count or not (unseen := condition.unseen()):
                continue
            found = listed(map(quoted, sorted(set(map(as_text, condition.verdicts)))), 6)
            what = f"no row has {listed(map(quoted, unseen), 4, 'or')} under {quoted(self.titles[condition.column])}"
            remark = where.says(f"{what}, as {self.export.key(condition.key)} asks. It holds {found}.")
            if not kept:
                raise InputError(remark)
            self.export.notices.append(remark)
        if kept < count:
            keys = listed(dict.fromkeys(self.export.key(condition.key) for condition in self.conditions))
            self.export.notices.append(where.says(f"rows left out by {keys}: {count - kept:,} of {count:,}."))


def _folded(cell: Cell) -> str:
    return " ".join(as_text(cell).split()).casefold()
