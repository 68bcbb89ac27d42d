"""The names by which a scenario refers to its files, which must work on Linux and Windows alike."""

from __future__ import annotations

import os
from pathlib import Path


def name_from(folder: Path, file: Path) -> str:
    """Relative to the folder, with forward slashes. On another drive, only the whole path will do."""
    try:
        name = os.path.relpath(file.resolve(), folder.resolve())
    except ValueError:
        name = str(file.resolve())
    return name.replace(os.path.sep, "/")


def file_in(folder: Path, name: str) -> Path:
    """A name that was written on Windows may have backslashes."""
    path = folder / name
    return folder / name.replace("\\", "/") if "\\" in name and not os.path.exists(path) else path
