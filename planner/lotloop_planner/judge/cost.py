"""The one cost function. It prices operations and knows nothing of how they were found."""

from __future__ import annotations

from collections.abc import Sequence

from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Cost, Operation, Purchase, Score
from lotloop_planner.model.problem import Item, Problem, tolerance
from lotloop_planner.model.stock import Balance, ledger


def price(problem: Problem, operations: Sequence[Operation], purchases: Sequence[Purchase]) -> tuple[Cost, Score]:
    setup = production = 0.0
    for op in operations:
        machine = problem.machines[op.machine]
        if op.kind == "run":
            production += op.quantity * machine.makes[op.item].unit_cost
        elif op.kind == "setup" and op.completes:
            setup += machine.changeovers.between(op.after, op.item).cost
    bought = sum(purchase.quantity * (problem.items[purchase.item].buy_cost or 0.0) for purchase in purchases)

    flows = item_flows(problem, operations, purchases)
    stocks = ledger(problem, flows)
    holding = backlog = lost_sales = safety = shortage = missed = changed = closing = 0.0
    for name, item in problem.items.items():
        for index, row in enumerate(stocks[name]):
            holding += item.holding_cost[index] * row.held(problem.average_holding)
            lost_sales += (item.lost_sale_cost or 0.0) * row.lost
            safety += item.safety_cost[index] * max(0.0, item.safety_stock - row.stock)
            if item.backlog_cost is not None:
                backlog += item.backlog_cost[index] * row.backlog
            elif item.lost_sale_cost is None:
                shortage += row.backlog
        last = stocks[name][-1]
        missed += target_miss(item, last)
        closing += item.closing.of(last.stock - last.backlog) if item.closing else 0.0
        changed += sum(abs(new - old) for new, old in zip(flows[name].made, item.previous))

    cost = Cost(setup, holding, backlog, lost_sales, production, bought, safety)
    objective = cost.total + problem.change_cost * changed + closing
    return cost, Score(shortage, sum(overflows(problem, stocks)), missed, objective)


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
