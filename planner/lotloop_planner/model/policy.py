"""What the rules of thumb and a user's own policy are told, beyond what an optimiser needs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Stock(NamedTuple):
    """One item at the start of a period, as a policy sees it."""

    on_hand: float
    backlog: float
    under_way: float
    """Ordered or made, and not yet in stock."""
    forecast: tuple[float, ...]
    """Of its own demand, from this period to the horizon's end."""
    usage: float
    """The mean forecast for a period, with what its parents draw."""
    lead_time: int
    min_lot: float
    safety_stock: float

    @property
    def position(self) -> float:
        return self.on_hand + self.under_way - self.backlog


class Situation(NamedTuple):
    """What a user's policy is asked about: a period of the run, and each item that can be made or bought."""

    period: int
    items: Mapping[str, Stock]


class Levels(NamedTuple):
    """The levels that a reorder point works to."""

    spread: float = 0.0  # the standard deviation of a period's forecast error
    reorder_point: float | None = None
    order_up_to: float | None = None


Wheel = tuple[tuple[str, ...], ...]  # a machine's items by period, from the first of the run. It repeats.


@dataclass(frozen=True)
class Policy:
    first_period: int = 1  # of the horizon, on the run's clock
    notice: int = 0  # the periods by which freezing and replanning make a decision early
    periods_after: float = 0  # the horizon, for which demand goes on
    levels: Mapping[str, Levels] = field(default_factory=dict)
    wheels: Mapping[str, Wheel] = field(default_factory=dict)  # by machine
    ask: Callable[[Situation], Mapping[str, float]] | None = None
