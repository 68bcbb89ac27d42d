"""The machines through one period.

A rule that holds for the period as a whole can be checked only at its end. If parents drew more than came, or a stock
ends above its `max_stock`, the period is run again with less.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import simpy

from lotloop_planner.model.movements import split_off
from lotloop_planner.model.rounding import rounding_error
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.floor import Floor, Tally
from lotloop_simulator.plant.machine import MachineAtWork
from lotloop_simulator.plant.shared import Shared
from lotloop_simulator.plant.shelves import add_output, close_shelf
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.plant.waiting_machine import WaitingMachine

PATIENCE = 8  # passes, after which parents draw only on what the period opened with, and a stock may stay too high


def work_machines(
    plant: Plant, supplied: Mapping[str, float], demand: Mapping[str, float], disturbances: Disturbances
) -> Tally:
    """`supplied` comes from outside as the period opens."""
    scenario, passes = disturbances.scenario, 0
    allowance: dict[str, float] = {}
    room: dict[str, float] = {}
    end = plant.hour + scenario.length(plant.period)
    while True:
        floor = Floor(simpy.Environment(plant.hour), disturbances, plant.period, plant.hour, end, allowance, room)
        stations = {name: station.copy() for name, station in sorted(plant.stations.items())}
        shared = Shared(floor, plant, stations, supplied) if scenario.spec.resources or scenario.timed_items else None
        for name, station in stations.items():
            machine = WaitingMachine(floor, name, shared) if shared else MachineAtWork(floor, name, station)
            machine.start()
        floor.env.run()
        passes += 1
        less = _lower_allowances(floor, plant, supplied, passes < PATIENCE)
        less_room = _lower_room(floor, plant, supplied, demand) if passes < PATIENCE else {}
        if not less and not less_room:
            plant.stations |= stations
            return floor.tally
        allowance |= less
        room |= less_room


def _lower_allowances(
    floor: Floor, plant: Plant, supplied: Mapping[str, float], counts_output: bool
) -> dict[str, float]:
    """For the components that were overdrawn."""
    items, tally, lower = floor.disturbances.scenario.spec.items, floor.tally, {}
    for name, drawn in tally.consumed.items():
        shelf = plant.shelves[name]
        comes = supplied[name] + sum(d.released for d in shelf.deliveries if d.period == plant.period)
        made = 0.0 if items[name].lead_time else tally.released[name]
        if items[name].hold_hours:
            comes += sum(split_off(ramp, floor.end)[0].quantity for ramp in shelf.on_hold)
            made = sum(split_off(ramp, floor.end)[0].quantity for ramp in tally.on_hold[name])
        certain, there = (shelf.stock + max(0.0, comes + more - shelf.spoiled) for more in (0.0, made))
        if drawn > there + rounding_error(drawn) and floor.allowance.get(name) != certain:
            lower[name] = there if counts_output else certain
    return lower


def _lower_room(
    floor: Floor, plant: Plant, supplied: Mapping[str, float], demand: Mapping[str, float]
) -> dict[str, float]:
    """For the items that were made beyond their `max_stock`. Under exact timing, the machines mind that themselves."""
    scenario, tally, lower = floor.disturbances.scenario, floor.tally, {}
    for name, made in list(tally.made.items()) if scenario.spec.timing == "period" else ():
        item = scenario.spec.items[name]
        if item.max_stock is None or item.lead_time or not made:
            continue
        shelf = replace(plant.shelves[name])
        add_output(scenario, shelf, name, plant.period, tally)
        closing = close_shelf(shelf, item, plant.period, floor.end, demand[name], supplied[name], tally.consumed[name])
        if (excess := closing.stock - item.max_stock) > rounding_error(made):
            lower[name] = max(0.0, made - excess)
    return lower
