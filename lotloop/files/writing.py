"""Files are written whole or not at all, and never over something of the user's."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lotloop.errors import InputError, listed
from lotloop_simulator.rolling.measures import rounded

RECORD = ".lotloop.json"  # digests of what Lotloop wrote in a folder, which it may therefore replace
LOOKS_LIKE_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


class OutputError(OSError):
    """The results could not be written. What was there before is unchanged."""


def refuse_to_overwrite(folder: Path, names: Iterable[str], force: bool, even_ours: bool = False) -> None:
    """Called before the work too, so that a refusal costs nothing."""
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, so nothing can be written inside it. Name a folder.")
    ours, there = {} if even_ours else _recorded(folder), [name for name in names if os.path.lexists(folder / name)]
    if folders := [name for name in there if (folder / name).is_dir()]:
        raise InputError(f"{folder / folders[0]} is a folder, where a file is to go. Move it, or write elsewhere.")
    theirs = [
        name
        for name in there
        if (folder / name).is_symlink() or ours.get(name) != _digest((folder / name).read_bytes())
    ]
    if theirs and not force:
        paths = listed(str(folder / name) for name in theirs)
        raise InputError(f"This would overwrite {paths}. Write elsewhere, or add --force.")


def write_folder(
    folder: Path, files: Mapping[str, str | bytes], force: bool = False, stale: Iterable[str] = ()
) -> None:
    """`stale` names files that an earlier result may have left, and that would not match this one."""
    refuse_to_overwrite(folder, files, force)
    contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    record = _recorded(folder)
    left = [
        n
        for n in stale
        if n not in files and (folder / n).is_file() and record.get(n) == _digest((folder / n).read_bytes())
    ]
    record = {name: digest for name, digest in record.items() if name not in left}
    record |= {name: _digest(data) for name, data in contents.items()}
    write_together(
        {folder / name: data for name, data in contents.items()} | {folder / RECORD: as_json(record).encode()}
    )
    for name in left:
        (folder / name).unlink()


def write_file(path: Path, data: str | bytes, force: bool = False) -> None:
    refuse_to_overwrite(path.parent, [path.name], force)
    write_together({path: data.encode() if isinstance(data, str) else data})


def write_together(files: Mapping[Path, bytes]) -> None:
    """Nothing takes its place until everything is on the disk."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in files}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(files[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise OutputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def written_here(folder: Path) -> set[str]:
    return set(_recorded(folder))


def _recorded(folder: Path) -> dict[str, str]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def as_json(data: Any) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def as_csv(columns: Sequence[str], rows: Iterable[Sequence[Any]], for_spreadsheets: bool = True) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""

    def field(value: Any) -> Any:
        if isinstance(value, float):
            return repr(rounded(value)).removesuffix(".0")
        return f"'{value}" if for_spreadsheets and isinstance(value, str) and LOOKS_LIKE_FORMULA.match(value) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(field, columns))
    writer.writerows(map(field, row) for row in rows)
    return text.getvalue()
