"""Users' own policies and forecasters, from a file that they name or as Python objects."""

from __future__ import annotations

from pathlib import Path

from lotloop.errors import InputError, type_of
from lotloop.files.checks.contradictions import Faults
from lotloop.files.document.settings import Setting
from lotloop.files.document.values import Key
from lotloop.files.sheets.text import decode, read_bytes
from lotloop_planner.model.errors import PluginFault
from lotloop_simulator import limits
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.plugin import Plugin
from lotloop_simulator.scenario.schema import Method


def read_plugin(path: Path) -> Plugin:
    try:
        plugin = Plugin.from_text(str(path), decode(read_bytes(path, limits.SCENARIO_BYTES), str(path), []))
    except PluginFault as fault:
        raise InputError(str(fault)) from fault
    if plugin.policy is None and plugin.forecaster is None:
        raise InputError(f"{path} defines neither policy(now) nor forecaster(item, past, periods). Add one.")
    return plugin


def settings_for(plugin: Plugin) -> list[Setting]:
    """Those that put it to work. The user's own settings come after them."""
    for name, given in (("policy", plugin.policy), ("forecaster", plugin.forecaster)):
        if given is not None and not callable(given):
            raise InputError(f"A {name} is a function, and this one is {type_of(given)}.")
    settings: list[Setting] = [("planner.engine", "plugin")] if plugin.policy else []
    return settings + ([("forecast", "plugin"), ("items.*.forecast", None)] if plugin.forecaster else [])


def unplugged(scenario: Scenario) -> Faults:
    spec, plugin = scenario.spec, scenario.plugin or Plugin()
    if spec.planner.engine == "plugin" and not plugin.policy:
        yield ("planner", "engine"), "is plugin, and no policy is given. Add --plugin FILE.py, or policy= in Python."
    ways: dict[Key, object] = {("items", name, "forecast"): item.forecast for name, item in spec.items.items()}
    for key, way in (ways | {("forecast",): spec.forecast}).items():
        if isinstance(way, Method) and way.method == "plugin" and not plugin.forecaster:
            yield key, "is plugin, and no forecaster is given. Add --plugin FILE.py, or forecaster= in Python."
