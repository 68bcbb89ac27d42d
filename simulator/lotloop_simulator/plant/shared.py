"""What machines compete for within a period, hour by hour: components, room for output, and crews and tools."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lotloop_planner.model.movements import after_the_wait, split_off
from lotloop_planner.model.process import Needs
from lotloop_planner.model.ramps import Level, Ramp, levels
from lotloop_planner.model.rounding import TICK
from lotloop_simulator.plant.floor import Floor
from lotloop_simulator.plant.state import Plant, Station


class Booking(NamedTuple):
    """The movements of one run, by item."""

    drawn: Mapping[str, Sequence[Ramp]] = {}
    arrives: Mapping[str, Sequence[Ramp]] = {}
    released: Mapping[str, Sequence[Ramp]] = {}


class Limit(NamedTuple):
    """A stock that a run can exhaust."""

    item: str
    units: float  # for each planned unit
    is_room: bool = False


class Stocks:
    """Those of the items that are followed hour by hour. A run under way is booked as if it will go on to its end."""

    def __init__(self, floor: Floor, plant: Plant, supplied: Mapping[str, float]) -> None:
        self.floor, self.scenario = floor, floor.disturbances.scenario
        self.free: dict[str, float] = {}  # as the period opens, and so is the next
        self.stock: dict[str, float] = {}
        self.done: list[defaultdict[str, list[Ramp]]] = [defaultdict(list) for _ in Booking._fields]
        self.under_way: dict[str, Booking] = {}  # by machine
        for name in self.scenario.timed_items:
            shelf = plant.shelves[name]
            due = [delivery for delivery in shelf.deliveries if delivery.period == plant.period]
            self.free[name] = shelf.stock + supplied[name] + sum(delivery.released for delivery in due)
            self.stock[name] = shelf.stock + shelf.waiting + supplied[name] + sum(d.arrives for d in due)
            self.add(Booking(released={name: shelf.on_hold}))

    def add(self, booking: Booking) -> None:
        for done, new in zip(self.done, booking):
            for name, ramps in new.items():
                done[name] += ramps

    def held(self, name: str, ramps: Sequence[Ramp]) -> list[Ramp]:
        """When output that its machine lets go of at these hours can be used."""
        item, period = self.scenario.spec.items[name], self.floor.period
        arrival = self.floor.start + sum(map(self.scenario.length, range(period, period + item.lead_time)))
        return [after_the_wait(ramp, item.hold_hours, arrival if item.lead_time else None) for ramp in ramps]

    def _ramps(self, kind: int, name: str) -> Iterator[Ramp]:
        yield from self.done[kind][name]
        for booking in self.under_way.values():
            yield from booking[kind].get(name, ())

    def levels(self, limit: Limit, hours: Sequence[float]) -> list[Level]:
        """In planned units of the run, from the first of these hours on."""
        name = limit.item
        drawn, arrives, released = (self._ramps(kind, name) for kind in range(len(Booking._fields)))
        if limit.is_room:
            found = levels((self.scenario.spec.items[name].max_stock or 0.0) - self.stock[name], drawn, arrives, hours)
        else:
            in_time = (split_off(ramp, self.floor.end)[0] for ramp in released if ramp.start < self.floor.end - TICK)
            found = levels(self.free[name], in_time, drawn, hours)
        return [(hour, level / limit.units) for hour, level in found if hour >= hours[0]]


class Resources:
    """Who has the crews and tools now. A machine takes all that it needs at once, or nothing."""

    def __init__(self, floor: Floor, stations: Mapping[str, Station]) -> None:
        self.scenario, self.stations = floor.disturbances.scenario, stations
        self.units = {name: self.scenario.units(name, floor.period) for name in self.scenario.spec.resources}
        self.taken: dict[str, Needs] = dict.fromkeys(stations, ())
        for name, station in stations.items():
            if _goes_on(station):
                self.take(name, self.scenario.machines[name].makes[station.queue[0].item].needs)
        self._take_tools_off()

    def take(self, machine: str, needs: Needs) -> bool:
        """In the place of what it has. Tells whether there is enough."""
        if any(units > self._left(name, but=machine) + 1e-9 for name, units in needs):
            return False
        self.taken[machine] = needs
        return True

    def _left(self, resource: str, but: str = "") -> float:
        used = (dict(needs).get(resource, 0.0) for name, needs in self.taken.items() if name != but)
        return self.units[resource] - math.fsum(used)

    def begin(self, machine: str, needs: Needs) -> bool:
        """As `take`, for work that starts now."""
        if not self.take(machine, needs):
            return False
        self._take_tools_off(but=machine)
        return True

    def _take_tools_off(self, but: str = "") -> None:
        """A lot that has no more work keeps its tools only until they are wanted. Then it cannot go on any more."""
        left = {name: self._left(name) for name in self.units}
        for name, station in self.stations.items():
            if name == but or not station.setup or station.lot.stage == "closed" or _goes_on(station):
                continue
            tools = self.scenario.machines[name].makes[station.setup].needs
            if any(units > left[tool] + 1e-9 for tool, units in tools):
                station.lot = replace(station.lot, stage="closed")
            else:
                left |= {tool: left[tool] - units for tool, units in tools}


def _goes_on(station: Station) -> bool:
    first = station.queue[0] if station.queue else None
    return first is not None and first.lot == station.lot.number and first.kind != "outage"


class Shared:
    """Machines that run or wait wake at each change."""

    def __init__(
        self, floor: Floor, plant: Plant, stations: Mapping[str, Station], supplied: Mapping[str, float]
    ) -> None:
        self.stations = stations
        self.stocks = Stocks(floor, plant, supplied)
        self.resources = Resources(floor, stations)
        self.changed = floor.env.event()

    def tell_of_change(self) -> None:
        changed, self.changed = self.changed, self.changed.env.event()
        changed.succeed()
