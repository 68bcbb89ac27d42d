"""The price of changing the last plan. It is the same for every optimiser.

Where there is no news of an item, a better plan for it is the search's luck, or a trade with the horizon's end that the
plant never collects. So change is dear. Where there is news, the plan must be free to answer it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lotloop_planner.model.plan import HEURISTICS
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_simulator.rolling.measures import planned, rounded
from lotloop_simulator.rolling.news import items_with_news
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import at

WITH_NEWS = 0.3  # the share of the price that is left for an item with news
TIE = 2e-4  # a share that is just enough to tell equally cheap plans apart
SMALL = 40  # items times periods, up to which an optimiser finds the best answer to news, and luck has no part in it


class ChangeCost(NamedTuple):
    """For a unit more or less of one item."""

    without_news: float
    with_news: float


def relative_change_cost(scenario: Scenario, name: str) -> ChangeCost:
    """What `rolling.relative_change_cost` comes to for the item."""
    spec, item = scenario.spec, scenario.spec.items[name]
    other_price = at(item.backlog_cost or 0.0, 1) or item.lost_sale_cost or scenario.unit_values[name] or 1.0
    price = spec.rolling.relative_change_cost * (_holding_costs(scenario)[name] or TIE * other_price)
    is_small = len(spec.items) * spec.rolling.periods <= SMALL
    return ChangeCost(price, price * (TIE if is_small else WITH_NEWS))


def _holding_costs(scenario: Scenario) -> dict[str, float]:
    """A part counts as no dearer to hold than what is made of it. Its plan follows theirs, and would pin them down."""
    if "holding_costs" not in scenario.worked_out:
        materials = scenario.materials
        costs = {name: at(item.holding_cost, 1) for name, item in scenario.spec.items.items()}
        for name in reversed(materials.components_first):
            limits = [costs[parent] / parts[name] for parent, parts in materials.usage.items() if parts.get(name)]
            costs[name] = min(costs[name], max(limits, default=0.0) or costs[name])
        scenario.worked_out["holding_costs"] = costs
    return scenario.worked_out["holding_costs"]


def change_costs(scenario: Scenario) -> dict[str, dict[str, float]]:
    """By item, as results state them. `rolling.change_cost` is for what is made. A rule of thumb knows of no price."""
    if scenario.spec.planner.engine in HEURISTICS:
        return {}
    made = {name for machine in scenario.machines.values() for name in machine.makes}
    stated = {}
    for name in sorted(made | scenario.suppliers.keys()):
        least = scenario.spec.rolling.change_cost if name in made else 0.0
        prices = relative_change_cost(scenario, name)._asdict()
        stated[name] = {case: rounded(max(price, least)) for case, price in prices.items()}
    return stated


def with_last_plan(scenario: Scenario, state: State, problem: Problem) -> Problem:
    """With what the last plan made and bought in the periods that both cover."""
    if not state.issued:
        return problem
    now = state.plant.period
    shared = min(problem.periods, state.issued.through + 1 - now)
    last = planned(state.issued.plan)

    def remembered(name: str, item: StockPoint) -> StockPoint:
        arrivals = min(shared + item.supplier.lead_time, problem.periods) if item.supplier else 0
        made = tuple(last.quantity.get((name, now + index), 0.0) for index in range(shared))
        bought = tuple(last.purchases.get((name, now + index), 0.0) for index in range(arrivals))
        return replace(item, previous=made, previous_purchases=bought)

    return replace(problem, stock_points={name: remembered(name, item) for name, item in problem.stock_points.items()})


def with_change_costs(scenario: Scenario, state: State, problem: Problem) -> Problem:
    """The problem must know the last plan, and how its items may stray."""
    if not state.issued or scenario.spec.planner.engine in HEURISTICS:
        return problem
    news = items_with_news(state.issued, state.plant, problem)

    def priced(name: str, item: StockPoint) -> StockPoint:
        prices = relative_change_cost(scenario, name)
        relative = prices.with_news if name in news else prices.without_news
        made = max(relative, scenario.spec.rolling.change_cost) if problem.makers[name] and item.previous else 0.0
        return replace(item, change_cost=made, purchase_change_cost=relative if item.supplier else 0.0)

    return replace(problem, stock_points={name: priced(name, item) for name, item in problem.stock_points.items()})
