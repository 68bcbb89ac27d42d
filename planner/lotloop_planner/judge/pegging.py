"""When each order is ready, and what serves it through all stages. The oldest goods go first."""

from __future__ import annotations

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.movements import Movements, movements
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Level, Ramp, levels, reaches
from lotloop_planner.model.rounding import DRIFT, rounding_error, solver_noise
from lotloop_planner.model.shelf_life import by_age
from lotloop_planner.model.stock import Balance, ledger

LotKey = tuple[str, int]  # a machine, and the number of its lot
Share = tuple[float, float]  # of all that leaves a stock point: the units that have left before it, and its own


class Source(NamedTuple):
    """A source says where some units of a stock point come from."""

    stock_point: str
    kind: Literal["stock", "receipt", "purchase", "transfer", "lot"]
    machine: str | None = None
    lot: int | None = None


Supply = Source | Purchase  # a transfer is followed back to its origin


class _Arrival(NamedTuple):
    hour: float  # from which it can be used, about
    period: int  # from which it ages
    supply: Supply
    quantity: float


class _Taking(NamedTuple):
    period: int
    hour: float
    taker: object
    quantity: float
    came_since: float = -math.inf  # the first period whose goods are new enough for it


class Step(NamedTuple):
    """One supply on the way to an order, with the hours at which its part of that is made and can be used."""

    source: Source
    made: float
    usable: float


class Outcome(NamedTuple):
    """What a plan means for one order."""

    ready: float | None  # when its last unit can leave, or None if some of it is short
    late_hours: float | None
    short: float


