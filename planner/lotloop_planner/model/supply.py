"""The cheapest cycle of lots or orders for each item, if its demand were steady."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import repeat
from statistics import fmean
from typing import NamedTuple

from lotloop_planner.model.problem import Item, Machine, Problem

LONGEST_CYCLE = 100  # periods, as where holding is free


class Supply(NamedTuple):
    """The cheapest way to meet an item's steady demand."""

    full_cost: float  # of a unit, with its share of setups and holding, and its components' shares
    unit_cost: float  # without that share; its components are included
    cycle: int  # the periods that a lot lasts
    rate: float  # the demand in a period, and what parents draw
    is_bought: bool = False


def supplies(problem: Problem, rates: Mapping[str, float]) -> dict[str, Supply]:
    """For every item that is made or bought."""
    makers = problem.makers
    used = problem.materials.gross_requirements(rates)
    found: dict[str, Supply] = {}
    for name in problem.components_first:
        item, rate = problem.items[name], used[name]
        ways = []
        if supplier := item.supplier:
            least = supplier.rounded_up(0.0)
            share, cycle = cheapest_cycle(item, rate, supplier.order_cost, least) if rate else (0.0, 1)
            ways.append(Supply(supplier.price + share, supplier.price, cycle, rate, True))
        ways += [_made_on(problem, item, machine, rate, found) for machine in makers[name]]
        if ways:
            found[name] = min(ways)
    return found


def _made_on(problem: Problem, item: Item, machine: Machine, rate: float, parts: Mapping[str, Supply]) -> Supply:
    recipe = machine.makes[item.name]
    draws = [(units, parts[name]) for name, units in problem.draws(machine, item.name).items() if name in parts]
    unit_cost = recipe.unit_cost + sum(units * part.unit_cost for units, part in draws)
    full_cost = recipe.unit_cost + sum(units * part.full_cost for units, part in draws)
    if not rate:
        return Supply(unit_cost, unit_cost, 1, rate)
    if any(machine.overtime) and not any(machine.capacity):
        full_cost += machine.overtime_cost / recipe.rate
    share, cycle = _cycle_on(problem, item, machine, rate)
    return Supply(full_cost + share, unit_cost, cycle, rate)


def _cycle_on(problem: Problem, item: Item, machine: Machine, rate: float) -> tuple[float, int]:
    recipe = machine.makes[item.name]
    least, most = recipe.lot_range
    if is_set_up_once(problem, item, machine):
        return 0.0, 1
    setup = machine.changeovers.mean_to(item.name)
    if problem.rule.resets:  # a lot ends with its period
        hours = max(hours / parts for hours, parts in zip(machine.most_hours, problem.split or repeat(1)))
        most = min(most, recipe.rate * (hours - setup.hours)) if hours > setup.hours else most
    return cheapest_cycle(item, rate, setup.cost, least, most)


def is_set_up_once(problem: Problem, item: Item, machine: Machine) -> bool:
    stays_set_up = len(machine.makes) == 1 and machine.idle != "lose_setup" and not problem.rule.resets
    return stays_set_up and machine.makes[item.name].max_lot == math.inf and item.availability != "lot"


def cheapest_cycle(item: Item, rate: float, fixed: float, least: float, most: float = math.inf) -> tuple[float, int]:
    """A unit's share of holding and of the `fixed` cost of a lot or an order, and the periods that one lasts."""
    setup, holding, life = fixed / rate, fmean(item.holding_cost), min(item.shelf_life or math.inf, LONGEST_CYCLE)
    shortest, longest = (min(max(1.0, lot / rate), life) for lot in (least, most))
    best = min(max(math.sqrt(2 * setup / holding) if holding else longest * bool(setup), shortest), longest)
    return min(
        (setup / min(cycle, most / rate or cycle) + holding * (cycle - 1) / 2, cycle)
        for cycle in (math.floor(best), math.ceil(best))
    )
