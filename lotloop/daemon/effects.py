"""What each applied event still does to the plant, so that withdrawing one undoes that and nothing else.

The plant knows only one backlog for each item, and one hour until which each machine is down.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from lotloop_planner.model.rounding import tolerance
from lotloop_simulator.plant.period import Period
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling.state import State


@dataclass
class OpenOrder:
    """A rush order that is not yet delivered in full.

    A backlog is served oldest first. Within its period, a rush order comes after the usual demand and earlier events.
    """

    item: str
    due: int
    quantity: float
    queued_behind: float = 0.0  # the demand that has fallen due after it

    def owed(self, backlog: float) -> float:
        """Return the part of its item's backlog that is this order's, once it has fallen due."""
        return min(max(backlog - self.queued_behind, 0.0), self.quantity)


class Stop(NamedTuple):
    machine: str
    until: float  # in the machine's own hours


@dataclass
class Effects:
    """The rush orders and breakdowns that are still in force, by the numbers of their events."""

    orders: dict[int, OpenOrder] = field(default_factory=dict)
    stops: dict[int, Stop] = field(default_factory=dict)
    repairs: dict[str, float] = field(default_factory=dict)  # by machine, the end of a stop that no event caused
    last_period: int = 0  # that was noted

    def note_repair(self, machine: str, down_until: float) -> None:
        """Remember a repair that is under way, before an event's longer stop hides it."""
        if not any(math.isclose(down_until, until) for until in self._stop_ends(machine)):
            self.repairs[machine] = down_until

    def note_period(self, period: Period) -> None:
        """Queue the period's demand behind the orders that are due, and forget those that are delivered."""
        self.last_period = period.number
        rows = {row.item: row for row in period.items}
        due_from_later_events = defaultdict[str, float](float)
        for number, order in sorted(self.orders.items(), reverse=True):
            if order.due > period.number:
                continue
            if order.due == period.number:
                order.queued_behind = due_from_later_events[order.item]
                due_from_later_events[order.item] += order.quantity
            else:
                order.queued_behind += rows[order.item].demand
            if not order.owed(rows[order.item].backlog):
                del self.orders[number]

    def forget_stops_before(self, hour: float) -> None:
        self.stops = {number: stop for number, stop in self.stops.items() if stop.until > hour}

    def undo(self, number: int, state: State) -> None:
        """Call off what is still to come of an event. What has happened stays in the books."""
        if number in self.stops:
            self._end_stop(self.stops.pop(number), state.plant)
        elif number in self.orders:
            self._call_off(number, state)

    def forget(self, number: int, period: int) -> None:
        """Drop an event that is undone at the start of this period."""
        self.stops.pop(number, None)
        order = self.orders.pop(number, None)
        if order is None or order.due >= period:
            return
        for other_number, other in self.orders.items():
            # Where an order ahead of it is still open, none of this one has been delivered.
            if other.item == order.item and (other.due, other_number) < (order.due, number):
                other.queued_behind -= order.quantity

    def _call_off(self, number: int, state: State) -> None:
        order = self.orders[number]
        if order.due < state.plant.period:
            shelf = state.plant.shelves[order.item]
            shelf.backlog -= order.owed(shelf.backlog)
        else:
            coming = state.rush[order.item]
            coming[order.due] = coming.get(order.due, 0.0) - order.quantity
            if coming[order.due] <= tolerance(0):
                del coming[order.due]
        self.forget(number, state.plant.period)

    def _end_stop(self, stop: Stop, plant: Plant) -> None:
        station = plant.stations[stop.machine]
        if math.isclose(station.down_until, stop.until):  # or something else keeps it down for longer
            other_ends = [self.repairs.get(stop.machine, 0.0), *self._stop_ends(stop.machine)]
            station.down_until = min(stop.until, max(plant.hour, *other_ends))

    def _stop_ends(self, machine: str) -> list[float]:
        return [stop.until for stop in self.stops.values() if stop.machine == machine]
