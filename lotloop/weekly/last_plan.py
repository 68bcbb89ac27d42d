"""Puts the last plan into today's state, as if a run had issued it; and keeps this one for next time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lotloop.errors import InputError, refuse
from lotloop.files.previous import CarryOver, Previous, Row
from lotloop.files.today import Today
from lotloop.present.state import state_of
from lotloop.reports import sentences
from lotloop.weekly import purchases
from lotloop.weekly.arrears import arrears_today
from lotloop.weekly.late_work import caught_up, made_early, slippage, slippage_from_a_table
from lotloop_planner.api import Lots, in_step, laid_out
from lotloop_planner.judge.frozen import frozen_faults
from lotloop_planner.model.machine import Outage
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import GRACE, TICK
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
            plant,
            {name: item.demand.quantities[index] for name, item in problem.stock_points.items()},
            Disturbances(scenario, None),
        )
        plants.append(plant.copy())
    return plants


def state_after(today: Today, previous: Previous) -> State:
    """Return today's state with the last plan in it. Facts come first, and then the least of it changes."""
    scenario, carried = today.scenario, previous.carried
    if previous.made_in > today.period and carried:
        start = sentences.period_named(scenario, previous.made_in)
        raise InputError(
            f"{previous.source} starts in {start}, after this plan. Give an earlier one, or correct today.date."
        )
    issued, foreseen = _carried(today, previous, carried) if carried else (None, None)
    before = sorted(
        (row for row in previous.rows if row.machine and row.period < today.period), key=lambda row: row.period
    )
    state = state_of(today, foreseen, {row.machine or "": row.item for row in before if row.quantity})
    if carried and issued:
        state.arrears = arrears_today(today, state, carried.arrears, issued, carried.plants)
    if previous.through < today.period:
        today.notices.append(f"{previous.source} ends before this plan starts, so nothing is frozen or compared.")
        return state
    problem = build_problem(scenario, state, _covered(today, previous))
    rows = _with_machines(
        problem, today, [row for row in previous.rows if row.period >= today.period or not row.machine]
    )
    if not previous.is_ours:
        refuse(_overloads(problem, today, rows))
    _queue_the_work(today, previous, problem, state.plant, rows, issued, foreseen)
    state.issued = issued or _as_issued(today, previous, rows, state.plant)
    _queue_the_purchases(today, previous, problem, state, rows, foreseen)
    return state


def _queue_the_work(
    today: Today,
    previous: Previous,
    problem: Problem,
    plant: Plant,
    rows: Sequence[Row],
    issued: IssuedPlan | None,
    foreseen: Plant | None,
) -> None:
    """Give each machine what is left of the last plan. It keeps its hours, unless a fact has made them wrong."""
    runs = [(row.period, row.machine, row.item, row.quantity) for row in rows]
    if issued:  # unlike the listed rows, these have the units that are half made at a period's end
        runs = [(op.period, op.machine, op.item, op.quantity) for op in issued.plan.operations if op.kind == "run"]
    lots = {name: _lots_on(name, station, runs, today.period) for name, station in plant.stations.items()}
    if problem.needs_timing and not previous.is_ours:  # a table does not say in which order
        lots = in_step(problem, lots)
    for name, station in plant.stations.items():
        if previous.carried and issued and foreseen and name in foreseen.stations:
            opening = previous.carried.plants[0].stations[name]
            slipped = slippage(today, name, issued.plan.operations, opening, foreseen, plant)
            previous.made_early[name] = made_early(slipped)
            is_on_time = station.setup == foreseen.stations[name].setup and caught_up(lots[name], slipped) == lots[name]
            if is_on_time and _still_fits(today, problem, name, plant):
                continue
        else:
            slipped = slippage_from_a_table(today, name, previous)
        work = laid_out(problem, name, caught_up(lots[name], slipped))
        station.queue = [op.shifted(today.period - 1, plant.hour) for op in work]


def _queue_the_purchases(
    today: Today, previous: Previous, problem: Problem, state: State, rows: Sequence[Row], foreseen: Plant | None
) -> None:
    """Give the plant the last plan's orders that are still to be placed, and those that make up for missing ones."""
    assert state.issued
    plant, plan = state.plant, state.issued.plan
    plant.purchases = list(purchases.still_to_place(today.scenario, today.period, plan.purchases))
    if all(row.machine for row in rows) and not previous.is_ours:
        plant.purchases = list(purchases.lot_for_lot(problem, plant))
    missing = purchases.missing_receipts(today, previous, plan)
    extra = purchases.catching_up(today, problem, plant, missing, foreseen)
    plant.purchases = purchases.joined(today.scenario, plant.purchases, extra)
    has_come = {name for name, order in missing.items() if purchases.still_lacking(name, order, plant, foreseen) <= 0}
    today.notices.extend(purchases.notices(today, previous.source, missing, has_come, extra))


def _lots_on(name: str, station: Station, runs: Sequence[tuple[int, str | None, str, float]], first: int) -> Lots:
    """Return the machine's lots from the `first` period on, which begins with the item that it is set up for."""
    lots = [
        (period + 1 - first, item, quantity)
        for period, machine, item, quantity in runs
        if machine == name and period >= first
    ]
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


def _still_fits(today: Today, problem: Problem, name: str, plant: Plant) -> bool:
    """Return whether the machine's queue can stand as it is. Its hours, rates or outages may have changed since."""
    machine, station = problem.machines[name], plant.stations[name]
    shifted = (op.shifted(1 - plant.period, -plant.hour) for op in station.queue)
    work = tuple(op for op in shifted if op.period <= problem.periods)
    stops = [op for op in work if op.kind == "outage" and not (station.outage_left and op.item in station.served)]
    if {op.item for op in stops} - {outage.name for outage in machine.outages}:
        return False
    policy = today.scenario.spec.rolling
    frozen = problem.periods if policy.freeze == "orders" else min(policy.frozen, problem.periods)
    for outage in machine.outages:
        pieces = [op for op in stops if op.item == outage.name]
        begins = min([outage.latest_start, *(op.start for op in pieces)])
        if begins < problem.starts[frozen] - TICK and not _is_kept(outage, pieces, problem.starts[-1]):
            return False
    is_behind = any(op.period < 1 for op in work)
    return is_behind or not frozen_faults(problem, replace(machine, frozen=work, down_until=0.0))


def _is_kept(outage: Outage, pieces: Sequence[Operation], horizon_end: float) -> bool:
    """Return whether these pieces of a plan are the whole outage, and begin no sooner or later than it may."""
    if not pieces:
        return False
    start, slack = pieces[0].start, GRACE
    is_whole = abs(pieces[-1].end - min(start + outage.hours, horizon_end)) < slack
    return is_whole and outage.earliest - slack <= start <= max(0.0, outage.latest_start) + slack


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
    orders = tuple(Purchase(name, period, quantity, lead) for (name, period, lead), quantity in bought.items())
    plan = Plan("feasible", scenario.spec.planner.engine, (*setups, *runs), orders, method="previous")
    return IssuedPlan(min(previous.made_in, today.period - 1), previous.through, plan, {})


def _ordered_in(scenario: Scenario, row: Row) -> int:
    if row.ordered_in is not None:
        return row.ordered_in
    periods = range(row.period, row.period - scenario.longest_lead_time(row.item) - 1, -1)
    usual = row.period - scenario.suppliers[row.item].lead_time
    return next((period for period in periods if scenario.arrival(row.item, period) == row.period), usual)
