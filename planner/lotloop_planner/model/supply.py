"""The cheapest cycle of lots or orders for each item, if its demand were steady."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import repeat
from statistics import fmean
from typing import NamedTuple

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint

LONGEST_CYCLE = 100  # periods, as where holding is free


class Supply(NamedTuple):
    """The cheapest way to meet an item's steady demand."""

    full_cost: float  # of a unit, with its share of setups and holding, and its components' shares
    unit_cost: float  # without that share; its components are included
    cycle: int  # the periods that a lot lasts
    rate: float  # the demand in a period, and what parents draw
    is_bought: bool = False


def supplies(problem: Problem, rates: Mapping[str, float]) -> dict[str, Supply]:
    """Return the cheapest supply of every item that is made or bought, at these rates of demand."""
    makers = problem.makers
    used = problem.materials.gross_requirements(rates)
    cheapest: dict[str, Supply] = {}
    for name in problem.components_first:
        item, rate = problem.stock_points[name], used[name]
        ways = []
        if supplier := item.supplier:
            least = supplier.rounded_up(0.0)
            share, cycle = cheapest_cycle(item, rate, supplier.order_cost, least) if rate else (0.0, 1)
            ways.append(Supply(supplier.price + share, supplier.price, cycle, rate, True))
        ways += [_made_on(problem, item, machine, rate, cheapest) for machine in makers[name]]
        if ways:
            cheapest[name] = min(ways)
    return cheapest


def _made_on(problem: Problem, item: StockPoint, machine: Machine, rate: float, parts: Mapping[str, Supply]) -> Supply:
    mode = machine.makes[item.name]
    draws = [(units, parts[name]) for name, units in problem.draws(machine, item.name).items() if name in parts]
    unit_cost = mode.unit_cost + sum(units * part.unit_cost for units, part in draws)
    full_cost = mode.unit_cost + sum(units * part.full_cost for units, part in draws)
    if not rate:
        return Supply(unit_cost, unit_cost, 1, rate)
    if any(machine.overtime) and not any(machine.capacity):
        full_cost += machine.overtime_cost / mode.rate
    share, cycle = _cycle_on(problem, item, machine, rate)
    return Supply(full_cost + share, unit_cost, cycle, rate)


def _cycle_on(problem: Problem, item: StockPoint, machine: Machine, rate: float) -> tuple[float, int]:
    mode = machine.makes[item.name]
    least, most = mode.lot_range
    if is_set_up_once(problem, item, machine):
        return 0.0, 1
    setup = machine.changeovers.mean_to(item.name)
    if problem.rule.resets:  # a lot ends with its period
        longest_bucket = max(hours / parts for hours, parts in zip(machine.most_hours, problem.split or repeat(1)))
        if longest_bucket > setup.hours:
            most = min(most, mode.rate * (longest_bucket - setup.hours))
    return cheapest_cycle(item, rate, setup.cost, least, most)


def is_set_up_once(problem: Problem, item: StockPoint, machine: Machine) -> bool:
    """Return whether the machine can make the item for ever after one setup."""
    stays_set_up = len(machine.makes) == 1 and machine.idle != "lose_setup" and not problem.rule.resets
    return stays_set_up and machine.makes[item.name].max_lot == math.inf and item.availability != "lot"


def cheapest_cycle(
    item: StockPoint, rate: float, fixed: float, least: float, most: float = math.inf
) -> tuple[float, int]:
    """Return a unit's share of holding and of a lot's or an order's `fixed` cost, and the periods that one lasts."""
    setup = fixed / rate  # for each unit of one period's demand
    holding = fmean(item.holding_cost)
    life = min(item.shelf_life or math.inf, LONGEST_CYCLE)
    shortest, longest = (min(max(1.0, lot / rate), life) for lot in (least, most))
    economic_cycle = longest if setup else 0.0
    if holding:
        economic_cycle = math.sqrt(2 * setup / holding)  # the economic order quantity, in periods of demand
    best = min(max(economic_cycle, shortest), longest)

    def share(cycle: int) -> float:
        covered = min(cycle, most / rate or cycle)  # a lot may be too small for a whole period
        return setup / covered + holding * (cycle - 1) / 2

    return min((share(cycle), cycle) for cycle in (math.floor(best), math.ceil(best)))
