"""A scenario moved on to where its history ends, so that all of that is the past."""

from __future__ import annotations

import logging
from dataclasses import replace
from typing import Any

from lotloop.errors import InputError
from lotloop.files.checks.unplanned_rows import unplanned_rows
from lotloop.files.scenario import Scenario
from lotloop_simulator.demand.forecast import last_forecast
from lotloop_simulator.scenario.schema import MachineSpec


def after_the_history(scenario: Scenario) -> Scenario:
    """Dates keep their meaning, and shift patterns their weekdays. All else counts from the new start."""
    spec, history, says = scenario.spec, scenario.history, scenario.document.says
    if not history or not spec.history:
        raise InputError(
            f"--next plans from where a history ends, and {scenario.document.source} has none. Leave it out."
        )
    passed = len(history.starts) - scenario.warm_up
    changes: dict[str, Any] = {
        "history": spec.history.model_copy(update={"warm_up": len(history.starts)}),
        "machines": {name: _turned(machine, passed) for name, machine in spec.machines.items()},
    }
    moved = replace(scenario, spec=spec.model_copy(update=changes), periods=spec.rolling.periods)
    for name in (name for name in spec.items if last_forecast(moved, name) < 1):
        key = ("items", name, "forecast") if spec.items[name].forecast else ("forecast",)
        what = "reads the true demand, which is not known beyond the history"
        raise InputError(says(key, f"{what}. Use one that learns, such as auto."))
    already_told = set(scenario.notices)
    for notice in unplanned_rows(moved, scenario.document, moved.periods):
        if notice not in already_told:
            logging.getLogger("lotloop").warning("%s", notice)
    return moved


def _turned(machine: MachineSpec, periods: int) -> MachineSpec:
    def turned(pattern: Any) -> Any:
        return (
            pattern[periods % len(pattern) :] + pattern[: periods % len(pattern)]
            if isinstance(pattern, list)
            else pattern
        )

    overtime = machine.overtime and machine.overtime.model_copy(update={"hours": turned(machine.overtime.hours)})
    return machine.model_copy(
        update={"capacity": turned(machine.capacity), "wheel": turned(machine.wheel), "overtime": overtime}
    )
