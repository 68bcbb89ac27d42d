"""What a new plan takes over from the last one."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, takewhile
from typing import NamedTuple

from lotloop_planner.api import ForwardLoader
from lotloop_planner.judge.check import machine_faults
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.resources import all_needs
from lotloop_planner.model.rounding import DRIFT, GRACE, TICK
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.period import work_period
from lotloop_simulator.plant.state import Plant, Station
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario

Work = Mapping[str, Sequence[Operation]]  # by machine, on the run's clock


def unavoidable(station: Station) -> list[Operation]:
    """A setup or an outage that has begun goes on, frozen or not."""
    begun = station.lot.number
    if station.setup is not None:
        return []
    return list(takewhile(lambda op: op.lot == begun and op.kind != "run", station.queue))


def first_periods(station: Station, before: int) -> list[Operation]:
    """The work planned before this period, with the rest of any setup or outage that reaches beyond."""
    kept = list(takewhile(lambda op: op.period < before, station.queue))
    if not kept or kept[-1].kind == "run":
        return kept or unavoidable(station)
    return kept + list(
        takewhile(lambda op: (op.lot, op.kind) == (kept[-1].lot, kept[-1].kind), station.queue[len(kept) :])
    )


def next_lots(station: Station, count: int, through: int) -> list[Operation]:
    """So many lots, as far as they were issued. The look-ahead was only a guess."""
    issued = first_periods(station, through + 1)
    numbers = list(dict.fromkeys(op.lot for op in issued if op.kind != "outage"))[:count]
    return [op for op in issued if op.lot <= numbers[-1]] if numbers else unavoidable(station)


def may_grow(machine: Machine, station: Station, frozen: Sequence[Operation], through: int) -> bool:
    """Whether the last frozen lot has no quantity to keep: the horizon cut it short, or nothing can follow it."""
    if not frozen:
        return False
    following = station.queue[len(frozen) :]
    if following:
        return following[0].lot == frozen[-1].lot
    return frozen[-1].period >= through or len(machine.makes) == 1


class Commitment(NamedTuple):
    problem: Problem
    overdue: tuple[Operation, ...]  # what slips beyond the horizon


def committed(scenario: Scenario, state: State, problem: Problem, work: Work, periods: int = 0) -> Commitment:
    """The problem in which this work is settled, and nothing else is made or ordered in the first so many periods."""
    plant = state.plant
    purchases = [purchase for purchase in plant.purchases if purchase.ordered_in < plant.period + periods]
    timed: Work = work
    left: Work = {}
    stages = problem.has_components or scenario.machines_interact
    behind = {name for name in plant.stations if plant.is_behind(name)} | with_work_left_over(state)
    upset = bool(behind) or any(map(_has_outage, work.values()))
    if upset or (stages and any(work.values())):
        timed, left = _rehearse(scenario, plant, problem, work, purchases if periods else None)
    machines, overdue = {}, list[Operation]()
    for name, machine in problem.machines.items():
        frozen = tuple(op.shifted(1 - plant.period, -plant.hour) for op in timed[name])
        boundary = problem.starts[periods]
        if rest := left.get(name):
            is_starved = _may_wait_for_ever(problem, machine, rest[0])  # so it goes back to the planner
            boundary = 0.0 if is_starved else problem.starts[-1]
            overdue += [] if is_starved else rest
            if is_starved:
                machine, frozen = _not_held_up_by(rest[0], machine, frozen)
        free_from = max(machine.down_until, boundary, frozen[-1].end if frozen else 0.0)
        machines[name] = replace(machine, frozen=frozen, free_from=free_from, slipped=name in behind)
    bought = tuple(purchase.shifted(1 - plant.period) for purchase in purchases)
    problem = replace(problem, machines=machines, frozen_purchases=bought, buy_from=periods + 1)
    return Commitment(problem, tuple(overdue))


def with_work_left_over(state: State) -> set[str]:
    """The machines with late work for which the last plan had no hours, though its own periods may be yet to come."""
    issued = state.issued
    return {op.machine for op in issued.overdue if op.period <= issued.through} if issued else set()


def _not_held_up_by(
    starved: Operation, machine: Machine, frozen: tuple[Operation, ...]
) -> tuple[Machine, tuple[Operation, ...]]:
    """A starved lot's minimum would keep the machine waiting. So it ends as it is, or is never begun."""
    own = [op for op in frozen if op.lot == starved.lot]
    is_open = starved.lot == machine.lot.number
    runs: list[Operation | Lot] = [op for op in own if op.kind == "run"]
    runs += [machine.lot] if is_open else []
    if quantity := sum(run.quantity for run in runs):
        mode, hours = machine.makes[starved.item], sum(run.hours for run in runs)
        ends = bool(mode.fault(quantity, hours)) and not mode.is_in_mid_batch(quantity)
        return replace(machine, ends_frozen_lot=ends), frozen
    if not is_open:
        return machine, frozen[: len(frozen) - len(own)]
    is_begun = machine.lot.stage == "under_way"
    return replace(machine, lot=replace(machine.lot, stage="ready")) if is_begun else machine, frozen


def _may_wait_for_ever(problem: Problem, machine: Machine, op: Operation) -> bool:
    """For components, room, a crew or a tool. Other work is only late."""
    if op.kind == "outage":
        return False
    item = problem.stock_points[op.item]
    needs_stock = op.kind == "run" and (bool(problem.processes[op.item].inputs) or item.max_stock is not None)
    return needs_stock or any(name in problem.resources for name, _ in all_needs(machine, op.kind, op.item))


