"""The last plan, where today lies within one of its periods: what was to be done by now is taken as done."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from lotloop.files.previous import Row
from lotloop_planner.model.batches import progress
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot
from lotloop_planner.model.movements import split_off
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import TICK
from lotloop_simulator.plant.state import Delivery, Plant, Station
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.model import Scenario


class PartDone:
    """Moves what lay before today's moment into the period before, so that all else can count by periods."""

    def __init__(self, scenario: Scenario, last_start: datetime | None) -> None:
        """`last_start` is the moment at which the last plan began, if that was within a period too."""
        assert scenario.midway
        self.scenario = scenario
        self.period = scenario.midway.period
        self.now = scenario.midway.hour
        self.as_then = replace(scenario, begins=last_start)
        share_then = self.as_then.share_left(self.period)
        self.share_left = min(1.0, scenario.share_left(self.period) / share_then) if share_then else 1.0

    def rows(self, rows: Iterable[Row]) -> list[Row]:
        """Return a table's rows. They have no hours, so the period's lots are as far on as its working days are."""
        return [
            row._replace(quantity=self._left_of(row)) if row.period == self.period and self._goes_on(row) else row
            for row in rows
        ]

    def _goes_on(self, row: Row) -> bool:
        return bool(row.machine or (self.scenario.makers.get(row.item) and not row.supplier and row.ordered_in is None))

    def _left_of(self, row: Row) -> float:
        left = row.quantity * self.share_left
        return float(round(left)) if row.item in self.scenario.whole_items else left

    def issued(self, issued: IssuedPlan) -> IssuedPlan:
        """Return the plan in which only the work and the orders that are still to come lie in today's period."""
        operations = tuple(self._split(issued.plan.operations))
        purchases = tuple(map(self.as_placed, issued.plan.purchases))
        return replace(issued, plan=replace(issued.plan, operations=operations, purchases=purchases))

    def as_placed(self, order: Purchase) -> Purchase:
        """Return an order as of now. Purchases are placed, and all orders arrive, as a period opens."""
        if order.kind == "disposal":
            return order
        if order.origin and not order.lead and order.period == self.period:  # goods move as they are needed
            left = order.quantity * self.share_left
            return order._replace(quantity=self.scenario.supplier(order.item, order.supplier).rounded_down(left))
        if order.period == self.period:
            return order.shifted(-1)
        if order.kind == "purchase" and order.ordered_in == self.period:
            return order._replace(lead=order.lead + 1)
        return order

    def _split(self, operations: Iterable[Operation]) -> Iterator[Operation]:
        """Yield the operations, of which one that is under way comes in two pieces."""
        scenario, period = self.scenario, self.period
        for op in operations:
            if op.period != period or op.machine not in scenario.machines:
                yield op
                continue
            # A machine with no shifts has the hours that are left of its capacity from now on.
            delay = scenario.capacity(op.machine, period) - self.as_then.capacity(op.machine, period)
            reached = scenario.opens(op.machine, period) - delay
            if op.start >= reached - TICK:
                yield op.shifted(0, delay)
            elif op.end <= reached + TICK:
                yield op._replace(period=period - 1)
            else:
                made = op.quantity * (reached - op.start) / op.hours
                yield op._replace(period=period - 1, end=reached, quantity=made, completes=False)
                yield op._replace(start=reached, quantity=op.quantity - made).shifted(0, delay)

    def plant(self, opening: Plant, issued: IssuedPlan) -> Plant:
        """Return the plant as the last plan foresaw it by now, from how it foresaw it as the period began."""
        plant = opening.copy()
        changes = defaultdict[str, float](float)  # in each stock, with what waits
        for name, station in plant.stations.items():
            if name in self.scenario.machines:
                queue = list(self._split(station.queue))
                station.queue = [op for op in queue if op.period >= self.period]
                self._work_through(plant, name, [op for op in queue if op.period < self.period], changes)
        for order in plant.purchases:
            if order.period == self.period and order.kind != "disposal":
                moved = order.quantity * (1 - self.share_left if order.origin else 1.0)
                changes[order.item] += moved
                changes[order.origin] -= moved
        plant.purchases = [order for order in map(self.as_placed, plant.purchases) if order.ordered_in >= self.period]
        for name in plant.shelves.keys() & self.scenario.spec.items.keys():
            demand = issued.foreseen[name].demand[self.period - issued.made_in :] if name in issued.foreseen else ()
            self._bring_up_to_date(plant, name, changes[name] - (1 - self.share_left) * sum(demand[:1]))
        return plant

    def _work_through(self, plant: Plant, name: str, work: Sequence[Operation], changes: dict[str, float]) -> None:
        """Leave a machine as this work does, and note what its runs draw and yield."""
        station = plant.stations[name]
        for op in work:
            if op.kind == "outage":
                station.setup, station.lot = None, Lot(op.lot)
                station.served = tuple(dict.fromkeys((*station.served, op.item)))
                station.outage_left = _hours_of_outage(station, op)
            elif op.kind == "setup":
                station.setup, station.lot = op.item if op.completes else None, Lot(op.lot, "under_way")
            elif op.kind == "cleaning" and op.completes:
                station.since_cleaning = 0.0
            elif op.kind == "run" and op.item in self.scenario.machines[name].makes:
                station.since_cleaning += op.hours
                self._post_run(plant, op._replace(period=self.period), changes)
        if work:
            station.held = self.scenario.finished_part(name, station.setup, station.lot)

    def _post_run(self, plant: Plant, run: Operation, changes: dict[str, float]) -> None:
        scenario = self.scenario
        station = plant.stations[run.machine]
        mode = scenario.machines[run.machine].makes[run.item]
        begun, finished = progress(station.lot, run, mode)
        waited = station.lot.waiting
        station.lot = after_run(station.lot, run, mode, scenario.availability[run.item])
        released = waited + finished - station.lot.waiting
        draws, yields = scenario.postings(run.machine, run.item)
        for name, units in draws.items():
            changes[name] -= units * begun
        clock = scenario.plant_clock(range(self.period, self.period + 1), plant.hour)
        ends = clock.clock_hour(run.machine, self.period, run.end, is_end=True)
        for name, units in yields.items():
            item, shelf = scenario.spec.items[name], plant.shelves[name]
            if item.lead_time:
                shelf.deliveries.append(Delivery(self.period + item.lead_time, units * finished, units * released))
                continue
            changes[name] += units * finished
            if item.hold_hours and released:
                shelf.on_hold += tuple(scenario.after_the_wait(name, Ramp(ends, ends, units * released), None))

    def _bring_up_to_date(self, plant: Plant, name: str, change: float) -> None:
        """Give a shelf this change in its stock and what has arrived, and release what is no longer held."""
        shelf = plant.shelves[name]
        change += sum(order.quantity for order in shelf.orders if order.arrives == self.period)
        change += sum(delivery.arrives for delivery in shelf.deliveries if delivery.period == self.period)
        net_stock = shelf.net_stock + change
        shelf.deliveries = [delivery for delivery in shelf.deliveries if delivery.period > self.period]
        still_held = (split_off(ramp, self.now)[1] for ramp in shelf.on_hold)
        shelf.on_hold = tuple(ramp for ramp in still_held if ramp.quantity)
        if not self.scenario.spec.items[name].lead_time:
            shelf.waiting = plant.held_by_machines(self.scenario, name) + sum(ramp.quantity for ramp in shelf.on_hold)
        shelf.stock = max(0.0, net_stock - shelf.waiting)
        shelf.backlog = max(0.0, shelf.waiting - net_stock)


def _hours_of_outage(station: Station, begun: Operation) -> float:
    """Return the hours that the machine's queue still has of an outage."""
    return sum(op.hours for op in station.queue if op.kind == "outage" and op.item == begun.item)
