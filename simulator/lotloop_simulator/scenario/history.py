"""Real demand, summed into periods."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class History:
    starts: tuple[date, ...]  # of each period, the warm-up included
    last_day: date
    demand: dict[str, tuple[float, ...]]
    others: tuple[str, ...]  # items in the file that were not asked for
    notices: tuple[str, ...]
    columns: dict[str, str]
    is_monthly: bool  # the file has one date a month
