"""Where a plan falls short, each with its cause."""

from __future__ import annotations

from collections.abc import Iterator

from lotloop_planner.judge.causes import Causes
from lotloop_planner.judge.clock import overfills
from lotloop_planner.judge.cost import overflows, target_miss
from lotloop_planner.model.firm_lots import still_to_make
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Plan, Shortage
from lotloop_planner.model.problem import FirmLot, Problem
from lotloop_planner.model.stock import ledger


def shortages(problem: Problem, plan: Plan, through: int | None = None) -> tuple[Shortage, ...]:
    """Each item's first, each target stock that is missed, and a store that overflows; up to a period, if given."""
    stocks = ledger(problem, item_flows(problem, plan.operations, plan.purchases))
    causes = Causes(problem, plan, stocks)
    found = []
    for name, item in problem.items.items():
        rows = stocks[name][:through]
        missing = [row.backlog + row.lost for row in rows]
        if first := next((period for period, quantity in enumerate(missing, 1) if quantity), 0):
            quantity = sum(row.lost for row in rows) + max(row.backlog for row in rows)
            found.append(Shortage(name, first, quantity, *causes.of(item, first)))
        if (miss := target_miss(item, stocks[name][-1])) and (item.may_be_short or not first) and item.target_stock:
            detail = f"its target stock is out of reach: {causes.of(item, problem.periods)[1]}"
            found.append(Shortage(name, problem.periods, miss, "target", detail))
    if any(excess := overflows(problem, stocks)[:through]):
        first = next(period for period, quantity in enumerate(excess, 1) if quantity)
        detail = f"the store holds {problem.storage_capacity:g}, and the stock that is needed does not fit"
        found.append(Shortage("", first, max(excess), "storage", detail))
    for name, by_period in overfills(problem, plan.operations, plan.purchases, stocks).items():
        excess = by_period[:through]
        if first := next((period for period, quantity in enumerate(excess, 1) if quantity), 0):
            detail = f"the max_stock of {name} is {problem.items[name].max_stock:g}, and more than that comes"
            found.append(Shortage("", first, max(excess), "storage", detail))
    return tuple(shortage for shortage in found if shortage.period <= (through or problem.periods))


def firm_lot_obstacles(problem: Problem, plan: Plan) -> Iterator[tuple[str, FirmLot, str]]:
    """Each machine's firm lots that the plan misses, with what stops them."""
    causes = Causes(problem, plan, ledger(problem, item_flows(problem, plan.operations, plan.purchases)))
    for name, machine in problem.machines.items():
        missed = {lot[:2] for lot in still_to_make(machine, plan.operations)}
        yield from ((name, lot, causes.of_firm_lot(machine, lot)) for lot in machine.firm if lot[:2] in missed)
