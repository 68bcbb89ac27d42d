"""Where a run starts: where the file says, or from `today`."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from lotloop.errors import InputError
from lotloop.files.edits import ADDITIONS, with_addition, without_edits
from lotloop.files.scenario import Scenario
from lotloop.files.today import as_of_today
from lotloop.present.released_work import with_overdue_work_first
from lotloop.present.state import refuse_incomplete, state_of
from lotloop_simulator.demand.actual import last_known
from lotloop_simulator.demand.forecast import last_foreseen
from lotloop_simulator.rolling.futures import Futures
from lotloop_simulator.rolling.state import State

USUAL_PERIODS = 52  # where only the length of a history tells how long a run is


class Start(NamedTuple):
    """The scenario and the state with which a run starts.

    It goes from the state's period through the scenario's last.
    """

    scenario: Scenario
    state: State
    notices: tuple[str, ...] = ()

    @property
    def periods(self) -> range:
        return range(self.state.plant.period, self.scenario.periods + 1)


def from_today(given: Scenario, replication: int = 0, replays: bool = True) -> Start:
    """Return the start of a run from today, for as many `periods` as the scenario gives and its figures reach.

    A history that goes on after today is replayed, if that is wanted. Otherwise each replication draws its demand
    from the forecasts and their past errors.
    """
    today = as_of_today(without_edits(given))
    refuse_incomplete(today, None)
    today = today._replace(scenario=reduce(with_addition, given.spec.today.edits, today.scenario))
    if any(row.edit not in ADDITIONS for row in given.spec.today.edits):
        today.notices.append("A run makes its own plans. Of the board's edits, it takes only the orders and the stops.")
    scenario = today.scenario
    state = with_overdue_work_first(today, state_of(today, replication=replication))
    last = today.period - 1 + (given.spec.periods or USUAL_PERIODS)
    if scenario.history:
        goes_on_after_today = len(scenario.history.starts) > scenario.warm_up
        if not (replays and goes_on_after_today):
            drawn, _ = Futures(scenario, state, last).future(replication)
            scenario = replace(scenario, history=drawn.history)
    last_with_figures = min(last_foreseen(scenario), *(last_known(scenario, name) for name in scenario.spec.items))
    scenario = replace(scenario, periods=int(min(last, last_with_figures)))
    return Start(scenario, state, tuple(today.notices))


def refuse_without_demand(scenario: Scenario) -> None:
    """Refuse a run from the file's start if all of its demand is in the order book, which only today has."""
    has_orders = any(item.orders or item.initial_stock < 0 for item in scenario.spec.items.values())
    if scenario.spec.today.orders and not scenario.has_standing_demand and not has_orders:
        what = "are the only demand, and a run does not read them unless it starts today. Add --from-today."
        raise InputError(scenario.document.says(("today", "orders"), what))
