"""What all machines share in a period."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import simpy

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.process import Process
from lotloop_planner.model.rounding import TICK
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.resources import Resources
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.plant.stocks import Stocks
from lotloop_simulator.plant.tally import Tally


class Caps(NamedTuple):
    """The limits that hold for the period as a whole. An item without an entry has none."""

    draws: dict[str, float]  # how much of a component may be drawn
    output: dict[str, float]  # how much of an item may be made


class Floor:
    """One pass through a period. It works on copies of the plant's stations, so that the pass can be made again."""

    def __init__(self, plant: Plant, supplied: Mapping[str, float], disturbances: Disturbances, caps: Caps) -> None:
        self.disturbances, self.caps = disturbances, caps
        self.scenario = disturbances.scenario
        self.period = plant.period
        self.start = plant.hour
        self.end = plant.hour + self.scenario.length(plant.period)
        self.env = simpy.Environment(self.start)
        self.stations = {name: station.copy() for name, station in sorted(plant.stations.items())}
        self.stocks = Stocks(self.scenario, plant, supplied)
        self.resources = Resources(self.scenario, plant.period, plant.hour, self.stations)
        self.tally = Tally()
        self.begun = defaultdict[str, float](float)  # by item, what the runs under way are to make
        self.changed = self.env.event()
        self._has_waits = bool(self.scenario.spec.resources) or self.stocks.follows_any
        self._last_recorded: dict[str, int] = {}  # by machine, the place of its last operation in the tally

    def tell_of_change(self) -> None:
        """Wake the machines that wait, or that run on a stock which others fill or draw."""
        if self.changed.callbacks:
            changed, self.changed = self.changed, self.env.event()
            changed.succeed()

    def record(self, op: Operation, begins_a_batch: bool = False) -> None:
        """Add an operation to the tally. Where waits or shifts cut tasks up, it joins a piece that it goes on with."""
        operations = self.tally.operations
        place = self._last_recorded.get(op.machine)
        may_be_cut = self._has_waits or op.machine in self.scenario.rotas
        if may_be_cut and not begins_a_batch and place is not None and self._goes_on_with(operations[place], op):
            last = operations[place]
            operations[place] = op._replace(start=last.start, quantity=last.quantity + op.quantity)
        else:
            self._last_recorded[op.machine] = len(operations)
            operations.append(op)

    def due_elsewhere(self, machine: str) -> list[Process]:
        """Return the processes that the other machines have yet to run in this period."""
        queued = (op for name, station in self.stations.items() if name != machine for op in station.queue)
        return [self.scenario.processes[op.item] for op in queued if op.kind == "run" and op.period <= self.period]

    def _goes_on_with(self, last: Operation, op: Operation) -> bool:
        is_same_work = (last.kind, last.lot, last.item) == (op.kind, op.lot, op.item)
        is_rehearsal = self.disturbances.chance is None  # its runs become part of a plan, in which each is even
        return is_same_work and abs(last.end - op.start) <= TICK and (last.keeps_pace_with(op) or not is_rehearsal)
