"""What a new plan takes over from the last one."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, takewhile
from typing import NamedTuple

from lotloop_planner.api import ForwardLoader
from lotloop_planner.judge.check import machine_faults
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.resources import all_needs
from lotloop_planner.model.rounding import DRIFT, GRACE, TICK, tolerance
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.period import work_period
from lotloop_simulator.plant.state import Plant, Station
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.work_orders import overdue_work
from lotloop_simulator.scenario.model import Scenario

Work = Mapping[str, Sequence[Operation]]  # by machine, on the run's clock


def unavoidable(scenario: Scenario, state: State, name: str) -> list[Operation]:
    """Return the work that a machine does first, frozen or not: what it cannot break off, and overdue work orders."""
    machine, station = scenario.machines[name], state.plant.stations[name]
    overdue = overdue_work(state.work_orders, name, station.queue, state.plant.period)
    if not overdue:
        return _begun(machine, station)
    return station.queue[: min(end for end in station.ends_of_work(machine) if end >= len(overdue))]


def _begun(machine: Machine, station: Station) -> list[Operation]:
    """Return what is left of a setup, an outage or a fixed-time batch that has begun."""
    if station.lot.batch:
        return station.queue[: next(station.ends_of_work(machine))]
    if station.setup is not None:
        return []
    return list(takewhile(lambda op: op.lot == station.lot.number and op.kind in ("setup", "outage"), station.queue))


def first_periods(machine: Machine, station: Station, before: int) -> list[Operation]:
    """Return the work planned before this period, with the rest of any setup, outage or batch that reaches beyond."""
    kept = list(takewhile(lambda op: op.period < before, station.queue))
    if not kept:
        return _begun(machine, station)
    last = kept[-1]
    if last.kind == "run":
        return station.queue[: min(end for end in station.ends_of_work(machine) if end >= len(kept))]
    later = station.queue[len(kept) :]
    return kept + list(takewhile(lambda op: _is_same_task(op, last), later))


def _is_same_task(one: Operation, other: Operation) -> bool:
    """Return whether two operations of a machine are pieces of one setup, one outage or one lot's run."""
    return one.kind == other.kind and one.lot == other.lot


def next_lots(machine: Machine, station: Station, count: int, through: int) -> list[Operation]:
    """Return the work of so many lots, as far as they were issued. The look-ahead was only a guess."""
    issued = first_periods(machine, station, through + 1)
    lot_numbers = list(dict.fromkeys(op.lot for op in issued if op.kind != "outage"))[:count]
    if not lot_numbers:
        return _begun(machine, station)
    return [op for op in issued if op.lot <= lot_numbers[-1]]


def may_grow(machine: Machine, station: Station, frozen: Sequence[Operation], through: int) -> bool:
    """Return whether the last frozen lot has no quantity to keep: the horizon cut it short, or nothing can follow."""
    if not frozen:
        return False
    following = station.queue[len(frozen) :]
    if following:
        return following[0].lot == frozen[-1].lot
    return frozen[-1].period >= through or len(machine.makes) == 1


class Commitment(NamedTuple):
    """A problem with its frozen work."""

    problem: Problem
    overdue: tuple[Operation, ...]  # what slips beyond the horizon


