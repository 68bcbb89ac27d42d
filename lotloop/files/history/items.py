"""The items that a history's labels stand for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator

from lotloop.errors import listed, quoted
from lotloop.files.exports.names import Names, folded


class Items:
    """Those that the scenario asks for, or with None all that the file has."""

    def __init__(self, names: Collection[str] | None) -> None:
        self.others: set[str] = set()  # labels that were not asked for
        self._names = names
        self._known = Names(names or ())
        self._spellings = {folded(name): name for name in reversed(list(names or ()))}
        self._respelt: dict[str, str] = {}

    def name(self, label: str) -> str:
        """As the scenario spells it, or else as the file first does. Nothing, if it is not asked for."""
        if self._names is None:
            name = self._spellings.setdefault(folded(label), label)
        else:
            name = self._known.find(label) or self._spellings.get(folded(label), "")
        if not name:
            self.others.add(label)
        elif name != label and folded(name) == folded(label):
            self._respelt[label] = name
        return name

    def remarks(self) -> Iterator[str]:
        """On the labels that were respelt or ignored."""
        if self._respelt:
            pairs = (f"{quoted(label)} as {quoted(name)}" for label, name in self._respelt.items())
            yield f"names that differ only in case or spacing are one item: {listed(pairs, 4)}."
        if self.others:
            yield f"items that the scenario does not list are ignored: {listed(sorted(self.others), 4)}."
        if self._names is None:
            yield from _look_alikes(self._spellings.values())
        plain = {_plainly(name): name for name in self._names or ()}
        for other in sorted(other for other in self.others if _plainly(other) in plain):
            what = f"{quoted(other)} is ignored, though it looks like {quoted(plain[_plainly(other)])}"
            yield f"{what}. If they are one item, spell them alike."


def _look_alikes(names: Iterable[str]) -> Iterator[str]:
    firsts: dict[str, str] = {}
    pairs = [(firsts.setdefault(_plainly(name), name), name) for name in sorted(names)]
    if alike := [f"{quoted(first)} like {quoted(name)}" for first, name in pairs if first != name]:
        yield f"these are separate items, though they look alike: {listed(alike, 4)}. If they are one, spell them so."


def _plainly(name: str) -> str:
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold().lstrip("0")
