"""Frozen work is folded into the starting state, so that no engine needs to know of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.firm_lots import still_to_make
from lotloop_planner.model.flows import by_machine, item_flows
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot, Machine, Outage
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT, TICK


def frozen_operations(problem: Problem) -> tuple[Operation, ...]:
    return tuple(op for machine in problem.machines.values() for op in machine.frozen)


def with_frozen(problem: Problem, draft: Draft) -> Draft:
    """Return a plan for the remainder as a plan for the whole problem."""
    order = {name: number for number, name in enumerate(problem.machines)}
    operations = sorted(frozen_operations(problem) + (draft.operations or ()), key=lambda op: order[op.machine])
    return Draft(tuple(operations), problem.frozen_purchases + draft.purchases, method=draft.method)


def without_frozen(problem: Problem, plan: Plan) -> Draft:
    """Return the part of a plan for the whole problem that an engine made."""
    grouped = by_machine(problem, plan.operations)
    free = tuple(op for name, ops in grouped.items() for op in ops[len(problem.machines[name].frozen) :])
    return Draft(free, plan.purchases[len(problem.frozen_purchases) :])


def with_more_frozen(problem: Problem, draft: Draft) -> Problem:
    """Return the problem in which the hours that the draft has settled are frozen too."""
    if not draft.settled_until:
        return problem
    machines, work = dict(problem.machines), by_machine(problem, draft.operations or ())
    for name, hour in draft.settled_until.items():
        machines[name] = replace(machines[name], frozen=(*machines[name].frozen, *work[name]), free_from=hour)
    return replace(problem, machines=machines)


def remainder(problem: Problem) -> Problem:
    """Return the problem that is left once the frozen work is done."""
    is_free = not any(m.free_from or m.frozen or m.ends_frozen_lot for m in problem.machines.values())
    if problem.is_remainder or (is_free and not problem.frozen_purchases):
        return problem
    machines = {name: _after_frozen(problem, machine) for name, machine in problem.machines.items()}
    flows = item_flows(problem, frozen_operations(problem), problem.frozen_purchases, with_open_lots(machines))
    items = {name: replace(item, booked=flows[name]) for name, item in problem.stock_points.items()}
    return replace(problem, stock_points=items, machines=machines, frozen_purchases=(), is_remainder=True)


def with_open_lots(machines: Mapping[str, Machine]) -> list[str]:
    """Return the machines of a remainder whose last lot may yet go on."""
    return [name for name, machine in machines.items() if machine.lot.stage == "under_way"]


def unfrozen(free_problem: Problem, operations: Iterable[Operation]) -> tuple[Operation, ...]:
    """Return those of an earlier plan's operations that lie in the hours which a remainder is free to plan."""
    machines = free_problem.machines
    free = (
        op
        for op in operations
        if op.start >= machines[op.machine].free_from - TICK and op.period <= free_problem.periods
    )
    return without_cleaning(op for op in free if op.kind == "run" or op.lot > machines[op.machine].lot.number)


def without_cleaning(operations: Iterable[Operation]) -> tuple[Operation, ...]:
    """Return what an engine can start from. Cleans are left to the scheduler."""
    return tuple(op for op in operations if op.kind != "cleaning")


def _after_frozen(problem: Problem, machine: Machine) -> Machine:
    """Return the machine as it stands once its frozen work is done."""
    setup, lot = _state_after_frozen(problem, machine)
    served = {op.item for op in machine.frozen if op.kind == "outage"}
    outages = [outage for outage in machine.outages if outage.name not in served]
    has_frozen_zone = bool(machine.frozen) or machine.free_from > machine.down_until
    return replace(
        machine,
        setup=setup,
        lot=lot,
        outages=_still_possible(outages, machine.free_from),
        firm=still_to_make(machine, machine.frozen),
        was_running=_ends_running(problem, machine) if has_frozen_zone else machine.was_running,
        since_cleaning=_since_cleaning(machine),
        frozen=(),
        shared=() if machine.slipped else machine.shared + machine.frozen,
        ends_frozen_lot=False,
    )


def _since_cleaning(machine: Machine) -> float:
    hours = machine.since_cleaning
    for op in machine.frozen if machine.cleaning else ():
        hours = 0.0 if op.kind == "cleaning" and op.completes else hours + op.hours * (op.kind == "run")
    return hours


def _state_after_frozen(problem: Problem, machine: Machine) -> tuple[str | None, Lot]:
    """Return what the machine is set up for at the end of its frozen zone, and that lot."""
    setup, lot = machine.setup, machine.lot
    for op in machine.frozen:
        if op.kind == "outage":
            setup, lot = None, Lot(op.lot)
        elif op.kind == "setup":
            setup, lot = op.item, Lot(op.lot, "under_way")
        elif op.kind == "run":
            lot = after_run(lot, op, machine.makes[op.item], problem.product(op.item).availability)
    if machine.idle != "keep_setup" and _stops_before_it_is_free(problem, machine):
        return None, Lot(lot.number)
    if machine.ends_frozen_lot and setup:
        return setup, Lot(lot.number, "closed")
    return setup, lot


def _stops_before_it_is_free(problem: Problem, machine: Machine) -> bool:
    busy_until = machine.frozen[-1].end if machine.frozen else machine.down_until
    if busy_until >= machine.free_from - TICK:
        return False
    calendar = Calendar(problem, replace(machine, free_from=0.0))
    return calendar.worked(machine.free_from) - calendar.worked(busy_until) > DRIFT


def _ends_running(problem: Problem, machine: Machine) -> bool:
    """Return whether the last frozen run goes on until the machine's working hours end."""
    if not machine.frozen or (last := machine.frozen[-1]).kind != "run":
        return False
    return last.end >= problem.starts[last.period - 1] + machine.capacity[last.period - 1] - TICK


def _still_possible(outages: Iterable[Outage], free_from: float) -> tuple[Outage, ...]:
    """Return the outages, of which any whose window a long repair has used up comes as soon as it can."""
    kept = []
    for outage in sorted(outages, key=lambda outage: outage.latest):
        if outage.latest_start < free_from - TICK:
            free_from += outage.hours
            outage = replace(outage, latest=free_from)
        kept.append(outage)
    return tuple(kept)
