"""Puts the last plan into today's state, as if a run had issued it; and keeps this one for next time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from operator import add

from lotloop.errors import InputError, listed, refuse
from lotloop.files.previous import CarryOver, Previous, Row
from lotloop.files.today import Today
from lotloop.reports import sentences
from lotloop.weekly.state import state_of
from lotloop_planner.engines.timing.given import Lots, in_step, laid_out
from lotloop_planner.judge.frozen import frozen_faults
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_planner.model.problem import Problem, tolerance
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.period import hand_over, work_period
from lotloop_simulator.plant.state import Plant, Station
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario

FORESEEN = 6  # periods after which a plan can still be taken up exactly where it has got to


def foreseen_plants(scenario: Scenario, state: State, issued: IssuedPlan, problem: Problem) -> list[Plant]:
    """At the start of each of a plan's first periods, if all goes to plan."""
    plant = state.plant.copy()
    hand_over(scenario, plant, issued.plan.operations + issued.overdue, issued.plan.purchases)
    plants = [plant.copy()]
    for index in range(min(FORESEEN, issued.through + 1 - issued.made_in)):
        work_period(
            plant, {name: item.demand[index] for name, item in problem.items.items()}, Disturbances(scenario, None)
        )
        plants.append(plant.copy())
    return plants


def state_after(today: Today, previous: Previous) -> State:
    scenario = today.scenario
    if previous.made_in > today.period and previous.carried:
        start = sentences.period_named(scenario, previous.made_in)
        raise InputError(
            f"{previous.source} starts in {start}, after this plan. Give an earlier one, or correct today.date."
        )
    issued, foreseen = _carried(today, previous, previous.carried) if previous.carried else (None, None)
    before = sorted(
        (row for row in previous.rows if row.machine and row.period < today.period), key=lambda row: row.period
    )
    state = state_of(today, foreseen, {row.machine or "": row.item for row in before if row.quantity})
    if previous.through < today.period:
        today.notices.append(f"{previous.source} ends before this plan starts, so nothing is frozen or compared.")
        return state
    problem = build_problem(scenario, state, _covered(today, previous))
    rows = _with_machines(
        problem, today, [row for row in previous.rows if row.period >= today.period or not row.machine]
    )
    if not previous.is_ours:
        refuse(_overloads(problem, today, rows))
    lots = {name: _lots_on(name, station, rows, today.period) for name, station in state.plant.stations.items()}
    if problem.needs_timing and not previous.is_ours:  # a table does not say in which order
        lots = in_step(problem, lots)
    for name, station in state.plant.stations.items():
        is_as_foreseen = foreseen and name in foreseen.stations and station.setup == foreseen.stations[name].setup
        if not is_as_foreseen or not _still_fits(problem, name, state):
            work = laid_out(problem, name, lots[name])
            station.queue = [op.shifted(today.period - 1, state.plant.hour) for op in work]
    state.issued = issued or _as_issued(today, previous, rows, state.plant)
    state.plant.purchases = list(_still_to_place(scenario, today.period, state.issued.plan.purchases))
    if all(row.machine for row in rows) and not previous.is_ours:
        state.plant.purchases = list(_orders_for(problem, state.plant))
    today.notices.extend(_missing_receipts(today, previous, state.issued.plan))
    return state


def _lots_on(name: str, station: Station, rows: Sequence[Row], first: int) -> Lots:
    """Periods count from the `first`, which begins with the item that the machine is set up for."""
    lots = [(row.period + 1 - first, row.item, row.quantity) for row in rows if row.machine == name]
    return sorted(lots, key=lambda lot: (lot[0], lot[0] > 1 or lot[1] != station.setup))


def _covered(today: Today, previous: Previous) -> range:
    return horizon(
        today.scenario, today.period, min(previous.through + 1 - today.period, today.scenario.spec.rolling.periods)
    )


