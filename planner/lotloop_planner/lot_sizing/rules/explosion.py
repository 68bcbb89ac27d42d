"""Requirements from finished goods down: each stage's orders say when its components are needed."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from lotloop_planner.lot_sizing.rules.shop import Order, Shop
from lotloop_planner.lot_sizing.rules.ways import Way, Ways
from lotloop_planner.model.firm_lots import separate_lots
from lotloop_planner.model.requirements import net_requirements
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.stock_point import Flows, StockPoint


def explode(
    ways: Ways, orders_for: Callable[[Way, StockPoint], Iterable[Order]], schedule: Callable[[list[Order]], None]
) -> None:
    """Gives the shop every order. `schedule` settles the machine and the release of each of a stage's."""
    shop, problem = ways.shop, ways.shop.problem
    booked = {name: flows.copy() for name, flows in shop.stocks.flows.items()}
    for process, period, quantity, _ in (
        lot for machine in problem.machines.values() for lot in separate_lots(machine)
    ):
        for name, units in problem.processes[process].outputs.items():
            _bring(booked[name], period + problem.stock_points[name].lead_time, units * quantity)
    for stage in shop.stages:
        orders: list[Order] = []
        for name in (name for name in stage if name in ways.of):
            shop.mind_the_time()
            way, item = ways.of[name], replace(problem.stock_points[name], booked=booked[name])
            for period, quantity in shop.buyer.expedite(item, way.first + way.lead):
                _bring(item.booked, period, quantity)
            orders += orders_for(way, item)
        schedule(orders)
        for order in orders:
            shop.take(order)
            _book_the_rest(ways, order, booked)
        for name, queue in shop.queues.items() if problem.has_components else ():
            for order, shares in _when_made(shop, name, queue):
                if order.item in stage:
                    _book_components(shop, order, shares, booked)


def _bring(flows: Flows, period: int, quantity: float) -> None:
    if period <= len(flows.arrives):
        flows.arrives[period - 1] += quantity
        flows.released[period - 1] += quantity


def _book_the_rest(ways: Ways, order: Order, booked: dict[str, Flows]) -> None:
    """Book what a transfer takes from its origin, or the by-products that an order brings by the time it is due."""
    problem, way = ways.shop.problem, ways.of[order.item]
    if way.supplier and order.release + way.lead <= problem.periods:
        for transfer in ways.shop.buyer.transfers_for(order.item, order.release, order.quantity):
            booked[transfer.lane.origin].consumed[transfer.release - 1] += transfer.quantity
    for name, units in problem.processes[way.process].outputs.items() if order.machine else ():
        if name != order.item:
            _bring(
                booked[name], int(order.due) + problem.stock_points[name].lead_time, order.quantity * units / way.units
            )


def _book_components(shop: Shop, order: Order, shares: dict[int, float], booked: dict[str, Flows]) -> None:
    """Book what an order draws. What keeps is there from the start, in case it is made sooner than is thought here."""
    machine, process, yielded = shop.source(order)
    for part, units in shop.problem.draws(machine, process).items():
        keeps = not shop.problem.stock_points[part].shelf_life
        for period, share in [(order.release, 1.0)] if keeps else shares.items():
            booked[part].consumed[period - 1] += units * order.quantity * share / yielded


def _when_made(shop: Shop, machine: str, queue: list[Order]) -> Iterator[tuple[Order, dict[int, float]]]:
    """Roughly: each order's share in each period, if they are made as they are released."""
    loader = shop.loaders[machine]
    clock, edges = loader.clock, loader.edges
    for order in sorted(queue, key=lambda order: (order.release, order.turn or 0, order.due)):
        start = max(clock, loader.calendar.worked(shop.problem.starts[order.release - 1]))
        clock, shares = start + (hours := shop.hours(order)), defaultdict[int, float](float)
        for index in range(bisect_right(edges, start) - 1, min(bisect_left(edges, clock), len(loader.buckets))):
            shares[loader.buckets[index].period] += (min(clock, edges[index + 1]) - max(start, edges[index])) / hours
        yield order, shares or {order.release: 1.0}


class Netting:
    """One item's net requirements, as lots are planned against them."""

    def __init__(self, way: Way, item: StockPoint, first: int, buffer: float = 0.0) -> None:
        self.way, self.item, self.first, self.buffer = way, item, first, buffer
        self.needs = net_requirements(item, way.lead, first, buffer)

    def supply(self, index: int, quantity: float) -> None:
        """With a lot that is made or ordered in this period. What is left of it may expire before it is needed."""
        item, needs = self.item, self.needs
        if index + self.way.lead < len(needs):
            item.booked.arrives[index + self.way.lead] += quantity
            item.booked.released[index + self.way.lead] += quantity
        if item.shelf_life:
            self.needs = net_requirements(item, self.way.lead, min(index + 1, len(needs)), self.buffer)
            return
        for later in range(index, len(needs)):
            covered = min(quantity, needs[later])
            needs[later] = needs[later] - covered if needs[later] - covered > tolerance(covered) else 0.0
            if (quantity := quantity - covered) <= 0:
                return
