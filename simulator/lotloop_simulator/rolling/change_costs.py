"""The price of changing the last plan. It is the same for every optimiser.

Where there is no news of an item, a better plan for it is the search's luck, or a trade with the horizon's end that the
plant never collects. So change is dear. Where there is news, the plan must be free to answer it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lotloop_planner.model.plan import HEURISTICS
from lotloop_planner.model.problem import Problem
from lotloop_simulator.demand.forecast import is_replayed
from lotloop_simulator.rolling.measures import brought_in, rounded
from lotloop_simulator.rolling.news import items_with_news
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import at

WITH_NEWS = 0.3  # the share of the price that is left for an item with news
TIE = 2e-4  # a share that is just enough to tell equally cheap plans apart
LATENESS = 0.5  # of a made-to-order part's backlog cost, which then takes the place of its holding cost
SMALL = 40  # items times periods, up to which an optimiser finds the best answer to news, and luck has no part in it


class ChangeCost(NamedTuple):
    """The price of a unit more or less of one item."""

    without_news: float
    with_news: float


def relative_change_cost(scenario: Scenario, name: str) -> ChangeCost:
    """Return what `rolling.relative_change_cost` comes to for the item."""
    spec = scenario.spec
    item = spec.items[name]
    base_price = max(_holding_costs(scenario)[name], _price_of_lateness(scenario, name))
    if not base_price:
        other_price = at(item.backlog_cost or 0.0, 1) or item.lost_sale_cost or scenario.unit_values[name] or 1.0
        base_price = TIE * other_price
    price = spec.rolling.relative_change_cost * base_price
    is_small = len(spec.items) * spec.rolling.periods <= SMALL
    share_with_news = TIE if is_small else WITH_NEWS
    return ChangeCost(without_news=price, with_news=price * share_with_news)


def _price_of_lateness(scenario: Scenario, name: str) -> float:
    """Return a share of the backlog cost for a step of a part that is made to order, and nothing for any other.

    Its lots are timed by their due dates. Beside what a small gain in lateness is worth, holding is too cheap to count.
    """
    if name not in scenario.routings.steps:
        return 0.0
    part = scenario.routings.item_of(name)
    item = scenario.spec.items[part]
    is_made_to_order = part in scenario.orders_with_terms and not item.demand and not is_replayed(scenario, part)
    return LATENESS * at(item.backlog_cost or 0.0, 1) if is_made_to_order else 0.0


def _holding_costs(scenario: Scenario) -> dict[str, float]:
    """Return each item's holding cost, where a part counts as no dearer to hold than what is made of it.

    A part's plan follows its parents' plans, so a higher price would pin them down.
    """
    if "holding_costs" not in scenario.worked_out:
        materials = scenario.materials
        costs = {name: at(item.holding_cost, 1) for name, item in scenario.spec.items.items()}
        for name in reversed(materials.components_first):
            in_parents = [costs[parent] / parts[name] for parent, parts in materials.usage.items() if parts.get(name)]
            if ceiling := max(in_parents, default=0.0):
                costs[name] = min(costs[name], ceiling)
        scenario.worked_out["holding_costs"] = costs
    return scenario.worked_out["holding_costs"]


def change_costs(scenario: Scenario) -> dict[str, dict[str, float]]:
    """Return each item's prices of change, as results state them.

    `rolling.change_cost` counts only for what is made. A rule of thumb knows of no price.
    """
    if scenario.spec.planner.engine in HEURISTICS:
        return {}
    made = {name for name, makers in scenario.makers.items() if makers}
    stated = {}
    for name in sorted(made | scenario.suppliers.keys()):
        least = scenario.spec.rolling.change_cost if name in made else 0.0
        prices = relative_change_cost(scenario, name)._asdict()
        stated[name] = {case: rounded(max(price, least)) for case, price in prices.items()}
    return stated


def with_last_plan(scenario: Scenario, state: State, problem: Problem) -> Problem:
    """Return the problem with what the last plan made and bought in the periods that both cover."""
    if not state.issued:
        return problem
    now = state.plant.period
    shared_periods = min(problem.periods, state.issued.through + 1 - now)
    made, ordered = brought_in(state.issued.plan, problem.processes)
    stock_points = {}
    for name, item in problem.stock_points.items():
        lead_time = min((supplier.lead_time for supplier in item.suppliers), default=-shared_periods)
        arrival_periods = min(shared_periods + lead_time, problem.periods)
        stock_points[name] = replace(
            item,
            previous=tuple(made.get((name, now + index), 0.0) for index in range(shared_periods)),
            previous_purchases=tuple(ordered.get((name, now + index), 0.0) for index in range(arrival_periods)),
        )
    return replace(problem, stock_points=stock_points)


def with_change_costs(scenario: Scenario, state: State, problem: Problem) -> Problem:
    """Return the problem with a price on each change. It must know the last plan, and how its items may stray."""
    if not state.issued or scenario.spec.planner.engine in HEURISTICS:
        return problem
    news = items_with_news(state.issued, state.plant, problem)
    stock_points = {}
    for name, item in problem.stock_points.items():
        prices = relative_change_cost(scenario, name)
        price = prices.with_news if name in news else prices.without_news
        has_planned_output = problem.is_made_for_itself(name) and item.previous
        stock_points[name] = replace(
            item,
            change_cost=max(price, scenario.spec.rolling.change_cost) if has_planned_output else 0.0,
            purchase_change_cost=price if item.suppliers else 0.0,
        )
    return replace(problem, stock_points=stock_points)
