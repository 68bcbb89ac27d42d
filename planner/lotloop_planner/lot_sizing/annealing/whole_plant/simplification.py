"""Rules that slow the search on a whole plant, and hardly bear on which setups are best.

Each function gives a problem without one kind of them. `steps.py` brings a plan for that back to the rules.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import fmean

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supply import by_process, supplies

MANY_UNITS = 50  # in a period, from which one more or less decides nothing
MANY_BATCHES = 2  # in a usual lot, from which they are rounded once the setups are known
HIGHEST_LOAD = 0.85  # of a machine, with one more batch in each period, up to which a batch need not span periods
LONG_LIFE = 2  # cycles of lots, beyond which a good plan lets nothing expire


class Simplification:
    """What can be left out of one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.supplies = supplies(
            problem, {name: fmean(item.demand.quantities) for name, item in problem.stock_points.items()}
        )
        self.process_supplies = by_process(problem, self.supplies)
        items = list(problem.stock_points.values())
        self.separate_purchases = {item.name for item in items if self._is_bought_separately(item)}
        self.long_lives = {item.name for item in items if self._has_long_life(item)}
        items = [item for item in items if problem.is_made_one_way(item.name)]
        self.many_units = {item.name for item in items if self._has_many_units(item)}
        self.aligned_batches = {item.name for item in items if self._can_align_batches(item)}
        self.many_batches = {item.name for item in items if self._has_many_batches(item)} - self.aligned_batches

    def __bool__(self) -> bool:
        return any((self.separate_purchases, self.long_lives, self.many_units, self.aligned_batches, self.many_batches))

    def problems(self, long_lives: Collection[str]) -> list[Problem]:
        """The simplest first. The next has whole batches again, and the last has whole units too."""
        problem = _with_items(self.problem, self.separate_purchases, _without_terms)
        problem = _with_items(problem, long_lives, lambda item: replace(item, shelf_life=None, ages=()))
        problem = _with_items(problem, self.many_units, _with_whole_needs)
        problem = _with_items(problem, self.aligned_batches, _released_at_once)
        found = [_with_recipes(problem, self.aligned_batches, _with_batches_in_one_period)]
        for names in filter(None, (self.many_units, self.many_batches)):
            found.append(_with_recipes(_with_items(found[-1], names, _released_at_once), names, _in_any_quantity))
        return found[::-1]

    def _is_bought_separately(self, item: StockPoint) -> bool:
        """More of it than is needed can only cost money, so it can be ordered once the machines are planned."""
        has_terms = any(supplier.has_terms for supplier in item.suppliers)
        is_only_bought = has_terms and not self.problem.sources[item.name] and len(self.problem.linked[item.name]) == 1
        return is_only_bought and not item.shelf_life and not self.problem.limits_stock_of(item)

    def _has_long_life(self, item: StockPoint) -> bool:
        supply = self.supplies.get(item.name)
        if not item.shelf_life or not supply or item.spoiled or item.waiting or self.problem.is_drawn_on(item.name):
            return False
        return item.shelf_life > LONG_LIFE * supply.cycle

    def _has_many_units(self, item: StockPoint) -> bool:
        recipes = [machine.makes[item.name] for machine in self.problem.makers[item.name]]
        is_in_units = bool(recipes) and all(mode.whole_units and mode.batch_size == 1 for mode in recipes)
        return is_in_units and item.availability != "lot" and self.supplies[item.name].rate >= MANY_UNITS

    def _has_many_batches(self, item: StockPoint) -> bool:
        sizes = [machine.makes[item.name].batch_size for machine in self.problem.makers[item.name]]
        if not sizes or item.availability == "lot" or item.spoiled or self._has_many_units(item):
            return False
        supply = self.supplies[item.name]
        return min(sizes) > 0 and MANY_BATCHES * max(sizes) <= supply.rate * supply.cycle

    def _can_align_batches(self, item: StockPoint) -> bool:
        """Each period can end between two of them, at no cost but a few idle hours that its machines can spare."""
        makers = self.problem.makers[item.name]
        if not makers or item.availability == "lot" or item.waiting or item.spoiled or self._has_many_units(item):
            return False
        if self.problem.rule.is_small_bucket or item.name in self._fed_by_a_bottleneck:
            return False
        return all(self._can_spare(machine, item) for machine in makers)

    @cached_property
    def _fed_by_a_bottleneck(self) -> set[str]:
        """Whole batches of these in each period would dictate how that machine's scarce hours are spent."""
        bottlenecks = [machine for machine in self.problem.machines.values() if self._spare_hours(machine) < 0]
        processes = (self.problem.processes[name] for machine in bottlenecks for name in machine.makes)
        scarce = {name for process in processes for name in process.outputs}
        fed: set[str] = set()
        for name in self.problem.components_first:
            if any(part in scarce or part in fed for part in self.problem.materials.usage[name]):
                fed.add(name)
        return fed

    def _can_spare(self, machine: Machine, item: StockPoint) -> bool:
        mode = machine.makes[item.name]
        if not mode.batch_size or mode.min_rate < mode.rate or machine.idle != "keep_setup":
            return False
        so_far = machine.lot.quantity if machine.setup == item.name else 0.0
        if abs(math.remainder(so_far, mode.batch_size)) > tolerance(so_far):
            return False
        return mode.batch_size / mode.rate * max(self.problem.split, default=1) <= self._spare_hours(machine)

    def _spare_hours(self, machine: Machine) -> float:
        return HIGHEST_LOAD * fmean(machine.capacity) - sum(self._hours_for(machine, name) for name in machine.makes)

    def _hours_for(self, machine: Machine, name: str) -> float:
        """In a period, with setups, if its makers share it by their rates."""
        supply = self.process_supplies[name]
        rates = sum(maker.makes[name].rate for maker in self.problem.makers[name])
        return supply.rate / rates + machine.changeovers.mean_to(name).hours / supply.cycle


