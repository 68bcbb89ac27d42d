"""Overrides of dotted keys, as `--set` and `--vary` give them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from lotloop.errors import InputError, Where, quoted, suggestion
from lotloop.files.document import Document, Key, dotted, parse

Setting = tuple[str, Any]


def parse_settings(texts: Iterable[str]) -> list[Setting]:
    return [(key, parse(value, f"--set {key}")[0]) for key, value in (split(text, "--set") for text in texts)]


def split(text: str, flag: str) -> tuple[str, str]:
    key, equals, value = unicodedata.normalize("NFC", text).partition("=")
    if not equals or not key.strip() or not value.strip():
        raise InputError(f"{flag} {text}: write KEY=VALUE, as in {flag} rolling.frozen=2.")
    return key.strip(), value.strip()


def apply(document: Document, key: str, value: Any, where: Where) -> list[Key]:
    """Set every place that the key matches. A value of None takes the key away."""
    found = list(_targets(document.data, (), re.sub(r"\[(\d+)\]", r".\1", key), key, where))
    if not found:
        raise InputError(where.says(f"the * in {key} matches nothing."))
    for node, path in found:
        if value is None and isinstance(node, dict):
            node.pop(path[-1], None)
            continue
        if isinstance(node, list) or isinstance(node.get(path[-1]), dict | list):
            document.places = {k: place for k, place in document.places.items() if k[: len(path)] != path}
        node[path[-1]] = deepcopy(value)
        document.places[path] = where
        for size in range(1, len(path)):
            document.places.setdefault(path[:size], where)
    return [path for _, path in found]


def _targets(node: Any, path: Key, rest: str, key: str, where: Where) -> Iterator[tuple[Any, Key]]:
    names: dict[str, Any] = (
        {str(k + 1): k for k in range(len(node))} if isinstance(node, list) else {k: k for k in node}
    )
    fitting = [name for name in names if rest == name or rest.startswith(f"{name}.")]  # a name may hold dots
    head = max(fitting, key=len, default=rest.partition(".")[0])
    rest = rest[len(head) + 1 :]
    holds_names = path in (("items",), ("machines",)) or (path[::2] == ("machines", "makes") and len(path) == 3)
    if head != "*" and not fitting and (isinstance(node, list) or (holds_names and rest)):
        if "*" in key.split(".")[: len(path)] and len(path) > 1:
            return  # not every machine makes the item
        raise InputError(where.says(f"{dotted(path)} has no {quoted(head)}.{suggestion(head, names)}"))
    for name in names.values() if head == "*" and not fitting else [names.get(head, head)]:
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
