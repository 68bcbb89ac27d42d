"""The plant with which a new store begins."""

from __future__ import annotations

import logging
from typing import NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.present import start
from lotloop_simulator.rolling.state import State

log = logging.getLogger("lotloop")


class Opening(NamedTuple):
    scenario: Scenario
    state: State
    fingerprint: str


def from_the_start(scenario: Scenario) -> Opening:
    return Opening(scenario, State.opening(scenario), scenario.fingerprint())


def from_today(given: Scenario) -> Opening:
    """Return the plant as `today` has it, for as many `periods` as the scenario gives and its figures reach."""
    scenario, state, notices = start.from_today(given)
    for notice in notices:
        log.warning("%s", notice)
    return Opening(scenario, state, given.fingerprint_with_today())
