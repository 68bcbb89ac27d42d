"""A breakdown or a missing component can leave no way to keep the machines' rules. Then the fewest are let go."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Literal, NamedTuple

from lotloop_planner.model.frozen import remainder
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem

KINDS = ("lot", "stop", "outage")  # the mildest first


class Concession(NamedTuple):
    """A rule that is let go.

    The lot under way ends as it is; or the machine may stop; or an outage is left to the plant to make room for.
    """

    kind: Literal["lot", "stop", "outage"]
    machine: str
    outage: str = ""


def with_fewest_concessions(problem: Problem, attempt: Callable[[Problem], Plan]) -> tuple[Problem, Plan] | None:
    """Ease a problem that has no plan until it has one, and return both. Return None if no concession helps."""
    enough = _mildest_that_suffice(problem, attempt)
    if enough is None:
        return None
    granted, plan = enough
    for concession in reversed(granted):  # each is taken back if a plan can do without it
        fewer = [other for other in granted if other != concession]
        if not fewer:
            continue
        stricter_plan = attempt(_eased(problem, fewer))
        if stricter_plan.score:
            granted = fewer
            plan = stricter_plan
    return _eased(problem, granted), plan


def with_stuck_lots_ended(problem: Problem, plan: Plan) -> Problem | None:
    """Return the problem without the rule of each lot under way that the plan never finishes, for want of components.

    Such a plan is legal, but the lot keeps its machine from all other work. Return None if there is no such lot.
    """
    stuck = []
    free = remainder(problem) if problem.needs_timing else None
    for name, machine in free.machines.items() if free else ():
        if not machine.setup or machine.lot.stage != "under_way" or len(machine.makes) == 1:
            continue
        work = [op for op in plan.operations if op.machine == name][len(problem.machines[name].frozen) :]
        quantity = machine.lot.quantity + sum(op.quantity for op in work)
        hours = machine.lot.hours + sum(op.hours for op in work)
        is_unfinished = all(op.kind == "run" for op in work) and machine.makes[machine.setup].fault(quantity, hours)
        stands = not work or work[-1].period < problem.periods
        if is_unfinished and stands and problem.processes[machine.setup].inputs:
            stuck.append(Concession("lot", name))
    return _eased(problem, stuck) if stuck else None


def _mildest_that_suffice(problem: Problem, attempt: Callable[[Problem], Plan]) -> tuple[list[Concession], Plan] | None:
    """Grant all concessions of one kind after another until there is a plan, and return them with it."""
    possible = _possible_concessions(problem)
    granted: list[Concession] = []
    for kind in KINDS:
        of_this_kind = [concession for concession in possible if concession.kind == kind]
        if not of_this_kind:
            continue
        granted += of_this_kind
        plan = attempt(_eased(problem, granted))
        if plan.score:
            return granted, plan
    return None


def _possible_concessions(problem: Problem) -> list[Concession]:
    """Return every rule that could be let go, machine by machine."""
    concessions = []
    for name, machine in remainder(problem).machines.items():
        lot = machine.lot
        if machine.setup and lot.stage == "under_way" and machine.makes[machine.setup].fault(lot.quantity, lot.hours):
            concessions.append(Concession("lot", name))
        if machine.idle == "forbidden":
            concessions.append(Concession("stop", name))
        concessions += [Concession("outage", name, outage.name) for outage in problem.due_outages(machine)]
    return concessions


def _eased(problem: Problem, concessions: Collection[Concession]) -> Problem:
    """Return the problem without the rules that these concessions let go."""
    machines = dict(problem.machines)
    for kind, name, outage_name in concessions:
        machine = machines[name]
        if kind == "lot":
            machines[name] = replace(machine, ends_frozen_lot=True)
        elif kind == "stop":
            machines[name] = replace(machine, idle="lose_setup")
        else:
            other_outages = tuple(outage for outage in machine.outages if outage.name != outage_name)
            machines[name] = replace(machine, outages=other_outages)
    return replace(problem, machines=machines)
