"""Files are written whole or not at all, and never over something of the user's."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import os
import shutil
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lotloop.errors import InputError, listed
from lotloop.files.sheets.escapes import guarded
from lotloop_simulator.rolling.measures import rounded

RECORD = ".lotloop.json"  # digests of what Lotloop wrote in a folder, which it may therefore replace
FOR_EXCEL = "for-excel"
ERP_FOLDER = "erp"


class OutputError(OSError):
    """The results could not be written. What was there before is unchanged."""


def refuse_to_overwrite(folder: Path, names: Iterable[str], force: bool, even_ours: bool = False) -> None:
    """Called before the work too, so that a refusal costs nothing."""
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, so nothing can be written inside it. Name a folder.")
    there = [name for name in names if os.path.lexists(folder / name)]
    if folders := [name for name in there if (folder / name).is_dir()]:
        raise InputError(f"{folder / folders[0]} is a folder, where a file is to go. Move it, or write elsewhere.")
    theirs = [name for name in there if even_ours or not _is_ours(folder, name)]
    if theirs and not force:
        paths = listed(str(folder / name) for name in theirs)
        raise InputError(f"This would overwrite {paths}. Write elsewhere, or add --force.")


def write_folder(
    folder: Path, files: Mapping[str, str | bytes], force: bool = False, stale: Collection[str] = ()
) -> None:
    """`stale` names files that an earlier result may have left, and that would not match this one."""
    refuse_to_overwrite(folder, files, force)
    contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    left = [name for name in (*stale, *map(_for_excel, stale)) if name not in files and _is_ours(folder, name)]
    record = {name: digest for name, digest in _read_record(folder / RECORD).items() if name not in left}
    record |= {name: _digest(data) for name, data in contents.items()}
    changes = contents | dict.fromkeys(left) | {RECORD: as_json(record).encode()}
    write_together({folder / name: data for name, data in changes.items()})
    for inner in (FOR_EXCEL, ERP_FOLDER) if left else ():
        with suppress(OSError):
            (folder / inner).rmdir()


def write_results(folder: Path, files: Mapping[str, str | bytes], force: bool, stale: Collection[str]) -> None:
    """Excel on Windows takes a CSV file for UTF-8 only after a mark that trips other programs, so it gets copies."""
    copies = {
        _for_excel(name): f"\ufeff{text}"
        for name, text in files.items()
        if name.endswith(".csv") and isinstance(text, str) and not text.isascii()
    }
    write_folder(folder, {**files, **copies}, force, stale)


def _for_excel(name: str) -> str:
    return f"{FOR_EXCEL}/{name}"


def write_file(path: Path, data: str | bytes, force: bool = False) -> None:
    refuse_to_overwrite(path.parent, [path.name], force)
    write_together({path: data.encode() if isinstance(data, str) else data})


def write_together(files: Mapping[Path, bytes | None]) -> None:
    """All of them change, or none. None removes a file."""
    drafts, spares = ({path: _beside(path, ending) for path in files} for ending in ("part", "old"))
    changed: list[Path] = []
    try:
        for path, data in files.items():
            if data is not None:
                _write(drafts[path], data)
            if len(files) > 1 and os.path.lexists(path):
                _keep(path, spares[path])
        for path, data in files.items():
            if data is None:
                path.unlink()
            else:
                drafts[path].replace(path)
            changed.append(path)
    except BaseException as error:
        stuck = [str(spares.pop(each)) for each in changed if not _put_back(each, spares[each])]
        if not isinstance(error, OSError):
            raise
        close = " If it is open in Excel or another program, close it and try again."
        state = f" Its neighbours could not be put back from {listed(stuck)}." if stuck else " Nothing was changed."
        mend = close * (isinstance(error, PermissionError) and os.path.lexists(path))
        raise OutputError(f"{path} cannot be written: {error.strerror or error}.{mend}{state}") from None
    finally:
        for leftover in (*drafts.values(), *spares.values()):
            with suppress(OSError):
                leftover.unlink()


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{ending}")


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _keep(path: Path, spare: Path) -> None:
    spare.unlink(missing_ok=True)
    shutil.copy2(path, spare, follow_symlinks=False)


def _put_back(path: Path, spare: Path) -> bool:
    try:
        if os.path.lexists(spare):
            spare.replace(path)
        else:
            path.unlink()
    except OSError:
        return False
    return True


def written_here(folder: Path) -> set[str]:
    return set(_read_record(folder / RECORD))


def is_changed(folder: Path, name: str) -> bool:
    """Whether Lotloop wrote this file, and it is there with other contents."""
    return name in written_here(folder) and (folder / name).is_file() and not _is_ours(folder, name)


def _is_ours(folder: Path, name: str) -> bool:
    """After a crash halfway through, the digests of the newer files are in the record's draft."""
    if (path := folder / name).is_symlink() or not path.is_file():
        return False
    known = {_read_record(record).get(name) for record in (folder / RECORD, *folder.glob(f".{RECORD}.*.part"))}
    try:
        return known != {None} and _digest(path.read_bytes()) in known
    except PermissionError:
        raise OutputError(f"{path} cannot be read. If it is open in another program, close it and try again.") from None


def _read_record(path: Path) -> dict[str, str]:
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return {name: str(digest) for name, digest in record.items()} if isinstance(record, dict) else {}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def as_json(data: Any) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def as_csv(columns: Sequence[str], rows: Iterable[Sequence[Any]], for_spreadsheets: bool = True) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""

    def field(value: Any) -> Any:
        if isinstance(value, float):
            return repr(rounded(value)).removesuffix(".0")
        return guarded(value) if for_spreadsheets and isinstance(value, str) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(field, columns))
    writer.writerows(map(field, row) for row in rows)
    return text.getvalue()
