"""A changed scenario, written as edits to the user's own text, so that comments and layout stay as they were."""

from __future__ import annotations

import json
import logging
import os
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, MappingNode, ScalarNode, SequenceNode, YAMLError

from lotloop.errors import InputError
from lotloop.files.document.values import Document, parse
from lotloop.files.scenario import Scenario, resolve
from lotloop.files.sheets.grid import is_workbook
from lotloop.files.sheets.paths import file_in, name_from
from lotloop.files.sheets.text import decode, read_bytes
from lotloop.files.tables.references import FILE_NAME
from lotloop.files.writing.marks import without_marks
from lotloop.files.writing.resolved import differences, plain, quoted_for_yaml, scenario_files
from lotloop.files.writing.rewrite_workbook import edited_workbook
from lotloop_simulator import limits

Keys = tuple[str, ...]


def rewritten(scenario: Scenario, target: Path, settled: Collection[str] = ()) -> dict[str, str | bytes]:
    """The files to write in the target's folder. The dotted keys that are `settled` are no longer guesses."""
    if is_workbook(target):
        if book := edited_workbook(scenario, target, settled):
            return {target.name: book}
        target = target.with_suffix(".yaml")
    try:
        text = _edited(scenario, target)
    except (InputError, LookupError, YAMLError):
        text = None
    if text is not None:
        return {target.name: without_marks(text, settled)}
    if scenario.document.path.is_file():
        logging.getLogger("lotloop").warning(
            "The new figures stand in a table or behind an alias, so %s holds the whole scenario, written afresh.",
            target,
        )
    files = scenario_files(scenario, f"{target.stem}-history.csv", keeps_records=True)
    return {target.name: files.pop("scenario.yaml"), **files}


def _edited(scenario: Scenario, target: Path) -> str | None:
    source = scenario.document.path
    text = decode(read_bytes(source, limits.SCENARIO_BYTES), str(source), [])

    def figures(of: Scenario) -> dict[str, Any]:
        return of.spec.model_dump(mode="json", by_alias=True)

    def read(text: str) -> dict[str, Any]:
        return figures(resolve(Document(str(source), source.parent, *parse(text, str(source))), (), "", scenario))

    wanted = figures(scenario)
    for path, value in differences(read(text), wanted, ()):
        text = _with_value(text, path, value)
    return _with_files_from(text, source.parent, target.parent) if read(text) == wanted else None


def _with_value(text: str, path: Keys, value: Any) -> str:
    node, newline = YAML(typ="safe", pure=True).compose(text), "\r\n" if "\r\n" in text else "\n"
    for depth, key in enumerate(path):
        if not isinstance(node, MappingNode):
            return _replaced(text, node, _nested(path[depth:], value))
        inner = next((child for name, child in node.value if name.value == key), None)
        if inner is None:
            entry = f"{key if key.isidentifier() else quoted_for_yaml(key)}: {_nested(path[depth + 1 :], value)}"
            if node.flow_style:
                end = (
                    len(text[: node.end_mark.index - 1].rstrip().rstrip(","))
                    if not node.value
                    else _end(node.value[-1][1])
                )
                return f"{text[:end]}{', ' * bool(node.value)}{entry}{text[end:]}"
            end = _end(node)
            end += len((text[end:].splitlines() or [""])[0])
            return f"{text[:end]}{newline}{' ' * node.value[0][0].start_mark.column}{entry}{text[end:]}"
        node = inner
    return _replaced(text, node, _nested((), value))


def _nested(path: Keys, value: Any) -> str:
    if path:
        return f"{{{quoted_for_yaml(path[0])}: {_nested(path[1:], value)}}}"
    if isinstance(value, dict):  # a new section, without its empty defaults
        given = ((key, own) for key, own in value.items() if own not in (None, []))
        entries = (f"{key if key.isidentifier() else quoted_for_yaml(key)}: {_nested((), own)}" for key, own in given)
        return f"{{{', '.join(entries)}}}"
    return json.dumps(plain(value), ensure_ascii=False)


def _end(node: Any) -> int:
    """Where a value's own text ends. A block's mark lies beyond the comments that follow it."""
    while not isinstance(node, ScalarNode) and not node.flow_style:
        node = node.value[-1] if isinstance(node, SequenceNode) else node.value[-1][1]
    return int(node.end_mark.index)


def _replaced(text: str, node: Any, value: str) -> str:
    start = node.start_mark.index
    return f"{text[:start]}{' ' * (text[start - 1] == ':')}{value}{text[_end(node) :]}"


def _with_files_from(text: str, source: Path, target: Path) -> str:
    """Files are named relative to the scenario, so their names change with its folder."""

    def names(node: Any, key: str) -> Iterator[Any]:
        if isinstance(node, MappingNode):
            yield from (found for name, child in node.value for found in names(child, name.value))
        elif isinstance(node, SequenceNode):
            yield from (found for child in node.value for found in names(child, key))
        elif is_a_path(node.value, key):
            yield node

    def is_a_path(name: str, key: str) -> bool:
        if key in ("plans", "file") and name and file_in(source, name).is_dir():
            return True
        return bool(key == "file" or FILE_NAME.fullmatch(name)) and file_in(source, name).is_file()

    if source.resolve() != target.resolve():
        for node in sorted(set(names(YAML(typ="safe", pure=True).compose(text), "")), key=_end, reverse=True):
            moved = name_from(target, file_in(source, node.value))
            text = text if os.path.isabs(node.value) else _replaced(text, node, quoted_for_yaml(moved))
    return text
