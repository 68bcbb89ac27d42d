"""The machines through one period.

A rule that holds for the period as a whole can be checked only at its end. If parents drew more than came, or a stock
ends above its `max_stock`, the period is run again with less.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from lotloop_planner.model.movements import split_off
from lotloop_planner.model.rounding import rounding_error
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.floor import Caps, Floor
from lotloop_simulator.plant.machine import MachineAtWork
from lotloop_simulator.plant.shelves import add_output, close_shelf
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.plant.tally import Tally

PATIENCE = 8  # passes, after which parents draw only on what the period opened with, and a stock may stay too high


def work_machines(
    plant: Plant, supplied: Mapping[str, float], demand: Mapping[str, float], disturbances: Disturbances
) -> Tally:
    """Take the plant's machines through its period, and return what they did. `supplied` comes as the period opens."""
    caps = Caps(draws={}, output={})
    passes = 0
    while True:
        floor = Floor(plant, supplied, disturbances, caps)
        for name in floor.stations:
            MachineAtWork(floor, name).start()
        floor.env.run()
        passes += 1
        is_patient = passes < PATIENCE
        lower_draws = _lower_draws(floor, plant, supplied, counts_output=is_patient)
        lower_output = _lower_output(floor, plant, supplied, demand) if is_patient else {}
        if not lower_draws and not lower_output:
            plant.stations |= floor.stations
            return floor.tally
        caps = Caps(caps.draws | lower_draws, caps.output | lower_output)


def _lower_draws(floor: Floor, plant: Plant, supplied: Mapping[str, float], counts_output: bool) -> dict[str, float]:
    """Return a cap for each component that was overdrawn: what there was, with or without the period's own output."""
    tally = floor.tally
    caps = {}
    for name, drawn in tally.consumed.items():
        item, shelf = floor.scenario.spec.items[name], plant.shelves[name]
        comes = supplied[name] + sum(due.released for due in shelf.deliveries if due.period == plant.period)
        made = 0.0 if item.lead_time else tally.released[name]
        if item.hold_hours:
            comes += sum(split_off(ramp, floor.end)[0].quantity for ramp in shelf.on_hold)
            made = sum(split_off(ramp, floor.end)[0].quantity for ramp in tally.on_hold[name])
        certain = shelf.stock + max(0.0, comes - shelf.spoiled)
        available = shelf.stock + max(0.0, comes + made - shelf.spoiled)
        if drawn > available + rounding_error(drawn) and floor.caps.draws.get(name) != certain:
            caps[name] = available if counts_output else certain
    return caps


def _lower_output(
    floor: Floor, plant: Plant, supplied: Mapping[str, float], demand: Mapping[str, float]
) -> dict[str, float]:
    """Return a cap for each item that was made beyond its `max_stock`."""
    scenario, tally = floor.scenario, floor.tally
    if scenario.spec.timing != "period":  # the machines have minded their tanks themselves
        return {}
    caps = {}
    for name, made in list(tally.made.items()):
        item = scenario.spec.items[name]
        if item.max_stock is None or item.lead_time or not made:
            continue
        shelf = replace(plant.shelves[name])
        add_output(scenario, shelf, name, plant.period, tally)
        hours = floor.start, floor.end
        closing = close_shelf(scenario, shelf, name, plant.period, hours, demand[name], supplied[name], tally)
        excess = closing.stock - item.max_stock
        if excess > rounding_error(made):
            caps[name] = max(0.0, made - excess)
    return caps
