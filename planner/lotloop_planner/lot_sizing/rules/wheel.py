"""The `wheel` engine: each machine repeats a fixed sequence, and brings each item to a level that lasts until its next
turn. What is bought is ordered in a fixed rhythm too."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from lotloop_planner.lot_sizing.rules.buffers import buffer
from lotloop_planner.lot_sizing.rules.explosion import Netting, explode
from lotloop_planner.lot_sizing.rules.shop import Order, Shop
from lotloop_planner.lot_sizing.rules.ways import Way, Ways
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.policy import Levels
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK, tolerance
from lotloop_planner.model.stock import balances
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.strategy.budget import Budget, OutOfTime

LONG_AGO = 1e12  # hours; a turn that has run late keeps its place in the last plan, before all of this period's


class Turn(NamedTuple):
    at: int  # the index of its period
    machine: str | None
    place: float  # among its period's; negative before them
    delay: int = 0  # the periods for which the work ahead of it usually keeps it waiting


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    try:
        shop = Shop(problem, budget)
        ways = Ways(shop)
        turns = _with_late_turns(ways, _turns(ways), start)
        explode(ways, partial(_orders, ways, turns, start is None), lambda orders: None)
        return shop.run()
    except OutOfTime:
        return Draft()


def _turns(ways: Ways) -> dict[str, list[Turn]]:
    """Each item's, up to a whole wheel beyond the horizon."""
    problem, policy = ways.shop.problem, ways.shop.problem.policy
    turns: dict[str, list[Turn]] = {name: [] for name in ways.of}
    served = defaultdict[str, list[Way]](list)  # by process
    for way in (way for way in ways.of.values() if way.machines):
        served[way.process].append(way)
    for name, wheel in policy.wheels.items():
        machine, hours, lots = problem.machines[name], ways.hours[name], [item for own in wheel for item in own]
        usual, waiting, before = sum(machine.most_hours) / problem.periods, 0.0, None
        for index in range(-len(wheel), problem.periods + 2 * len(wheel)) if hours.any() else ():
            for place, item in enumerate(wheel[(policy.first_period - 1 + index) % len(wheel)]):
                if served[item]:
                    rate = max(way.supply.rate / way.units for way in served[item])
                    rate /= sum(any(item in own for own in other) for other in policy.wheels.values())
                    waiting += machine.changeovers.between(before, item).hours * (before != item)
                    before, lot = item, rate * len(wheel) / lots.count(item) / machine.makes[item].rate
                    delay = min(int((waiting + min(lot, usual) / 2) / usual), len(wheel))
                    for way in served[item]:
                        turns[way.item.name].append(Turn(index, name, place, delay))
                    waiting += lot
            waiting = max(0.0, waiting - usual)
    for name, way in ways.of.items():
        if not turns[name]:  # it is bought, or has no place on a wheel and is made as if it were
            machine_name, cycle = way.machines[0].name if way.machines else None, way.supply.cycle
            first = -(policy.first_period - 1) % cycle
            indices = range(first, problem.periods + 2 * cycle, cycle)
            turns[name] = [Turn(index, machine_name, len(problem.stock_points)) for index in indices]
    return {name: sorted(own, key=lambda turn: turn.at) for name, own in turns.items()}


def _with_late_turns(ways: Ways, turns: dict[str, list[Turn]], start: Plan | None) -> dict[str, list[Turn]]:
    """The turns from now on. An item has one at once as the wheel starts up, or if its last is yet to be made."""
    for name, way in ways.of.items():
        turns[name] = [turn._replace(at=way.next_open(turn.at)) for turn in turns[name] if turn.at >= way.first]
    late = _late_runs(ways.shop.problem, turns, start) if start else {}
    for name, own in turns.items():
        way = ways.of[name]
        if own and name in late:
            own.insert(0, Turn(way.first, late[name].machine, late[name].start - LONG_AGO))
        elif own and own[0].at > way.first and (start is None or not any(way.item.demand.quantities)):
            own.insert(0, Turn(way.first, own[0].machine, -1))  # a component too, if its parents need it
        turns[name] = [turn for turn, before in zip(own, [None, *own]) if not before or before.at < turn.at]
    return turns


def _late_runs(problem: Problem, turns: dict[str, list[Turn]], start: Plan) -> dict[str, Operation]:
    """By item, a first run that the last plan has before its next turn's period, or before an earlier turn."""
    firsts: dict[str, Operation] = {}
    for op in start.operations:
        if op.kind == "run" and op.end > problem.machines[op.machine].free_from + TICK:
            for name in problem.processes[op.item].outputs:
                if problem.materials.process_of(name) == op.item:
                    firsts.setdefault(name, op)
    ahead = sorted((own[0][:3], name) for name, own in turns.items() if own and own[0].machine and name in firsts)
    soonest: dict[str | None, float] = {}
    late = {}
    for (at, machine, _), name in ahead:
        if firsts[name].period <= at or firsts[name].start < soonest.get(machine, 0.0):
            late[name] = firsts[name]
        else:
            soonest.setdefault(machine, firsts[name].start)
    return late


def _orders(ways: Ways, turns: dict[str, list[Turn]], starts_up: bool, way: Way, item: StockPoint) -> Iterator[Order]:
    problem, policy, own = ways.shop.problem, ways.shop.problem.policy, turns[item.name]
    spread, _, level = policy.levels.get(item.name, Levels())
    for turn, following in pairwise(own):
        if turn.at >= problem.periods:
            continue
        end, cycle = way.next_open(following.at + following.delay), following.at - turn.at
        protection = end - turn.at + way.lead + (policy.notice if any(item.demand.quantities) else -1)
        is_bare = starts_up and turn.place < 0  # only what is needed until the first turn
        if level is None or is_bare:
            safe = 0.0 if is_bare else buffer(item, way.supply, spread, cycle, protection)
            netting = Netting(way, replace(item, safety_stock=()) if is_bare else item, turn.at, safe)
            beyond = min(max(0, end + way.lead - problem.periods), policy.periods_after)
            quantity = sum(netting.needs[turn.at : end])
            quantity += max(0.0, way.supply.rate * beyond - (0.0 if quantity else _left(item, safe)))
            needed = netting.needs[turn.at]
        else:
            quantity = needed = level - _position(item, turn.at, end + way.lead)
        if quantity > tolerance(way.supply.rate):
            quantity = way.rounded_up(quantity)
            if (arrives := turn.at + way.lead) < problem.periods:
                item.booked.arrives[arrives] += quantity
                item.booked.released[arrives] += quantity
            period = turn.at + 1
            yield Order(item.name, quantity, period, period + turn.delay, turn.machine, turn.place, quantity - needed)


def _left(item: StockPoint, safe: float) -> float:
    """At the horizon's end, beyond its buffer."""
    last = balances(item, item.booked)[-1]
    return max(0.0, last.stock - last.backlog - max([safe, *item.safety_stock[-1:]]))


def _position(item: StockPoint, index: int, end: int) -> float:
    """At the start of this period, with what arrives before the `end` of what its lot must cover."""
    row = balances(item, item.booked)[index - 1] if index else None
    there = row.stock - row.backlog if row else item.stock + item.waiting - item.demand.backlog
    return there + sum(item.booked.arrives[index:end])
