"""Why a plan falls short, in the plant's words."""

from __future__ import annotations

from lotloop_planner.judge.cost import overflows, target_miss
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Plan, Shortage
from lotloop_planner.model.problem import TICK, Item, Machine, Problem, tolerance
from lotloop_planner.model.stock import Balance, ledger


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
    if period in problem.deliveries(item):
        if item.shelf_life and item.supplier and item.supplier.has_terms:
            return "shelf_life", "being short costs less than another order, as it does not keep"
        return "cost", "being short costs less than making or buying it"
    if item.supplier and not makers:
        if period <= item.supplier.lead_time:
            return "lead_time", f"what is ordered now takes {_periods(item.supplier.lead_time)} to arrive"
        return "frozen_zone", "the orders that would arrive by then are frozen"
    if not makers:
        return "capacity", "no machine makes it, and it cannot be bought"
    if last < 1:
        return "lead_time", f"what is made now takes {_periods(item.lead_time)} to arrive"
    names, deadline = " and ".join(machine.name for machine in makers), problem.starts[last]
    if all(machine.free_from >= _closing(problem, machine, last) - TICK and machine.free_from for machine in makers):
        if all(machine.down_until >= deadline - TICK for machine in makers):
            return "capacity", f"{names} will be under repair until then"
        return "frozen_zone", f"the work on {names} is frozen until then"

    first = max(0, last - (item.shelf_life or last))  # what is made before it would not keep
    hours = sum(sum(machine.most_hours[first:last]) for machine in makers)
    regular = sum(sum(machine.capacity[first:last]) for machine in makers)
    busy = sum(
        op.hours
        for op in plan.operations
        if first < op.period <= last and item.name in problem.machines[op.machine].makes
    )
    setup = min(machine.changeovers.between(None, item.name).hours for machine in makers)
    is_full = hours - busy <= setup + 0.01 * hours
    for component in item.components if not is_full else ():
        row = stocks[component][last - 1]
        if row.stock <= 10 * tolerance(item.demand[period - 1]) or problem.items[component].availability != "immediate":
            return "component", f"there is not enough {component} to make it in time"
    if is_full and first:
        what = f"it keeps for {_periods(last - first)}, in which {names} {'has' if len(makers) == 1 else 'have'}"
        return "shelf_life", f"{what} {_hours(hours)} hours and no time to spare"
    if is_full:
        verb = "is" if len(makers) == 1 else "are"
        return "capacity", f"{names} {verb} busy for {_hours(min(busy, hours))} of {_hours(hours)} hours till then"
    if limit := _limit_reached(problem, plan, stocks[item.name][period - 1], item, last):
        return "capacity", f"{limit}, though {names} {'has' if len(makers) == 1 else 'have'} hours to spare"
    if any(machine.frozen for machine in makers) and not item.may_be_short:
        return "frozen_zone", f"frozen work on {names} leaves too little time"
    if item.may_be_short and regular - busy <= setup + 0.01 * regular:
        return "cost", f"{names} would need overtime, and being short costs less"
    if item.may_be_short:
        return "cost", "being short costs less than making it in time"
    return (
        "capacity",
        f"the rules for lots and periods let {names} use only {_hours(busy)} of {_hours(hours)} hours up to then",
    )


def _limit_reached(problem: Problem, plan: Plan, row: Balance, item: Item, period: int) -> str | None:
    """The setting that leaves no machine a setup for this item in the period, where one would have paid."""
    loss = row.lost * (item.lost_sale_cost or 0.0) + row.backlog * max(item.backlog_cost or (0.0,))
    pays = not item.may_be_short
    for machine in (machine for machine in problem.machines.values() if item.name in machine.makes):
        buckets = [bucket for bucket in Calendar(problem, machine).buckets if bucket.period == period]
        own = (op for op in plan.operations if (op.machine, op.period, op.kind) == (machine.name, period, "setup"))
        setups = [op.item for op in own if op.completes and op.start >= machine.free_from - TICK]
        has_had_its_turn = problem.rule.once_each and setups.count(item.name) >= len(buckets)
        if len(setups) < sum(bucket.slots for bucket in buckets) and not has_had_its_turn:
            return None
        making = machine.makes[item.name].unit_cost * (row.lost + row.backlog)
        pays |= bool(buckets) and loss > making + machine.changeovers.between(None, item.name).cost
    if not pays or (problem.rule.takes_slots and problem.slots is None):
        return None
    setting = f"planner.slots: {problem.slots}" if problem.rule.takes_slots else f"planner.model: {problem.model}"
    return f"{setting} allows no further changeover in period {period}"


def _closing(problem: Problem, machine: Machine, period: int) -> float:
    return problem.starts[period - 1] + machine.most_hours[period - 1]


def _periods(count: int) -> str:
    return f"{count} period{'s' * (count > 1)}"


def _hours(hours: float) -> str:
    return f"{round(hours, 1 if hours >= 1 else 3):g}"
