"""What may go otherwise than planned, as `objective: expected` tells it to the planner."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import add
from statistics import fmean

import numpy as np

from lotloop_planner.engines.method import suits_rollout
from lotloop_planner.engines.search.dispatch.suits import FEWEST_STEPS, is_ruled_by_chance
from lotloop_planner.model.closing import Supply, supplies
from lotloop_planner.model.outlook import Figures, Futures, Prices, outlook
from lotloop_planner.model.presolve import presolved
from lotloop_planner.model.problem import Drift, Flows, Item, Problem
from lotloop_simulator.demand.orders import known_orders
from lotloop_simulator.demand.spread import FUTURES, surprises
from lotloop_simulator.demand.track_record import TrackRecord
from lotloop_simulator.rolling.mishaps import Mishaps
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario


class Uncertainty:
    def __init__(
        self,
        scenario: Scenario,
        state: State,
        problem: Problem,
        told: Mapping[str, Sequence[float]],
        periods_left: float = 0.0,
    ) -> None:
        """`told` is the forecast, without firm orders and rush orders. Demand goes on for `periods_left` after it."""
        self.scenario, self.state, self.problem, self.told = scenario, state, problem, told
        self.supplies = supplies(problem, {name: fmean(figures) for name, figures in told.items()})
        self.periods_left = periods_left
        self.mishaps = Mishaps(scenario, state.plant, problem, self.supplies, periods_left)
        self._imagined: dict[tuple[str, tuple[int, ...]], Futures] = {}

    def futures(self, name: str, exposed: int) -> Futures:
        """A later plan will have a fresher forecast. So any `exposed` periods in a row stray like the first so many."""
        return self._futures(name, tuple(index % exposed for index in range(self.problem.periods)))

    def _futures(self, name: str, distances: tuple[int, ...]) -> Futures:
        if (name, distances) not in self._imagined:
            self._imagined[name, distances] = self.mishaps.futures(name, self._surprises(name, distances))
        return self._imagined[name, distances]

    def _surprises(self, name: str, distances: tuple[int, ...]) -> Figures:
        record, first = self.state.records.get(name, TrackRecord()), self.state.plant.period
        told = np.array(self.told[name])[:, None]
        demand = surprises(self.scenario, name, record, self.told[name], first, np.array(distances))
        if any(orders := known_orders(self.scenario, name, range(first, first + len(told)))):
            firm = np.array(orders)[:, None]
            demand = np.maximum(told + demand, firm) - np.maximum(told, firm)
        return demand

    def priced(self, replans: bool) -> Problem:
        """The problem, with an outlook for each item that may stray and whose shortage has a price."""
        items = dict(self.problem.items)
        for name, item in items.items():
            if (owed := self.scenario.spec.items[name].fill_rate) or item.may_be_short:
                futures = self.futures(name, exposed := self.exposure(name) if replans else self.problem.periods)
                if owed or any(map(np.any, futures)):
                    items[name] = self._with_outlook(item, futures, exposed, replans)
        return replace(self.problem, items=items)

    def exposure(self, name: str) -> int:
        """The periods until a surprise is made up for: first a plan must answer, and then it must find the hours."""
        policy = self.scenario.spec.rolling
        frozen = min(policy.frozen, 1) if policy.freeze == "orders" else policy.frozen  # lots, which can move earlier
        queues = self.problem.items[name].lost_sale_cost is None  # sales that are lost need no hours
        return frozen + self.scenario.lead_chains[name] + policy.replan_every + queues * round(self.mishaps.wait(name))

    def _with_outlook(self, item: Item, futures: Futures, exposed: int, replans: bool) -> Item:
        periods, supply = self.problem.periods, self.supplies.get(item.name, Supply(0.0, 0.0, 1, fmean(item.demand)))
        # A later plan need not replace what a lost sale did not take, and must replace what expires.
        unit = supply.unit_cost if replans else 0.0
        price = item.backlog_cost or (max(0.0, (item.lost_sale_cost or 0.0) - unit),) * periods
        if owed := self.scenario.spec.items[item.name].fill_rate:
            usual = _price_for(owed, item, supply, futures.shortfalls(exposed)[-1])
            price = (usual * self.state.arrears.get(item.name, Arrears()).price_factor,) * periods
            item = replace(item, backlog_cost=(0.0,) * periods)
        first = len((settled := self._settled(item)).arrives)
        drifts = replans and item.name in self._drifts
        drift = self._drift(item, Prices(price, unit), settled) if drifts else None
        if replans and item.lost_sale_cost is None:
            # The plan gives each later lot its turn just in time. A surprise has no turn, so its backlog lasts longer.
            lasts = 1 + self.mishaps.turn(item.name)
            price = tuple(own * (lasts if index > first else 1.0) for index, own in enumerate(price))
        near = first + supply.cycle + 1 if replans else periods  # as far as a lot that the plan decides now may last
        near = 0 if drift else near
        found = outlook(self.problem, item, futures, exposed, Prices(price, unit), settled, near)
        return replace(item, outlook=replace(found, drift=None if found.omits_safety else drift))

    @cached_property
    def _drifts(self) -> dict[str, Figures]:
        """The surprises from one plan to the next, for the items of each line whose next period futures decide."""
        problem, policy, found = self.problem, self.scenario.spec.rolling, dict[str, Figures]()
        is_searched = self.scenario.spec.planner.engine in ("auto", "search")
        settles_one_period = policy.replan_every == 1 and (policy.freeze == "all" or not policy.frozen)
        if not is_searched or not settles_one_period or policy.change_cost:
            return found
        binding = presolved(problem)
        for machine in problem.machines.values():
            if all(map(self._can_drift, machine.makes)) and suits_rollout(binding, binding.machines[machine.name]):
                own = {n: self._futures(n, (self._lag(n),) * problem.periods).surprises for n in machine.makes}
                spreads = {name: float(figures.std()) for name, figures in own.items()}
                found |= own if is_ruled_by_chance(problem, machine, self.supplies, spreads) else {}
        return found

    def _lag(self, name: str) -> int:
        return self.scenario.spec.rolling.frozen + self.problem.items[name].lead_time

    def _can_drift(self, name: str) -> bool:
        """If sales are lost while a lot is on its way, the stock that it meets does not follow from the position."""
        item, lag = self.problem.items[name], self._lag(name)
        is_priced = item.may_be_short or self.scenario.spec.items[name].fill_rate is not None
        return is_priced and lag + FEWEST_STEPS <= self.problem.periods and (item.lost_sale_cost is None or not lag)

    def _drift(self, item: Item, prices: Prices, settled: Flows) -> Drift:
        futures = self.futures(item.name, exposed := self._lag(item.name) + 1)
        bare = outlook(self.problem, item, futures, exposed, prices, settled, self.problem.periods)
        return Drift(bare.curves, self._drifts[item.name], self.periods_left)

    def _settled(self, item: Item) -> Flows:
        """What comes until anything new can, if the frozen zone makes and orders what the last plan said."""
        policy, plant = self.scenario.spec.rolling, self.state.plant
        frozen = policy.frozen if self.state.issued and policy.freeze == "all" else 0
        leads = [item.lead_time] * bool(self.problem.makers[item.name])
        leads += [self.scenario.longest_lead_time(item.name)] if item.supplier else []
        count = min(frozen + min(leads, default=0), self.problem.periods)
        planned = ([0.0] * item.lead_time + list(item.previous[:frozen]) + [0.0] * count)[:count]
        for purchase in plant.purchases:
            if purchase.item == item.name and purchase.period - plant.period < count:
                planned[purchase.period - plant.period] += purchase.quantity
        arrives, released = (list(map(add, own, planned)) for own in (item.booked.arrives, item.booked.released))
        return Flows.none(count)._replace(arrives=arrives, released=released)


def _price_for(fill_rate: float, item: Item, supply: Supply, shortfalls: Figures) -> float:
    """The price of a shortage at which the last unit of a lot that serves this share just pays for its holding."""
    highest = -np.sort(-shortfalls)
    short = (highest.cumsum() - highest * np.arange(1, FUTURES + 1)) / FUTURES  # with stock for each future in turn
    risk = max(1, int(np.searchsorted(short, (1 - fill_rate) * supply.cycle * supply.rate, "right"))) / FUTURES
    waste = item.waste_cost + supply.unit_cost if (item.shelf_life or math.inf) <= supply.cycle else 0.0
    return (fmean(item.holding_cost) + waste or 1.0) * max(supply.cycle / risk - 1, 0.5)
