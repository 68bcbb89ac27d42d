"""Takes the FILL IN marks off the figures of a scenario's text that are no longer guesses."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from lotloop.errors import Where
from lotloop.files.document.values import TO_FILL_IN, Document, Key, parse
from lotloop.files.sheets.text import decode, read_bytes
from lotloop_simulator import limits

MARK = re.compile(rf"[ \t]*# {TO_FILL_IN}[^\r\n]*")
# The keys that a mark is about, by the words of `lotloop init`. Any other is about all the figures that it stands by.
ABOUT = {"units an hour": "rate", "a setup takes": "setup_hours", "costs": "setup_cost"}
SETUP_COSTS = f"# {TO_FILL_IN}: what each setup costs."


def without_marks(text: str, settled: Collection[str]) -> str:
    """Return the text without the marks whose figures are all settled."""
    return "".join(_cleared_lines(text, settled)) if settled else text


def unsettled_marks(document: Document, settled: Collection[str]) -> list[Where]:
    """Return the marks, in the scenario's text and in its tables, that still stand by a guess."""
    lines = []
    if any(mark.line for mark in document.marked) and document.path.is_file():
        text = decode(read_bytes(document.path, limits.SCENARIO_BYTES), document.source, [])
        lines = _cleared_lines(text, settled)
    cleared = {Where(document.source, number) for number, line in enumerate(lines, 1) if TO_FILL_IN not in line}
    by_row = defaultdict[Where, list[str]](list)
    for key in _figures(document.data, ()) if any(mark.row for mark in document.marked) else ():
        by_row[document.where(key)._replace(column=None)].append(_dotted(key))
    cleared.update(row for row, keys in by_row.items() if row.row and all(key in settled for key in keys))
    return [mark for mark in document.marked if mark._replace(column=None) not in cleared]


def _cleared_lines(text: str, settled: Collection[str]) -> list[str]:
    """Return each line without its settled mark. A mark on a line of its own is for the section that follows it."""
    data, places = parse(text, "")
    lines = text.splitlines(keepends=True)
    for index, line in enumerate(lines):
        if not (mark := MARK.search(line)):
            continue
        stands_alone = mark.start() == 0
        starts = {where.line for where in places.values() if where.line and where.line > index}
        number = min(starts, default=0) if stands_alone else index + 1
        heads = [key for key, where in places.items() if where.line == number]
        figures = {leaf for leaf in _figures(data, ()) if any(leaf[: len(head)] == head for head in heads)}
        if about := [key for words, key in ABOUT.items() if words in mark[0]]:
            figures = {leaf for leaf in figures if leaf[-1] in about}
        left = {leaf for leaf in figures if _dotted(leaf) not in settled}
        if figures and not left:
            lines[index] = "" if stands_alone else line[: mark.start()] + line[mark.end() :]
        elif stands_alone and len(about) > 1 and {leaf[-1] for leaf in left} == {"setup_cost"}:
            lines[index] = SETUP_COSTS + line[mark.end() :]
    return lines


def _figures(value: Any, key: Key) -> Iterator[Key]:
    if isinstance(value, dict | list):
        for name, own in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _figures(own, (*key, name))
    elif re.fullmatch(r"[-+.\deE]+", str(value)) and "repairs" not in key:
        yield key


def _dotted(key: Key) -> str:
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in key)
