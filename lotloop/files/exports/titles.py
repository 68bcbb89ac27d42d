"""Titles compared as people read them, whatever their case, spaces and punctuation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from lotloop.files.sheets.calendar_words import unaccented
from lotloop.files.sheets.grid import key_of

LINE = "line:"  # marks a title that belongs to a document's lines, and not to its head
ODOO_LINE = re.compile(r"^([a-z_ ]*lines?(_ids)?|components?|operations?|operation_ids|stock moves|move_ids\w*)\s*/")
ERPNEXT_LINE = re.compile(r"\((items|operations|[a-z ]+ (item|operation))\)$")


@lru_cache(maxsize=4096)
def plain(title: str) -> str:
    """Both "Order Lines/Quantity" and "Quantity (Items)" are line:quantity."""
    text = unaccented(title).strip()
    own = ERPNEXT_LINE.sub("", ODOO_LINE.sub("", text))
    letters = re.sub(r"[\W_]", "", own)
    return letters if own == text else f"{LINE}{letters}"


def is_of_lines(title: str) -> bool:
    """Whether the column belongs to the lines of an order or a recipe."""
    return plain(title).startswith(LINE)


def of_heads(titles: str) -> tuple[str, ...]:
    """These titles, which commas part, in their plain form."""
    return tuple(map(plain, titles.split(",")))


def of_lines(titles: str) -> tuple[str, ...]:
    """These titles as those of a document's lines."""
    return tuple(f"{LINE}{title}" for title in of_heads(titles))


def anywhere(titles: str) -> tuple[str, ...]:
    """These titles as those of the lines, and failing that as they are."""
    return of_lines(titles) + of_heads(titles)


def usual_columns(usual: Iterable[str], titles: Sequence[str]) -> list[int]:
    """The columns that have one of these plain titles, the likeliest first. One that begins with # is the user's."""
    ranks = {title: rank for rank, title in reversed(list(enumerate(usual)))}
    found = [column for column, title in enumerate(titles) if plain(title) in ranks and not title.startswith("#")]
    return sorted(found, key=lambda column: ranks[plain(titles[column])])


def columns_called(wanted: str, titles: Sequence[str]) -> list[int]:
    """Those that come nearest to the title that a user gave."""
    for spelling in (str.strip, key_of, plain):
        if spelling(wanted) and (found := [k for k, title in enumerate(titles) if spelling(title) == spelling(wanted)]):
            return found
    return []
