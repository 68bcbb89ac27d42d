"""The cheapest cycle of lots or orders for each item, if its demand were steady."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import repeat
from statistics import fmean
from typing import NamedTuple

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem, Source
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supplier import Supplier

LONGEST_CYCLE = 100  # periods, as where holding is free


class Supply(NamedTuple):
    """The cheapest way to meet an item's steady demand."""

    full_cost: float  # of a unit, with its share of setups and holding, and its components' shares
    unit_cost: float  # without that share; its components are included
    cycle: int  # the periods that a lot lasts
    rate: float  # the demand in a period, and what parents draw
    supplier: Supplier | None = None  # if it is ordered: from whom, and on the terms of which price

    @property
    def is_bought(self) -> bool:
        return self.supplier is not None


def supplies(problem: Problem, rates: Mapping[str, float]) -> dict[str, Supply]:
    """Return the cheapest supply of every stock point that can be filled, at these rates of demand."""
    used = problem.materials.gross_requirements(rates)
    cheapest: dict[str, Supply] = {}
    for name in problem.components_first:
        item, rate = problem.stock_points[name], used[name]
        preferred = problem.materials.ways.get(name)
        lanes = [supplier for supplier in item.suppliers if preferred and preferred.lane == supplier.name != ""]
        tiers = (tier for supplier in (*item.outside_suppliers, *lanes) for tier in supplier.tiers)
        ways = [_ordered_from(problem, item, tier, rate, cheapest) for tier in tiers]
        ways += [_made_by(problem, item, source, rate, cheapest) for source in problem.usual_sources(name)]
        if ways:
            cheapest[name] = min(ways, key=lambda supply: (*supply[:4], supply.is_bought))
    return cheapest


def of_preferred_processes(problem: Problem, cheapest: Mapping[str, Supply]) -> dict[str, Supply]:
    """Return the supply of each process by which any of these is usually made, with its rate in the process's units."""
    usual: dict[str, Supply] = {}
    for name, supply in cheapest.items():
        for _, process, units in problem.usual_sources(name)[:1]:
            if process not in usual or supply.rate / units > usual[process].rate:
                usual[process] = supply._replace(rate=supply.rate / units)
    return usual


def by_process(problem: Problem, cheapest: Mapping[str, Supply]) -> dict[str, Supply]:
    """Return the supply of every process. One that is not preferred has no rate."""
    return dict.fromkeys(problem.processes, Supply(0.0, 0.0, 1, 0.0)) | of_preferred_processes(problem, cheapest)


def _ordered_from(
    problem: Problem, item: StockPoint, supplier: Supplier, rate: float, parts: Mapping[str, Supply]
) -> Supply:
    fixed_cost = order_cost(problem, supplier)
    share, cycle = cheapest_cycle(item, rate, fixed_cost, supplier.rounded_up(0.0)) if rate else (0.0, 1)
    at_origin = parts.get(supplier.origin, Supply(0.0, 0.0, 1, 0.0))
    return Supply(
        at_origin.full_cost + supplier.price + share, at_origin.unit_cost + supplier.price, cycle, rate, supplier
    )


def order_cost(problem: Problem, supplier: Supplier) -> float:
    """Return the fixed cost of an order. That of a lane is shared among the stock points that usually use it."""
    if not supplier.lane or not supplier.lane.order_cost:
        return supplier.order_cost
    users = sum(way.lane == supplier.name for way in problem.materials.ways.values())
    return supplier.lane.order_cost / max(1, users)


def _made_by(problem: Problem, item: StockPoint, source: Source, rate: float, parts: Mapping[str, Supply]) -> Supply:
    """Return a machine's supply. All that a process yields shares its cost evenly, unit for unit."""
    machine, process, _ = source
    mode = machine.makes[process]
    yielded = sum(problem.processes[process].outputs.values())
    draws = [(units, parts[name]) for name, units in problem.draws(machine, process).items() if name in parts]
    unit_cost = (mode.unit_cost + sum(units * part.unit_cost for units, part in draws)) / yielded
    full_cost = (mode.unit_cost + sum(units * part.full_cost for units, part in draws)) / yielded
    if not rate:
        return Supply(unit_cost, unit_cost, 1, rate)
    if any(machine.overtime) and not any(machine.capacity):
        full_cost += machine.overtime_cost / mode.rate / yielded
    share, cycle = _cycle_on(problem, item, source, rate)
    return Supply(full_cost + share, unit_cost, cycle, rate)


def _cycle_on(problem: Problem, item: StockPoint, source: Source, rate: float) -> tuple[float, int]:
    machine, process, units = source
    mode = machine.makes[process]
    least, most = mode.lot_range
    if is_set_up_once(problem, process, machine):
        return 0.0, 1
    setup = machine.changeovers.mean_to(process)
    if problem.rule.resets:  # a lot ends with its period
        longest_bucket = max(hours / parts for hours, parts in zip(machine.most_hours, problem.split or repeat(1)))
        if longest_bucket > setup.hours:
            most = min(most, mode.rate * (longest_bucket - setup.hours))
    share_of_setup = units / sum(problem.processes[process].outputs.values())
    return cheapest_cycle(item, rate, share_of_setup * setup.cost, units * least, units * most)


def is_set_up_once(problem: Problem, process: str, machine: Machine) -> bool:
    """Return whether the machine can run the process for ever after one setup."""
    stays_set_up = len(machine.makes) == 1 and machine.idle != "lose_setup" and not problem.rule.resets
    return (
        stays_set_up and machine.makes[process].max_lot == math.inf and problem.product(process).availability != "lot"
    )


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
