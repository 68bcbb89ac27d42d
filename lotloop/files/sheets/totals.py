"""The words that mark a total."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lotloop.files.sheets.calendar_words import unaccented
from lotloop.files.sheets.grid import Cell, as_text

WORD = (
    r"\b((grand|sub|sous|gran)\W?)?"
    r"(total[set]?|(eind)?totaal|sum|sum[ma]|summa|somme|(gesamt|zwischen|end)?(summe|ergebnis)|(ins)?gesamt"
    r"|razem|celkem|yhteensa|i alt|итого)"
    r"( (general|generale|geral|complessivo|koncowa))?\b"
)


def says_total(text: str) -> bool:
    """And nothing else."""
    return bool(re.fullmatch(rf"\W*{WORD}\W*", unaccented(text)))


def mentions_total(text: str) -> bool:
    """As "Drinks Total" does, but also the name of a toothpaste."""
    return bool(re.search(WORD, unaccented(text)))


def is_totals(cells: Sequence[Cell]) -> bool:
    """The first cell that is filled says so, with at most one word more."""
    first = next((text for text in map(as_text, cells) if text), "")
    return bool(re.fullmatch(rf"{WORD}\W*(\w+\W*)?", unaccented(first)))
