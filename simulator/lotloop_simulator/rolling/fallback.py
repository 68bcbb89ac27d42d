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
    """The lot under way ends as it is; the machine may stop; or an outage is left to the plant to make room for."""

    kind: Literal["lot", "stop", "outage"]
    machine: str
    outage: str = ""


def with_fewest_concessions(problem: Problem, attempt: Callable[[Problem], Plan]) -> tuple[Problem, Plan] | None:
    """For a problem that has no plan as it is. None if it has none whatever is let go."""
    possible = _concessions(problem)
    for count in range(1, len(KINDS) + 1):
        made = [concession for concession in possible if concession.kind in KINDS[:count]]
        is_new = any(concession.kind == KINDS[count - 1] for concession in made)
        if is_new and (plan := attempt(_eased(problem, made))).score:
            break
    else:
        return None
    for concession in reversed(made):  # each is taken back if a plan can do without it
        fewer = [other for other in made if other != concession]
        if fewer and (better := attempt(_eased(problem, fewer))).score:
            made, plan = fewer, better
    return _eased(problem, made), plan


def _concessions(problem: Problem) -> list[Concession]:
    found = []
    for name, machine in remainder(problem).machines.items():
        lot = machine.lot
        if machine.setup and lot.stage == "under_way" and machine.makes[machine.setup].fault(lot.quantity, lot.hours):
            found.append(Concession("lot", name))
        if machine.idle == "forbidden":
            found.append(Concession("stop", name))
        found += [Concession("outage", name, outage.name) for outage in problem.due_outages(machine)]
    return sorted(found, key=lambda concession: KINDS.index(concession.kind))


def _eased(problem: Problem, concessions: Collection[Concession]) -> Problem:
    machines = dict(problem.machines)
    for kind, name, outage in concessions:
        machine = machines[name]
        if kind == "lot":
            machines[name] = replace(machine, ends_frozen_lot=True)
        elif kind == "stop":
            machines[name] = replace(machine, idle="lose_setup")
        else:
            machines[name] = replace(machine, outages=tuple(own for own in machine.outages if own.name != outage))
    return replace(problem, machines=machines)
