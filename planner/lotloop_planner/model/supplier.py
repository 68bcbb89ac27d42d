"""The terms on which a stock point is filled by order: from outside, or by a lane from another site."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple


class PriceBreak(NamedTuple):
    """An order of at least so many units has this price on all of them."""

    least: float
    price: float


class Lane(NamedTuple):
    """What all the goods that go one way between two sites have in common."""

    name: str
    order_cost: float = 0.0  # for each period in which anything is sent
    capacity: float = math.inf  # units in a period


@dataclass(frozen=True)
class Supplier:
    """One source of a stock point's orders. Where that is another stock point, its price is the cost of carriage."""

    price: float
    lead_time: int = 0
    min_order: float = 0.0
    multiple: float = 0.0
    order_cost: float = 0.0
    arrivals: tuple[int | None, ...] = ()  # if it has days off: by the period of an order, or None where it takes none
    name: str = ""  # which tells it from the stock point's others
    breaks: tuple[PriceBreak, ...] = ()  # each for more units than the one before, and cheaper
    capacity: float = math.inf  # the most that can be ordered in a period
    origin: str = ""  # the stock point that it draws on, if it is a lane
    lane: Lane | None = None

    def arrival(self, ordered_in: int) -> int | None:
        """Return the period in which an order of this period arrives, or None if the supplier takes none then."""
        if not self.arrivals:
            return ordered_in + self.lead_time
        return self.arrivals[ordered_in - 1] if ordered_in <= len(self.arrivals) else None

    def deliveries(self, ordering: range, last: int) -> dict[int, int]:
        """Return the latest of these periods' orders that arrives in each period, up to the `last`."""
        arrivals = ((self.arrival(period), period) for period in ordering)
        return {arrival: period for arrival, period in arrivals if arrival is not None and arrival <= last}

    @property
    def has_terms(self) -> bool:
        """Return whether an order is a decision of its own, and not just a quantity."""
        return bool(self.min_order or self.multiple or self.order_cost or self.breaks)

    @cached_property
    def tiers(self) -> tuple[Supplier, ...]:
        """Return a supplier with one price for each of its prices that an order can reach."""
        if not self.breaks:
            return (self,)
        prices = (PriceBreak(0.0, self.price), *self.breaks)
        tiers = (replace(self, price=price, min_order=max(self.min_order, least), breaks=()) for least, price in prices)
        return tuple(tier for tier in tiers if tier.rounded_up(0.0) <= self.capacity)

    def price_of(self, quantity: float) -> float:
        """Return the price of each unit of an order of this size."""
        reached = (price for least, price in reversed(self.breaks) if quantity >= least - _slack(least))
        return next(reached, self.price)

    def cost(self, quantity: float) -> float:
        return self.price_of(quantity) * quantity + self.order_cost if quantity else 0.0

    def rounded_up(self, quantity: float) -> float:
        """Return the smallest order of at least this quantity that keeps the minimum and the multiple."""
        quantity = max(quantity, self.min_order)
        return max(1, math.ceil(quantity / self.multiple - 1e-7)) * self.multiple if self.multiple else quantity

    def rounded_down(self, quantity: float) -> float:
        """Return the largest order of at most this quantity that the supplier takes, which may be none."""
        quantity = min(quantity, self.capacity)
        if self.multiple and quantity < math.inf:
            quantity = math.floor(quantity / self.multiple + 1e-7) * self.multiple
        return quantity if quantity >= self.min_order - _slack(quantity) else 0.0

    def rounded(self, quantity: float) -> float:
        """Return the quantity without what a solver's arithmetic leaves."""
        return round(quantity / self.multiple) * self.multiple if self.multiple else quantity

    def takes(self, quantity: float) -> bool:
        """Return whether an order of this size meets the supplier's terms."""
        slack = _slack(quantity)
        is_whole = not self.multiple or abs(math.remainder(quantity, self.multiple)) <= slack
        return is_whole and max(0.0, self.min_order - slack) <= quantity <= self.capacity + slack


def _slack(quantity: float) -> float:
    return 1e-5 + 1e-7 * quantity
