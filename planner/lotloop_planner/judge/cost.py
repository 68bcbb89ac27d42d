"""The one cost function. It prices operations and knows nothing of how they were found."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from lotloop_planner.judge.clock import overfills
from lotloop_planner.judge.expected import cost_on_curves
from lotloop_planner.model.firm_lots import still_to_make
from lotloop_planner.model.flows import by_machine, item_flows
from lotloop_planner.model.overtime import overtime_hours
from lotloop_planner.model.plan import Cost, Operation, Purchase, Score
from lotloop_planner.model.problem import Flows, Item, Problem, tolerance
from lotloop_planner.model.stock import Balance, ledger


def price(problem: Problem, operations: Sequence[Operation], purchases: Sequence[Purchase]) -> tuple[Cost, Score]:
    setup = production = 0.0
    for op in operations:
        machine = problem.machines[op.machine]
        if op.kind == "run":
            production += op.quantity * machine.makes[op.item].unit_cost
        elif op.kind == "setup" and op.completes:
            setup += machine.changeovers.between(op.after, op.item).cost
    bought = sum(supplier.cost(p.quantity) for p in purchases if (supplier := problem.items[p.item].supplier))

    flows = item_flows(problem, operations, purchases)
    stocks = ledger(problem, flows)
    cost = Cost(setup=setup, production=production, purchase=bought, overtime=_overtime_cost(problem, operations))
    objective, shortage = cost.total, 0.0
    missed = sum((lot.quantity for m in problem.machines.values() for lot in still_to_make(m, operations)), 0.0)
    for name, item in problem.items.items():
        rows, last = stocks[name], stocks[name][-1]
        cost = cost.plus(own := stock_cost(problem, item, rows))
        shortage += 0.0 if item.may_be_short else sum(row.backlog for row in rows)
        missed += target_miss(item, last)
        objective += _purchase_change_cost(problem, item, purchases)
        objective += item_objective(problem, item, flows[name], rows, own)
    overflow = sum(overflows(problem, stocks)) + sum(
        map(sum, overfills(problem, operations, purchases, stocks).values())
    )
    return cost, Score(shortage, overflow, missed, objective)


def item_objective(problem: Problem, item: Item, flows: Flows, rows: Sequence[Balance], own: Cost) -> float:
    """What the item's stock adds to the objective, with the changes in what is made of it."""
    changes = item.change_cost * sum(abs(new - old) for new, old in zip(flows.made, item.previous))
    if item.expected:
        safety = own.safety if item.expected.omits_safety else 0.0
        return changes + cost_on_curves(problem, item, item.expected, flows, rows) + safety
    last = rows[-1]
    return changes + own.total + (item.terminal_value.of(last.stock - last.backlog) if item.terminal_value else 0.0)


def _purchase_change_cost(problem: Problem, item: Item, purchases: Sequence[Purchase]) -> float:
    if not (before := problem.priced_purchases(item)):
        return 0.0
    bought = {purchase.period: purchase.quantity for purchase in purchases if purchase.item == item.name}
    return item.purchase_change_cost * sum(abs(bought.get(period, 0.0) - old) for period, old in before.items())


def _overtime_cost(problem: Problem, operations: Sequence[Operation]) -> float:
    cost = 0.0
    for name, ops in by_machine(problem, operations).items():
        machine = problem.machines[name]
        # Once frozen work is folded in, the hours that it took are no longer this problem's to pay for.
        since = machine.down_until if machine.frozen else machine.free_from
        for period, own in groupby(ops if machine.overtime else (), key=lambda op: op.period):
            begins = max(problem.starts[period - 1] + machine.capacity[period - 1], since)
            cost += machine.overtime_cost * overtime_hours(list(own), period, begins)
    return cost


def stock_cost(problem: Problem, item: Item, rows: Sequence[Balance]) -> Cost:
    holding = backlog = lost = wasted = 0.0
    for index, row in enumerate(rows):
        holding += item.holding_cost[index] * row.held(problem.average_holding)
        backlog += item.backlog_cost[index] * row.backlog if item.backlog_cost else 0.0
        lost, wasted = lost + row.lost, wasted + row.wasted
    safety = sum(
        price * max(0.0, floor - row.stock) for price, floor, row in zip(item.safety_cost, item.safety_stock, rows)
    )
    lost_sales, waste = (item.lost_sale_cost or 0.0) * lost, item.waste_cost * wasted
    return Cost(holding=holding, backlog=backlog, lost_sales=lost_sales, safety=safety, waste=waste)


def target_miss(item: Item, last: Balance) -> float:
    if item.target_stock is None:
        return 0.0
    miss = item.target_stock - (last.stock - last.backlog)
    return miss if miss > 10 * tolerance(item.target_stock) else 0.0


def overflows(problem: Problem, stocks: dict[str, list[Balance]]) -> list[float]:
    """Units beyond the store's capacity, by period."""
    if (capacity := problem.storage_capacity) is None:
        return []
    excesses = (sum(row.stock for row in rows) - capacity for rows in zip(*stocks.values()))
    return [excess if excess > 10 * tolerance(capacity) else 0.0 for excess in excesses]
