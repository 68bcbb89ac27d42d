"""Each item's figures by period, and what is bought, sent and got rid of."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from lotloop.files.scenario import Scenario
from lotloop.reports.page import Data
from lotloop_planner.model.accounts import accounts
from lotloop_planner.model.plan import Plan, Purchase
from lotloop_planner.model.problem import Problem


def items_data(scenario: Scenario, problem: Problem, plan: Plan) -> list[Data]:
    """Return the user's items. Output counts in the period in which it reaches the store, so that each row adds up."""
    flows, stocks = accounts(problem, plan.operations, plan.purchases)
    delivered = defaultdict[tuple[str, int], float](float)
    for order in (order for order in plan.purchases if order.kind != "disposal"):
        delivered[order.item, order.period] += order.quantity
    parts = _components(scenario)
    items = []
    for name in scenario.items:
        item, spec, rows = problem.stock_points[name], scenario.spec.items[name], stocks[name]
        receipts = [booked + delivered[name, period] for period, booked in enumerate(item.booked.arrives, 1)]
        series = {
            "demand": item.demand.quantities,
            "used": flows[name].consumed,
            "output": [arrives - received for arrives, received in zip(flows[name].arrives, receipts)],
            "receipts": receipts,
            "wasted": [row.wasted for row in rows],
            "lost": [row.lost for row in rows],
            "stock": [row.stock for row in rows],
            "waiting": [row.waiting for row in rows],
            "backlog": [row.backlog for row in rows],
            "safety": item.safety_stock,
        }
        items.append(
            {
                "key": name,
                "description": spec.description,
                "unit": spec.unit,
                "opening": _rounded(item.stock + item.waiting),
                "components": list(parts[name]),
                **{key: _series(figures) for key, figures in series.items()},
            }
        )
    return items


def _components(scenario: Scenario) -> dict[str, dict[str, None]]:
    """Return what goes into each of the user's items, by any recipe and at any step."""
    item_of = scenario.routings.item_of
    parts = defaultdict[str, dict[str, None]](dict)
    for process in scenario.processes.values():
        for output in process.outputs:
            parts[item_of(output)] |= {part: None for part in process.inputs if item_of(part) == part}
    return parts


def _series(figures: Iterable[float]) -> list[float]:
    """Return the figures, or none if all are nothing."""
    rounded = [_rounded(figure) for figure in figures]
    return rounded if any(rounded) else []


def _rounded(figure: float) -> float:
    figure = round(figure, 3)
    return int(figure) if figure % 1 == 0 else figure


def purchases_data(scenario: Scenario, purchases: Sequence[Purchase]) -> list[Data]:
    """Return the purchases, the transfers and the disposals, in the order in which they are to be placed."""
    return [
        {
            "kind": order.kind,
            "item": order.item,
            "quantity": abs(order.quantity),
            "ordered_in": order.ordered_in,
            "period": order.period,
            "origin": order.origin or None,
            **(_terms(scenario, order) if order.kind == "purchase" else {"supplier": None, "cost": None}),
        }
        for order in sorted(purchases, key=lambda order: order.ordered_in)
        if order.quantity
    ]


def _terms(scenario: Scenario, order: Purchase) -> Data:
    cost = scenario.supplier(order.item, order.supplier).cost(order.quantity)
    return {"supplier": scenario.supplier_called(order.item, order.supplier), "cost": round(cost, 2)}


def suppliers_data(scenario: Scenario) -> list[Data]:
    """Return the terms on which each item can be bought."""
    return [
        {
            "supplier": scenario.supplier_called(name, supplier.name),
            "item": name,
            "price": supplier.price,
            "lead_time": supplier.lead_time,
            "min_order": supplier.min_order,
        }
        for name, suppliers in scenario.suppliers.items()
        for supplier in suppliers
        if not supplier.origin
    ]
