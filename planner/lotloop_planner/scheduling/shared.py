"""What the machines share while their tasks are timed: stocks, room for them, and crews and tools."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from copy import copy

from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.frozen import frozen_operations, with_open_lots
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.movements import Movements, total
from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Needs
from lotloop_planner.model.ramps import Interval, Level
from lotloop_planner.model.resources import Use, lacking, uses_by_resource
from lotloop_planner.model.shelf_life import still_good
from lotloop_planner.model.stock import Balance, close_period


class Shared:
    """It begins with the frozen work, and goes on period by period."""

    def __init__(self, problem: Problem, rest: Problem, purchases: Sequence[Purchase]) -> None:
        self.problem = problem
        self.period = 1
        self.is_exact = problem.timing == "exact"
        items = problem.stock_points
        names = [name for name, item in items.items() if problem.parents[name] or item.max_stock is not None]
        self.opening = {name: Balance.opening(items[name]) for name in names}
        self.moved = Movements(problem, names, (*problem.frozen_purchases, *purchases))
        frozen, still_open = frozen_operations(problem), with_open_lots(rest.machines)
        self.ran_until = {
            name: self.moved.add_work(problem.machines[name], ops, name in still_open)
            for name, ops in by_machine(problem, frozen).items()
        }
        self.uses = {name: tuple(found) for name, found in uses_by_resource(problem, frozen).items()}
        self.left: dict[str, tuple[int, float]] = {}  # for parents, with the count of movements that this is for
        self.last_frozen_draws = dict(sorted(self.moved.drawn, key=lambda key: key[1]))

    def fork(self) -> Shared:
        other = copy(self)
        other.moved = self.moved.fork()
        other.uses = dict(self.uses)
        other.left = dict(self.left)
        return other

    def close_period(self) -> None:
        self.opening = {name: self._closing(name, self.period, row) for name, row in self.opening.items()}
        self.period += 1
        self.left = {}

    def _closing(self, name: str, period: int, opening: Balance) -> Balance:
        item, moved = self.problem.stock_points[name], self.moved
        good = math.inf
        if item.shelf_life:
            good = still_good(item, [total(moved.arrives, name, own) for own in range(1, period + 1)])[-1]
        flows = (total(ramps, name, period) for ramps in (moved.arrives, moved.released, moved.drawn))
        arrives, released, drawn = flows
        loses_sales = item.demand.loses_sales
        return close_period(opening, item.demand.quantities[period - 1], arrives, released, drawn, loses_sales, good)

    def _left_for_parents(self, name: str) -> float:
        key = name, self.period
        count = len(self.moved.released.get(key, ())) + len(self.moved.drawn.get(key, ()))
        if name not in self.left or self.left[name][0] != count:
            self.left[name] = count, self._worked_out_left(name)
        return self.left[name][1]

    def _worked_out_left(self, name: str) -> float:
        """By the period's end, without what frozen work will need later."""
        opening, period, moved = self.opening[name], self.period, self.moved
        left = opening.free + max(0.0, total(moved.released, name, period) - opening.spoiled)
        left -= total(moved.drawn, name, period)
        reserved = 0.0
        for later in range(self.last_frozen_draws.get(name, 0), period, -1):
            free = moved.free(name, later, Balance(0.0, 0.0, 0.0))
            lowest = min(level for _, level in free) if self.is_exact else free[-1][1]
            reserved = max(0.0, -lowest, reserved - free[-1][1])
            reserved += self.problem.stock_points[name].demand.quantities[later - 2] if reserved else 0.0
        return left - reserved

    def can_make(self, machine: Machine, item: str) -> float:
        """In this period, from the components that there are so far."""
        draws = self.problem.draws(machine, item).items()
        return min((self._left_for_parents(name) / units for name, units in draws), default=math.inf)

    def limits(self, machine: Machine, item: str, hours: Sequence[float]) -> Iterator[list[Level]]:
        """On how much more of the item can have been made by each hour, with a level at each of these."""
        problem, period = self.problem, self.period
        for name, units in problem.draws(machine, item).items() if self.is_exact else ():
            if problem.fills_as_it_runs(problem.stock_points[name]) or problem.stock_points[name].hold_hours:
                free = self.moved.free(name, period, self.opening[name], hours)
                yield [(hour, level / units) for hour, level in free if hour >= hours[0]]
        if self.is_exact and self._has_tank(item):
            room = self.moved.room(item, period, self.opening[item], hours)
            yield [(hour, level) for hour, level in room if hour >= hours[0]]

    def _has_tank(self, name: str) -> bool:
        item = self.problem.stock_points[name]
        return item.max_stock is not None and not item.lead_time

    def room_at_the_end(self, name: str) -> float:
        """Under `timing: period`, for more of the item. What is short or thrown away by then takes none."""
        if self.is_exact or not self._has_tank(name):
            return math.inf
        item = self.problem.stock_points[name]
        assert item.max_stock is not None
        if item.shelf_life == 1:
            return math.inf
        closing = self._closing(name, self.period, self.opening[name])
        return item.max_stock - closing.stock + closing.backlog + closing.lost

    def lacks(self, needs: Needs, first: float, last: float) -> list[Interval]:
        """When, between two hours, these are not all to be had. In order of their starts."""
        starts = self.problem.starts
        found = []
        for name, units in needs:
            if name in self.uses:
                recent = [use for use in self.uses[name] if use.end > first]
                for there, opens, closes in zip(self.problem.resources[name], starts, starts[1:]):
                    if opens < last and closes > first:
                        found += lacking(recent, there, units, max(first, opens), min(last, closes))
        return sorted(found)

    def take(self, machine: str, needs: Needs, intervals: Iterable[Interval]) -> None:
        for start, end in intervals:
            for name, units in needs:
                if name in self.uses:
                    self.uses[name] += (Use(name, start, end, units, machine),)


def without(intervals: Iterable[Interval], gaps: Sequence[Interval]) -> list[Interval]:
    """The gaps are in order of their starts."""
    left = []
    for start, end in intervals:
        for first, last in gaps:
            if first < end and last > start:
                left.append((start, first))
                start = last
        left.append((start, end))
    return [(start, end) for start, end in left if end > start]
