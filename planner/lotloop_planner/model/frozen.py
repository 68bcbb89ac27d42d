"""Frozen work is folded into the starting state, so that no engine needs to know of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.firm_lots import still_to_make
from lotloop_planner.model.flows import by_machine, item_flows
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.problem import TICK, Lot, Machine, Outage, Problem


def frozen_operations(problem: Problem) -> tuple[Operation, ...]:
    return tuple(op for machine in problem.machines.values() for op in machine.frozen)


def with_frozen(problem: Problem, draft: Draft) -> Draft:
    """A plan for the remainder, as a plan for the whole problem."""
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
    """The problem that is left once the frozen work is done."""
    is_free = not any(m.free_from or m.frozen or m.ends_frozen_lot for m in problem.machines.values())
    if problem.is_remainder or (is_free and not problem.frozen_purchases):
        return problem
    machines = {name: _after_frozen(problem, machine) for name, machine in problem.machines.items()}
    flows = item_flows(problem, frozen_operations(problem), problem.frozen_purchases, with_open_lots(machines))
    items = {name: replace(item, booked=flows[name]) for name, item in problem.items.items()}
    return replace(problem, items=items, machines=machines, frozen_purchases=(), is_remainder=True)


def with_open_lots(machines: Mapping[str, Machine]) -> list[str]:
    """The machines of a remainder whose last lot may yet go on."""
    return [name for name, machine in machines.items() if machine.lot.stage == "under_way"]


def unfrozen(rest: Problem, operations: Iterable[Operation]) -> tuple[Operation, ...]:
    """Of an earlier plan's operations, those that lie in the hours which a remainder is free to plan."""
    machines = rest.machines
    free = (op for op in operations if op.start >= machines[op.machine].free_from - TICK and op.period <= rest.periods)
    return tuple(op for op in free if op.kind == "run" or op.lot > machines[op.machine].lot.number)


def _after_frozen(problem: Problem, machine: Machine) -> Machine:
    setup, lot, clock = machine.setup, machine.lot, machine.down_until
    for op in machine.frozen:
        clock = op.end
        if op.kind == "outage":
            setup, lot = None, Lot(op.lot)
        elif op.kind == "setup":
            setup, lot = op.item, Lot(op.lot, "under_way")
        else:
            lot = after_run(lot, op, machine.makes[op.item], problem.items[op.item].availability)
    if machine.ends_frozen_lot and setup:
        lot = Lot(lot.number, "closed")
    if machine.idle != "keep_setup" and clock < machine.free_from - TICK:
        calendar = Calendar(problem, replace(machine, free_from=0.0))
        if calendar.worked(machine.free_from) - calendar.worked(clock) > 10 * TICK:
            setup, lot = None, Lot(lot.number)
    served = {op.item for op in machine.frozen if op.kind == "outage"}
    outages = _still_possible((outage for outage in machine.outages if outage.name not in served), machine.free_from)
    machine = replace(machine, firm=still_to_make(machine, machine.frozen)) if machine.firm else machine
    shared = () if machine.slipped else machine.shared + machine.frozen
    if machine.frozen or machine.free_from > machine.down_until:
        machine = replace(machine, was_running=_ends_running(problem, machine))
    return replace(machine, setup=setup, lot=lot, outages=outages, frozen=(), shared=shared, ends_frozen_lot=False)


def _ends_running(problem: Problem, machine: Machine) -> bool:
    if not machine.frozen or (last := machine.frozen[-1]).kind != "run":
        return False
    return last.end >= problem.starts[last.period - 1] + machine.capacity[last.period - 1] - TICK


def _still_possible(outages: Iterable[Outage], free_from: float) -> tuple[Outage, ...]:
    """An outage whose window a long repair has used up comes as soon as it can."""
    kept = []
    for outage in sorted(outages, key=lambda outage: outage.latest):
        if outage.latest_start < free_from - TICK:
            free_from += outage.hours
            outage = replace(outage, latest=free_from)
        kept.append(outage)
    return tuple(kept)
