"""The machines through one period.

A rule that holds for the period as a whole can be checked only at its end. If parents drew more than came, or a stock
ends above its `max_stock`, the period is run again with less.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from lotloop_planner.model.rounding import rounding_error
from lotloop_simulator.plant.dealings import dealings_of, free_in_period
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
    scenario = floor.scenario
    dealings, _ = dealings_of(scenario, plant, supplied, tally) if scenario.sites.routes else ({}, [])
    at_once = [transfer for transfer in plant.transfers_due() if not transfer.lead]
    caps = {}
    for name, drawn in list(tally.consumed.items()):
        leaving = sum(transfer.quantity for transfer in at_once if transfer.origin == name)
        brought = sum(ramp.quantity for ramp in dealings[name].brought) if dealings else 0.0
        certain = max(0.0, free_in_period(scenario, plant, name, supplied[name], None) - leaving)
        available = max(0.0, free_in_period(scenario, plant, name, supplied[name], tally) + brought - leaving)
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
    items = scenario.spec.items
    limited = [name for name, made in tally.made.items() if made and items[name].max_stock is not None]
    dealings, _ = dealings_of(scenario, plant, supplied, tally) if limited else ({}, [])
    for name in limited:
        item, made = items[name], tally.made[name]
        if item.max_stock is None or item.lead_time:
            continue
        shelf = replace(plant.shelves[name])
        add_output(scenario, shelf, name, plant.period, tally)
        hours = floor.start, floor.end
        closing = close_shelf(scenario, shelf, name, plant.period, hours, demand[name], dealings[name], tally)
        excess = closing.stock - item.max_stock
        if excess > rounding_error(made):
            caps[name] = max(0.0, made - excess)
    return caps
