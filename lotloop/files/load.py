"""The way in for a scenario: a YAML file, a workbook, a bundled name or plain data."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from lotloop.errors import InputError, Where, suggestion, type_of
from lotloop.files import bundled
from lotloop.files.document.python_data import plain_data
from lotloop.files.document.settings import Setting
from lotloop.files.document.values import TO_FILL_IN, Document, parse
from lotloop.files.plugins import settings_for
from lotloop.files.scenario import Scenario, resolve
from lotloop.files.sheets.grid import is_workbook
from lotloop.files.sheets.text import decode, read_bytes
from lotloop.files.tables.workbook import read_workbook
from lotloop.files.writing.output import written_here
from lotloop_simulator import limits
from lotloop_simulator.scenario.plugin import Plugin

Source = str | Path | Mapping[str, Any] | Scenario


def load(
    source: Source, settings: Iterable[Setting | str] = (), seed: int | None = None, plugin: Plugin | None = None
) -> Scenario:
    settings = [*(settings_for(plugin) if plugin else ()), *settings, *([] if seed is None else [("seed", seed)])]
    known = source if isinstance(source, Scenario) else None
    if known and not settings:
        return known
    document = _document(source)
    document.plugin = plugin or document.plugin
    try:
        return resolve(document, settings, "--set", known)
    except InputError as error:
        if known or not document.hints:
            raise
        raise InputError(*error.problems, *document.hints) from None


def _document(source: Source) -> Document:
    if isinstance(source, Scenario):
        return source.document.copy()
    if isinstance(source, Mapping):
        document = Document("scenario", Path())
        document.data = plain_data(source, document)
        return document
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A scenario is a path, a bundled name, a dict or the result of load, not {type_of(source)}.")
    document = read_document(path := locate(source))
    if path.parent == Path(source) and path.name == "scenario.yaml" and (path.parent / "scenario.xlsx").is_file():
        hint = f"For the workbook, give {path.parent / 'scenario.xlsx'}."
        document.notices.insert(
            0, f"{source} holds both scenario.yaml and scenario.xlsx, and scenario.yaml is read. {hint}"
        )
    return document


def locate(name: str | Path) -> Path:
    path, known = Path(name), bundled.scenarios()
    if path.is_dir() and (inside := [p for p in (path / "scenario.yaml", path / "scenario.xlsx") if p.is_file()]):
        return inside[0]
    if not path.is_file() and str(name) in known:
        return known[str(name)]
    if not path.exists():
        hint = "" if path.suffix else suggestion(str(name), known)
        raise InputError(f"{name} is neither a file nor a bundled scenario.{hint}")
    return path


def _is_of_a_result(path: Path) -> bool:
    """Return whether Lotloop wrote this scenario beside a result, as the record of what gave it."""
    written = written_here(path.parent)
    return path.name in written and any(name.endswith(".json") for name in written)


def read_document(path: Path) -> Document:
    if is_workbook(path):
        return read_workbook(path)
    notices: list[str] = []
    source = path.name if path.parent == bundled.folder("scenarios") else str(path)
    text = decode(read_bytes(path, limits.SCENARIO_BYTES), source, notices)
    data, places = parse(text, source)
    if not isinstance(data, dict):
        raise InputError(f"{path} is not a scenario: it has no keys such as items. `lotloop init DIR` starts one.")
    if _is_of_a_result(path):  # these say their timing, but for those from when `period` was the default
        data.setdefault("timing", "period")
    document = Document(source, path.parent, data, places, notices)
    document.note_guesses(
        [Where(source, n) for n, line in enumerate(text.splitlines(), 1) if f"# {TO_FILL_IN}" in line]
    )
    return document
