"""Why a plan falls short, or why there is none, in the plant's words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from planner.budget import Budget
from planner.cost import overflows, target_miss
from planner.coverage import Engine
from planner.flows import Balance, item_flows, ledger
from planner.plan import Plan, Shortage
from planner.problem import TICK, Item, Machine, Problem, dust
from planner.solve import solve


def solve_and_explain(problem: Problem, engine: Engine, budget: Budget) -> Plan:
    """A plan with the causes of its shortages. Where there is none: what the nearest plan still misses."""
    plan = Plan("infeasible", engine) if _is_hopeless(problem) else solve(problem, engine, budget)
    if plan.cost:
        return replace(plan, shortages=shortages(problem, plan))
    budget = replace(budget, deadline=budget.deadline + 0.5)
    lenient = replace(problem, best_effort=True)
    nearest = solve(lenient, "auto", replace(budget, thorough=False))
    if nearest.score and not nearest.score.misses and engine == "auto":
        return replace(nearest, shortages=shortages(lenient, nearest))
    if nearest.score:
        found = shortages(lenient, nearest)
        causes = tuple(s for s in found if s.cause in ("storage", "target") or not problem.items[s.item].may_be_short)
        return replace(plan, engine=nearest.engine if plan.engine == "auto" else plan.engine, shortages=causes)
    return replace(plan, shortages=tuple(_conflicts(lenient, budget)) if nearest.status == "infeasible" else ())


def _is_hopeless(problem: Problem) -> bool:
    """A proof without a solver: by some period, demand needs more hours than the machines that can make it have."""
    firm = [item for item in problem.items.values() if not item.may_be_short and item.buy_cost is None]
    able = {item.name: frozenset(m.name for m in problem.machines.values() if item.name in m.makes) for item in firm}
    best = {
        item.name: max((problem.machines[m].makes[item.name].rate for m in able[item.name]), default=0.0)
        for item in firm
    }
    net = {item.name: item.backlog - item.stock - item.waiting - sum(item.booked.arrives) for item in firm}
    for index in range(problem.periods):
        for item in firm:
            net[item.name] += item.demand[index]
            if net[item.name] > 1e-4 and (index < item.lead_time or not best[item.name]):
                return True
        for group in {*able.values(), frozenset(problem.machines)}:
            needed = sum(net[name] / best[name] for name in net if net[name] > 1e-4 and able[name] <= group)
            if needed > sum(sum(problem.machines[name].capacity[: index + 1]) for name in group) + 1e-4:
                return True
    return False


def _conflicts(problem: Problem, budget: Budget) -> Iterator[Shortage]:
    for name, machine in problem.machines.items():
        rules = [f"its outage {outage.name}" for outage in problem.due_outages(machine)]
        rules += ["idle: forbidden"] * (machine.idle == "forbidden")
        rules += ["the lot under way"] * (machine.lot.stage == "under_way")
        alone = replace(problem, machines={name: machine})
        if rules and solve(alone, "mip", replace(budget, thorough=False)).status == "infeasible":
            detail = f"{name} cannot keep to {' and '.join(rules)} under {problem.model}, whatever the demand"
            yield Shortage("", 1, 0.0, "rules", detail)


def shortages(problem: Problem, plan: Plan) -> tuple[Shortage, ...]:
    stocks = ledger(problem, item_flows(problem, plan.operations, plan.purchases))
    found = []
    for name, item in problem.items.items():
        missing = [row.backlog + row.lost for row in stocks[name]]
        if first := next((period for period, quantity in enumerate(missing, 1) if quantity), 0):
            quantity = sum(row.lost for row in stocks[name]) + max(row.backlog for row in stocks[name])
            found.append(Shortage(name, first, quantity, *_cause(problem, plan, stocks, item, first)))
        if (miss := target_miss(item, stocks[name][-1])) and (item.may_be_short or not first) and item.target_stock:
            detail = f"its target stock is out of reach: {_cause(problem, plan, stocks, item, problem.periods)[1]}"
            found.append(Shortage(name, problem.periods, miss, "target", detail))
    if any(excess := overflows(problem, stocks)):
        first = next(period for period, quantity in enumerate(excess, 1) if quantity)
        detail = f"the store holds {problem.storage_capacity:g}, and the stock that is needed does not fit"
        found.append(Shortage("", first, max(excess), "storage", detail))
    return tuple(found)


def _cause(problem: Problem, plan: Plan, stocks: dict[str, list[Balance]], item: Item, period: int) -> tuple[str, str]:
    makers = [machine for machine in problem.machines.values() if item.name in machine.makes]
    last = period - item.lead_time  # the last period in which it could have been made
    if item.buy_cost is not None:
        if period < problem.buy_from:
            return "frozen_zone", "purchases and production for that period are frozen"
        return "cost", "being short costs less than making or buying it"
    if not makers:
        return "capacity", "no machine makes it, and it cannot be bought"
    if last < 1:
        return "lead_time", f"what is made now takes {item.lead_time} period{'s' * (item.lead_time > 1)} to arrive"
    names, deadline = " and ".join(machine.name for machine in makers), problem.starts[last]
    if all(machine.free_from >= _closing(problem, machine, last) - TICK and machine.free_from for machine in makers):
        if all(machine.down_until >= deadline - TICK for machine in makers):
            return "capacity", f"{names} will be under repair until then"
        return "frozen_zone", f"the work on {names} is frozen until then"

    hours = sum(sum(machine.capacity[:last]) for machine in makers)
    busy = sum(
        op.hours for op in plan.operations if op.period <= last and item.name in problem.machines[op.machine].makes
    )
    setup = min(machine.changeovers.between(None, item.name).hours for machine in makers)
    is_full = hours - busy <= setup + 0.01 * hours
    for component in item.components if not is_full else ():
        row = stocks[component][last - 1]
        if row.stock <= 10 * dust(item.demand[period - 1]) or problem.items[component].availability != "immediate":
            return "component", f"there is not enough {component} to make it in time"
    if is_full:
        return (
            "capacity",
            f"{names} {'is' if len(makers) == 1 else 'are'} busy for {min(busy, hours):g} of {hours:g} hours till then",
        )
    if any(machine.frozen for machine in makers) and not item.may_be_short:
        return "frozen_zone", f"frozen work on {names} leaves too little time"
    if item.may_be_short:
        return "cost", "being short costs less than making it in time"
    return "capacity", f"the rules for lots and periods let {names} use only {busy:g} of {hours:g} hours up to then"


def _closing(problem: Problem, machine: Machine, period: int) -> float:
    return problem.starts[period - 1] + machine.capacity[period - 1]
