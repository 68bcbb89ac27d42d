"""The `wheel` engine: each machine repeats a fixed sequence, and brings each item to a level that lasts until its next
turn. What is bought is ordered in a fixed rhythm too."""

from __future__ import annotations
from itertools import pairwise

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from lotloop_planner.engines.budget import Budget, OutOfTime
from lotloop_planner.engines.rules.buffers import buffer
from lotloop_planner.engines.rules.explosion import Netting, explode
from lotloop_planner.engines.rules.shop import Order, Shop
from lotloop_planner.engines.rules.ways import Way, Ways
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.policy import Levels
from lotloop_planner.model.problem import Item, Problem, tolerance
from lotloop_planner.model.stock import balances

BEFORE_THE_WHEEL = -1  # the place of a lot that makes up for a turn


class Turn(NamedTuple):
    at: int  # the index of its period
    machine: str | None
    place: int
    delay: int = 0  # the periods for which the work ahead of it usually keeps it waiting


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    try:
        shop = Shop(problem, budget)
        ways = Ways(shop)
        explode(ways, partial(_orders, ways, _turns(ways), start), lambda orders: None)
        return shop.run()
    except OutOfTime:
        return Draft()


def _turns(ways: Ways) -> dict[str, list[Turn]]:
    """Each item's, up to a whole wheel beyond the horizon."""
    problem, policy = ways.shop.problem, ways.shop.problem.policy
    turns: dict[str, list[Turn]] = {name: [] for name in ways.of}
    for name, wheel in policy.wheels.items():
        machine, hours, lots = problem.machines[name], ways.hours[name], [item for own in wheel for item in own]
        usual, waiting, before = sum(machine.most_hours) / problem.periods, 0.0, None
        for index in range(-len(wheel), problem.periods + 2 * len(wheel)) if hours.any() else ():
            for place, item in enumerate(wheel[(policy.first_period - 1 + index) % len(wheel)]):
                if item in turns and ways.of[item].machines:
                    rate = ways.of[item].supply.rate / sum(
                        any(item in own for own in w) for w in policy.wheels.values()
                    )
                    waiting += machine.changeovers.between(before, item).hours * (before != item)
                    before, lot = item, rate * len(wheel) / lots.count(item) / machine.makes[item].rate
                    delay = min(int((waiting + min(lot, usual) / 2) / usual), len(wheel))
                    turns[item].append(Turn(index, name, place, delay))
                    waiting += lot
            waiting = max(0.0, waiting - usual)
    for name, way in ways.of.items():
        if not turns[name]:  # it is bought, or has no place on a wheel and is made as if it were
            machine_name, cycle = way.machines[0].name if way.machines else None, way.supply.cycle
            first = -(policy.first_period - 1) % cycle
            indices = range(first, problem.periods + 2 * cycle, cycle)
            turns[name] = [Turn(index, machine_name, len(problem.items)) for index in indices]
    return {name: sorted(own, key=lambda turn: turn.at) for name, own in turns.items()}


def _orders(ways: Ways, turns: dict[str, list[Turn]], start: Plan | None, way: Way, item: Item) -> Iterator[Order]:
    problem, policy = ways.shop.problem, ways.shop.problem.policy
    spread, _, level = policy.levels.get(item.name, Levels())
    own = [turn._replace(at=way.next_open(turn.at)) for turn in turns[item.name] if turn.at >= way.first]
    if not own:
        return
    if _is_owed_a_lot(way, start) and own[0].at > way.first:
        own.insert(0, own[0]._replace(at=way.first, place=BEFORE_THE_WHEEL, delay=0))
    for turn, following in pairwise(own):
        if turn.at >= problem.periods or following.at == turn.at:
            continue
        end, cycle = way.next_open(following.at + following.delay), following.at - turn.at
        exposed = end - turn.at + way.lead + (policy.notice if any(item.demand) else -1)
        if level is None or turn.place == BEFORE_THE_WHEEL:
            is_usual = turn.place != BEFORE_THE_WHEEL
            safe = buffer(item, way.supply, spread, cycle, exposed) if is_usual or start else 0.0
            netting = Netting(way, item if is_usual or start else replace(item, safety_stock=()), turn.at, safe)
            beyond = min(max(0, end + way.lead - problem.periods), policy.periods_after)
            quantity = sum(netting.needs[turn.at : end])
            quantity += max(0.0, way.supply.rate * beyond - (0.0 if quantity else _left(item, safe)))
            needed = netting.needs[turn.at]
        else:
            quantity = needed = level - _position(item, turn.at)
        if quantity > tolerance(way.supply.rate):
            quantity = way.rounded_up(quantity)
            if (arrives := turn.at + way.lead) < problem.periods:
                item.booked.arrives[arrives] += quantity
                item.booked.released[arrives] += quantity
            period = turn.at + 1
            yield Order(item.name, quantity, period, period + turn.delay, turn.machine, turn.place, quantity - needed)


def _is_owed_a_lot(way: Way, start: Plan | None) -> bool:
    """As the wheel starts up, or if the item's last turn has run late. A component also is if its parents need it."""
    if start is None or not any(way.item.demand):
        return True
    runs = (op for op in start.operations if op.kind == "run" and op.item == way.item.name)
    free_from = {machine.name: machine.free_from for machine in way.machines}
    return any(op.period <= way.first + 1 and op.end > free_from.get(op.machine, op.end) for op in runs)


def _left(item: Item, safe: float) -> float:
    """At the horizon's end, beyond its buffer."""
    last = balances(item, item.booked)[-1]
    return max(0.0, last.stock - last.backlog - max([safe, *item.safety_stock[-1:]]))


def _position(item: Item, index: int) -> float:
    """At the start of this period."""
    row = balances(item, item.booked)[index - 1] if index else None
    there = row.stock - row.backlog if row else item.stock + item.waiting - item.backlog
    return there + sum(item.booked.arrives[index:])
