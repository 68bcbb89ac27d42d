"""Whether an item is made or bought, when that can be, and on which machine."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from lotloop_planner.lot_sizing.rules.loads import FULL, hour_price, shared_out
from lotloop_planner.lot_sizing.rules.lot_loading import rounded_up
from lotloop_planner.lot_sizing.rules.shop import Order, Shop
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.supplier import Supplier
from lotloop_planner.model.supply import Supply, of_preferred_processes, order_cost

FIRM = 1e9  # stands for the price of a shortage that has none


class Way:
    """One item's: it is bought if it has no machines."""

    def __init__(self, shop: Shop, name: str, supply: Supply, machines: list[Machine], opens: list[bool]) -> None:
        self.item, self.supply, self.machines, self.opens = shop.problem.stock_points[name], supply, machines, opens
        self.process = shop.problem.materials.process_of(name)
        self.units = shop.problem.processes[self.process].outputs[name]  # for each of the process's
        self.supplier = None if machines else shop.buyer.usual[name]
        self.lead = self.supplier.lead_time if self.supplier else self.item.lead_time
        self.first = opens.index(True) if any(opens) else len(opens)  # the index of the first period that is open
        self.fixed_cost = order_cost(shop.problem, self.supplier) if self.supplier else math.inf  # or a lot's
        self.wait = 0.0  # the periods that an order spends behind others

    def rounded_up(self, quantity: float) -> float:
        if self.supplier:
            return self.supplier.rounded_up(quantity)
        modes = (machine.makes[self.process] for machine in self.machines)
        return self.units * min(rounded_up(mode, quantity / self.units) for mode in modes)

    def next_open(self, index: int) -> int:
        """From this index on. Beyond the horizon, every period is."""
        return next(
            (later for later in range(index, len(self.opens)) if self.opens[later]), max(index, len(self.opens))
        )


class Ways:
    """Of all the items that can be supplied, with a rough cut of the hours that their orders take."""

    def __init__(self, shop: Shop) -> None:
        problem, self.shop = shop.problem, shop
        self.loads = {
            name: np.zeros(problem.periods) for name in problem.machines
        }  # by the period that they are due in
        self.hours = {name: np.zeros(problem.periods) for name in problem.machines}
        for name, loader in shop.loaders.items():
            for bucket in loader.buckets:
                self.hours[name][bucket.period - 1] += bucket.most_hours
        self.of: dict[str, Way] = {}
        for name, supply in shop.supplies.items():
            machines = [machine for machine in problem.usual_makers(name) if self.hours[machine.name].any()]
            if name in shop.buyer.usual and (supply.is_bought or not machines):
                self.of[name] = Way(shop, name, supply, [], _chances_to_order(problem, shop.buyer.usual[name]))
            elif machines:
                opens = (np.max([self.hours[machine.name] for machine in machines], axis=0) > TICK).tolist()
                self.of[name] = Way(shop, name, supply, machines, opens)

        self._allow_for_load()

    def _allow_for_load(self) -> None:
        """A lot's fixed cost includes the worth of its setup's hours, and it waits as in a queue."""
        problem, made = self.shop.problem, {name: way.supply for name, way in self.of.items() if way.machines}
        machines = [machine for machine in problem.machines.values() if self.hours[machine.name].any()]
        served = defaultdict[str, list[Way]](list)
        for way in self.of.values():
            served[way.process].append(way)
        for name, shares in shared_out(machines, of_preferred_processes(problem, made)).items():
            price, load, lots = hour_price(problem, machine := problem.machines[name], shares)
            for way in (way for process in shares for way in served[process] if way.machines):
                hours, cost = machine.changeovers.mean_to(way.process)
                way.fixed_cost = min(way.fixed_cost, cost + price * hours)
                if len(shares) > 1 and lots:
                    way.wait = max(way.wait, (load := min(load, FULL)) ** 3 / lots / (1 - load) / 4)

    def assigned(self, order: Order) -> Order:
        """To the machine on which it costs least, lateness included. Among equals, to the one with most time."""
        way, due = self.of[order.item], min(max(math.ceil(order.due), order.release), self.shop.problem.periods)
        if not way.machines:
            return order
        item = way.item
        price = (item.demand.lost_sale_cost or 0.0) + max(item.demand.backlog_cost or (0.0,)) or FIRM

        def rank(machine: Machine) -> tuple[float, float]:
            hours, there = self.shop.hours(replace(order, machine=machine.name)), self.hours[machine.name]
            load = self.loads[machine.name][:due].sum() + hours
            beyond = max(0.0, load - there[:due].sum())
            late = min(1.0, beyond / hours) * (1 + beyond / there.mean()) if beyond > TICK else 0.0
            cost = machine.changeovers.mean_to(way.process).cost
            cost += machine.makes[way.process].unit_cost * order.quantity / way.units
            return cost + price * order.quantity * late, load / there.sum()

        order.machine = (min(way.machines, key=rank) if len(way.machines) > 1 else way.machines[0]).name
        self.loads[order.machine][due - 1] += self.shop.hours(order)
        return order


def _chances_to_order(problem: Problem, supplier: Supplier) -> list[bool]:
    """Counted back from each delivery by the usual lead time. Over days off, the order is really placed sooner."""
    deliveries = problem.deliveries(supplier)
    return [
        period + supplier.lead_time in deliveries
        or (period >= problem.buy_from and period + supplier.lead_time > problem.periods)
        for period in range(1, problem.periods + 1)
    ]
