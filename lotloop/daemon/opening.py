"""The plant with which a new store begins."""

from __future__ import annotations

import hashlib
import logging
from dataclasses import replace
from typing import NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.weekly.next_plan import state_today
from lotloop_simulator.demand.actual import last_known
from lotloop_simulator.demand.forecast import last_foreseen
from lotloop_simulator.rolling.futures import Futures
from lotloop_simulator.rolling.state import State

log = logging.getLogger("lotloop")
USUAL_PERIODS = 52  # where only the length of a history tells how long a run is


class Opening(NamedTuple):
    scenario: Scenario
    state: State
    fingerprint: str


def from_the_start(scenario: Scenario) -> Opening:
    return Opening(scenario, State.opening(scenario), scenario.fingerprint())


def from_today(given: Scenario) -> Opening:
    """For as many `periods` as the scenario gives, as far as the figures reach."""
    today, _, state = state_today(given)
    scenario, last = today.scenario, today.period - 1 + (given.spec.periods or USUAL_PERIODS)
    for notice in today.notices:
        log.warning("%s", notice)
    if scenario.history and len(scenario.history.starts) <= scenario.warm_up:
        log.info("The history ends before today, so demand is drawn from the forecasts and their past errors.")
        scenario = replace(scenario, history=Futures(scenario, state, last).future(0)[0].history)
    known = min(last_foreseen(scenario), *(last_known(scenario, name) for name in scenario.spec.items))
    stamp = given.fingerprint() + given.spec.today.model_dump_json(exclude_defaults=True)
    return Opening(replace(scenario, periods=int(min(last, known))), state, hashlib.sha256(stamp.encode()).hexdigest())
