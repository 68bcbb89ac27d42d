"""The daemon's durable state: one SQLite file, one transaction a cycle, and one daemon at a time."""

from __future__ import annotations

import hashlib
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from lotloop.daemon.checkpoint import Checkpoint
from lotloop.errors import InputError
from lotloop_simulator.plant.period import Period

FORMAT = 3
APPLICATION = 0x4C4F544C  # "LOTL"
SCHEMA = f"""
    PRAGMA application_id = {APPLICATION};
    PRAGMA user_version = 1;
    CREATE TABLE books (scenario TEXT NOT NULL, json BLOB NOT NULL, digest TEXT NOT NULL);
    CREATE TABLE history (period INTEGER PRIMARY KEY, json BLOB NOT NULL);
    CREATE TABLE events (id INTEGER PRIMARY KEY AUTOINCREMENT, json TEXT NOT NULL, applied_in INTEGER);
"""
MIGRATIONS = {  # to each format, from the one before
    2: (
        "ALTER TABLE events ADD COLUMN key TEXT",
        "ALTER TABLE events ADD COLUMN accepted_at REAL",
        "ALTER TABLE events ADD COLUMN withdrawn INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE events ADD COLUMN undone_in INTEGER",
        "CREATE UNIQUE INDEX event_keys ON events (key)",
    ),
    3: ("ALTER TABLE books ADD COLUMN paused INTEGER NOT NULL DEFAULT 0",),
}
KEY_SECONDS = 24 * 3600  # how long an event with a key is kept at least, however fast the plant runs


class Past(NamedTuple):
    period: Period
    nervousness: dict[str, float]  # of the replan at its start, if there was one


class Stored(NamedTuple):
    id: int
    json: str
    applied_in: int | None
    withdrawn: bool
    undone_in: int | None  # the first period without it


CHECKPOINT, PAST = TypeAdapter(Checkpoint), TypeAdapter(Past)


class StoreError(OSError):
    """The store cannot be used now. It is as it was after its last whole cycle."""


class Store:
    def __init__(self, folder: Path, fingerprint: str, opening: Checkpoint) -> None:
        """A store that is there is only read. `begin` makes it ready to be written."""
        self.path, self._lock = folder / "lotloop.db", threading.Lock()
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--state {folder} is a file. Name a folder.")
        with self._failures():
            if not self.path.exists():
                self._create(fingerprint, opening)
            self._db = sqlite3.connect(self.path, timeout=1, isolation_level=None, check_same_thread=False)
        try:
            self._format, self.fingerprint, self.checkpoint = self._open()
        except BaseException:
            self._db.close()
            raise

    def _create(self, fingerprint: str, opening: Checkpoint) -> None:
        """Under another name first, so that a store either is whole or does not exist."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft, turn = (self.path.with_name(f".lotloop.{ending}") for ending in ("part", "lock"))
        with closing(sqlite3.connect(turn, timeout=5)) as lock:  # or one daemon could replace another's new store
            lock.execute("BEGIN EXCLUSIVE")
            try:
                if not self.path.exists():
                    draft.unlink(missing_ok=True)
                    with closing(sqlite3.connect(draft)) as db, db:
                        db.executescript(SCHEMA)
                        db.execute("INSERT INTO books VALUES (?, ?, ?)", (fingerprint, *_sealed(opening)))
                        _migrate(db, 1)
                    draft.rename(self.path)
            finally:
                draft.unlink(missing_ok=True)
        with suppress(OSError):
            turn.unlink()

    def _open(self) -> tuple[int, str, Checkpoint]:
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
            return version, scenario, CHECKPOINT.validate_json(json)

    def begin(self, fingerprint: str, checkpoint: Checkpoint) -> None:
        """Bring the store to today's format, and to this scenario, in one transaction."""
        if (self._format, self.fingerprint) != (FORMAT, fingerprint):
            with self._transaction() as db:
                _migrate(db, self._format)
                db.execute("UPDATE books SET scenario = ?, json = ?, digest = ?", (fingerprint, *_sealed(checkpoint)))
            self._format, self.fingerprint, self.checkpoint = FORMAT, fingerprint, checkpoint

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

    def save(
        self, checkpoint: Checkpoint, past: Sequence[Past], applied: Sequence[int], undone: Sequence[int], keep: int
    ) -> None:
        sealed, first, last = _sealed(checkpoint), past[0].period.number, past[-1].period.number
        with self._transaction() as db:
            db.execute("UPDATE books SET json = ?, digest = ?", sealed)
            db.executemany("INSERT INTO history VALUES (?, ?)", [(p.period.number, PAST.dump_json(p)) for p in past])
            db.executemany("UPDATE events SET applied_in = ? WHERE id = ?", [(first, number) for number in applied])
            db.execute("DELETE FROM history WHERE period <= ?", (last - keep,))
            db.executemany("UPDATE events SET undone_in = ? WHERE id = ?", [(first, number) for number in undone])
            db.execute(
                "DELETE FROM events WHERE CASE WHEN withdrawn THEN undone_in ELSE applied_in END <= ? "
                "AND (key IS NULL OR accepted_at < ?)",
                (last - keep, time.time() - KEY_SECONDS),
            )

    def history(self, last: int = -1) -> list[Past]:
        with self._transaction() as db:
            rows = db.execute("SELECT json FROM history ORDER BY period DESC LIMIT ?", (last,)).fetchall()
        with self._failures():
            return [PAST.validate_json(json) for (json,) in reversed(rows)]

    def is_paused(self) -> bool:
        with self._transaction() as db:
            return bool(db.execute("SELECT paused FROM books").fetchone()[0])

    def set_paused(self, is_paused: bool) -> None:
        with self._transaction() as db:
            db.execute("UPDATE books SET paused = ?", (is_paused,))

    def add_event(self, json: str, key: str | None) -> int:
        with self._transaction() as db:
            row = (json, key, time.time())
            return db.execute("INSERT INTO events (json, key, accepted_at) VALUES (?, ?, ?)", row).lastrowid or 0

    def withdraw(self, number: int, undone_in: int | None) -> None:
        with self._transaction() as db:
            db.execute("UPDATE events SET withdrawn = 1, undone_in = ? WHERE id = ?", (undone_in, number))

    def events(self) -> list[Stored]:
        return self._events("ORDER BY id")

    def event(self, number: int) -> Stored | None:
        return next(iter(self._events("WHERE id = ?", number)), None) if 0 < number < 2**63 else None

    def event_with_key(self, key: str) -> Stored | None:
        return next(iter(self._events("WHERE key = ?", key)), None)

    def _events(self, clause: str, *values: object) -> list[Stored]:
        withdrawal = "withdrawn, undone_in" if self._format > 1 else "0, NULL"
        with self._transaction() as db:
            rows = db.execute(f"SELECT id, json, applied_in, {withdrawal} FROM events {clause}", values).fetchall()
        return [Stored(number, json, applied, bool(gone), undone) for number, json, applied, gone, undone in rows]

    def close(self) -> None:
        with self._lock:
            self._db.close()


def _migrate(db: sqlite3.Connection, version: int) -> None:
    for later in range(version + 1, FORMAT + 1):
        for statement in (*MIGRATIONS[later], f"PRAGMA user_version = {later}"):
            db.execute(statement)


def _sealed(checkpoint: Checkpoint) -> tuple[bytes, str]:
    json = CHECKPOINT.dump_json(checkpoint, by_alias=True)
    return json, hashlib.sha256(json).hexdigest()
