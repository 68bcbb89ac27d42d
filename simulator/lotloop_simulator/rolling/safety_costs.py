"""The planner's price for a unit below its safety stock, where the scenario gives none.

A safety stock is kept with the plant's spare hours, whatever it covers. But real money, such as a dearer source,
overtime or another item's shortage, is spent on it only as far as the risk that it covers is worth that.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import NormalDist

from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_simulator.rolling.heuristics import spreads
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario

NORMAL = NormalDist()
MARGIN = 0.5  # of the price at which real money would begin to be spent


def with_safety_costs(
    scenario: Scenario, state: State, problem: Problem, forecasts: Mapping[str, Sequence[float]]
) -> Problem:
    """Return the problem with each default price lowered to what is harmless, or to the risk if that is more."""
    given = scenario.spec.items
    unpriced = [
        item for name, item in problem.stock_points.items() if item.safety_stock and given[name].safety_cost is None
    ]
    if not unpriced:
        return problem
    premiums = _premiums(scenario, problem)
    harmless = {item.name: [held + MARGIN * premiums[item.name] for held in item.holding_cost] for item in unpriced}
    spread = spreads(scenario, state, problem, forecasts)
    policy, items = scenario.spec.rolling, dict(problem.stock_points)
    for item in unpriced:
        protection_interval = policy.frozen + policy.replan_every + scenario.lead_chains[item.name]
        risks = _risks(item, spread[item.name] * math.sqrt(protection_interval))
        prices = zip(item.safety_cost, harmless[item.name], risks)
        cost = tuple(min(most, max(free, risk)) for most, free, risk in prices)
        items[item.name] = replace(item, safety_cost=cost, safety_covers_no_risk=not spread[item.name])
    return replace(problem, stock_points=items)


def _risks(item: StockPoint, spread: float) -> list[float]:
    """Return, by period, what a unit of the safety stock saves on average, if demand strays by this much."""
    if not spread or not item.demand.may_be_short:
        return [math.inf if spread else 0.0] * len(item.demand.quantities)
    shortage = item.demand.backlog_cost or (item.demand.lost_sale_cost or 0.0,) * len(item.demand.quantities)
    risks = []
    for floor, short, held in zip(item.safety_stock, shortage, item.holding_cost):
        chance_of_use = spread * (_normal_loss(0.0) - _normal_loss(floor / spread)) / floor if floor else 0.5
        risks.append((short + held) * chance_of_use)
    return risks


def _normal_loss(z: float) -> float:
    """Return the mean by which a standard normal draw exceeds z."""
    return NORMAL.pdf(z) - z * (1 - NORMAL.cdf(z))


def _premiums(scenario: Scenario, problem: Problem) -> dict[str, float]:
    """Return, for each item, the least real money by which one more unit could be had, for each period that it is held.

    It could come from a dearer source, from overtime, or from the hours or the components of something else.
    """
    sources = {
        name: _dearer_source(scenario, problem, item) / problem.periods for name, item in problem.stock_points.items()
    }
    going_without = _going_without(problem, sources)
    hour_prices = {}
    for machine in problem.machines.values():
        prices = [going_without[name] * mode.rate for name, mode in machine.makes.items()]
        if machine.overtime and machine.overtime_cost:
            prices.append(machine.overtime_cost / problem.periods)
        hour_prices[machine.name] = min(prices, default=math.inf)
    premiums: dict[str, float] = {}
    for name in problem.components_first:
        hours = [hour_prices[machine.name] / machine.makes[name].rate for machine in problem.makers[name]]
        usage = problem.materials.usage[name].items()
        parts = [units * min(premiums[part], going_without[part]) for part, units in usage if units]
        premiums[name] = min([sources[name], *hours, *parts])
    return premiums


def _dearer_source(scenario: Scenario, problem: Problem, item: StockPoint) -> float:
    """Return by how much a unit from the item's second cheapest source costs more than one from its cheapest."""
    values = scenario.unit_values
    costs = [item.supplier.price] if item.supplier else []
    for machine in problem.makers[item.name]:
        parts = problem.draws(machine, item.name).items()
        costs.append(machine.makes[item.name].unit_cost + sum(units * values[part] for part, units in parts))
    cheapest = min(costs, default=0.0)
    return min((cost - cheapest for cost in costs if not math.isclose(cost, cheapest)), default=math.inf)


def _going_without(problem: Problem, sources: Mapping[str, float]) -> dict[str, float]:
    """Return the least that it costs, for each period, to do without a unit of each item from its usual source."""
    costs = dict(sources)
    for name in reversed(problem.components_first):
        item = problem.stock_points[name]
        is_sold = any(item.demand.quantities) or item.demand.backlog
        shortage = (
            min(item.demand.backlog_cost)
            if item.demand.backlog_cost
            else (item.demand.lost_sale_cost or 0.0) / problem.periods
        )
        if is_sold and shortage:
            costs[name] = min(costs[name], shortage)
        for part, units in problem.materials.usage[name].items():
            costs[part] = min(costs[part], costs[name] / units if units else math.inf)
    return costs
