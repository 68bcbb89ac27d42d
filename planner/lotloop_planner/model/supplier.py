"""The terms on which an item can be bought."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Supplier:
    price: float
    lead_time: int = 0
    min_order: float = 0.0
    multiple: float = 0.0
    order_cost: float = 0.0
    arrivals: tuple[int | None, ...] = ()  # if it has days off: by the period of an order, or None where it takes none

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
        return bool(self.min_order or self.multiple or self.order_cost)

    def cost(self, quantity: float) -> float:
        return self.price * quantity + self.order_cost if quantity else 0.0

    def rounded_up(self, quantity: float) -> float:
        """Return the smallest order of at least this quantity that the supplier takes."""
        quantity = max(quantity, self.min_order)
        return max(1, math.ceil(quantity / self.multiple - 1e-7)) * self.multiple if self.multiple else quantity

    def rounded(self, quantity: float) -> float:
        """Return the quantity without what a solver's arithmetic leaves."""
        return round(quantity / self.multiple) * self.multiple if self.multiple else quantity

    def takes(self, quantity: float) -> bool:
        """Return whether an order of this size meets the supplier's terms."""
        slack = 1e-5 + 1e-7 * quantity
        is_whole = not self.multiple or abs(math.remainder(quantity, self.multiple)) <= slack
        return is_whole and quantity >= max(0.0, self.min_order - slack)