def committed(scenario: Scenario, state: State, problem: Problem, work: Work, periods: int = 0) -> Commitment:
    """Return the problem in which this work is settled, and nothing else is made or ordered in the first `periods`."""
    plant = state.plant
    purchases = [purchase for purchase in plant.purchases if purchase.ordered_in < plant.period + periods]
    has_transfers = any(purchase.origin for purchase in purchases)
    machines_behind = {name for name in plant.stations if plant.is_behind(name)} | _with_work_left_over(state)
    if machines_behind or has_transfers or _may_slip(scenario, problem, work):
        timing = _rehearse(scenario, plant, problem, work, purchases if periods else None)
    else:
        timing = _Timing(done=work, undone={})

    machines = {}
    overdue: list[Operation] = []
    for name, machine in problem.machines.items():
        frozen = tuple(op.shifted(1 - plant.period, -plant.hour) for op in timing.done[name])
        undone = timing.undone.get(name)
        if not undone:
            zone_end = problem.starts[periods]
        elif name not in timing.in_mid_batch and _may_wait_for_ever(
            problem, machine, undone[0]
        ):  # so it is planned anew
            zone_end = 0.0
            machine, frozen = _not_held_up_by(undone[0], machine, frozen)
        else:
            zone_end = problem.starts[-1]
            overdue += undone
        work_end = frozen[-1].end if frozen else 0.0
        free_from = max(machine.down_until, zone_end, work_end)
        machines[name] = replace(machine, frozen=frozen, free_from=free_from, slipped=name in machines_behind)

    # A transfer is frozen as far as its goods will be there. What to get rid of is never settled beforehand.
    purchases = [purchase for purchase in purchases if purchase.kind == "purchase"]
    purchases += timing.transfers if has_transfers else ()
    frozen_purchases = tuple(purchase.shifted(1 - plant.period) for purchase in purchases)
    problem = replace(problem, machines=machines, frozen_purchases=frozen_purchases, buy_from=periods + 1)
    return Commitment(problem, tuple(overdue))


def as_planned(problem: Problem, plan: Plan) -> tuple[Problem, Plan]:
    """Return the problem whose frozen zone holds this plan's work, and the plan with its frozen orders first."""
    machines = {}
    for name, work in by_machine(problem, plan.operations).items():
        machine = problem.machines[name]
        frozen = tuple(op for op in work if op.end <= machine.free_from + TICK and op.period < problem.buy_from)
        frozen += tuple(op for op in work[len(frozen) :] if op.start < machine.free_from - TICK)
        machines[name] = replace(machine, frozen=frozen, free_from=max([machine.free_from, *(op.end for op in frozen)]))
    settled = tuple(
        order for order in plan.purchases if order.ordered_in < problem.buy_from and order.kind != "disposal"
    )
    purchases = (*settled, *(order for order in plan.purchases if order not in settled))
    return replace(problem, machines=machines, frozen_purchases=settled), replace(plan, purchases=purchases)


def _may_slip(scenario: Scenario, problem: Problem, work: Work) -> bool:
    """Return whether an outage, a component or another machine could keep this work from its planned hours."""
    if any(map(_has_outage, work.values())) or (problem.has_timed_machines and any(work.values())):
        return True
    has_dependencies = problem.has_components or scenario.machines_interact
    return has_dependencies and any(work.values())


def _with_work_left_over(state: State) -> set[str]:
    """Return the machines with late work for which the last plan had no hours, though its periods may be to come."""
    issued = state.issued
    if not issued:
        return set()
    return {op.machine for op in issued.overdue if op.period <= issued.through}


def _not_held_up_by(
    starved: Operation, machine: Machine, frozen: tuple[Operation, ...]
) -> tuple[Machine, tuple[Operation, ...]]:
    """Return the machine and its frozen work, with a starved lot ended as it is or never begun.

    Otherwise the lot's minimum would keep the machine waiting.
    """
    lot_work = [op for op in frozen if op.lot == starved.lot]
    is_current_lot = starved.lot == machine.lot.number
    runs: list[Operation | Lot] = [op for op in lot_work if op.kind == "run"]
    if is_current_lot:
        runs.append(machine.lot)
    quantity = sum(run.quantity for run in runs)
    if quantity:
        mode = machine.makes[starved.item]
        hours = sum(run.hours for run in runs)
        ends_as_it_is = bool(mode.fault(quantity, hours)) and not mode.is_in_mid_batch(quantity)
        return replace(machine, ends_frozen_lot=ends_as_it_is), frozen
    if not is_current_lot:
        return machine, frozen[: len(frozen) - len(lot_work)]
    if machine.lot.stage == "under_way":
        machine = replace(machine, lot=replace(machine.lot, stage="ready"))
    return machine, frozen


