"""The items that a history's labels stand for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator

from lotloop.errors import InputError, Where, listed, quoted
from lotloop.files.exports.names import Names, folded
from lotloop_simulator.scenario.sites import Sites, name_at


class Items:
    """Those that the scenario asks for, or with None all that the file has."""

    def __init__(self, wanted: Collection[str] | None, sites: Sites) -> None:
        self.others: set[str] = set()  # labels that were not asked for
        self._at_sites: dict[str, dict[str, str]] = {}  # the wanted names, by item and folded site
        for name in wanted or () if sites else ():
            item, site = sites.place_of(name)
            self._at_sites.setdefault(item, {})[folded(site or "")] = name
        self._sites = {folded(place.site or "") for place in sites.places.values()}
        self._other_sites: set[str] = set()
        names = None if wanted is None else [*wanted, *self._at_sites]
        self.labels = names
        self.has_sites = bool(sites)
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

    def at_site(self, item: str, site: str, where: Where) -> str:
        """Return the name of an item at the site that a row gives, or nothing if that is not asked for."""
        if item not in self._at_sites:
            return item
        names = self._at_sites[item]
        if not site and len(names) > 1:
            what = f"this has no site, and {item} may be sold at {len(names)}"
            mend = "Give it one in a column `site`, or in the column that history.columns.site names."
            raise InputError(where.says(f"{what}. {mend}"))
        name = names.get(folded(site), "") if site else next(iter(names.values()))
        if not name and folded(site) in self._sites:
            self.others.add(name_at(item, site))
        elif not name:
            self._other_sites.add(site)
        return name

    def remarks(self) -> Iterator[str]:
        """Yield what is to be said of the labels that were respelt or ignored."""
        if self._other_sites:
            yield f"sites that the scenario does not have are ignored: {listed(sorted(self._other_sites), 4)}."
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
