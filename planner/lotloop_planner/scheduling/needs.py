"""From orders to tasks: the lots of every stage that the demand calls for, each pegged to those that it feeds."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from statistics import fmean
from typing import NamedTuple

from lotloop_planner.model.firm_lots import separate_lots
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.rounding import rounding_error
from lotloop_planner.model.stock_point import StockPoint

HARD_WEIGHT = 1e6  # for a unit and hour of lateness that has no price


@dataclass(eq=False)
class Task:
    """A lot that is yet to be given a machine."""

    process: str
    quantity: float
    order_due: float  # of the first order that it serves
    latest_start: float  # for that to be on time, if no machine were ever busy
    weight: float  # the cost of each hour by which it is late
    ready: float = 0.0  # when its components are there, as far as they are not made by other tasks
    feeds: list[Task] = field(default_factory=list)
    machine: str | None = None  # if it must be made on that one

    def makers(self, rest: Problem) -> list[Machine]:
        return [machine for machine in rest.makers[self.process] if self.machine in (None, machine.name)]


class Need(NamedTuple):
    due: float
    quantity: float
    order_due: float
    weight: float  # for each unit
    user: Task | None = None
    machine: str | None = None  # if a work order names it


def tasks_for(rest: Problem, reach: float, planned: Mapping[str, float] = {}, splits: bool = False) -> list[Task]:
    """Return the tasks that serve all demand, parents first. A lot takes in the needs of so many hours after its first.

    `planned` has what other lots will bring to each stock point. With `splits`, a lot that is too long for one machine
    to finish in time is shared evenly among all that can make it.
    """
    needs = {name: list(_demand(rest, item)) for name, item in rest.stock_points.items()}
    tasks: list[Task] = []
    for name in reversed(rest.components_first):
        item = rest.stock_points[name]
        unmet = _net(rest, item, sorted(needs[name], key=lambda need: need.due), planned.get(name, 0.0))
        if not rest.usual_makers(name):
            _wait_for_delivery(rest, item, unmet)
            continue
        _, _, yielded = rest.usual_sources(name)[0]
        in_its_units = [need._replace(quantity=need.quantity / yielded, weight=need.weight * yielded) for need in unmet]
        in_its_units = _with_work_orders(rest, name, in_its_units, planned.get(name, 0.0) / yielded)
        for task in _lots(rest, item, in_its_units, reach, splits):
            tasks.append(task)
            for part, units in rest.materials.usage[name].items():
                quantity = units * yielded * task.quantity
                needs[part].append(Need(task.latest_start, quantity, task.order_due, task.weight / quantity, task))
    return tasks


def _demand(rest: Problem, item: StockPoint) -> Iterator[Need]:
    """Yield what customers, frozen work and the stock goals ask of a stock point."""
    demand = item.demand
    price = fmean(demand.backlog_cost) if demand.backlog_cost else demand.lost_sale_cost
    length = fmean(rest.period_hours)
    weight = HARD_WEIGHT if price is None else price / length
    for order in demand.orders:
        own_weight = order.weight * (weight if order.backlog_cost is None else order.backlog_cost / length)
        yield Need(order.due, order.quantity, order.due, HARD_WEIGHT if order.is_promised else own_weight)
    other = list(demand.quantities)
    other[0] += demand.backlog
    for order in demand.orders:
        other[0 if order.is_overdue else order.period - 1] -= order.quantity
    floor = 0.0
    for index, (quantity, drawn, end) in enumerate(zip(other, item.booked.consumed, rest.starts[1:])):
        goal = item.expected.buffer if item.expected else (item.safety_stock[index] if item.safety_stock else 0.0)
        goal = max(goal, floor, (item.target_stock or 0.0) if index == rest.periods - 1 else 0.0)
        if drawn > 0:
            yield Need(-math.inf, drawn, end, weight)
        if quantity + goal - floor > rounding_error(demand.quantities[index]):
            yield Need(end, quantity + goal - floor, end, weight)
        floor = goal


def _net(rest: Problem, item: StockPoint, needs: Sequence[Need], planned: float) -> list[Need]:
    """Return what the stock and all that is on its way leave of the needs, and tell their users when that comes."""
    supplies = deque([(0.0, item.stock + item.waiting + planned)])
    supplies += ((hour, quantity) for hour, quantity in zip(rest.starts, item.booked.arrives) if quantity)
    unmet = []
    for need in needs:
        left = need.quantity
        while supplies and left > rounding_error(need.quantity):
            hour, quantity = supplies.popleft()
            if quantity > left:
                supplies.appendleft((hour, quantity - left))
            left -= quantity
            if need.user and quantity:
                need.user.ready = max(need.user.ready, hour)
        if left > rounding_error(need.quantity):
            unmet.append(need._replace(quantity=left, due=max(need.due, -rest.starts[-1])))
    return unmet


def _with_work_orders(rest: Problem, name: str, needs: list[Need], planned: float) -> list[Need]:
    """Return the needs, of which the first are served by released work and are due no later than that is."""
    released = sorted(
        (lot.period, machine.name, lot.quantity)
        for machine, process, _ in rest.usual_sources(name)
        for lot in separate_lots(machine)
        if lot.item == process and lot.is_running_total
    )
    waiting = deque(needs)
    served = []
    for period, machine, quantity in released:
        left = quantity - min(quantity, planned)
        planned -= quantity - left
        due = rest.starts[period]
        while left > rounding_error(quantity):
            need = waiting.popleft() if waiting else Need(due, left, due, HARD_WEIGHT)
            if need.quantity > left + rounding_error(quantity):
                waiting.appendleft(need._replace(quantity=need.quantity - left))
                need = need._replace(quantity=left)
            served.append(need._replace(due=min(need.due, due), order_due=min(need.order_due, due), machine=machine))
            left -= need.quantity
    return [*served, *waiting]


def _wait_for_delivery(rest: Problem, item: StockPoint, unmet: Sequence[Need]) -> None:
    first = min(rest.arrivals(item), default=rest.periods + 1)
    for need in unmet:
        if need.user:
            need.user.ready = max(need.user.ready, rest.starts[first - 1])


def _lots(rest: Problem, item: StockPoint, unmet: Sequence[Need], reach: float, splits: bool) -> Iterator[Task]:
    """Yield lots of a legal size for these needs. What one has beyond its own serves the next."""
    machine, process, _ = max(rest.usual_sources(item.name), key=lambda source: source.rate)
    mode = machine.makes[process]
    stretch = rest.starts[-1] / max(sum(machine.capacity), 1.0)  # clock hours to a working one
    wait = item.hold_hours + item.lead_time * fmean(rest.period_hours)
    setup_hours = machine.changeovers.mean_to(process).hours
    waiting = deque(unmet)
    shares = 1  # into which what is left of the lot is yet to be split
    while waiting:
        first = waiting[0]
        alike = takewhile(lambda need: need.machine == first.machine, waiting)  # noqa: B023
        within_reach = takewhile(lambda need: need.due <= first.due + reach, alike)  # noqa: B023
        wanted = sum(need.quantity for need in within_reach) if reach else first.quantity
        if shares > 1:
            shares -= 1
        elif splits and not first.machine and first.due - wait < stretch * (setup_hours + wanted / mode.rate):
            shares = len(rest.makers[process])
        size = _legal_size(mode, item, wanted / shares)
        hours = setup_hours + size / mode.rate
        task = Task(process, size, first.order_due, first.due - wait - stretch * hours, 0.0, machine=first.machine)
        left = size
        while waiting and left > rounding_error(size):
            need = waiting.popleft()
            if need.quantity > left + rounding_error(size):
                waiting.appendleft(need._replace(quantity=need.quantity - left))
            task.weight += need.weight * min(left, need.quantity)
            task.feeds += [need.user] if need.user else []
            left -= need.quantity
        yield task


def _legal_size(mode: Mode, item: StockPoint, wanted: float) -> float:
    least, most = mode.lot_range
    if item.availability == "lot" and item.max_stock:
        most = replace(mode, max_lot=min(mode.max_lot, item.max_stock)).lot_range[1]
    if mode.batch_size:
        wanted = math.ceil((wanted - rounding_error(wanted)) / mode.batch_size) * mode.batch_size
    return max(least, mode.batch_size, min(wanted, most))
