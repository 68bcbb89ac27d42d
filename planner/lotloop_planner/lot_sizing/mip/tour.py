"""Sequences as one tour a bucket, which counts each item's setups: small and tight for long periods."""

from __future__ import annotations

import math

from lotloop_planner.lot_sizing.mip.builder import Expression, is_zero, total
from lotloop_planner.lot_sizing.mip.line import Line, Move, Stage, label
from lotloop_planner.lot_sizing.mip.sizes import short_cuts, useful_setups
from lotloop_planner.model.buckets import ANY_NUMBER
from lotloop_planner.model.features import gains_by_running_slowly
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem


def tour_suffices(problem: Problem, machine: Machine) -> bool:
    """Whether nothing hangs on the hour at which things happen, or on which of an item's lots makes what."""
    stops_are_free = machine.idle == "keep_setup" or (
        machine.idle == "lose_setup" and problem.rule.resets and not machine.changeovers.depend_on_order
    )
    if machine.outages or problem.overlap_setups or not stops_are_free or problem.rule.is_small_bucket:
        return False
    return problem.rule.once_each or not any(gains_by_running_slowly(problem, machine, name) for name in machine.makes)


def _may_recur(line: Line) -> list[str]:
    """The items for which a best plan may hold more than one setup in a bucket."""
    problem, machine = line.problem, line.machine
    if problem.rule.once_each:
        return []
    names = [n for n, r in machine.makes.items() if r.max_lot < math.inf or problem.product(n).availability == "lot"]
    if machine.changeovers.depend_on_order and (names or short_cuts(machine)):
        return list(machine.makes)
    return names


def add_tours(line: Line) -> None:
    recurring = _may_recur(line)
    for shift in line.shifts:
        stage = Stage(line.key(shift), shift, line.carried_into(shift))
        shift.stages.append(stage)
        names = [name for name in line.machine.makes if name not in shift.bucket.barred]
        for name in names:
            stage.enter[name] = line.build.choice("set_up", (*stage.key, name), line.place(shift, name))
        most = (
            min(shift.bucket.slots, useful_setups(line.problem, line.machine, shift.bucket))
            if recurring
            else len(names)
        )
        for name in recurring:
            stage.again[name] = line.build.count("set_up_again", (*stage.key, name), line.place(shift, name), most)
            line.build.at_most("again_after_first", (*stage.key, name), stage.again[name], most * stage.enter[name])
        if shift.bucket.slots < (ANY_NUMBER / 2 if recurring else len(names)):
            line.build.at_most("slots", stage.key, total(map(stage.setups, names)), shift.bucket.slots)
        if not line.problem.rule.resets or line.machine.changeovers.depend_on_order:
            _add_carry_over(line, stage, names)
        if not line.machine.changeovers.depend_on_order:
            for name in names:
                hours, cost = line.machine.changeovers.setups[name]
                stage.moves.append(Move(stage.setups(name), hours, shift.index))
                line.build.costs.append(cost * stage.setups(name))
        elif recurring:
            _connect_walk(line, stage, _add_route(line, stage, names, most))
        elif line.problem.subtours == "flow":
            _forbid_subtours_by_flow(line, stage, _add_route(line, stage, names, 1))
        else:
            _forbid_subtours_by_order(line, stage, _add_route(line, stage, names, 1))


def _add_carry_over(line: Line, stage: Stage, names: list[str]) -> None:
    """A bucket ends in the state of its last setup, or with none in the state that it began in."""
    build = line.build
    for state, share in list(stage.before.items()):
        if not is_zero(share):
            stage.stay[state] = build.amount("stay", (*stage.key, label(state)), 1)
            build.at_most("stay_needs_state", (*stage.key, label(state)), stage.stay[state], share)
    undisturbed = build.amount("no_setup", stage.key, 1)
    build.equal("no_setup_is_a_stay", stage.key, undisturbed, total(stage.stay.values()))
    for name in names:
        key = (*stage.key, name)
        stage.last[name] = build.choice("set_up_last", key, line.place(stage.shift, name))
        build.at_most("last_is_set_up", key, stage.last[name], stage.enter[name])
        build.at_most("setup_ends_stay", key, stage.enter[name] + undisturbed, 1)
    build.equal("stay_or_change", stage.key, undisturbed + stage.changed, 1)
    for state in dict.fromkeys([*stage.stay, *stage.last]):
        stage.after[state] = stage.stay.get(state, 0) + stage.last.get(state, 0)


