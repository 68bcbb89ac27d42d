"""A scenario as it was written: plain values, and where each one came from.

Every scalar stays text until the schema says what it is, so an item may be called 007 or NO.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from lotloop.errors import InputError, Where, quoted, refuse
from lotloop.files.document.imported import Imported
from lotloop_simulator import limits
from lotloop_simulator.scenario.plugin import Plugin

Key = tuple[str | int, ...]
TO_FILL_IN = "FILL IN"  # how `lotloop init` marks its guesses


@dataclass
class Document:
    source: str
    folder: Path
    data: dict[str, Any] = field(default_factory=dict)
    places: dict[Key, Where] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    frames: dict[str, Any] = field(default_factory=dict)  # DataFrames, by the names that stand in the place of files
    marked: tuple[Where, ...] = ()  # rows that are still marked to be filled in
    plugin: Plugin | None = None  # given beside the file, which never names code
    hints: tuple[str, ...] = ()  # notices that may explain why it is refused
    tables_read: tuple[str, ...] = ()  # the kinds of those under `tables`, whose rows are now in the data
    imported: Imported = field(default_factory=Imported)
    origins: Sequence[Mapping[Key, Key]] = ()  # of the keys that are written out, the last step of that first

    @property
    def path(self) -> Path:
        """Return where its file is. A bundled scenario's `source` has only the name, which is all that users know."""
        return self.folder / Path(self.source).name

    def copy(self) -> Document:
        own = deepcopy(self.data), dict(self.places), list(self.notices), dict(self.frames), self.marked, self.plugin
        return Document(self.source, self.folder, *own, self.hints, self.tables_read, deepcopy(self.imported))

    def __getstate__(self) -> dict[str, Any]:
        """A worker is sent what was read from the frames, and has no use for them."""
        return self.__dict__ | {"frames": {}}

    def as_written(self, key: Key) -> Key:
        """Return the user's key for one of the scenario in which sites, routings and counts are written out."""
        for origins in self.origins:
            size = next((size for size in range(len(key), 0, -1) if key[:size] in origins), 0)
            key = (*origins.get(key[:size], ()), *key[size:])
        return key

    def where(self, key: Key) -> Where:
        known = (self.places[key[:size]] for size in range(len(key), 0, -1) if key[:size] in self.places)
        return next(known, Where(self.source))

    @property
    def guesses(self) -> int:
        return len(self.marked)

    def keep_guesses(self, marked: list[Where]) -> None:
        """Forget every guess but these."""
        self.marked = ()
        self.notices = [notice for notice in self.notices if not is_about_guesses(notice)]
        self.note_guesses(marked)

    def note_guesses(self, marked: list[Where]) -> None:
        self.marked += tuple(marked)
        if marked:
            more = f", as are {len(marked) - 1} more" * (len(marked) > 1)
            self.notices.append(
                marked[0].says(f"this is marked {TO_FILL_IN}{more}. Results mean little until the figures are yours.")
            )

    def says(self, key: Key, text: str) -> str:
        key = self.as_written(key)
        return self.where(key).says(f"{dotted(key[:-2] if key[-1:] == ('',) else key)} {text}")


def is_about_guesses(notice: str) -> bool:
    return f": this is marked {TO_FILL_IN}" in notice


def dotted(key: Key) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)[1:] or "the scenario"


def parse(text: str, source: str) -> tuple[Any, dict[Key, Where]]:
    with suppress(YAMLError, UnicodeError):  # the C parser is ten times as fast, and the other has better messages
        reader = _Reader(YAML(typ="safe").parse(text), source)
        return reader.document(), reader.places
    try:
        reader = _Reader(YAML(typ="safe", pure=True).parse(text), source)
        return reader.document(), reader.places
    except MarkedYAMLError as error:
        marks = [mark.line + 1 for mark in (error.context_mark, error.problem_mark) if mark]
        hint = "Check the indentation, brackets and quotes" + (
            f" from line {marks[0]}." if len(set(marks)) > 1 else "."
        )
        if "'\\t'" in str(error.problem):
            hint = "Indent with spaces, not tabs."
        raise InputError(Where(source, marks[-1]).says(f"this is not YAML: {error.problem}. {hint}")) from None
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{source}: this is not YAML: {str(error).splitlines()[0]}.") from None


class _Reader:
    """Builds values from the parser's events, so that limits apply before anything large exists."""

    def __init__(self, stream: Iterator[Any], source: str) -> None:
        self.stream, self.source = stream, source
        self.places: dict[Key, Where] = {}
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.problems: list[str] = []
        self.count = 0

    def document(self) -> Any:
        found = []
        for event in self.stream:
            if isinstance(event, events.NodeEvent) and (value := self.value(event, ())) is not None:
                found.append(value)
                if len(found) > 1:
                    raise InputError(self.at(event).says("a second document starts here. Keep one in each file."))
        refuse(self.problems)
        return found[0] if found else None

    def at(self, event: Any) -> Where:
        return Where(self.source, event.start_mark.line + 1)

    def value(self, event: Any, key: Key) -> Any:
        before, value = self.count, None
        is_alias = isinstance(event, events.AliasEvent)
        if is_alias and event.anchor not in self.anchors:
            raise InputError(self.at(event).says(f"*{event.anchor} names no anchor. Put quotes around plain text."))
        self.count += self.anchors[event.anchor][1] if is_alias else 1
        if self.count > limits.YAML_VALUES:
            what = f"with its aliases written out, the file has more than the limit of {limits.YAML_VALUES:,} values."
            raise InputError(self.at(event).says(what))
        if len(key) + (_depth(self.anchors[event.anchor][0]) if is_alias else 0) > limits.YAML_DEPTH:
            raise InputError(self.at(event).says(f"this is nested deeper than the limit of {limits.YAML_DEPTH}."))
        if is_alias:
            return deepcopy(self.anchors[event.anchor][0])
        if event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:(str|int|float|bool|map|seq)", str(event.tag)):
            raise InputError(self.at(event).says(f"the tag {quoted(event.tag)} means nothing here. Leave it out."))
        if isinstance(event, events.ScalarEvent):
            value = None if not event.style and event.value in ("", "~", "null") else event.value
        elif isinstance(event, events.SequenceStartEvent):
            value = []
            while not isinstance(entry := next(self.stream), events.SequenceEndEvent):
                if entry.start_mark.line != event.start_mark.line or not event.flow_style:
                    self.places[*key, len(value)] = self.at(entry)
                value.append(self.value(entry, (*key, len(value))))
        else:
            value = self.mapping(key)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def mapping(self, key: Key) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            name = self.value(event, (*key, ""))
            name = event.value if isinstance(event, events.ScalarEvent) else name
            if not isinstance(name, str):
                raise InputError(self.at(event).says("a key must be plain text. Put quotes around it."))
            if name in own:
                first = self.places[*key, name].line
                self.problems.append(self.at(event).says(f"{dotted((*key, name))} is on line {first} too. Keep one."))
            self.places[*key, name] = self.at(event)
            value = self.value(next(self.stream), (*key, name))
            shared = value if isinstance(value, list) else [value]
            if name == "<<" and not event.style and all(isinstance(part, dict) for part in shared):
                merged = {name: entry for part in (*reversed(shared), merged) for name, entry in part.items()}
            else:
                own[name] = value
        return merged | own


def _depth(value: Any) -> int:
    children = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return max((1 + _depth(child) for child in children), default=0)
