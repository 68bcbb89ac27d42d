"""The customer orders that the planner knows of."""

from __future__ import annotations

import math

from lotloop_simulator.scenario.model import Scenario


def known_orders(scenario: Scenario, item: str, periods: range) -> list[float]:
    """The least that demand will be in each period, as known at the start of the first. Extra orders are no part."""
    listed = scenario.firm_orders[item]
    floors = [listed.get(period, 0.0) for period in periods]
    if scenario.history and item in scenario.history.bookings:
        return [max(floor, _booked(scenario, item, period, periods[0])) for floor, period in zip(floors, periods)]
    return floors


def _booked(scenario: Scenario, item: str, period: int, now: int) -> float:
    """The history's lines that fall due in this period, and have been ordered by now."""
    history = scenario.history
    assert history
    index = scenario.warm_up + period - 1
    bookings = history.bookings[item].get(history.origin(index), ())
    booked = math.fsum(booking.quantity for booking in bookings if booking.ahead >= period - now)
    return scenario.share_left(period) * booked
