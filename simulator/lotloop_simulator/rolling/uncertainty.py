"""What may go otherwise than planned, as `objective: expected` tells it to the planner."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import add
from statistics import fmean

import numpy as np

from lotloop_planner.api import FEWEST_STEPS, is_ruled_by_chance, suits_rollout
from lotloop_planner.model.expected_cost import Figures, Prices, SamplePaths, expected_cost_curves
from lotloop_planner.model.presolve import presolved
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import Flows, Rollout, StockPoint
from lotloop_planner.model.supply import Supply, supplies
from lotloop_simulator.demand.orders import known_orders
from lotloop_simulator.demand.spread import PATHS, deviations
from lotloop_simulator.demand.track_record import TrackRecord
from lotloop_simulator.rolling.part_buffers import part_buffers
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.supply_risks import SupplyRisks
from lotloop_simulator.scenario.model import Scenario


class Uncertainty:
    def __init__(
        self,
        scenario: Scenario,
        state: State,
        problem: Problem,
        forecasts: Mapping[str, Sequence[float]],
        periods_left: float = 0.0,
        buffers_parts: bool = False,
    ) -> None:
        """`forecasts` are without firm orders and rush orders. Demand goes on for `periods_left` after it."""
        self.scenario, self.state, self.problem, self.forecasts = scenario, state, problem, forecasts
        self.supplies = supplies(problem, {name: fmean(figures) for name, figures in forecasts.items()})
        self.periods_left = periods_left
        self.buffers = part_buffers(scenario, problem, self.supplies) if buffers_parts else {}
        self.supply_risks = SupplyRisks(scenario, state.plant, problem, self.supplies, periods_left, self.buffers)
        self._drawn: dict[tuple[str, tuple[int, ...]], SamplePaths] = {}

    def sample_paths(self, name: str, protection: int) -> SamplePaths:
        """A later plan will have a fresher forecast. So each protection interval strays like the first."""
        return self._sample_paths(name, tuple(index % protection for index in range(self.problem.periods)))

    def _sample_paths(self, name: str, distances: tuple[int, ...]) -> SamplePaths:
        if (name, distances) not in self._drawn:
            self._drawn[name, distances] = self.supply_risks.sample_paths(name, self._deviations(name, distances))
        return self._drawn[name, distances]

    def _deviations(self, name: str, distances: tuple[int, ...]) -> Figures:
        record, first = self.state.records.get(name, TrackRecord()), self.state.plant.period
        forecasts = np.array(self.forecasts[name])[:, None]
        demand = deviations(self.scenario, name, record, self.forecasts[name], first, np.array(distances))
        if any(orders := known_orders(self.scenario, name, range(first, first + len(forecasts)))):
            firm = np.array(orders)[:, None]
            demand = np.maximum(forecasts + demand, firm) - np.maximum(forecasts, firm)
        return demand

    def priced(self, replans: bool) -> Problem:
        """The problem, with expected cost curves for each item that may stray and whose shortage has a price."""
        items = dict(self.problem.stock_points)
        for name, item in items.items():
            if (owed := self.scenario.spec.items[name].fill_rate) or item.demand.may_be_short or name in self.buffers:
                sample_paths = self.sample_paths(
                    name, protection := self.protection_interval(name) if replans else self.problem.periods
                )
                if owed or any(map(np.any, sample_paths)):
                    items[name] = self._with_curves(item, sample_paths, protection, replans)
        return replace(self.problem, stock_points=items)

    def protection_interval(self, name: str) -> int:
        """The periods until a surprise is made up for: first a plan must answer, and then it must find the hours."""
        policy = self.scenario.spec.rolling
        frozen = min(policy.frozen, 1) if policy.freeze == "orders" else policy.frozen  # lots, which can move earlier
        queues = self.problem.stock_points[name].demand.lost_sale_cost is None  # sales that are lost need no hours
        return (
            frozen
            + self.scenario.lead_chains[name]
            + policy.replan_every
            + queues * round(self.supply_risks.wait(name))
        )

    def _with_curves(self, item: StockPoint, sample_paths: SamplePaths, protection: int, replans: bool) -> StockPoint:
        periods, supply = (
            self.problem.periods,
            self.supplies.get(item.name, Supply(0.0, 0.0, 1, fmean(item.demand.quantities))),
        )
        # A later plan need not replace what a lost sale did not take, and must replace what expires.
        unit = supply.unit_cost if replans else 0.0
        price = item.demand.backlog_cost or (max(0.0, (item.demand.lost_sale_cost or 0.0) - unit),) * periods
        if item.name in self.buffers:
            price = (self.buffers[item.name].price,) * periods
        if owed := self.scenario.spec.items[item.name].fill_rate:
            usual = _price_for(owed, item, supply, sample_paths.shortfalls(protection)[-1])
            price = (usual * self.state.arrears.get(item.name, Arrears()).price_factor,) * periods
            item = replace(item, demand=replace(item.demand, backlog_cost=(0.0,) * periods))
        first = len((settled := self._settled(item)).arrives)
        has_rollout = replans and item.name in self._rollout_deviations
        rollout = self._rollout(item, Prices(price, unit), settled) if has_rollout else None
        if replans and item.demand.lost_sale_cost is None:
            # The plan gives each later lot its turn just in time. A surprise has no turn, so its backlog lasts longer.
            lasts = 1 + self.supply_risks.turn(item.name)
            price = tuple(own * (lasts if index > first else 1.0) for index, own in enumerate(price))
        near = first + supply.cycle + 1 if replans else periods  # as far as a lot that the plan decides now may last
        near = 0 if rollout else near
        found = expected_cost_curves(self.problem, item, sample_paths, protection, Prices(price, unit), settled, near)
        return replace(item, expected=replace(found, rollout=None if found.omits_safety else rollout))

    @cached_property
    def _rollout_deviations(self) -> dict[str, Figures]:
        """The surprises from one plan to the next, for the items of each line whose next period sample paths decide."""
        problem, policy, found = self.problem, self.scenario.spec.rolling, dict[str, Figures]()
        is_searched = self.scenario.spec.planner.engine in ("auto", "search")
        settles_one_period = policy.replan_every == 1 and (policy.freeze == "all" or not policy.frozen)
        if not is_searched or not settles_one_period or policy.change_cost:
            return found
        binding = presolved(problem)
        for machine in problem.machines.values():
            if all(map(self._can_roll_out, machine.makes)) and suits_rollout(binding, binding.machines[machine.name]):
                own = {n: self._sample_paths(n, (self._lag(n),) * problem.periods).deviations for n in machine.makes}
                spreads = {name: float(figures.std()) for name, figures in own.items()}
                found |= own if is_ruled_by_chance(problem, machine, self.supplies, spreads) else {}
        return found

    def _lag(self, name: str) -> int:
        return self.scenario.spec.rolling.frozen + self.problem.stock_points[name].lead_time

    def _can_roll_out(self, name: str) -> bool:
        """If sales are lost while a lot is on its way, the stock that it meets does not follow from the position."""
        item, lag = self.problem.stock_points[name], self._lag(name)
        is_priced = item.demand.may_be_short or self.scenario.spec.items[name].fill_rate is not None
        return (
            is_priced and lag + FEWEST_STEPS <= self.problem.periods and (item.demand.lost_sale_cost is None or not lag)
        )

    def _rollout(self, item: StockPoint, prices: Prices, settled: Flows) -> Rollout:
        sample_paths = self.sample_paths(item.name, protection := self._lag(item.name) + 1)
        bare = expected_cost_curves(self.problem, item, sample_paths, protection, prices, settled, self.problem.periods)
        return Rollout(bare.curves, self._rollout_deviations[item.name], self.periods_left)

    def _settled(self, item: StockPoint) -> Flows:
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


def _price_for(fill_rate: float, item: StockPoint, supply: Supply, shortfalls: Figures) -> float:
    """The price of a shortage at which the last unit of a lot that serves this share just pays for its holding."""
    highest = -np.sort(-shortfalls)
    short = (highest.cumsum() - highest * np.arange(1, PATHS + 1)) / PATHS  # with stock for each path in turn
    risk = max(1, int(np.searchsorted(short, (1 - fill_rate) * supply.cycle * supply.rate, "right"))) / PATHS
    waste = item.waste_cost + supply.unit_cost if (item.shelf_life or math.inf) <= supply.cycle else 0.0
    return (fmean(item.holding_cost) + waste or 1.0) * max(supply.cycle / risk - 1, 0.5)
