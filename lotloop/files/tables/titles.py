"""Titles of columns that are not Lotloop's keys: the user's own, misspelt ones, and dates."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from datetime import date
from difflib import get_close_matches
from itertools import pairwise

from lotloop.errors import InputError, Where, quoted
from lotloop.files.document.validate import keys_at
from lotloop.files.sheets import dates
from lotloop.files.sheets.grid import key_of
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec, RecipeSpec

OWN = "If it is a column of your own, begin its title with #."


def mistaken_for_ours(title: str, missing: Collection[str]) -> str | None:
    """The fault, where leaving this column unread would likely change the plant. `missing` are the keys it might be."""
    key = key_of(title)
    if title.startswith("#") or key == "site":  # an export names its site, also where the plant has only the one
        return None
    for table, kind in (("items", ItemSpec), ("makes", RecipeSpec), ("machines", MachineSpec)):
        if key in keys_at(kind, ()):
            return f"{quoted(title)} is a key of {table}, and not a column of this table. Move it. {OWN}"
    words = set(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", key)))  # less a unit in brackets
    likely = get_close_matches(key, missing, 1, 0.75) or [
        own for own in missing if words in ({*re.split(r"[._]", own)}, {own.split("_")[0]}) or key.startswith(f"{own}_")
    ]
    return f"{quoted(title)} is not a column. Did you mean {quoted(likely[0])}? {OWN}" if likely else None


def period_numbers(titles: Sequence[str], where: Where, notices: list[str]) -> dict[str, float]:
    """Titles are numbers of periods, or else all dates, of which the first is period 1."""
    if all(re.fullmatch(r"\d{1,4}", title) for title in titles[:1]) or not all(map(dates.is_dated, titles)):
        return {title: float(title) for title in titles if title.isdecimal()}
    for way in (*dates.ORDERS, *dates.UNITS):
        for year in (None, dates.ANY_YEAR, dates.ANY_YEAR + 1):
            if _are_evenly_spaced([dates.readings(title, year).get(way) for title in titles], year is not None):
                notices.append(where.says(f"{quoted(titles[0])} is period 1, and each date after it is one more."))
                return {title: float(number) for number, title in enumerate(titles, 1)}
    hint = "Give every period a column, in order, even if it is empty."
    raise InputError(where.says(f"these dates are not evenly spaced, so their periods are in doubt. {hint}"))


def _are_evenly_spaced(found: Sequence[date | None], may_turn: bool) -> bool:
    days = [day for day in found if day]
    steps = [(one, (following - one).days) for one, following in pairwise(days)]
    steps = [(one, step) for one, step in steps if not (may_turn and step < -330)]  # into a year that is not written
    are_months = all(28 <= step <= 31 for _, step in steps)
    are_working_days = all(step == 1 or (one.weekday(), step) in ((4, 3), (5, 2)) for one, step in steps)
    return len(days) == len(found) and (are_months or are_working_days or all(s == steps[0][1] > 0 for _, s in steps))
