"""Every item's stock on the forecast, with all that has been loaded or bought so far."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from lotloop_planner.model.flows import item_flows, post_purchase
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.shelf_life import still_good
from lotloop_planner.model.stock import Balance, close_period


class Projection:
    def __init__(self, problem: Problem, operations: Sequence[Operation]) -> None:
        self.problem, self.flows, self.index = problem, item_flows(problem, operations, ()), 0
        self.balances = {
            name: Balance.opening(item) for name, item in problem.stock_points.items()
        }  # as this period opens
        self.beyond = dict.fromkeys(problem.stock_points, 0.0)  # arrives after the horizon
        self.last_drawn = {
            name: max((index for index, quantity in enumerate(own.consumed) if quantity), default=0)
            for name, own in self.flows.items()
        }

    def close(self) -> bool:
        """Go on to the next period. Tells whether parents found their components in this one."""
        self.balances = {name: next(self._ahead(name, self.index)) for name in self.balances}
        self.index += 1
        return not any(row.overdrawn for row in self.balances.values())

    def _ahead(self, name: str, last: int) -> Iterator[Balance]:
        item, flows, row = self.problem.stock_points[name], self.flows[name], self.balances[name]
        good = still_good(item, flows.arrives[: last + 1]) if item.shelf_life else None
        for index in range(self.index, last + 1):
            moves = item.demand.quantities[index], flows.arrives[index], flows.released[index], flows.consumed[index]
            yield (row := close_period(row, *moves, item.demand.loses_sales, good[index] if good else math.inf))

    def lack(self, name: str) -> tuple[int, float] | None:
        """The first period in which parents would draw more than is there, and how much more."""
        rows = enumerate(self._ahead(name, self.last_drawn[name]), self.index + 1)
        return next(((period, row.overdrawn) for period, row in rows if row.overdrawn), None)

    def lost_in(self, name: str, period: int) -> float:
        return [*self._ahead(name, period - 1)][-1].lost if period <= self.problem.periods else 0.0

    def under_way(self, name: str) -> float:
        return sum(self.flows[name].arrives[self.index :]) + self.beyond[name]

    def buy(self, name: str, period: int, quantity: float) -> None:
        self.flows[name].arrives[period - 1] += quantity
        self.flows[name].released[period - 1] += quantity

    def send(self, transfer: Purchase) -> None:
        post_purchase(self.flows, transfer)
        self.last_drawn[transfer.origin] = max(self.last_drawn[transfer.origin], transfer.ordered_in - 1)

    def can_make(self, machine: Machine, process: str) -> float:
        """In this period, from the components that no later work is counting on."""
        draws = self.problem.draws(machine, process).items()
        most = min((self.can_draw(component) / units for component, units in draws), default=math.inf)
        return most if most > tolerance(0) else 0.0

    def can_draw(self, name: str) -> float:
        """Return how much of a stock can be taken in this period, without what later work is counting on."""
        flows, rows = self.flows[name], self._ahead(name, self.last_drawn[name])
        most = math.inf
        for index, row in enumerate([self.balances[name], *rows], self.index):
            if index == self.index or (index < self.problem.periods and flows.consumed[index]):
                most = min(most, row.free + max(0.0, flows.released[index] - row.spoiled) - flows.consumed[index])
        return most

    def make(self, machine: Machine, name: str, runs: Sequence[tuple[int, float]], lot_size: float) -> bool:
        """Book these runs of a lot that was of this size, if their components are there."""
        draws = self.problem.draws(machine, name)
        before = {component: self.flows[component] for component in draws}
        for component, units in draws.items():
            own = self.flows[component] = before[component]._replace(consumed=list(before[component].consumed))
            for period, quantity in runs:
                own.consumed[period - 1] += units * quantity
        lasts = {component: max(self.last_drawn[component], runs[-1][0] - 1) for component in draws}
        if any(row.overdrawn for component in draws for row in self._ahead(component, lasts[component])):
            self.flows |= before
            return False
        self.last_drawn |= lasts
        lot = Lot(quantity=lot_size)
        for number, (period, quantity) in enumerate(runs, 1):
            run, waited = Operation("", period, "run", 0, name, 0, 0, quantity, None, number == len(runs)), lot.waiting
            lot = after_run(lot, run, machine.makes[name], self.problem.product(name).availability)
            for output, units in self.problem.processes[name].outputs.items():
                if (index := period - 1 + self.problem.stock_points[output].lead_time) < self.problem.periods:
                    self.flows[output].arrives[index] += units * quantity
                    self.flows[output].released[index] += units * (waited + quantity - lot.waiting)
                else:
                    self.beyond[output] += units * quantity
        return True
