"""A file that is being read, with the keys that go beside it, and what has been found to say of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lotloop.errors import InputError, listed, quoted, suggestion
from lotloop.files.exports.titles import columns_called
from lotloop.files.sheets.grid import Grid
from lotloop_simulator.scenario.sources import HistorySpec, Source


@dataclass(frozen=True)
class Export:
    """A history or a table."""

    grid: Grid
    spec: Source
    problems: list[str]
    notices: list[str]

    def key(self, name: str) -> str:
        """A key beside `file`, as a message calls it."""
        return f"history.{name}" if isinstance(self.spec, HistorySpec) else f"the table's `{name}`"

    def column(self, row: int, titles: Sequence[str], title: str) -> int:
        """The one column that a key names."""
        found = columns_called(title, titles)
        if not found:
            hint = suggestion(title, filter(None, titles))
            raise InputError(self.grid.at(row).says(f"no column is called {quoted(title)}.{hint}"))
        if len(found) > 1:
            raise InputError(self.grid.at(row, found[1]).says(f"{quoted(title)} is repeated. Rename one."))
        return found[0]

    def which(self, role: str, titles: Iterable[str]) -> str:
        """The question that a column's title settles."""
        among = listed(map(quoted, titles), 12, "or")
        return f"which column holds the {role}: {among}? Set {self.key(f'columns.{role}')}."
