"""The daemon's durable state: one SQLite file, one transaction a cycle, and one daemon at a time."""

from __future__ import annotations

import hashlib
import os
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from lotloop.daemon.checkpoint import Checkpoint
from lotloop.errors import InputError
from lotloop_simulator.plant.period import Period

FORMAT = 1
APPLICATION = 0x4C4F544C  # "LOTL"
SCHEMA = f"""
    PRAGMA application_id = {APPLICATION};
    PRAGMA user_version = {FORMAT};
    CREATE TABLE books (scenario TEXT NOT NULL, json BLOB NOT NULL, digest TEXT NOT NULL);
    CREATE TABLE history (period INTEGER PRIMARY KEY, json BLOB NOT NULL);
    CREATE TABLE events (id INTEGER PRIMARY KEY AUTOINCREMENT, json TEXT NOT NULL, applied_in INTEGER);
"""


class Past(NamedTuple):
    period: Period
    nervousness: dict[str, float]  # of the replan at its start, if there was one


class Stored(NamedTuple):
    id: int
    json: str
    applied_in: int | None


CHECKPOINT, PAST = TypeAdapter(Checkpoint), TypeAdapter(Past)


class StoreError(OSError):
    """The store cannot be used now. It is as it was after its last whole cycle."""


class Store:
    def __init__(self, folder: Path, fingerprint: str, opening: Checkpoint) -> None:
        self.path, self._lock = folder / "lotloop.db", threading.Lock()
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--state {folder} is a file. Name a folder.")
        with self._failures():
            if not self.path.exists():
                self._create(fingerprint, opening)
            self._db = sqlite3.connect(self.path, timeout=1, isolation_level=None, check_same_thread=False)
        try:
            self.checkpoint = self._open(fingerprint)
        except BaseException:
            self._db.close()
            raise

    def _create(self, fingerprint: str, opening: Checkpoint) -> None:
        """Under another name first, so that a store either is whole or does not exist."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_name(f".lotloop.{os.getpid()}.part")
        try:
            draft.unlink(missing_ok=True)
            with closing(sqlite3.connect(draft)) as db, db:
                db.executescript(SCHEMA)
                db.execute("INSERT INTO books VALUES (?, ?, ?)", (fingerprint, *_sealed(opening)))
            with suppress(FileExistsError):
                os.link(draft, self.path)
        finally:
            draft.unlink(missing_ok=True)

    def _open(self, fingerprint: str) -> Checkpoint:
        db = self._db
        with self._failures():
            db.execute("PRAGMA locking_mode = EXCLUSIVE")  # the lock that BEGIN takes is then kept until the end
            db.execute("BEGIN EXCLUSIVE")
            db.execute("ROLLBACK")
            application, version = (
                db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
            )
            if application == APPLICATION and version > FORMAT:
                raise InputError(
                    f"{self.path} is in format {version}, from a newer Lotloop. This one reads {FORMAT}. Upgrade it."
                )
            if application != APPLICATION or db.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise sqlite3.DatabaseError
            scenario, json, digest = db.execute(
                "SELECT scenario, CAST(json AS BLOB), digest FROM books"
            ).fetchone() or ("", b"", "")
            if hashlib.sha256(json).hexdigest() != digest:
                raise sqlite3.DatabaseError
            if scenario != fingerprint:
                what = "was made with another scenario, seed or --set"
                raise InputError(
                    f"{self.path} {what}. Start with the same ones, or give the new run its own --state folder."
                )
            return CHECKPOINT.validate_json(json)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, ValidationError, OSError) as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith("SQLITE_BUSY"):
                raise StoreError(
                    f"Another daemon is using {self.path.parent}. Stop it, or use another --state folder."
                ) from None
            if isinstance(error, OSError) or name.startswith(
                ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN")
            ):
                what = f"{self.path} cannot be written ({error}). The disk may be full or read-only."
                raise StoreError(f"{what} Nothing stored is lost: make room, and start again.") from None
            raise InputError(
                f"{self.path} is damaged, or is not Lotloop's. Restore a copy, or use another --state folder."
            ) from None

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._lock, self._failures():
            self._db.execute("BEGIN")
            try:
                yield self._db
                self._db.execute("COMMIT")
            finally:
                if self._db.in_transaction:
                    self._db.execute("ROLLBACK")

    def save(self, checkpoint: Checkpoint, past: Sequence[Past], applied: Sequence[int], keep: int) -> None:
        sealed, first, last = _sealed(checkpoint), past[0].period.number, past[-1].period.number
        with self._transaction() as db:
            db.execute("UPDATE books SET json = ?, digest = ?", sealed)
            db.executemany("INSERT INTO history VALUES (?, ?)", [(p.period.number, PAST.dump_json(p)) for p in past])
            db.executemany("UPDATE events SET applied_in = ? WHERE id = ?", [(first, number) for number in applied])
            db.execute("DELETE FROM history WHERE period <= ?", (last - keep,))
            db.execute("DELETE FROM events WHERE applied_in <= ?", (last - keep,))

    def history(self, last: int = -1) -> list[Past]:
        with self._transaction() as db:
            rows = db.execute("SELECT json FROM history ORDER BY period DESC LIMIT ?", (last,)).fetchall()
        with self._failures():
            return [PAST.validate_json(json) for (json,) in reversed(rows)]

    def add_event(self, json: str) -> int:
        with self._transaction() as db:
            return db.execute("INSERT INTO events (json) VALUES (?)", (json,)).lastrowid or 0

    def events(self) -> list[Stored]:
        with self._transaction() as db:
            return [Stored(*row) for row in db.execute("SELECT id, json, applied_in FROM events ORDER BY id")]

    def close(self) -> None:
        with self._lock:
            self._db.close()


def _sealed(checkpoint: Checkpoint) -> tuple[bytes, str]:
    json = CHECKPOINT.dump_json(checkpoint, by_alias=True)
    return json, hashlib.sha256(json).hexdigest()
