"""Weeks or months with no year that run on for more than a year, so that a label comes twice."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby

from lotloop.files.sheets.dates import ANY_YEAR, ORDERS, UNITS, lacks_year, readings

HALF_A_YEAR = timedelta(183)
EARLY_START = timedelta(62)  # by which an item may begin before the file's first date, and still be in its year


def with_years(labels: Sequence[str], items: Sequence[str], year: int) -> list[str] | None:
    """Each label with its year, if they are in order of time throughout or for each item in turn, and one recurs."""
    options = {label: readings(label, ANY_YEAR) for label in dict.fromkeys(labels) if lacks_year(label)}
    places = [place for place, label in enumerate(labels) if label in options]
    by_item = [list(run) for _, run in groupby(places, items.__getitem__)]
    is_by_item = len(by_item) == len({items[place] for place in places})
    for way in (*UNITS, *ORDERS):
        if not places or not all(way in found for found in options.values()):
            continue
        days = {place: options[labels[place]][way] for place in places}
        turns = _turns(by_item if is_by_item else [places], days)
        if turns and len({(labels[place], turn) for place, turn in turns.items()}) > len(options):
            return [f"{label} {year + turns[k]}" if k in turns else label for k, label in enumerate(labels)]
    return None


def _turns(runs: list[list[int]], days: dict[int, date]) -> dict[int, int] | None:
    """How often the year has turned at each place. None, unless each run is in order of time."""
    turns: dict[int, int] = {}
    for run in runs:
        before = days[run[0]]
        turn = int(any(turns.values()) and before < days[runs[0][0]] - EARLY_START)
        for place in run:
            if days[place] < before - HALF_A_YEAR:
                turn += 1
            elif days[place] < before:
                return None
            turns[place] = turn
            before = days[place]
    return turns
