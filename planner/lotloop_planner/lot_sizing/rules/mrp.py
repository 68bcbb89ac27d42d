"""The `mrp` engine: what most plants do today, done well.

It nets requirements from finished goods down, and sizes lots by Silver and Meal's rule. Each goes to the machine on
which it costs least, and is released early enough for the load ahead of it.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, pairwise

from lotloop_planner.lot_sizing.rules.explosion import Netting, explode
from lotloop_planner.lot_sizing.rules.shop import Order, Shop
from lotloop_planner.lot_sizing.rules.ways import Way, Ways
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.strategy.budget import Budget, OutOfTime


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    try:
        shop = Shop(problem, budget)
        explode(ways := Ways(shop), _orders, partial(_schedule, ways))
        return shop.run()
    except OutOfTime:
        return Draft()


def _orders(way: Way, item: StockPoint) -> Iterator[Order]:
    """What a lot rule adds is netted off later needs. An order is released no earlier than its goods would keep."""
    netting, life, latest = Netting(way, item, way.first), item.shelf_life or len(way.opens), way.first
    for first in range(way.first, len(way.opens)):
        latest = first if way.opens[first] else latest
        if netting.needs[first] and first < latest + life:
            last = _silver_meal(item, way.fixed_cost, netting.needs[: latest + life], first)
            quantity = way.rounded_up(sum(netting.needs[first : last + 1]))
            spare = quantity - netting.needs[first]
            netting.supply(latest, quantity)
            earliest = latest + 1 if way.supplier else max(1, last + 2 - life)
            yield Order(item.name, quantity, earliest, latest + 1, None, spare=spare)


def _silver_meal(item: StockPoint, setup: float, needs: Sequence[float], first: int) -> int:
    """The last period that a lot covers. It takes in further needs while its cost falls, per period that it lasts."""
    later = (index for index in range(first + 1, len(needs)) if needs[index])
    cost, held, last = setup, 0.0, first
    for index, end in pairwise(chain(later, [len(needs)])):
        held += sum(item.holding_cost[last:index])
        if (dearer := cost + needs[index] * held) / (end - first) >= cost / (index - first):
            break
        cost, last = dearer, index
    return last


def _schedule(ways: Ways, orders: list[Order]) -> None:
    """Rough-cut capacity planning: count back from each due date through the hours that later orders take."""
    shop, problem, own = ways.shop, ways.shop.problem, dict[str, list[Order]]()
    for order in sorted(orders, key=lambda order: (order.due, len(ways.of[order.item].machines))):
        if machine := ways.assigned(order).machine:
            own.setdefault(machine, []).append(order)
    for name, new in own.items():
        loader, of_parents = shop.loaders[name], set(shop.queues[name])
        position = loader.edges[-1]
        for order in sorted(new + shop.queues[name], key=lambda order: order.due)[::-1]:
            position = min(position, loader.calendar.worked(problem.starts[int(order.due)])) - shop.hours(order)
            index = min(max(0, bisect_right(loader.edges, position + TICK) - 1), len(loader.buckets) - 1)
            if order not in of_parents:
                order.release = min(int(order.due), max(order.release, loader.buckets[index].period))
            if problem.rule.is_small_bucket:
                position = loader.edges[index]
