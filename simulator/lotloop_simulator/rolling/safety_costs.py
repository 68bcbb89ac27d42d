"""The planner's price for a unit below its safety stock, where the scenario gives none.

A safety stock is kept with the plant's spare hours, whatever it covers. But real money, such as a dearer source,
overtime or another item's shortage, is spent on it only as far as the risk that it covers is worth that.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import gt
from statistics import NormalDist

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_simulator.rolling.heuristics import spreads
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.uncertainty import frozen_periods
from lotloop_simulator.scenario.model import Scenario

NORMAL = NormalDist()
MARGIN = 0.5  # of the price at which real money would begin to be spent


def with_safety_costs(
    scenario: Scenario,
    state: State,
    problem: Problem,
    forecasts: Mapping[str, Sequence[float]],
    opening_spreads: Callable[[Scenario], Mapping[str, float]],
) -> Problem:
    """Return the problem with each default price lowered to what is harmless, or to the risk if that is more.

    Risks take long to sample. So where every price is harmless, a stock that had one at the start is taken to have one.
    """
    given = scenario.spec.items
    unpriced = [
        item for name, item in problem.stock_points.items() if item.safety_stock and given[name].safety_cost is None
    ]
    if not unpriced:
        return problem
    premiums = _premiums(scenario, problem)
    harmless_prices = {
        item.name: [held + MARGIN * premiums[item.name] for held in item.holding_cost] for item in unpriced
    }
    is_too_dear = any(any(map(gt, item.safety_cost, harmless_prices[item.name])) for item in unpriced)
    if not is_too_dear and all(opening_spreads(scenario)[item.name] for item in unpriced):
        return problem
    spread = spreads(scenario, state, problem, forecasts)
    policy = scenario.spec.rolling
    stock_points = dict(problem.stock_points)
    for item in unpriced:
        name = item.name
        protection_interval = frozen_periods(scenario) + policy.replan_every + scenario.lead_chains[name]
        risks = _risks(item, spread[name] * math.sqrt(protection_interval))
        prices = tuple(
            min(default, max(harmless, risk))
            for default, harmless, risk in zip(item.safety_cost, harmless_prices[name], risks)
        )
        stock_points[name] = replace(item, safety_cost=prices, safety_covers_no_risk=not spread[name])
    return replace(problem, stock_points=stock_points)


def _risks(item: StockPoint, spread: float) -> list[float]:
    """Return, by period, what a unit of the safety stock saves on average, if demand strays by this much."""
    periods = len(item.demand.quantities)
    if not spread:
        return [0.0] * periods
    if not item.demand.may_be_short:
        return [math.inf] * periods
    shortage_costs = item.demand.backlog_cost or (item.demand.lost_sale_cost or 0.0,) * periods
    return [
        (shortage_cost + holding_cost) * _chance_of_use(safety_stock, spread)
        for safety_stock, shortage_cost, holding_cost in zip(item.safety_stock, shortage_costs, item.holding_cost)
    ]


def _chance_of_use(safety_stock: float, spread: float) -> float:
    """Return the chance that a unit of the safety stock is needed, averaged over its units."""
    if not safety_stock:
        return 0.5  # the very first unit is needed whenever demand is above its forecast
    return spread * (_normal_loss(0.0) - _normal_loss(safety_stock / spread)) / safety_stock


def _normal_loss(z: float) -> float:
    """Return the mean by which a standard normal draw exceeds z."""
    return NORMAL.pdf(z) - z * (1 - NORMAL.cdf(z))


def _premiums(scenario: Scenario, problem: Problem) -> dict[str, float]:
    """Return, for each item, the least real money by which one more unit could be had, for each period that it is held.

    It could come from a dearer source, from overtime, or from the hours or the components of something else. But on one
    clock, waiting takes hours that no sample path shows. A stock covers that risk too, so it may bid against others.
    """
    source_premiums = {
        name: _dearer_source(scenario, problem, item) / problem.periods for name, item in problem.stock_points.items()
    }
    going_without = source_premiums if problem.needs_timing else _going_without(problem, source_premiums)
    hour_prices = {name: _hour_price(problem, machine, going_without) for name, machine in problem.machines.items()}
    premiums: dict[str, float] = {}
    for name in problem.components_first:
        by_hours = [hour_prices[source.machine.name] / source.rate for source in problem.usual_sources(name)]
        usage = problem.materials.usage[name].items()
        by_parts = [units * min(premiums[part], going_without[part]) for part, units in usage if units]
        premiums[name] = min([source_premiums[name], *by_hours, *by_parts])
    return premiums


def _hour_price(problem: Problem, machine: Machine, going_without: Mapping[str, float]) -> float:
    """Return the least that one more hour of a machine costs, for each period: as overtime, or taken from an item."""
    prices = [
        sum(units * going_without[name] for name, units in problem.processes[process].outputs.items()) * mode.rate
        for process, mode in machine.makes.items()
    ]
    if machine.overtime and machine.overtime_cost:
        prices.append(machine.overtime_cost / problem.periods)
    return min(prices, default=math.inf)


def _dearer_source(scenario: Scenario, problem: Problem, item: StockPoint) -> float:
    """Return by how much a unit from the item's second cheapest source costs more than one from its cheapest."""
    values = scenario.unit_values
    costs = [supplier.price + values.get(supplier.origin, 0.0) for supplier in item.suppliers]
    for machine, process, yielded in problem.sources[item.name]:
        parts = problem.draws(machine, process).items()
        costs.append((machine.makes[process].unit_cost + sum(units * values[part] for part, units in parts)) / yielded)
    cheapest = min(costs, default=0.0)
    return min((cost - cheapest for cost in costs if not math.isclose(cost, cheapest)), default=math.inf)


def _going_without(problem: Problem, source_premiums: Mapping[str, float]) -> dict[str, float]:
    """Return the least that it costs, for each period, to do without a unit of each item from its usual source."""
    costs = dict(source_premiums)
    for name in reversed(problem.components_first):
        demand = problem.stock_points[name].demand
        is_sold = any(demand.quantities) or demand.backlog
        if demand.backlog_cost:
            shortage_cost = min(demand.backlog_cost)
        else:
            shortage_cost = (demand.lost_sale_cost or 0.0) / problem.periods
        if is_sold and shortage_cost:
            costs[name] = min(costs[name], shortage_cost)
        for part, units in problem.materials.usage[name].items():
            if units:
                costs[part] = min(costs[part], costs[name] / units)
    return costs
