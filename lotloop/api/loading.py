"""`load`."""

from __future__ import annotations

import logging
from pathlib import Path

from lotloop.api import arguments
from lotloop.api.arguments import Settings
from lotloop.errors import InputError
from lotloop.files import load as loading
from lotloop.files.load import Source
from lotloop.files.plugins import read_plugin
from lotloop.files.scenario import Scenario
from lotloop.present import start
from lotloop.present.start import Start
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.plugin import OwnForecaster, OwnPolicy, Plugin


def load(
    scenario: Source,
    settings: Settings = None,
    *,
    seed: int | None = None,
    policy: OwnPolicy | None = None,
    forecaster: OwnForecaster | None = None,
    plugin: str | Path | None = None,
) -> Scenario:
    """Read and check a scenario. `InputError` lists everything that is wrong with it.

    Parameters
    ----------
    scenario
        A path, the name of a bundled scenario, a dict, or the result of `load`. In a dict or in `settings`, a
        DataFrame can stand for a table or a file, and a Series or an array for a list.
    settings
        Overrides by dotted key, such as ``{"rolling.frozen": 2}``. ``*`` matches every name at its level.
    seed
        Takes the place of the scenario's own.
    policy
        Your own, in the place of the engine: from a `Situation` to the quantities to make or buy, by item.
    forecaster
        Your own, for every item: from its name, its past demand and a number of periods to their forecasts.
    plugin
        A Python file that defines `policy`, `forecaster` or both.

    Examples
    --------
    >>> load("weekly-lines", {"periods": 8}).periods
    8
    """
    if plugin is not None and (policy or forecaster):
        raise InputError("Give either a plugin's file, or a policy and a forecaster as objects.")
    own = read_plugin(arguments.path("plugin", plugin)) if plugin is not None else None
    own = Plugin(policy, forecaster) if policy is not None or forecaster is not None else own
    loaded = loading.load(scenario, arguments.settings("settings", settings).items(), seed, own)
    for notice in () if isinstance(scenario, Scenario) else loaded.notices:
        logging.getLogger("lotloop").warning("%s", notice)
    return loaded


def starting(scenario: Scenario, from_today: bool) -> Start:
    """Return the start of a run, and tell of what was assumed for it."""
    if not from_today:
        start.refuse_without_demand(scenario)
        return Start(scenario, State.opening(scenario))
    today = start.from_today(scenario)
    for notice in today.notices:
        logging.getLogger("lotloop").warning("%s", notice)
    return today
