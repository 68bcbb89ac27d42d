"""How large a problem is for each method, judged without building anything."""

from __future__ import annotations

from lotloop_planner.model.problem import Problem


def buckets(problem: Problem) -> int:
    return sum(problem.split) or problem.periods


def cells(problem: Problem) -> int:
    """Recipes times buckets."""
    return buckets(problem) * sum(len(machine.makes) for machine in problem.machines.values())


def lp_nonzeros(problem: Problem) -> float:
    """About how many the search's LP has: each period's stock is a sum of all that was made before it."""
    draws = sum(1 + len(problem.processes[name].inputs) for m in problem.machines.values() for name in m.makes)
    suppliers = (supplier for item in problem.stock_points.values() for supplier in item.suppliers)
    bought = sum(2 if supplier.origin else len(supplier.tiers) for supplier in suppliers)
    return (draws * buckets(problem) + bought * problem.periods) * problem.periods / 2


def binaries(problem: Problem) -> float:
    """About how many yes-or-no choices the exact model has."""
    suppliers = [supplier for item in problem.stock_points.values() for supplier in item.suppliers]
    orders = sum(len(supplier.tiers) for supplier in suppliers if supplier.has_terms)
    lanes = {supplier.lane for supplier in suppliers if supplier.lane and supplier.lane.order_cost}
    count = float(problem.periods * (orders + len(lanes)))
    for machine in problem.machines.values():
        order_matters = machine.changeovers.depend_on_order or machine.idle != "keep_setup" or machine.outages
        if order_matters and not problem.rule.is_small_bucket:
            for_an_item = float(len(machine.makes))
        else:
            for_an_item = 1 if problem.rule.resets else 2.5
        count += buckets(problem) * len(machine.makes) * for_an_item
    return count


def arcs(problem: Problem) -> int:
    """Return the number of flows from item to item in a model with one change a bucket, where the order matters."""
    ordered = (machine for machine in problem.machines.values() if machine.changeovers.depend_on_order)
    return buckets(problem) * sum((len(machine.makes) + 1) ** 2 for machine in ordered)