def _with_items(problem: Problem, names: Collection[str], change: Callable[[StockPoint], StockPoint]) -> Problem:
    return replace(
        problem,
        stock_points={name: change(item) if name in names else item for name, item in problem.stock_points.items()},
    )


def _with_recipes(problem: Problem, names: Collection[str], change: Callable[[Mode], Mode]) -> Problem:
    machines = {}
    for machine in problem.machines.values():
        makes = {name: change(mode) if name in names else mode for name, mode in machine.makes.items()}
        machines[machine.name] = replace(machine, makes=makes)
    return replace(problem, machines=machines)


def _without_terms(item: StockPoint) -> StockPoint:
    """Return the item with suppliers that take any order, at the lowest of their prices."""
    suppliers = (
        replace(terms, price=terms.price_of(terms.capacity), min_order=0.0, multiple=0.0, order_cost=0.0, breaks=())
        for terms in item.suppliers
    )
    return replace(item, suppliers=tuple(suppliers))


def _with_whole_needs(item: StockPoint) -> StockPoint:
    """Return the item with its demand rounded up to what whole units must cover, which leaves less to round later."""
    if item.expected:
        return item
    at_hand = item.stock - item.demand.backlog
    so_far = (math.ceil(asked - at_hand - tolerance(asked)) + at_hand for asked in accumulate(item.demand.quantities))
    return item.with_demand(tuple(max(0.0, after - before) for before, after in pairwise([0.0, *so_far])))


def _released_at_once(item: StockPoint) -> StockPoint:
    return replace(item, availability="immediate")


def _with_batches_in_one_period(mode: Mode) -> Mode:
    return replace(mode, batches_span_periods=False)


def _in_any_quantity(mode: Mode) -> Mode:
    """Its limits stay whole, so that rounding keeps them."""
    least, most = replace(mode, min_run_hours=0.0).lot_range if mode.min_rate < mode.rate else mode.lot_range
    return replace(mode, batch_size=0.0, whole_units=False, min_lot=least, max_lot=most)
