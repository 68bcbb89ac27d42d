"""Overrides of dotted keys, as `--set` and `--vary` give them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from lotloop.errors import InputError, Where, printable, quoted, suggestion
from lotloop.files.document.values import Document, Key, dotted, parse

Setting = tuple[str, Any]
ONE_VALUE = ("demand", "forecast", "components", "attributes")  # whose keys make sense only together
IN_PLACE_OF: dict[str | int, str] = {"capacity": "shifts", "shifts": "capacity"}  # of a machine's keys
AFTER_NAME = re.compile(r"\.|\[\d+\](?=[.\[]|\Z)|\Z")


def parse_settings(texts: Iterable[str], document: Document | None = None) -> list[Setting]:
    pairs = (split(text, "--set", document) for text in texts)
    return [(key, parse(value, f"--set {printable(key)}")[0]) for key, value in pairs]


def split(text: str, flag: str, document: Document | None = None) -> tuple[str, str]:
    """At the first = that is no part of a name in the document."""
    text = masked = unicodedata.normalize("NFC", text)
    if document and text.count("=") > 1:
        for name in sorted({key for key in _keys(document.data) if "=" in key}, key=len, reverse=True):
            masked = re.sub(rf"(?<=\.){re.escape(name)}(?=[.=\[])", "_" * len(name), masked)
    before, equals, _ = masked.partition("=")
    key, value = text[: len(before)], text[len(before) + 1 :]
    if not equals or not key.strip() or not value.strip():
        raise InputError(f"{flag} {printable(text)}: write KEY=VALUE, as in {flag} rolling.frozen=2.")
    return key.strip(), value.strip()


def _keys(node: Any) -> Iterator[str]:
    for key, child in node.items() if isinstance(node, dict) else ():
        yield unicodedata.normalize("NFC", str(key))
        yield from _keys(child)


def apply(document: Document, key: str, value: Any, where: Where) -> list[Key]:
    """Set every place that the key matches. A value of None takes the key away, and a section keeps its other keys."""
    found = list(_targets(document.data, (), unicodedata.normalize("NFC", key), key, where))
    if not found:
        raise InputError(where.says(f"the * in {key} matches nothing."))
    for node, path in found:
        _put(document, node, path, value, where)
    return [path for _, path in found]


def _put(document: Document, node: Any, path: Key, value: Any, where: Where) -> None:
    old = node.get(path[-1]) if isinstance(node, dict) else None
    if value is None and isinstance(node, dict):
        node.pop(path[-1], None)
    elif isinstance(old, dict) and isinstance(value, dict) and _merges(path, old, value):
        for name, entry in value.items():
            _put(document, old, (*path, name), entry, where)
    else:
        if isinstance(node, list) or isinstance(old, dict | list):
            document.places = {k: place for k, place in document.places.items() if k[: len(path)] != path}
        if path[0] == "machines" and len(path) == 3 and isinstance(node, dict):
            node.pop(IN_PLACE_OF.get(path[2]), None)
        node[path[-1]] = deepcopy(value)
        document.places[path] = where
        for size in range(1, len(path)):
            document.places.setdefault(path[:size], where)


def _merges(path: Key, old: dict[str, Any], new: dict[str, Any]) -> bool:
    """A table, or a set of items or machines with a name that is new, takes the old one's place."""
    if _holds_names(path):
        return new.keys() <= old.keys()
    return (path[-1] not in ONE_VALUE or _holds_names(path[:-1])) and "file" not in new.keys() - old.keys()


def _holds_names(path: Key) -> bool:
    return path in (("items",), ("machines",), ("resources",)) or (
        path[::2] == ("machines", "makes") and len(path) == 3
    )


def _targets(node: Any, path: Key, rest: str, key: str, where: Where) -> Iterator[tuple[Any, Key]]:
    names: dict[str, Any] = (
        {str(k + 1): k for k in range(len(node))}
        if isinstance(node, list)
        else {unicodedata.normalize("NFC", str(k)): k for k in node}
    )
    # A name may hold dots and brackets, so those that are there are tried first.
    fitting = [name for name in names if rest.startswith(name) and AFTER_NAME.match(rest, len(name))]
    head = max(fitting, key=len, default=AFTER_NAME.split(rest)[0])
    rest = re.sub(r"^\[(\d+)\]", r".\1", rest[len(head) :])[1:]
    if head != "*" and not fitting and (isinstance(node, list) or (_holds_names(path) and rest)):
        if "*" in key.split(".")[: len(path)] and len(path) > 1:
            return  # not every machine makes the item
        raise InputError(where.says(f"{dotted(path)} has no {quoted(head)}.{suggestion(head, names)}"))
    reached: list[Any] = list(names.values()) if head == "*" and not fitting else [names.get(head, head)]
    for name in reached:
        if not rest:
            yield node, (*path, name)
            continue
        child = node[name] if isinstance(node, list) else node.get(name)
        if name == "forecast" and isinstance(child, str):
            node[name] = {"method": child}
        elif not isinstance(child, dict) and not (isinstance(child, list) and rest[0] in "*0123456789"):
            if rest.partition(".")[0] == "*":
                continue
            node[name] = {}
        yield from _targets(node[name], (*path, name), rest, key, where)
