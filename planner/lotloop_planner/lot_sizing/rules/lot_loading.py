"""One lot onto one machine, at a size that its rules allow."""

from __future__ import annotations

import math
from dataclasses import replace

from lotloop_planner.lot_sizing.rules.forward_loading import ForwardLoader
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.problem import TICK, Recipe


def rounded_up(recipe: Recipe, quantity: float) -> float:
    quantity = max(quantity, recipe.lot_range[0])
    return math.ceil(quantity / recipe.batch_size - 1e-9) * recipe.batch_size if recipe.batch_size else quantity


def _rounded_down(recipe: Recipe, quantity: float) -> float:
    size = recipe.batch_size
    return math.floor(quantity / size + 1e-9) * size if size and quantity < math.inf else quantity


def finish_lot_under_way(loader: ForwardLoader) -> bool:
    """Run it on to a legal size, and tell whether it got there. Runs that fill whole periods may overshoot them all."""
    lot = loader.machine.lot
    if loader.setup is None or lot.stage != "under_way":
        return True
    item, recipe = loader.setup, loader.machine.makes[loader.setup]
    least = max(recipe.min_lot, lot.quantity + (recipe.min_run_hours - lot.hours) * recipe.rate)
    rules = replace(recipe, min_run_hours=0.0)
    while loader.run(rounded_up(rules, max(least, loader.lot_size)) - loader.lot_size):
        pass
    is_open = loader.is_full and not loader.machine.outages and not loader.machine.overtime
    return not loader.buckets or not rules.fault(loader.lot_size, 0, is_finished(loader.problem, item, is_open))


def load_lot(loader: ForwardLoader, item: str, wanted: float, most: float, ends_by: float) -> float:
    """Towards what is wanted, and no more than `most`, by the hour `ends_by`. Gives 0 if no legal lot fits.

    A lot that may stop anywhere does so at its period's end, since the next period may have other needs.
    """
    recipe, rule = loader.machine.makes[item], loader.problem.rule
    is_whole = loader.problem.items[item].availability == "lot"
    if (
        loader.is_ready_for(item)
        and not is_whole
        and not rule.whole_periods
        and (made := _run_on(loader, wanted, most, ends_by))
    ):
        return made
    goes_on = loader.is_ready_for(item) and not is_whole and rule.whole_periods and not recipe.has_lot_rules
    if not goes_on and not loader.change_over(
        item, max(recipe.lot_range[0], recipe.batch_size) / recipe.rate + 10 * TICK
    ):
        return 0.0
    quantity = _size(loader, recipe, rounded_up(recipe, wanted), min(most, recipe.lot_range[1]), ends_by)
    if rule.whole_periods and recipe.has_lot_rules and recipe.max_lot < math.inf and not loader.is_full:
        size = recipe.rate * loader.room
        quantity = min(quantity, recipe.max_lot // size * size)
    made = loader.run(quantity)
    is_last = loader.is_full and ends_by == math.inf and not loader.machine.overtime
    return 0.0 if recipe.fault(made, made / recipe.rate, is_finished(loader.problem, item, is_last)) else made


def _run_on(loader: ForwardLoader, wanted: float, most: float, ends_by: float) -> float:
    """The lot that is open grows, where that leaves it legal."""
    assert loader.setup
    recipe, size = loader.machine.makes[loader.setup], loader.lot_size
    quantity = rounded_up(recipe, size + wanted) - size
    quantity = _size(loader, recipe, quantity, min(most, recipe.lot_range[1] - size), ends_by)
    is_legal = not recipe.fault(size + quantity, (size + quantity) / recipe.rate)
    return loader.run(quantity) if is_legal and not loader.is_full else 0.0


def _size(loader: ForwardLoader, recipe: Recipe, wanted: float, most: float, ends_by: float) -> float:
    assert loader.setup
    problem, hours = loader.problem, math.inf
    if ends_by < problem.starts[-1] or recipe.whole_units:
        hours = loader.calendar.worked(min(ends_by, problem.starts[-1])) - loader.clock
    if problem.rule.resets:
        hours = min(hours, loader.edges[loader.bucket + 1] - loader.clock)
    elif not recipe.has_lot_rules and problem.items[loader.setup].availability != "lot" and not loader.is_full:
        hours = min(hours, loader.hours_left(loader.period))
    return max(0.0, min(wanted, _rounded_down(recipe, min(most, hours * recipe.rate))))