def _may_wait_for_ever(problem: Problem, machine: Machine, op: Operation) -> bool:
    """Return whether the operation needs components, room, a crew or a tool. Any other work is only late."""
    if op.kind == "outage":
        return False
    process = problem.processes[op.item]
    has_tank = any(problem.stock_points[name].max_stock is not None for name in process.outputs)
    if op.kind == "run" and (process.inputs or has_tank):
        return True
    return any(resource in problem.resources for resource, _ in all_needs(machine, op.kind, op.item))


def _has_outage(ops: Sequence[Operation]) -> bool:
    return any(op.kind == "outage" for op in ops)


def self_sufficient(scenario: Scenario, plant: Plant, problem: Problem, work: Work) -> Work:
    """Return each machine's work up to where it would wait on lots or transfers that are not frozen."""
    whole_queues = {name: station.queue for name, station in plant.stations.items()}
    usual = _rehearse(scenario, plant, problem, whole_queues, _still_possible(plant, problem)).done
    while True:
        alone = _rehearse(scenario, plant, problem, work).done
        shortened = {}
        for name, ops in work.items():
            hours = _hours_in_step(alone[name], usual[name])
            station, count = plant.stations[name], len(_first_hours(ops, hours))
            whole = max((end for end in station.ends_of_work(problem.machines[name]) if end <= count), default=0)
            kept = ops[:whole] or _begun(problem.machines[name], station)
            if len(kept) < len(ops):
                shortened[name] = kept
        if not shortened:
            return work
        work = {**work, **shortened}


def _hours_in_step(ops: Sequence[Operation], usual: Sequence[Operation]) -> float:
    """Return the hours that a machine works before its first operation that ends later than usual."""
    hours = 0.0
    for op, usual_op in zip(ops, usual):
        if op.period != usual_op.period or not _is_same_task(op, usual_op) or op.end > usual_op.end + DRIFT:
            break
        hours += op.hours
    return hours


def _first_hours(ops: Sequence[Operation], hours: float) -> Sequence[Operation]:
    """Return the first operations that fit into so many hours. No setup or outage is cut in two."""
    count = sum(1 for so_far in accumulate(op.hours for op in ops) if so_far <= hours + GRACE)
    while 0 < count < len(ops) and ops[count - 1].kind != "run" and _is_same_task(ops[count - 1], ops[count]):
        count -= 1
    return ops[:count]


class _Timing(NamedTuple):
    done: Work  # at the hours at which it will really be done
    undone: Work  # what is still queued at the problem's end
    transfers: Sequence[Purchase] = ()  # as they will really be sent
    in_mid_batch: Collection[str] = ()  # the machines that are, at the problem's end


def _rehearse(
    scenario: Scenario, plant: Plant, problem: Problem, work: Work, purchases: list[Purchase] | None = None
) -> _Timing:
    """Run a copy of the plant with nothing going wrong, to learn when the work will be done and what of it will not.

    Unless `purchases` are frozen, the new plan is free to buy what the work needs, as the last one did. A transfer
    cannot be counted on, since its goods may come from lots that are not frozen.
    """
    plant = plant.copy()
    if purchases is None:
        purchases = [purchase for purchase in _still_possible(plant, problem) if not purchase.origin]
    last_sending = max((purchase.ordered_in for purchase in purchases if purchase.origin), default=0)
    plant.purchases = purchases
    for shelf in plant.shelves.values():
        shelf.orders = shelf.orders_as_known(plant.period)
    for name, station in plant.stations.items():
        station.queue = list(work[name])

    done: dict[str, list[Operation]] = {name: [] for name in work}
    transfers: list[Purchase] = []
    busy = set(work)
    for index in range(problem.periods):
        busy = {name for name in busy if plant.stations[name].queue or plant.stations[name].down_until > plant.hour}
        if not busy and plant.period > last_sending:
            break
        demand = {name: item.demand.quantities[index] for name, item in problem.stock_points.items()}
        period = work_period(plant, demand, Disturbances(scenario, None))
        transfers += (purchase for purchase in period.purchases if purchase.origin)
        for op in period.operations:
            if op.machine in busy and op.kind != "breakdown":
                done[op.machine].append(op)
    undone = {name: station.queue for name, station in plant.stations.items() if name in busy}
    return _Timing(done, undone, transfers, [name for name in undone if plant.stations[name].lot.batch])


