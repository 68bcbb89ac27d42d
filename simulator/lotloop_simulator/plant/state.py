"""The plant between two periods, as plain data. Hours and periods count from the start of the run."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.transfers import in_order_of_leaving
from lotloop_simulator.scenario.model import Scenario


class Delivery(NamedTuple):
    """Output on its way to stock. It `arrives`, and is `released` to demand then or once its lot is finished."""

    period: int
    arrives: float
    released: float


class PlacedOrder(NamedTuple):
    """An order that the supplier has, and that is paid for."""

    ordered_in: int
    due: int
    arrives: int  # later, if it is late. The planner learns that only once it is overdue.
    quantity: float
    supplier: str = ""  # or the lane
    is_transfer: bool = False
    ages: tuple[float, ...] = ()  # of a transfer's goods on arrival, if they expire


@dataclass
class Shelf:
    """One item's stock, and what is on its way to it."""

    stock: float = 0.0  # free to serve demand
    waiting: float = 0.0
    backlog: float = 0.0
    deliveries: list[Delivery] = field(default_factory=list)
    orders: tuple[PlacedOrder, ...] = ()
    ages: tuple[float, ...] = ()  # these two as in the planner's `StockPoint`
    spoiled: float = 0.0
    on_hold: tuple[Ramp, ...] = ()  # when the output that is being held will be released
    overdue: tuple[Order, ...] = ()  # the part of the backlog that is owed on orders with terms of their own

    @property
    def net_stock(self) -> float:
        return self.stock + self.waiting - self.backlog

    def on_order(self, receipts: Mapping[int, float], period: int) -> float:
        """Return what is to come from outside, in this period or later."""
        opening = sum((quantity for due, quantity in receipts.items() if due >= period), 0.0)
        return opening + sum(order.quantity for order in self.orders)

    def orders_as_known(self, period: int) -> tuple[PlacedOrder, ...]:
        """Return the open orders as the planner knows them at the start of this period."""
        return tuple(order._replace(arrives=order.due) if order.due >= period else order for order in self.orders)


@dataclass
class Station:
    """One machine's state, and its queue of work."""

    setup: str | None
    lot: Lot  # counted as planned, whatever scrap took
    held: float  # what really waits of the lot's output
    down_until: float = 0.0
    outage_left: float = 0.0
    since_cleaning: float = field(default=0.0, kw_only=True)  # hours of running
    served: tuple[str, ...] = ()  # outages that have begun
    queue: list[Operation] = field(default_factory=list)  # what is left of the plan, late work first

    @property
    def next_task(self) -> Operation | None:
        return self.queue[0] if self.queue else None

    @property
    def lot_goes_on(self) -> bool:
        """Return whether the next task belongs to the lot that the machine is in."""
        return bool(self.queue) and self.queue[0].lot == self.lot.number

    def ends_of_work(self, machine: Machine) -> Iterator[int]:
        """Yield each number of the queue's first tasks after which no batch of a fixed time is left in the machine."""
        lot = self.lot
        for count, task in enumerate(self.queue, 1):
            if task.kind == "run" and machine.makes[task.item].batch_hours:
                lot = after_run(lot, task, machine.makes[task.item], "immediate")
            if not lot.batch and count < len(self.queue):
                yield count
        yield len(self.queue)

    def drop_lot(self, number: int) -> None:
        """Take what is left of a lot out of the queue."""
        self.queue = [op for op in self.queue if op.lot != number]

    def copy(self) -> Station:
        return replace(self, queue=list(self.queue))


@dataclass
class Plant:
    """All the shelves and the stations, as a period is about to begin."""

    period: int  # the next one
    hour: float
    shelves: dict[str, Shelf]
    stations: dict[str, Station]
    purchases: list[Purchase] = field(default_factory=list)  # planned, and not yet ordered

    @classmethod
    def opening(cls, scenario: Scenario) -> Plant:
        stations = {
            name: Station(machine.setup, machine.lot, scenario.finished_part(name, machine.setup, machine.lot))
            for name, machine in scenario.machines.items()
        }
        shelves = {}
        for name, item in scenario.spec.items.items():
            lots = (
                stations[machine] for machine, process in scenario.makers[name] if stations[machine].setup == process
            )
            waiting = sum(lot.held * scenario.processes[lot.setup].outputs[name] for lot in lots if lot.setup)
            shelves[name] = Shelf(max(0.0, item.initial_stock - waiting), waiting, max(0.0, -item.initial_stock))
        return cls(1, 0.0, shelves, stations)

    def held_by_machines(self, scenario: Scenario, name: str) -> float:
        """Return how much of an item waits on the machines for its batch or its lot."""
        stations = ((self.stations.get(machine), process) for machine, process in scenario.makers[name])
        return math.fsum(
            station.held * scenario.processes[process].outputs[name]
            for station, process in stations
            if station and station.setup == process
        )

    def transfers_due(self) -> list[Purchase]:
        """Return the transfers that are planned for this period, in the order of leaving."""
        return in_order_of_leaving(
            order for order in self.purchases if order.origin and order.ordered_in == self.period
        )

    def is_behind(self, machine: str) -> bool:
        """Return whether the machine is under repair, or has work left from an earlier period."""
        station = self.stations[machine]
        return station.down_until > self.hour + TICK or any(op.period < self.period for op in station.queue)

    def copy(self) -> Plant:
        shelves = {name: replace(shelf, deliveries=list(shelf.deliveries)) for name, shelf in self.shelves.items()}
        stations = {name: station.copy() for name, station in self.stations.items()}
        return Plant(self.period, self.hour, shelves, stations, list(self.purchases))
