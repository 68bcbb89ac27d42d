"""Requirements from finished goods down: each stage's orders say when its components are needed."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from lotloop_planner.engines.rules.shop import Order
from lotloop_planner.engines.rules.ways import Way, Ways
from lotloop_planner.model.problem import Flows, Item, tolerance
from lotloop_planner.model.requirements import net_requirements


def explode(
    ways: Ways, orders_for: Callable[[Way, Item], Iterable[Order]], schedule: Callable[[list[Order]], None]
) -> None:
    """Gives the shop every order. `schedule` settles the machine and the release of each of a stage's."""
    shop, problem = ways.shop, ways.shop.problem
    booked = {name: Flows(*map(list, flows)) for name, flows in shop.stocks.flows.items()}
    for stage in shop.stages:
        orders: list[Order] = []
        for name in (name for name in stage if name in ways.of):
            shop.mind_the_time()
            orders += orders_for(ways.of[name], replace(problem.items[name], booked=booked[name]))
        schedule(orders)
        for order in orders:
            shop.take(order)
            for part, units in (
                problem.draws(problem.machines[order.machine], order.item).items() if order.machine else ()
            ):
                booked[part].consumed[order.release - 1] += units * order.quantity


class Netting:
    """One item's net requirements, as lots are planned against them."""

    def __init__(self, way: Way, item: Item, first: int, buffer: float = 0.0) -> None:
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
