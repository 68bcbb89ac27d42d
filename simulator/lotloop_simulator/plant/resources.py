"""The crews and tools that machines compete for within a period."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from lotloop_planner.model.process import Needs
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import TICK
from lotloop_simulator.plant.state import Station
from lotloop_simulator.scenario.model import Scenario

CRUMB = 1e-9  # of a unit, which sharing one out can lose


class Resources:
    """Who has the crews and tools now. A machine takes all that it needs at once, or nothing."""

    def __init__(self, scenario: Scenario, period: int, opens: float, stations: Mapping[str, Station]) -> None:
        self._scenario, self._stations = scenario, stations
        self._absences = scenario.absences(range(period, period + 1), opens)
        self._units = {name: scenario.units(name, period) for name in scenario.spec.resources}
        self._taken: dict[str, Needs] = dict.fromkeys(stations, ())
        for name, station in stations.items():
            if _has_more_work(station):
                self.take(name, scenario.machines[name].makes[station.queue[0].item].needs)
        self._take_tools_off()

    def next_shift(self, needs: Needs, hour: float) -> Interval:
        """Return the first stretch from this hour on in which none of these resources is between its shifts."""
        for start, end in sorted(gap for name, _ in needs for gap in self._absences.get(name, ())):
            if start > hour + TICK:
                return hour, start
            hour = max(hour, end)
        return hour, math.inf

    def take(self, machine: str, needs: Needs) -> bool:
        """Give the machine these in the place of what it has, and return whether there was enough for that."""
        if any(units > self._left(name, but=machine) + CRUMB for name, units in needs):
            return False
        self._taken[machine] = needs
        return True

    def begin(self, machine: str, needs: Needs) -> bool:
        """Take them for work that starts now, if need be from lots that have no more work."""
        if not self.take(machine, needs):
            return False
        self._take_tools_off(but=machine)
        return True

    def _left(self, resource: str, but: str = "") -> float:
        used = (dict(needs).get(resource, 0.0) for name, needs in self._taken.items() if name != but)
        return self._units[resource] - math.fsum(used)

    def _take_tools_off(self, but: str = "") -> None:
        """Close each lot that has no more work, and whose tools are wanted elsewhere."""
        if not self._units:
            return
        left = {name: self._left(name) for name in self._units}
        for name, station in self._stations.items():
            if name == but or not station.setup or station.lot.stage == "closed" or _has_more_work(station):
                continue
            tools = self._scenario.machines[name].makes[station.setup].needs
            if any(units > left[tool] + CRUMB for tool, units in tools):
                station.lot = replace(station.lot, stage="closed")
            else:
                left |= {tool: left[tool] - units for tool, units in tools}


def _has_more_work(station: Station) -> bool:
    return station.lot_goes_on and station.queue[0].kind != "outage"
