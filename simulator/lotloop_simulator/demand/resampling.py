"""Another year like the one in the history: blocks of periods, drawn from near their own place, for all items at once.

A block keeps runs of high and low demand. Drawing it from nearby, or from the same time of another year, keeps trend
and season (after Paparoditis and Politis 2002).
"""

from __future__ import annotations

from dataclasses import replace

from lotloop_simulator.chance import Chance
from lotloop_simulator.scenario.history import History

YEARS = {"day": 364, "week": 52, "month": 12}
REACH = 2  # blocks, to either side


def resampled(history: History, chance: Chance, boundary: int = 0) -> History:
    """Nothing crosses the boundary, which is a count of periods."""
    size = len(history.starts)
    drawn = [*_draw(history.period, range(boundary), chance), *_draw(history.period, range(boundary, size), chance)]
    demand = {name: tuple(own[k] for k in drawn) for name, own in history.demand.items()}
    return replace(history, demand=demand, drawn_from=tuple(map(history.origin, drawn)))


def _draw(period: str, indices: range, chance: Chance) -> list[int]:
    step = 7 if period == "day" and len(indices) >= 21 else 1  # a Monday stays a Monday
    length = step * max(1, round((len(indices) / step) ** (1 / 3)))
    drawn: list[int] = []
    for first in indices[::length]:
        years = range(first - (first - indices.start) // YEARS[period] * YEARS[period], indices.stop, YEARS[period])
        near = (year + shift for year in years for shift in range(-REACH * length, REACH * length + 1, step))
        count = min(length, indices.stop - first)
        sources = [source for source in near if indices.start <= source <= indices.stop - count]
        source = sources[int(len(sources) * chance.uniform("resample", "", first))]
        drawn += range(source, source + count)
    return drawn