def _add_route(line: Line, stage: Stage, names: list[str], most: float) -> dict[str, Expression]:
    """Each setup comes from the state carried in or from another setup, and leads to the next unless it is last."""
    build, shift = line.build, stage.shift

    def priced(chosen: Expression, before: str | None, name: str) -> Expression:
        hours, cost = line.machine.changeovers.between(before, name)
        stage.moves.append(Move(chosen, hours, shift.index))
        build.costs.append(cost * chosen)
        return chosen

    firsts: dict[str, Expression] = dict.fromkeys(names, 0)
    for state in list(stage.stay):
        assert state is None or isinstance(state, str)
        arcs = {name: priced(build.amount("first", (*stage.key, label(state), name), 1), state, name) for name in names}
        build.equal("leave_once", (*stage.key, label(state)), total(arcs.values()), stage.leave(state))
        firsts = {name: firsts[name] + arcs[name] for name in names}
    for before in names:
        for name in names:
            if name != before or stage.again:
                chosen = build.count("follow", (*stage.key, before, name), line.place(shift, name), most)
                stage.follows[before, name] = priced(chosen, before, name)
    for name in names:
        arrivals = firsts[name] + total(stage.follows.get((other, name), 0) for other in names)
        departures = stage.last[name] + total(stage.follows.get((name, other), 0) for other in names)
        build.equal("arrive", (*stage.key, name), arrivals, stage.setups(name))
        build.equal("depart", (*stage.key, name), departures, stage.setups(name))
    return firsts


def _forbid_subtours_by_order(line: Line, stage: Stage, firsts: dict[str, Expression]) -> None:
    """Each item has a position, which rises along the route. The reverse arc lifts the inequality."""
    size = len(firsts)
    position = {name: line.build.amount("position", (*stage.key, name), size - 1) for name in firsts}
    for (before, name), chosen in stage.follows.items():
        gain = position[before] - position[name] + size * chosen + (size - 2) * stage.follows[name, before]
        line.build.at_most("position_rises", (*stage.key, before, name), gain, size - 1)


def _forbid_subtours_by_flow(line: Line, stage: Stage, firsts: dict[str, Expression]) -> None:
    """Each item that is set up receives one unit of its own commodity, sent from the start along the route."""
    build = line.build
    for goal in firsts:
        balance = {name: build.amount("token_sent", (*stage.key, goal, name), 1) for name in firsts}
        for name in firsts:
            build.at_most("token_starts_first", (*stage.key, goal, name), balance[name], firsts[name])
        for (before, name), chosen in stage.follows.items():
            if before != goal:
                token = build.amount("token", (*stage.key, goal, before, name), 1)
                build.at_most("token_on_route", (*stage.key, goal, before, name), token, chosen)
                balance[name], balance[before] = balance[name] + token, balance[before] - token
        for name in firsts:
            build.equal("token_kept", (*stage.key, goal, name), balance[name], stage.enter[goal] if name == goal else 0)


def _connect_walk(line: Line, stage: Stage, firsts: dict[str, Expression]) -> None:
    """Where items recur they have no one position. So each that is set up takes a unit of one flow along the route."""
    build, size = line.build, len(firsts)
    balance = {name: build.amount("walk_sent", (*stage.key, name), size) for name in firsts}
    for name in firsts:
        build.at_most("walk_starts_first", (*stage.key, name), balance[name], size * firsts[name])
    for (before, name), chosen in stage.follows.items():
        if before != name:
            flow = build.amount("walk", (*stage.key, before, name), size - 1)
            build.at_most("walk_on_route", (*stage.key, before, name), flow, (size - 1) * chosen)
            balance[name], balance[before] = balance[name] + flow, balance[before] - flow
    for name in firsts:
        build.equal("walk_reaches", (*stage.key, name), balance[name], stage.enter[name])