def _carried(today: Today, previous: Previous, carried: CarryOver) -> tuple[IssuedPlan, Plant | None]:
    """On today's clock, which has moved on if there is a history."""
    old, passed = carried.issued, today.period - previous.made_in
    periods = previous.made_in - old.made_in
    plant = carried.plants[passed].copy() if passed < len(carried.plants) else None
    hours = today.scenario.opening(today.period) - plant.hour if plant else 0.0

    def shifted(ops: Sequence[Operation]) -> tuple[Operation, ...]:
        return tuple(op.shifted(periods, hours) for op in ops)

    plan = replace(
        old.plan,
        operations=shifted(old.plan.operations),
        purchases=tuple(p.shifted(periods) for p in old.plan.purchases),
    )
    later = tuple(purchase.shifted(periods) for purchase in old.later_purchases)
    issued = replace(old, made_in=previous.made_in, through=old.through + periods, plan=plan, later_purchases=later)
    if plant:
        for station in plant.stations.values():
            station.queue = list(shifted(station.queue))
        for shelf in plant.shelves.values():
            shelf.on_hold = tuple(ramp.later(hours) for ramp in shelf.on_hold)
            shelf.deliveries = [own._replace(period=own.period + periods) for own in shelf.deliveries]
    return issued, plant


def _still_fits(problem: Problem, name: str, state: State) -> bool:
    """The scenario may have changed since, in its hours or its rates."""
    plant, machine = state.plant, problem.machines[name]
    shifted = (op.shifted(1 - plant.period, -plant.hour) for op in plant.stations[name].queue)
    work = tuple(op for op in shifted if op.period <= problem.periods)
    if any(
        op.kind == "outage"
        and op.item not in {o.name for o in machine.outages}
        and not plant.stations[name].outage_left
        for op in work
    ):
        return False
    return any(op.period < 1 for op in work) or not frozen_faults(
        problem, replace(machine, frozen=work, down_until=0.0)
    )


def _with_machines(problem: Problem, today: Today, rows: Sequence[Row]) -> list[Row]:
    """A lot that names no machine goes to those that have the most hours left. What none makes is bought."""
    busy = defaultdict[tuple[str, int], float](float)
    placed = []
    for row in sorted(rows, key=lambda row: (row.period, not row.machine)):
        makers, index = problem.makers[row.item], row.period - today.period
        if row.machine or row.ordered_in is not None or not makers:
            placed.append(row)
            busy[row.machine or "", index] += (
                row.quantity / problem.machines[row.machine].makes[row.item].rate if row.machine else 0.0
            )
        elif index >= 0:
            at = min(index, problem.periods - 1)
            spare = {m.name: max(0.0, m.capacity[at] - busy[m.name, index]) * m.makes[row.item].rate for m in makers}
            left = row.quantity
            ranked = sorted(spare, key=lambda name: -spare[name])
            for name in ranked:
                part = left if name == ranked[-1] else min(left, spare[name])
                placed += [row._replace(machine=name, quantity=part)] if part else []
                busy[name, index] += part / problem.machines[name].makes[row.item].rate
                left -= part
    return placed


def _overloads(problem: Problem, today: Today, rows: Sequence[Row]) -> Iterator[str]:
    """Only frozen periods must be possible. Another system may well overload the later ones."""
    frozen = min(today.scenario.spec.rolling.frozen, problem.periods)
    hours = defaultdict[tuple[str, int], float](float)
    for row in (row for row in rows if row.machine and row.period < today.period + frozen):
        machine = problem.machines[row.machine or ""]
        there, before = machine.most_hours[row.period - today.period], hours[machine.name, row.period]
        hours[machine.name, row.period] += row.quantity / machine.makes[row.item].rate
        if before <= 1.001 * there < hours[machine.name, row.period]:
            when = sentences.period_named(today.scenario, row.period)
            takes = f"{machine.name} would run {sentences.number(hours[machine.name, row.period])} hours"
            what = f"with these {row.quantity:,.10g} of {row.item}, {takes}"
            mend = "Lower the quantity, or set rolling.frozen to 0."
            yield row.where.says(
                f"this plan is impossible: {what} in {when}, which is frozen and has {there:g}. {mend}"
            )


