"""What months, weeks and years are called in the main European languages."""

from __future__ import annotations

import re
import unicodedata
from functools import cache

ENGLISH = "january february march april may june july august september october november december".split()
LOCALES = "de de_AT fr es it nl pt pl cs sk sv da nb fi hu ro el tr ru uk".split()
UNITS = {
    "weeks": "w wk week cw isoweek kw woche kalenderwoche s sem semaine semana sett settimana v vecka uge uke vko "
    "viikko tydzien tyden",
    "months": "m month monat mois mes mese maand manad maned kuukausi miesiac mesic",
    "years": "year yr jahr annee an ano anno jaar ar vuosi rok",
    "days": "day tag jour dia giorno dag",
}


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def unit_called(word: str) -> str | None:
    return next((unit for unit, words in UNITS.items() if word in words.split()), None)


def unit_in(title: str) -> str | None:
    """The shortest that a column's title speaks of: "Year/Week" holds weeks."""
    named = {unit_called(word) for word in re.findall(r"[^\W\d_]{2,}", unaccented(title))}
    return next((unit for unit in ("days", "weeks", "months", "years") if unit in named), None)


def month_called(word: str) -> int | None:
    """By its name, or by three or more of its first letters."""
    if len(word) < 3:
        return None
    fitting = {number for number, name in enumerate(ENGLISH, 1) if name.startswith(word)}
    fitting = fitting or {number for name, number in _foreign_months().items() if name.startswith(word)}
    return fitting.pop() if len(fitting) == 1 else None


@cache
def _foreign_months() -> dict[str, int]:
    from babel import Locale

    return {"mrz": 3, "maerz": 3} | {
        unaccented(name).rstrip("."): number
        for locale in LOCALES
        for widths in Locale.parse(locale).months.values()
        for width in ("wide", "abbreviated")
        for number, name in widths[width].items()
    }
