"""When each order is ready, and what serves it through all stages. The oldest goods go first."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.movements import movements
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import levels, reaches
from lotloop_planner.model.rounding import DRIFT, rounding_error, solver_noise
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


class Outcome(NamedTuple):
    """What a plan means for one order."""

    ready: float | None  # when its last unit can leave, or None if some of it is short
    late_hours: float | None
    short: float


class Pegging:
    """Follows these orders, by stock point, through a plan. They take the place of those that the problem has."""

    def __init__(self, problem: Problem, plan: Plan, orders: Mapping[str, Sequence[Order]]) -> None:
        items = dict(problem.stock_points)
        for name, listed in orders.items():
            demand = replace(items[name].demand, orders=tuple(sorted(listed, key=Order.rank)))
            items[name] = replace(items[name], demand=demand)
        self.problem, self.plan = replace(problem, stock_points=items), plan
        flows = item_flows(self.problem, plan.operations, plan.purchases)
        self.stocks = ledger(self.problem, flows)
        self.moved = movements(self.problem, list(orders), plan.operations, plan.purchases, flows)
        self.runs: list[Operation] = [op for op in problem.clock.on_the_clock(plan.operations) if op.kind == "run"]

    def outcome(self, name: str, order: Order) -> Outcome:
        fills = [fill for row in self.stocks[name] for fill in row.fills if fill.order.number == order.number]
        short = sum(fill.lost for fill in fills) + fills[-1].owed
        if short:
            return Outcome(None, None, short)
        left_at = fills[-1].left_at
        late_hours = left_at - order.due if left_at > order.due + DRIFT else 0.0
        if late_hours and order.by_the_clock and left_at > 0:
            return Outcome(left_at, late_hours, 0.0)
        item = self.problem.stock_points[name]
        released = (ramp for (of, _), ramps in self.moved.released.items() if of == name for ramp in ramps)
        needed = sum(self._shares[name][order.number][-1])
        return Outcome(min(left_at, reaches(levels(item.stock, released, (), (0.0,)), needed)), late_hours, 0.0)

    def sources(self, name: str, order: Order) -> dict[Source, float]:
        """Return what serves an order, its own item first and then the components of each lot."""
        pegged = defaultdict[Source, float](float)
        waiting = [(name, share) for share in self._shares[name].get(order.number, ())]
        for stock_point, share in waiting:
            for source, offset, quantity in self._parts(stock_point, share):
                if isinstance(source, Purchase):
                    pegged[Source(stock_point, "transfer")] += quantity
                    (sent_after, _), *_ = self._shares[source.origin][source]
                    waiting.append((source.origin, (sent_after + offset, quantity)))
                    continue
                pegged[source] += quantity
                if source.machine and source.lot is not None:
                    waiting += self._components((source.machine, source.lot), stock_point, offset, quantity)
        return dict(pegged)

    def _parts(self, name: str, share: Share) -> Iterator[tuple[Supply, float, float]]:
        """Yield the supplies that a share comes from, each with the units of it that went before, and how many do."""
        supplies = self._supplies[name]
        edges = accumulate((quantity for _, quantity in supplies), initial=0.0)
        for index, offset, quantity in _overlaps([(edge, size) for edge, (_, size) in zip(edges, supplies)], *share):
            yield supplies[index][0], offset, quantity

    def _components(self, lot: LotKey, output: str, offset: float, quantity: float) -> Iterator[tuple[str, Share]]:
        """Yield the shares of its components that a part of a lot's output has drawn."""
        draws, yields = self.problem.postings(self.problem.machines[lot[0]], self._processes[lot])
        for name, units in draws.items():
            shares = self._shares[name][lot]
            edges = accumulate((size for _, size in shares), initial=0.0)
            scale = units / yields[output]
            in_lot = [(edge, size) for edge, (_, size) in zip(edges, shares)]
            for index, skipped, size in _overlaps(in_lot, scale * offset, scale * quantity):
                yield name, (shares[index][0] + skipped, size)

    @cached_property
    def _processes(self) -> dict[LotKey, str]:
        return {(run.machine, run.lot): run.item for run in self.runs}

    @cached_property
    def _supplies(self) -> dict[str, list[tuple[Supply, float]]]:
        """Return what comes into each stock point, in the order in which it can be used."""
        problem = self.problem
        timed: dict[str, list[tuple[float, Supply, float]]] = {name: [] for name in problem.stock_points}
        for name, item in problem.stock_points.items():
            timed[name].append((-math.inf, Source(name, "stock"), item.stock + item.waiting))
            timed[name] += (
                (hour, Source(name, "receipt"), size) for hour, size in zip(problem.starts, item.booked.arrives)
            )
        for order in self.plan.purchases:
            if order.period <= problem.periods and order.kind != "disposal":
                supply = order if order.origin else Source(order.item, "purchase")
                is_made_meanwhile = order.origin and not order.lead
                hour = problem.starts[order.period - 1] + (DRIFT if is_made_meanwhile else 0.0)
                timed[order.item].append((hour, supply, order.quantity))
        lots = defaultdict[LotKey, list[Operation]](list)
        for run in self.runs:
            lots[run.machine, run.lot].append(run)
        for (machine, number), runs in lots.items():
            for name, units in problem.processes[runs[0].item].outputs.items():
                item = problem.stock_points[name]
                first = runs[-1] if item.availability == "lot" else runs[0]
                hour = (
                    problem.starts[min(first.period + item.lead_time - 1, problem.periods)]
                    if item.lead_time
                    else first.end
                )
                quantity = units * sum(run.quantity for run in runs)
                timed[name].append((hour + item.hold_hours, Source(name, "lot", machine, number), quantity))
        return {
            name: [row[1:] for row in sorted(rows, key=lambda row: row[0]) if row[2]] for name, rows in timed.items()
        }

    @cached_property
    def _shares(self) -> dict[str, dict[object, list[Share]]]:
        """Return, for each stock point, the shares that each lot draws and that each order takes, by its number."""
        taken: dict[str, list[tuple[int, float, object, float]]] = {name: [] for name in self.problem.stock_points}
        for run in self.runs:
            for name, units in self.problem.draws(self.problem.machines[run.machine], run.item).items():
                taken[name].append((run.period, run.start, (run.machine, run.lot), units * run.quantity))
        for transfer in (order for order in self.plan.purchases if order.origin):
            hour = self.problem.starts[min(transfer.ordered_in, self.problem.periods)] if transfer.lead else -math.inf
            taken[transfer.origin].append((transfer.ordered_in, hour, transfer, transfer.quantity))
        shares: dict[str, dict[object, list[Share]]] = {name: defaultdict(list) for name in taken}
        for name, takings in taken.items():
            takings += self._by_customers(name)
            gone = 0.0
            for _, _, taker, quantity in sorted(takings, key=lambda taking: taking[:2]):
                shares[name][taker].append((gone, quantity))
                gone += quantity
        return shares

    def _by_customers(self, name: str) -> Iterator[tuple[int, float, object, float]]:
        """Yield what orders take in each period, and last what other demand and expiry do."""
        item = self.problem.stock_points[name]
        before = Balance.opening(item)
        for period, (row, asked) in enumerate(zip(self.stocks[name], item.demand.quantities), 1):
            gone = before.backlog + asked - row.backlog - row.lost + row.wasted
            for fill in row.fills:
                if served := fill.order.quantity - fill.owed - fill.lost:
                    gone -= served
                    yield period, fill.left_at, fill.order.number, served
            if gone > rounding_error(asked):
                yield period, math.inf, None, gone
            before = row


def _overlaps(spans: Sequence[Share], start: float, size: float) -> Iterator[tuple[int, float, float]]:
    """Yield each of these spans that another overlaps: its place, how far into it that begins, and by how much."""
    for index, (first, length) in enumerate(spans):
        shared = min(first + length, start + size) - max(first, start)
        if shared > solver_noise(size):
            yield index, max(0.0, start - first), shared
