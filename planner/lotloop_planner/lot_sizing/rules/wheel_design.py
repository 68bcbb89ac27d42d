"""A product wheel for steady demand: which machine makes each item, how often, in which periods and in what order.

Each item recurs at an interval that divides the wheel's length. For several lengths, one tour through all of a
machine's items is cut into periods, and items then move to whichever rhythm costs less.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import accumulate
from statistics import fmean

from lotloop_planner.lot_sizing.rules.buffers import buffer, shortage_price
from lotloop_planner.lot_sizing.rules.loads import shared_out
from lotloop_planner.lot_sizing.rules.sequencing import best_order, efforts
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.policy import Levels, Wheel
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.supply import LONGEST_CYCLE, Supply, of_preferred_processes, supplies

Rhythm = tuple[int, int]  # the periods from one turn to the next, and the first of them
COMFORTABLE = 0.92  # of a period's hours; a fuller one runs over whenever demand is high
LENGTHS = (0.7, 1.0, 1.4, 2.0, 3.0, 4.0)  # to try, as multiples of the best cycle that all items could share
MOST_STEPS = 400_000  # turns looked at, for each length


def design(problem: Problem, given: Mapping[str, Wheel]) -> dict[str, Wheel]:
    """For the mean of the problem's demand. The wheels that are given stay."""
    found = supplies(problem, {name: fmean(item.demand.quantities) for name, item in problem.stock_points.items()})
    placed = {name for wheel in given.values() for own in wheel for name in own}
    made = of_preferred_processes(problem, {name: supply for name, supply in found.items() if not supply.is_bought})
    made = {process: supply for process, supply in made.items() if process not in placed}
    machines = [m for m in problem.machines.values() if m.name not in given and any(m.most_hours)]
    shares = shared_out(machines, made)
    return {**given, **{m.name: _Designer(problem, m, shares[m.name]).best() for m in machines if shares[m.name]}}


class _Designer:
    def __init__(self, problem: Problem, machine: Machine, supplies: Mapping[str, Supply]) -> None:
        self.problem, self.machine, self.supplies, self.effort = problem, machine, supplies, efforts(machine)
        first, *others = supplies
        self.tour, self.hours = [first, *best_order(self.effort, first, others, first)], fmean(machine.most_hours)
        self.runs = {name: supply.rate / machine.makes[name].rate for name, supply in supplies.items()}
        self.stock_costs = dict[tuple[str, int], float]()
        items = {name: problem.product(name) for name in supplies}
        prices = (
            shortage_price(item, supplies[name], fmean(item.holding_cost)) * machine.makes[name].rate
            for name, item in items.items()
        )
        self.late_price = 0.1 * fmean(prices)  # of an hour that runs over: buffers absorb most

    def best(self) -> Wheel:
        designs = (self._improved(length, rhythms) for length in self._lengths() for rhythms in self._cuts(length))
        _, length, rhythms = min(designs, key=lambda found: found[:2])
        wheel = self._wheel(length, rhythms)
        for index, own in enumerate(wheel):  # with its neighbours known, a period may have a better order
            around = [name for later in (*wheel[index + 1 :], *wheel[:index]) for name in later] or own
            if own and around is not own:
                wheel[index] = best_order(self.effort, around[-1], own, around[0])
        return tuple(map(tuple, wheel))

    def _lengths(self) -> list[int]:
        changes = [self.machine.changeovers.between(a, b) for a, b in zip(self.tour, self.tour[1:] + self.tour)]
        hours, cost = map(sum, zip(*changes))
        holding = sum(fmean(self.problem.product(name).holding_cost) * own.rate for name, own in self.supplies.items())
        spare = max(self.hours - sum(self.runs.values()), 0.03 * self.hours)
        turns = len(self.tour) / max(self.problem.split or (1,)) * self.problem.rule.is_small_bucket
        common = max(math.sqrt(2 * cost / holding) if holding else 4.0, hours / spare, turns, 1.0)
        return sorted({1, *(min(round(common * factor), LONGEST_CYCLE) or 1 for factor in LENGTHS)})

    def _cuts(self, length: int) -> Iterator[dict[str, Rhythm]]:
        """The tour in periods of equal load, from a few of its dearest changeovers, once or twice in the wheel."""
        starts = sorted(range(len(self.tour)), key=lambda place: -self.effort(self.tour[place - 1], self.tour[place]))
        for start in starts[: 2 if len(self.tour) <= 30 else 1]:
            tour = self.tour[start:] + self.tour[:start]
            total = sum(loads := [self.runs[name] + 1e-9 for name in tour])
            for every in {length, length // 2 if length % 2 == 0 else length}:
                middles = (so_far - load / 2 for so_far, load in zip(accumulate(loads), loads))
                yield {name: (every, int(every * middle / total)) for name, middle in zip(tour, middles)}

    def _improved(self, length: int, rhythms: dict[str, Rhythm]) -> tuple[float, int, dict[str, Rhythm]]:
        options = [(every, first) for every in range(1, length + 1) if length % every == 0 for first in range(every)]
        cost, steps, is_better = self._cost(length, rhythms), 0, True
        while is_better:
            is_better = False
            for name in rhythms:
                for option in options if steps < MOST_STEPS else ():
                    steps += length * len(rhythms)
                    if (other := self._cost(length, rhythms | {name: option})) < cost * (1 - 1e-9):
                        cost, rhythms[name], is_better = other, option, True
        return cost, length, rhythms

    def _wheel(self, length: int, rhythms: Mapping[str, Rhythm]) -> list[list[str]]:
        wheel: list[list[str]] = [[] for _ in range(length)]
        for name, (every, first) in rhythms.items():
            for index in range(first, length, every):
                wheel[index].append(name)
        return wheel

    def _cost(self, length: int, rhythms: Mapping[str, Rhythm]) -> float:
        """Of a period, on average."""
        wheel, rule, cost, loads = self._wheel(length, rhythms), self.problem.rule, 0.0, []
        before: str | None = next(own[-1] for own in reversed(wheel) if own)
        least = self.hours / max(self.problem.split or (1,)) * rule.is_small_bucket
        for own in wheel:
            before, hours = None if rule.resets or self.machine.idle == "lose_setup" else before, 0.0
            for name in own:
                change = self.machine.changeovers.between(before, name) if before != name else (0.0, 0.0)
                taken = change[0] + self.runs[name] * rhythms[name][0]
                cost, hours, before = cost + change[1], hours + max(taken, COMFORTABLE * least), name
            loads.append(hours - COMFORTABLE * self.hours)
        waiting = list(accumulate(loads * 2, lambda before, more: max(0.0, before + more), initial=0.0))[-length:]
        stock = sum(self._stock_cost(name, every) for name, (every, _) in rhythms.items())
        return (cost + self.late_price * sum(waiting)) / length + stock

    def _stock_cost(self, name: str, every: int) -> float:
        if (name, every) not in self.stock_costs:
            item, supply, policy = self.problem.product(name), self.supplies[name], self.problem.policy
            spread, holding = policy.levels.get(item.name, Levels()).spread, fmean(item.holding_cost)
            protection = every + item.lead_time + policy.notice
            held = (
                supply.rate * (every - 1) / 2
                + buffer(item, supply, spread, every, protection)
                + 0.4 * spread * protection**0.5
            )
            expired = supply.rate * max(0, every - (item.shelf_life or every)) / every
            loss = shortage_price(item, supply, holding) + item.waste_cost + supply.unit_cost
            self.stock_costs[name, every] = holding * held + loss * expired
        return self.stock_costs[name, every]