def _can_recur(problem: Problem, plant: Plant, purchase: Purchase) -> bool:
    return purchase.period + 1 - plant.period in problem.deliveries(problem.stock_points[purchase.item])


def _has_outage(ops: Sequence[Operation]) -> bool:
    return any(op.kind == "outage" for op in ops)


def self_sufficient(scenario: Scenario, plant: Plant, problem: Problem, work: Work) -> Work:
    """Each machine's work, up to where it would wait for lots that are not frozen: for components, or for room."""
    with_the_rest, _ = _rehearse(scenario, plant, problem, {name: own.queue for name, own in plant.stations.items()})
    while True:
        alone, _ = _rehearse(scenario, plant, problem, work)
        kept = {name: _first_hours(own, _hours_in_step(alone[name], with_the_rest[name])) for name, own in work.items()}
        kept = {name: own or unavoidable(plant.stations[name]) for name, own in kept.items()}
        if all(len(kept[name]) >= len(own) for name, own in work.items()):
            return work
        work = {name: min(own, kept[name], key=len) for name, own in work.items()}


def _hours_in_step(ops: Sequence[Operation], usual: Sequence[Operation]) -> float:
    """Those that are worked before the first operation that ends later than usual."""
    hours = 0.0
    for op, other in zip(ops, usual):
        if op[:4] != other[:4] or op.end > other.end + DRIFT:
            break
        hours += op.hours
    return hours


def _first_hours(ops: Sequence[Operation], hours: float) -> Sequence[Operation]:
    """No setup or outage is cut in two."""
    kept = sum(so_far <= hours + GRACE for so_far in accumulate(op.hours for op in ops))
    while 0 < kept < len(ops) and ops[kept - 1].kind != "run" and ops[kept - 1][2:4] == ops[kept][2:4]:
        kept -= 1
    return ops[:kept]


def _rehearse(
    scenario: Scenario, plant: Plant, problem: Problem, work: Work, purchases: list[Purchase] | None = None
) -> tuple[Work, Work]:
    """When the work will really be done, and what of it will not: the plant is run with nothing going wrong.

    Unless `purchases` are frozen, the new plan is free to order what the work needs, as the last one did.
    """
    plant = plant.copy()
    free = [purchase for purchase in plant.purchases if _can_recur(problem, plant, purchase)]
    plant.purchases = free if purchases is None else purchases
    for shelf in plant.shelves.values():
        shelf.orders = shelf.orders_as_known(plant.period)
    timed: dict[str, list[Operation]] = {name: [] for name in work}
    for name, station in plant.stations.items():
        station.queue = list(work[name])
    busy = set(work)
    for index in range(problem.periods):
        busy = {name for name in busy if plant.stations[name].queue or plant.stations[name].down_until > plant.hour}
        if not busy:
            break
        expected = {name: item.demand.quantities[index] for name, item in problem.stock_points.items()}
        for op in work_period(plant, expected, Disturbances(scenario, None)).operations:
            if op.machine in busy and op.kind != "breakdown":
                timed[op.machine].append(op)
    return timed, {name: station.queue for name, station in plant.stations.items() if name in busy}


def with_lots_closed(problem: Problem, growing: Collection[str]) -> Problem:
    """Frozen lots keep their quantity, but for a last one that is `growing` or is short of a legal size."""
    machines = {}
    for name, machine in problem.machines.items():
        lot = [op for op in machine.frozen if op.lot == machine.frozen[-1].lot and op.kind == "run"]
        quantity, hours = sum(op.quantity for op in lot), sum(op.hours for op in lot)
        if lot and lot[0].lot == machine.lot.number:
            quantity, hours = quantity + machine.lot.quantity, hours + machine.lot.hours
        closes = bool(lot) and name not in growing and not machine.makes[lot[0].item].fault(quantity, hours)
        machines[name] = replace(machine, ends_frozen_lot=closes or machine.ends_frozen_lot)
    return replace(problem, machines=machines)


def pulled_forward(problem: Problem) -> Problem | None:
    """The same frozen lots, each as early as it can be, which makes room behind them. None if none can move."""
    machines = {name: _pulled(problem, machine) or machine for name, machine in problem.machines.items()}
    moved = any(machines[name].free_from < machine.free_from - TICK for name, machine in problem.machines.items())
    return replace(problem, machines=machines) if moved else None


def _pulled(problem: Problem, machine: Machine) -> Machine | None:
    frozen = machine.frozen
    if (
        not frozen
        or machine.slipped
        or _has_outage(frozen)
        or (frozen[0].kind, frozen[0].lot) == ("setup", machine.lot.number)
    ):
        return None
    free = replace(machine, frozen=(), free_from=0.0, outages=())
    loader = ForwardLoader(problem, free, work_ends(frozen))  # with no more overtime than was planned
    for number in dict.fromkeys(op.lot for op in frozen):
        lot = [op for op in frozen if op.lot == number]
        quantity = sum(op.quantity for op in lot)
        if lot[0].kind == "setup" and not loader.change_over(lot[0].item, quantity / machine.makes[lot[0].item].rate):
            return None
        if abs(loader.run(quantity) - quantity) > 1e-6:
            return None
    ops = loader.operations()
    if free.idle == "forbidden":  # the work that keeps it running afterwards is yet to be planned
        free = replace(free, idle="lose_setup")
    if not ops or ops[-1].end > machine.free_from or machine_faults(problem, free, ops):
        return None
    last = {op.lot: op for op in ops}
    return replace(
        machine,
        frozen=tuple(op._replace(completes=op is last[op.lot]) if op.kind == "run" else op for op in ops),
        free_from=ops[-1].end,
    )
