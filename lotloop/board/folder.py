"""The board's folder. Each edit is in its `firm.csv` before it is answered, and one board has it at a time."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from lotloop.errors import InputError
from lotloop.files.edits import EDITS_FILE, firm_table
from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import OutputError, write_results
from lotloop_simulator.scenario.today import EditRow

LOCK = ".board.lock"


@contextmanager
def for_one_board(folder: Path) -> Iterator[None]:
    """Keep other boards out of a folder. SQLite's lock works on every system, and ends with its process."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(folder / LOCK, timeout=0, isolation_level=None)) as lock:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
            yield
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise OutputError(f"{folder} cannot be written to. Give the board another --out.") from None
        raise OSError(f"Another board is working in {folder}. Use that one, or give this one another --out.") from None


class KeptEdits:
    """The file of edits, which also has the scenario's own firm lots, so that it can stand for `today.firm`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / EDITS_FILE
        self._known = self._read()

    def _read(self) -> bytes | None:
        return self.path.read_bytes() if self.path.is_file() else None

    def added_to(self, given: Scenario) -> Scenario:
        """Return the scenario with the edits that an earlier board has left here."""
        if self._known is None:
            return given
        if self._known.strip() == firm_table(()).strip().encode():
            return given
        kept = given.with_settings([("today.firm", str(self.path.resolve()))], "--out")
        if kept.written.today.firm_lots != given.written.today.firm_lots:
            mend = "Make those rows the same in both, or give the board another --out."
            raise InputError(f"{self.path} has other firm lots than {given.document.source} has now. {mend}")
        return kept

    def keep(self, given: Scenario, edits: Sequence[EditRow]) -> None:
        """Write the file, unless someone else has changed it since it was read."""
        if self._read() not in (None, self._known):
            raise OutputError(f"{self.path} was changed by hand. Start the board again, so that it reads the change.")
        text = firm_table([*given.written.today.firm_lots, *edits])
        write_results(self.folder, {EDITS_FILE: text}, force=True, stale=[EDITS_FILE])
        self._known = text.encode()
