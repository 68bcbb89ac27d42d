"""Keeping to a fill rate: the price of a shortage rises while service is behind what is owed, and falls while ahead."""

from __future__ import annotations

import math
from typing import NamedTuple

PATIENCE = 2.0  # arrears of this many usual orders raise the price e-fold
REACH = 5.0  # ... up to this many times over, so that a bad year is not made up for ever after


class Arrears(NamedTuple):
    """One item's service, against its `fill_rate`."""

    units: float = 0.0  # served late, beyond the share that may be
    demand: float = 0.0
    squares: float = 0.0  # of each period's demand

    def after(self, fill_rate: float, demand: float, on_time: float) -> Arrears:
        """Return the arrears after one more period, in which so much of its demand was served on time."""
        arrears = Arrears(
            units=self.units + fill_rate * demand - on_time,
            demand=self.demand + demand,
            squares=self.squares + demand**2,
        )
        limit = REACH * arrears.scale
        return arrears._replace(units=min(max(arrears.units, -limit), limit))

    @property
    def scale(self) -> float:
        """Return the arrears that raise the price e-fold.

        A usual order is that of the period in which a typical unit is asked for.
        """
        return PATIENCE * self.squares / self.demand if self.demand else 0.0

    @property
    def price_factor(self) -> float:
        """Return the factor by which these arrears change the price of a shortage."""
        return math.exp(self.units / self.scale) if self.scale else 1.0