def _still_possible(plant: Plant, problem: Problem) -> list[Purchase]:
    """Return the last plan's orders that a new plan could place too."""
    return [purchase for purchase in plant.purchases if problem.can_order(purchase.shifted(1 - plant.period))]


def with_lots_closed(problem: Problem, growing: Collection[str]) -> Problem:
    """Return the problem in which frozen lots keep their quantity.

    A machine's last frozen lot stays open if the machine is among the `growing`, or the lot is short of a legal size.
    """
    machines = {}
    for name, machine in problem.machines.items():
        closes = name not in growing and _last_frozen_lot_may_end(machine)
        machines[name] = replace(machine, ends_frozen_lot=closes or machine.ends_frozen_lot)
    return replace(problem, machines=machines)


def _last_frozen_lot_may_end(machine: Machine) -> bool:
    """Return whether the machine's last frozen lot has frozen runs, and a legal size after them."""
    runs = [op for op in machine.frozen if op.lot == machine.frozen[-1].lot and op.kind == "run"]
    if not runs:
        return False
    quantity = sum(run.quantity for run in runs)
    hours = sum(run.hours for run in runs)
    if runs[0].lot == machine.lot.number:
        quantity += machine.lot.quantity
        hours += machine.lot.hours
    return not machine.makes[runs[0].item].fault(quantity, hours)


def pulled_forward(problem: Problem) -> Problem | None:
    """Return the problem with each frozen lot as early as it can be, to make room behind. None if none can move."""
    machines = {name: _machine_pulled_forward(problem, machine) for name, machine in problem.machines.items()}
    has_moved = any(machines[name].free_from < machine.free_from - TICK for name, machine in problem.machines.items())
    return replace(problem, machines=machines) if has_moved else None


def _machine_pulled_forward(problem: Problem, machine: Machine) -> Machine:
    """Return the machine with its frozen lots as early as they can be, or as it is if they cannot be moved."""
    frozen = machine.frozen
    if not frozen or machine.slipped or _has_outage(frozen) or machine.needs_the_clock:
        return machine
    is_in_mid_setup = frozen[0].kind == "setup" and frozen[0].lot == machine.lot.number
    if is_in_mid_setup:
        return machine

    unloaded = replace(machine, frozen=(), free_from=machine.opens, outages=())
    ops = _loaded_forward(problem, unloaded, frozen)
    if unloaded.idle == "forbidden":  # the work that keeps it running afterwards is yet to be planned
        unloaded = replace(unloaded, idle="lose_setup")
    if not ops or ops[-1].end > machine.free_from or machine_faults(problem, unloaded, ops):
        return machine

    last_of_lot = {op.lot: op for op in ops}
    marked = tuple(op._replace(completes=op is last_of_lot[op.lot]) if op.kind == "run" else op for op in ops)
    return replace(machine, frozen=marked, free_from=ops[-1].end)


def _loaded_forward(problem: Problem, machine: Machine, work: Sequence[Operation]) -> Sequence[Operation] | None:
    """Return the same lots, one straight after another, with no more overtime than was planned. None if one fails."""
    loader = ForwardLoader(problem, machine, work_ends(work))
    for number in dict.fromkeys(op.lot for op in work):
        lot = [op for op in work if op.lot == number]
        quantity = sum(op.quantity for op in lot)
        first = lot[0]
        if first.kind == "setup":
            run_hours = quantity / machine.makes[first.item].rate
            if not loader.change_over(first.item, run_hours):
                return None
        made = loader.run(quantity)
        if abs(made - quantity) > tolerance(0):
            return None
    return loader.operations()
