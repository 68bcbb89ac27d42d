"""From operations to movements of goods, and from movements to stock."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from planner.plan import Operation, Purchase
from planner.problem import Availability, Flows, Item, Machine, Problem, Recipe, dust


class Served(NamedTuple):
    stock: float
    backlog: float
    lost: float
    on_time: float


class Balance(NamedTuple):
    """An item at the end of a period."""

    stock: float  # on hand, waiting output included
    backlog: float
    lost: float
    held: float  # what holding cost is charged on
    overdrawn: float  # drawn by parents, but not there


def serve(stock: float, backlog: float, demand: float, loses_sales: bool) -> Served:
    """Stock serves backlog, then demand. Plans and the plant both follow this rule."""
    net = stock - backlog - demand
    if net >= -dust(demand + backlog):
        return Served(max(net, 0.0), 0.0, 0.0, demand)
    on_time = max(0.0, stock - backlog)
    if loses_sales:
        return Served(0.0, 0.0, -net, on_time)
    return Served(0.0, -net, 0.0, on_time)


def by_machine(problem: Problem, operations: Iterable[Operation]) -> dict[str, list[Operation]]:
    grouped: dict[str, list[Operation]] = {name: [] for name in problem.machines}
    for op in operations:
        grouped[op.machine].append(op)
    return grouped


def item_flows(
    problem: Problem, operations: Iterable[Operation], purchases: Iterable[Purchase], open_on: Collection[str] = ()
) -> dict[str, Flows]:
    """Every item's movements. The last lot on each machine in `open_on` may yet go on, so its output still waits."""
    flows = {name: Flows(*map(list, item.booked)) for name, item in problem.items.items()}
    for purchase in purchases:
        flows[purchase.item].arrives[purchase.period - 1] += purchase.quantity
        flows[purchase.item].released[purchase.period - 1] += purchase.quantity
    for name, ops in by_machine(problem, operations).items():
        _add_output(problem, problem.machines[name], ops, flows, name in open_on)
    return flows


def _add_output(
    problem: Problem, machine: Machine, ops: Sequence[Operation], flows: dict[str, Flows], stays_open: bool
) -> None:
    def post(series: list[float], name: str, period: int, quantity: float) -> None:
        if (index := period - 1 + problem.items[name].lead_time) < problem.periods:
            series[index] += quantity

    name, lot = machine.setup, machine.lot
    number, made, waiting, last_period = lot.number, lot.quantity, lot.waiting, lot.last_period
    for op in ops:
        if op.lot != number:
            if name and waiting:
                post(flows[name].released, name, last_period, waiting)
            number, made, waiting = op.lot, 0.0, 0.0
        if op.kind != "run":
            continue
        name, last_period, item = op.item, op.period, problem.items[op.item]
        made += op.quantity
        flows[name].made[op.period - 1] += op.quantity
        post(flows[name].arrives, name, op.period, op.quantity)
        if item.components:
            for component, units in problem.draws(machine, name).items():
                flows[component].consumed[op.period - 1] += units * op.quantity
        held_back = still_waiting(item.availability, machine.makes[name], made, waiting + op.quantity)
        post(flows[name].released, name, op.period, waiting + op.quantity - held_back)
        waiting = held_back
    if name and waiting and not stays_open and (problem.items[name].availability == "lot" or problem.model == "clsp"):
        post(flows[name].released, name, last_period, waiting)


def still_waiting(availability: Availability, recipe: Recipe, lot_quantity: float, unreleased: float) -> float:
    """How much of an open lot's unreleased output cannot serve demand yet."""
    if availability == "batch":
        return min(unreleased, recipe.unfinished_batch(lot_quantity))
    return unreleased if availability == "lot" else 0.0


def balances(problem: Problem, item: Item, flows: Flows) -> list[Balance]:
    stock, waiting, backlog = item.stock, item.waiting, item.backlog
    loses_sales = item.lost_sale_cost is not None
    rows = []
    for demand, arrives, released, consumed in zip(item.demand, flows.arrives, flows.released, flows.consumed):
        opening = stock + waiting
        waiting = max(0.0, waiting + arrives - released)
        stock += released - consumed
        overdrawn = -stock if stock < -10 * dust(consumed) else 0.0
        stock, backlog, lost, _ = serve(max(stock, 0.0), backlog, demand, loses_sales)
        held = opening + arrives / 2 if problem.average_holding else stock + waiting
        rows.append(Balance(stock + waiting, backlog, lost, held, overdrawn))
    return rows


def ledger(problem: Problem, flows: dict[str, Flows]) -> dict[str, list[Balance]]:
    return {name: balances(problem, item, flows[name]) for name, item in problem.items.items()}
