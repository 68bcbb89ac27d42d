"""Real demand, summed into periods."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple


class Booking(NamedTuple):
    """The part of a period's demand that was known so many periods before its start."""

    ahead: int
    quantity: float


@dataclass(frozen=True)
class History:
    period: Literal["day", "week", "month"]
    starts: tuple[date, ...]  # of each period, the warm-up included
    last_day: date
    demand: dict[str, tuple[float, ...]]
    quantity: float  # all that the file has for these items, net of returns, in whole periods or not
    others: tuple[str, ...]  # items in the file that were not asked for
    notices: tuple[str, ...]
    columns: dict[str, str]
    facts: dict[str, dict[str, str]] = field(default_factory=dict)  # by item: its description, unit and currency
    # By item and index of the period in which they fall due, which may lie beyond the last
    bookings: dict[str, dict[int, tuple[Booking, ...]]] = field(default_factory=dict)
    # By item and index of the period: each customer's share of the demand
    customers: dict[str, dict[int, dict[str, float]]] = field(default_factory=dict)
    first_date: date | None = None  # in the file, which need not begin with a whole period
    drawn_from: tuple[int, ...] = ()  # once resampled: the index that each period had in the file

    def origin(self, index: int) -> int:
        """Return the index that this period had in the file."""
        return self.drawn_from[index] if 0 <= index < len(self.drawn_from) else index

    def customers_of(self, item: str) -> set[str]:
        return {customer for shares in self.customers.get(item, {}).values() for customer in shares}

    def totals(self) -> dict[str, float]:
        """Return the quantities that were read and used, for users to set beside their own."""
        used = math.fsum(figure for figures in self.demand.values() for figure in figures)
        return {"quantity_read": self.quantity, "quantity_used": float(f"{used:.12g}")}
