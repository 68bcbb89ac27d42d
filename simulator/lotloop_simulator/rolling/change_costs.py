"""The price of changing the last plan. It is the same for every optimiser."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.model.plan import RULES
from lotloop_planner.model.problem import Item, Problem
from lotloop_simulator.rolling.measures import planned, rounded
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import ItemSpec, at

TIE = 1e-4  # a share of a price that is just enough to tell equally cheap plans apart


def change_costs(scenario: Scenario) -> dict[str, dict[str, float]]:
    """By item, the price of a unit more or less that is `made`, and `bought`. A rule of thumb knows of none."""
    if scenario.spec.planner.engine in RULES:
        return {"made": {}, "bought": {}}
    made = {name for machine in scenario.machines.values() for name in machine.makes}
    given = scenario.spec.rolling.change_cost
    return {
        "made": {name: rounded(max(given, least_change_cost(scenario, name))) for name in sorted(made)},
        "bought": {name: rounded(least_change_cost(scenario, name)) for name in sorted(scenario.suppliers)},
    }


def least_change_cost(scenario: Scenario, name: str) -> float:
    """For a unit of the item, from `rolling.relative_change_cost`."""
    item = scenario.spec.items[name]
    share = scenario.spec.rolling.relative_change_cost
    holding = at(item.holding_cost, 1)
    if not holding:
        return share * TIE * _other_price(scenario, name, item)
    return share * holding * (1.0 if _comes_in_lots(scenario, name) else TIE)


def _other_price(scenario: Scenario, name: str, item: ItemSpec) -> float:
    return at(item.backlog_cost or 0.0, 1) or item.lost_sale_cost or scenario.unit_values[name] or 1.0


def _comes_in_lots(scenario: Scenario, name: str) -> bool:
    """Where an order is only a quantity, an optimiser finds the best one exactly, and luck has no part in it."""
    if name in scenario.suppliers and scenario.suppliers[name].has_terms:
        return True
    for machine in (machine for machine in scenario.machines.values() if name in machine.makes):
        recipe = machine.makes[name]
        if (
            len(machine.makes) > 1
            or recipe.lot_range[0]
            or recipe.batch_size > 1
            or any(machine.changeovers.mean_to(name))
        ):
            return True
    return scenario.period_rule.whole_periods


def with_last_plan(scenario: Scenario, state: State, problem: Problem) -> Problem:
    """With what the last plan made and bought in the periods that both cover, and the price of changing that."""
    if not state.issued:
        return problem
    now = state.plant.period
    shared = range(now, min(now + problem.periods - 1, state.issued.through) + 1)
    last = planned(state.issued.plan)

    def compared(name: str, item: Item) -> Item:
        least = least_change_cost(scenario, name)
        price = max(scenario.spec.rolling.change_cost, least)
        made = tuple(last.quantity.get((name, period), 0.0) for period in shared)
        item = replace(item, previous=made)
        if price and problem.makers[name]:
            item = replace(item, change_cost=(price,) * len(shared))
        if least and item.supplier:
            arrivals = range(now, shared.stop + item.supplier.lead_time)[: problem.periods]
            bought = tuple(last.purchases.get((name, period), 0.0) for period in arrivals)
            item = replace(item, previous_purchases=bought, purchase_change_cost=(least,) * len(bought))
        return item

    return replace(problem, items={name: compared(name, item) for name, item in problem.items.items()})
