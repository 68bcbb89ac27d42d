"""The floor before any new work: the machines as frozen work leaves them, and all that is sure to come or go."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, cast

import numpy as np

from lotloop_planner.compiled.records import Table, dtype_of, fill, table_from
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.flows import item_flows, post_purchase
from lotloop_planner.model.frozen import frozen_operations, with_open_lots
from lotloop_planner.model.movements import Movements, Ramps
from lotloop_planner.model.orders import leaving
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Level, Ramp, levels
from lotloop_planner.model.resources import Use, units_there, uses_by_resource
from lotloop_planner.model.stock import Balance
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.scheduling import state
from lotloop_planner.scheduling.state import CLOSED, READY, UNDER_WAY, Floor
from lotloop_planner.scheduling.tables import NONE
from lotloop_planner.scheduling.translation import Translation

LONG_AGO = -1e18  # the hour of each profile's first point
STAGES = {"ready": READY, "under_way": UNDER_WAY, "closed": CLOSED}


def empty_floor(translation: Translation, points: int) -> tuple[Floor, Table[np.int64], int]:
    """Return a floor with room for so many points, its memory, and the number of words before the points."""
    plant = translation.plant
    periods, machines = translation.rest.periods, len(plant.machines)
    shapes: dict[str, tuple[type, tuple[int, ...]]] = {
        "totals": (state.Totals, (1,)),
        "by_period": (state.PeriodTotals, (periods,)),
        "stations": (state.Station, (machines,)),
        "turns": (float, (machines,)),
        "modes": (state.ModeState, (len(plant.modes),)),
        "jobs": (state.Job, (sum(translation.capacities.values()) + machines,)),
        "profiles": (state.Profile, (len(plant.profiles),)),
        "stocks": (state.StockState, (len(plant.stocks),)),
        "cells": (state.Cell, (periods + 1, len(plant.closed_stocks))),
        "firm_made": (float, (len(plant.firm),)),
        "transfers": (state.Transfer, (len(plant.transfers),)),
        "points": (state.Point, (points,)),
    }
    words = {name: math.ceil(math.prod(shape) * dtype_of(kind).itemsize / 8) for name, (kind, shape) in shapes.items()}
    memory = np.zeros(sum(words.values()), np.int64)
    views: dict[str, Any] = {}
    offset = 0
    for name, (kind, shape) in shapes.items():
        views[name] = np.ndarray(shape, dtype_of(kind), memory, 8 * offset)
        offset += words[name]
    views["totals"] = views["totals"][0]
    return Floor(**views), cast("Table[np.int64]", memory), offset - words["points"]


class Opening:
    """Works out the opening floor of a problem, whose remainder has been translated."""

    def __init__(self, problem: Problem, translation: Translation) -> None:
        self.problem, self.translation = problem, translation
        self.rest, self.setting = translation.rest, translation.setting
        followed = {name for kind, name in translation.profiles if kind != "resource"}
        bought = tuple(purchase for purchase in self.setting.purchases if purchase.kind == "purchase")
        self.moved = Movements(problem, sorted(followed), problem.frozen_purchases + bought)
        open_lots = with_open_lots(self.rest.machines)
        self.ran_until = {
            name: self.moved.add_work(machine, machine.frozen, stays_open=name in open_lots)
            for name, machine in problem.machines.items()
        }
        if problem.has_lanes and problem.frozen_purchases:
            self.moved.move_at_once(item_flows(problem, frozen_operations(problem), problem.frozen_purchases))
        self.booked = {name: item.booked.copy() for name, item in self.rest.stock_points.items()}
        for purchase in bought:
            post_purchase(self.booked, purchase)
        self.points: list[dict[str, Any]] = []
        self.last_points = [self._add_points(self._course(kind, name)) for kind, name in translation.profiles]

    def lay_out(self, floor: Floor) -> None:
        """Fill a floor that is empty."""
        floor.totals["points"] = len(self.points)
        floor.points[: len(self.points)] = table_from(state.Point, self.points)
        fill(floor.profiles, last=self.last_points, raised_by=NONE)
        fill(floor.modes, set_up_in=NONE, refused_in=NONE)
        fill(floor.stocks, last_lot=NONE)
        floor.stations[:] = table_from(state.Station, list(self._stations()))
        for name, machine in self.rest.machines.items():
            for bucket in Calendar(self.rest, machine).buckets[:1] if machine.shared else ():
                for process in bucket.barred:
                    floor.modes[self.translation.modes[name, process]]["set_up_in"] = 0
        for name, item in self.rest.stock_points.items():
            if name in self.translation.columns:
                self._open_column(floor, item)
            else:
                self._open_plain_stock(floor, item)

    def _stations(self) -> Iterator[dict[str, Any]]:
        translation = self.translation
        for row, (name, machine) in zip(translation.plant.machines, self.rest.machines.items()):
            first, lot = translation.spans[name][0], machine.lot
            frozen = self.problem.clock.on_the_clock(self.problem.machines[name].frozen[-1:])
            is_excused = first.period == self.rest.periods or (self.rest.rule.resets and first.epoch)
            stage = CLOSED if is_excused and not lot.waiting else STAGES[lot.stage]
            yield {
                "waits_on": NONE,
                "window": row["first_window"],
                "free_window": row["first_window"],
                "ready": first.start,
                "free": first.start,
                "head": row["first_lot"],
                "released_end": row["first_lot"],
                "current": row["first_lot"],
                "last_job": NONE,
                "mode": row["initial_mode"],
                "stage": stage,
                "number": lot.number,
                "size": lot.quantity,
                "hours": lot.hours,
                "waiting": lot.waiting,
                "since_cleaning": machine.since_cleaning,
                "ran_until": self.ran_until[name],
                "ran_in": lot.last_period - 1,
                "worked_until": frozen[-1].end if frozen else 0.0,
                "bucket": NONE,
                "ran_in_bucket": NONE,
            }

    def _open_column(self, floor: Floor, item: StockPoint) -> None:
        column, booked = self.translation.columns[item.name], self.booked[item.name]
        opening = Balance.opening(item)
        fill(
            floor.cells[0, column],
            free=opening.free,
            waiting=opening.waiting,
            backlog=opening.backlog,
            spoiled=opening.spoiled,
            owed=sum(order.quantity for order in opening.overdue),
            next_order=self.translation.first_orders[column],
        )
        cells = floor.cells[1:, column]
        fill(cells, made=booked.made, arrives=booked.arrives, released=booked.released, drawn=booked.consumed)

    def _open_plain_stock(self, floor: Floor, item: StockPoint) -> None:
        number, booked = self.translation.stocks[item.name], self.booked[item.name]
        if not (item.stock or item.waiting or any(booked.arrives) or any(booked.consumed)):
            return
        changes = np.subtract(booked.arrives, booked.consumed)
        changes[0] += item.stock + item.waiting
        floor.stocks[number]["net"] = changes.sum()
        floor.by_period["holding_change"] += self.translation.plant.stocks[number]["holding_cost"] * changes

    # Levels by the hour

    def _add_points(self, course: Sequence[Level]) -> int:
        """Add a profile that begins with the first of these levels, and return the place of its last point."""
        opening = course[0][1]
        self.points.append({"hour": LONG_AGO, "before": opening, "after": opening, "previous": NONE})
        for hour, group in groupby(course, key=lambda level: level[0]):
            at_once = [quantity for _, quantity in group]
            if hour > -math.inf:
                point = {"hour": hour, "before": at_once[0], "after": at_once[-1], "previous": len(self.points) - 1}
                self.points.append(point)
        return len(self.points) - 1

    def _course(self, kind: str, name: str) -> list[Level]:
        if kind == "resource":
            return self._units_free(name)
        item = self.rest.stock_points[name]
        return self._free_stock(item) if kind == "free" else self._room(item)

    def _units_free(self, resource: str) -> list[Level]:
        stretches = units_there(self.problem, resource)
        changes = [
            Ramp(start, start, units - before.units)
            for before, (start, _, units) in pairwise(stretches)
            if units != before.units
        ]
        for _, start, end, units, _ in self._frozen_uses[resource]:
            changes += Ramp(start, start, -units), Ramp(end, end, units)
        return levels(stretches[0].units, changes, ())

    @cached_property
    def _frozen_uses(self) -> dict[str, list[Use]]:
        return uses_by_resource(self.problem, frozen_operations(self.problem))

    def _free_stock(self, item: StockPoint) -> list[Level]:
        booked = self.booked[item.name]
        released = self._ramps(self.moved.released, item.name, booked.released)
        if item.name in self.setting.bought_to_suit and (arrivals := self.rest.arrivals(item)):
            hour = self.rest.starts[min(arrivals) - 1]
            released.append(Ramp(hour, hour, self.rest.most_stock(item)))
        return levels(item.stock - item.spoiled, released, self._ramps(self.moved.drawn, item.name, booked.consumed))

    def _room(self, item: StockPoint) -> list[Level]:
        assert item.max_stock is not None
        booked, demand = self.booked[item.name], item.demand
        room = item.max_stock - item.stock - item.waiting
        emptied = self._ramps(self.moved.drawn, item.name, booked.consumed)
        if self.rest.timing != "exact":
            room += demand.backlog
            emptied += self._at_starts(demand.quantities)
        elif not demand.loses_sales:
            emptied += leaving(demand.orders, 0.0)
        return levels(room, emptied, self._ramps(self.moved.arrives, item.name, booked.arrives))

    def _ramps(self, by_the_hour: Ramps, name: str, by_period: Sequence[float]) -> list[Ramp]:
        """Return a stock point's movements of one kind. By periods, each counts from the start of its own."""
        if self.rest.timing != "exact":
            return self._at_starts(by_period)
        return [ramp for period in range(1, self.rest.periods + 1) for ramp in by_the_hour.get((name, period), ())]

    def _at_starts(self, by_period: Sequence[float]) -> list[Ramp]:
        return [Ramp(hour, hour, quantity) for hour, quantity in zip(self.rest.starts, by_period) if quantity]
