"""The periods of a history that say nothing of demand."""

from __future__ import annotations

from datetime import timedelta

from lotloop_simulator.scenario.calendar import Dates, is_closed
from lotloop_simulator.scenario.model import Scenario


def is_hole(scenario: Scenario, item: str, period: int) -> bool:
    """Whether the period is ignored, or has no demand because the plant was closed. It teaches no forecast."""
    history, spec = scenario.history, scenario.spec
    if not history or not spec.history or item not in history.demand or not (spec.closed or spec.history.ignore):
        return False
    index = scenario.warm_up + period - 1
    if not 0 <= index < len(history.starts):
        return False
    dates = Dates(history.starts[0], history.period)
    number = history.origin(index) + 1
    first = dates.first_day(number)
    last = dates.first_day(number + 1) - timedelta(1)
    if any(row.item in (None, item) and row.first <= last and first <= row.to for row in spec.history.ignore):
        return True
    if history.demand[item][index]:
        return False
    closed = [is_closed(day, spec.closed) for day in dates.working(number, spec.working_days) or [first]]
    # One holiday explains an empty week only if no other item sold either.
    return all(closed) or (any(closed) and not any(own[index] for own in history.demand.values()))