class Pegging:
    """Follows these orders, by stock point, through a plan. They take the place of those that the problem has."""

    def __init__(self, problem: Problem, plan: Plan, orders: Mapping[str, Sequence[Order]], now: float = 0.0) -> None:
        """`now` is the hour at which the plan starts."""
        self.now = now
        items = dict(problem.stock_points)
        for name, listed in orders.items():
            demand = replace(items[name].demand, orders=tuple(sorted(listed, key=Order.rank)))
            items[name] = replace(items[name], demand=demand)
        self.problem, self.plan = replace(problem, stock_points=items), plan
        self._flows = item_flows(self.problem, plan.operations, plan.purchases)
        self.stocks = ledger(self.problem, self._flows)
        self._ordered = set(orders)
        self._free_so_far: dict[str, list[Level]] = {}
        self.runs: list[Operation] = [op for op in problem.clock.on_the_clock(plan.operations) if op.kind == "run"]

    def outcome(self, name: str, order: Order) -> Outcome:
        fills = [fill for row in self.stocks[name] for fill in row.fills if fill.order.number == order.number]
        short = sum(fill.lost for fill in fills) + fills[-1].owed
        if short:
            return Outcome(None, None, short)
        left_at = max(self.now, fills[-1].left_at)
        late_hours = left_at - order.due if left_at > order.due + DRIFT else 0.0
        if late_hours and order.by_the_clock and left_at > self.now:
            return Outcome(left_at, late_hours, 0.0)
        needed = sum(self._shares[name][order.number][-1])
        return Outcome(max(self.now, min(left_at, self._usable_at(name, needed))), late_hours, 0.0)

    def sources(self, name: str, order: Order) -> dict[Source, float]:
        """Return what serves an order, its own item first and then the components of each lot."""
        pegged = defaultdict[Source, float](float)
        waiting = [(name, share, 0) for share in self._shares[name].get(order.number, ())]
        for stock_point, share, depth in waiting:  # the list grows as it is walked
            for index, offset, quantity in self._parts(stock_point, share):
                supply = self._supplies[stock_point][index].supply
                pegged[Source(stock_point, "transfer") if isinstance(supply, Purchase) else supply] += quantity
                if depth < len(self.problem.stock_points):  # recycled goods could be followed for ever
                    waiting += ((*part, depth + 1) for part in self._inputs(stock_point, supply, offset, quantity))
        return dict(pegged)

    def _parts(self, name: str, share: Share) -> Iterator[tuple[int, float, float]]:
        """Yield the place of each supply that a share comes from, its units that went before, and how many do."""
        sizes = [arrival.quantity for arrival in self._supplies[name]]
        return _overlaps(list(zip(accumulate(sizes, initial=0.0), sizes)), *share)

    def _inputs(self, name: str, supply: Supply, offset: float, quantity: float) -> Iterator[tuple[str, Share]]:
        """Yield the shares of other stock points from which a part of a supply is made or sent."""
        if isinstance(supply, Purchase):
            (sent_after, _), *_ = self._shares[supply.origin][supply]
            yield supply.origin, (sent_after + offset, quantity)
        elif supply.machine and supply.lot is not None:
            yield from self._components((supply.machine, supply.lot), name, offset, quantity)

    def _components(self, lot: LotKey, output: str, offset: float, quantity: float) -> Iterator[tuple[str, Share]]:
        """Yield the shares of its components that a part of a lot's output has drawn."""
        draws, yields = self.problem.postings(self.problem.machines[lot[0]], self._lots[lot][0].item)
        for name, units in draws.items():
            shares = self._shares[name][lot]
            edges = accumulate((size for _, size in shares), initial=0.0)
            scale = units / yields[output]
            in_lot = [(edge, size) for edge, (_, size) in zip(edges, shares)]
            for index, skipped, size in _overlaps(in_lot, scale * offset, scale * quantity):
                yield name, (shares[index][0] + skipped, size)

    def way_of_last_unit(self, name: str, order: Order) -> list[Step]:
        """Return the supplies that an order's last unit has waited for, from its own back to the first stage."""
        way: list[Step] = []
        shares = [(name, share) for share in self._shares[name].get(order.number, ())[-1:]]
        while shares and len(way) <= len(self.problem.stock_points):
            parts = [(stock_point, *part) for stock_point, share in shares for part in self._parts(stock_point, share)]
            steps = [
                (self._step(point, index, offset + size), point, index, offset, size)
                for point, index, offset, size in parts
            ]
            if not steps:
                break
            step, stock_point, index, offset, size = max(steps, key=lambda row: row[0].usable)
            way.append(step)
            shares = list(self._inputs(stock_point, self._supplies[stock_point][index].supply, offset, size))
        return way

    def _step(self, name: str, index: int, units: float) -> Step:
        """Return when the first so many units of one of a stock point's supplies are made, and can be used."""
        supplies = self._supplies[name]
        supply = supplies[index].supply
        usable = self._usable_at(name, sum(other.quantity for other in supplies[:index]) + units)
        if isinstance(supply, Purchase):
            return Step(Source(name, "transfer"), usable, usable)
        if not supply.machine or supply.lot is None:
            return Step(supply, usable, usable)
        runs = self._lots[supply.machine, supply.lot]
        item = self.problem.stock_points[name]
        output = [
            Ramp(run.start, run.end, run.quantity * self.problem.processes[run.item].outputs[name]) for run in runs
        ]
        made = runs[-1].end if item.availability == "lot" else reaches(levels(0.0, output, (), (0.0,)), units)
        return Step(supply, min(made, runs[-1].end), max(usable, min(made, runs[-1].end)))

    def _usable_at(self, name: str, units: float) -> float:
        """Return the hour by which so many units of a stock point have been free in all."""
        if name not in self._free_so_far:
            periods = range(1, self.problem.periods + 1)
            released = [ramp for period in periods for ramp in self._moved(name).released.get((name, period), ())]
            self._free_so_far[name] = levels(self.problem.stock_points[name].stock, released, (), (0.0,))
        return min(reaches(self._free_so_far[name], units), self.problem.starts[-1])

    def _moved(self, name: str) -> Movements:
        return self._movements_of_all if name not in self._ordered else self._movements_of_ordered

    @cached_property
    def _movements_of_ordered(self) -> Movements:
        return movements(self.problem, sorted(self._ordered), self.plan.operations, self.plan.purchases, self._flows)

    @cached_property
    def _movements_of_all(self) -> Movements:
        names = list(self.problem.stock_points)
        return movements(self.problem, names, self.plan.operations, self.plan.purchases, self._flows)

    @cached_property
    def _lots(self) -> dict[LotKey, list[Operation]]:
        lots = defaultdict[LotKey, list[Operation]](list)
        for run in self.runs:
            lots[run.machine, run.lot].append(run)
        return lots

    @cached_property
    def _supplies(self) -> dict[str, list[_Arrival]]:
        """Return what comes into each stock point, in the order in which it can be used."""
        problem = self.problem
        arrivals: dict[str, list[_Arrival]] = {name: [] for name in problem.stock_points}
        for name, item in problem.stock_points.items():
            for age, size in reversed(list(enumerate(by_age(item.ages, item.stock + item.waiting)))):
                arrivals[name].append(_Arrival(-math.inf, 1 - age, Source(name, "stock"), size))
            for period, (hour, size) in enumerate(zip(problem.starts, item.booked.arrives), 1):
                arrivals[name].append(_Arrival(hour, period, Source(name, "receipt"), size))
        for order in self.plan.purchases:
            if order.period <= problem.periods and order.kind != "disposal":
                supply = order if order.origin else Source(order.item, "purchase")
                is_made_meanwhile = order.origin and not order.lead
                hour = problem.starts[order.period - 1] + (DRIFT if is_made_meanwhile else 0.0)
                arrivals[order.item].append(_Arrival(hour, order.period, supply, order.quantity))
        for (machine, number), runs in self._lots.items():
            for name, units in problem.processes[runs[0].item].outputs.items():
                item = problem.stock_points[name]
                first = runs[-1] if item.availability == "lot" else runs[0]
                hour = problem.starts[min(first.period + item.lead_time - 1, problem.periods)]
                hour = (hour if item.lead_time else first.end) + item.hold_hours
                quantity = units * sum(run.quantity for run in runs)
                source = Source(name, "lot", machine, number)
                arrivals[name].append(_Arrival(hour, runs[-1].period + item.lead_time, source, quantity))
        return {
            name: sorted((row for row in rows if row.quantity), key=lambda row: row.hour)
            for name, rows in arrivals.items()
        }

    @cached_property
    def _shares(self) -> dict[str, dict[object, list[Share]]]:
        """Return, for each stock point, the shares that each lot draws and that each order takes, by its number."""
        taken: dict[str, list[_Taking]] = {name: [] for name in self.problem.stock_points}
        for run in self.runs:
            for name, units in self.problem.draws(self.problem.machines[run.machine], run.item).items():
                taken[name].append(_Taking(run.period, run.start, (run.machine, run.lot), units * run.quantity))
        for transfer in (order for order in self.plan.purchases if order.origin):
            hour = self.problem.starts[min(transfer.ordered_in, self.problem.periods)] if transfer.lead else -math.inf
            taken[transfer.origin].append(_Taking(transfer.ordered_in, hour, transfer, transfer.quantity))
        return {name: self._shared_out(name, [*takings, *self._by_customers(name)]) for name, takings in taken.items()}

    def _shared_out(self, name: str, takings: list[_Taking]) -> dict[object, list[Share]]:
        """Give each taker in turn the oldest goods that are left, and that are new enough for it."""
        shares: dict[object, list[Share]] = defaultdict(list)
        left = deque([(0.0, math.inf)])  # stretches of all that comes, each from and to
        for taking in sorted(takings, key=lambda taking: taking[:2]):
            old_enough_to_matter = self._supplies[name] if taking.came_since > -math.inf else ()
            too_old = sum(row.quantity for row in old_enough_to_matter if row.period < taking.came_since)
            wanted = taking.quantity
            passed_over = []
            while wanted > 0:
                first, last = left.popleft()
                start = min(max(first, too_old), last)
                size = min(wanted, last - start)
                passed_over += [(first, start)] if start > first else []
                shares[taking.taker] += [(start, size)] if size else []
                wanted -= size
                if start + size < last:
                    left.appendleft((start + size, last))
            left.extendleft(reversed(passed_over))
        return shares

    def _by_customers(self, name: str) -> Iterator[_Taking]:
        """Yield what orders take in each period, and last what other demand and expiry do."""
        item = self.problem.stock_points[name]
        before = Balance.opening(item)
        for period, (row, asked) in enumerate(zip(self.stocks[name], item.demand.quantities), 1):
            gone = before.backlog + asked - row.backlog - row.lost + row.wasted
            for fill in (fill for fill in row.fills if fill.served):
                gone -= fill.served
                life = item.shelf_life if fill.order.min_life and item.shelf_life else math.inf
                came_since = period + 1 + fill.order.min_life - life
                yield _Taking(period, fill.left_at, fill.order.number, fill.served, came_since)
            if gone > rounding_error(asked):
                yield _Taking(period, math.inf, None, gone)
            before = row


def _overlaps(spans: Sequence[Share], start: float, size: float) -> Iterator[tuple[int, float, float]]:
    """Yield each of these spans that another overlaps: its place, how far into it that begins, and by how much."""
    for index, (first, length) in enumerate(spans):
        shared = min(first + length, start + size) - max(first, start)
        if shared > solver_noise(size):
            yield index, max(0.0, start - first), shared