def _as_issued(today: Today, previous: Previous, rows: Sequence[Row], plant: Plant) -> IssuedPlan:
    """It is compared by its own quantities, and by the setups that those take."""
    scenario = today.scenario
    setups = [op for station in plant.stations.values() for op in station.queue if op.kind == "setup"]
    runs = [
        Operation(row.machine, row.period, "run", 0, row.item, 0.0, 0.0, row.quantity) for row in rows if row.machine
    ]
    bought = defaultdict[tuple[str, int, int], float](float)
    for row in (row for row in rows if not row.machine and row.quantity):
        bought[row.item, row.period, row.period - _ordered_in(scenario, row)] += row.quantity
    purchases = tuple(Purchase(name, period, quantity, lead) for (name, period, lead), quantity in bought.items())
    plan = Plan("feasible", scenario.spec.planner.engine, (*setups, *runs), purchases, method="previous")
    return IssuedPlan(min(previous.made_in, today.period - 1), previous.through, plan, {})


def _ordered_in(scenario: Scenario, row: Row) -> int:
    if row.ordered_in is not None:
        return row.ordered_in
    periods = range(row.period, row.period - scenario.longest_lead_time(row.item) - 1, -1)
    usual = row.period - scenario.suppliers[row.item].lead_time
    return next((period for period in periods if scenario.arrival(row.item, period) == row.period), usual)


def _still_to_place(scenario: Scenario, period: int, purchases: Sequence[Purchase]) -> Iterator[Purchase]:
    """On the supplier's present terms."""
    for purchase in (purchase for purchase in purchases if purchase.ordered_in >= period):
        supplier, due = scenario.suppliers[purchase.item], scenario.arrival(purchase.item, purchase.ordered_in)
        quantity = purchase.quantity if supplier.takes(purchase.quantity) else supplier.rounded_up(purchase.quantity)
        if due is not None:
            yield Purchase(purchase.item, due, quantity, due - purchase.ordered_in)


def _orders_for(problem: Problem, plant: Plant) -> Iterator[Purchase]:
    """A table without purchases leaves them open. The frozen zone then has those that its lots need, lot for lot."""
    work = [op.shifted(1 - plant.period, -plant.hour) for station in plant.stations.values() for op in station.queue]
    flows = item_flows(problem, [op for op in work if 1 <= op.period <= problem.periods], ())
    for name, item in problem.items.items():
        if not item.supplier or problem.makers[name]:
            continue
        lacking = list(accumulate(map(add, item.demand, flows[name].consumed), initial=item.backlog - item.stock))
        arrived = list(accumulate(flows[name].arrives, initial=0.0))
        bought, periods = 0.0, problem.deliveries(item)
        for period, following in pairwise([*periods, problem.periods + 1]):
            needed = max(lacking[own] - arrived[own] for own in range(period, following)) - bought
            if needed > 10 * tolerance(needed):
                bought += (quantity := item.supplier.rounded_up(needed))
                yield problem.purchase(name, period, quantity).shifted(plant.period - 1)


def _missing_receipts(today: Today, previous: Previous, plan: Plan) -> Iterator[str]:
    """What should be on its way by now, and is not among the open orders."""
    scenario, now, policy = today.scenario, today.period, today.scenario.spec.rolling
    due = defaultdict[str, list[tuple[int, float]]](list)
    for purchase in plan.purchases:
        if purchase.ordered_in < now <= purchase.period:
            due[purchase.item].append((purchase.period, purchase.quantity))
    for row in previous.rows:
        if row.machine and row.period < now <= row.period + scenario.spec.items[row.item].lead_time:
            due[row.item].append((row.period + scenario.spec.items[row.item].lead_time, row.quantity))
    for name, orders in due.items():
        expected = sum(quantity for _, quantity in orders)
        shown = sum(quantity for period, quantity in scenario.receipts[name].items() if period >= now)
        if shown < expected * (1 - policy.tolerance) - 1e-6:
            named = listed(
                (f"{sentences.number(own)} for {sentences.period_named(scenario, period)}" for period, own in orders), 3
            )
            what = f"placed orders of {name} ({named}), and today.receipts shows {sentences.number(shown)}"
            mend = "If it is, add it there."
            if name in scenario.suppliers and policy.frozen and policy.freeze == "all":
                mend += " If not, order it yourself and add that, since the frozen zone places no new order."
            yield f"{previous.source} {what}. The rest is taken not to be coming. {mend}"
