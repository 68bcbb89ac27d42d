"""The life of a lot: how it grows, when its output can serve demand, and when it is finished."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Availability, Lot, Machine, Problem, Recipe, tolerance


def after_run(lot: Lot, run: Operation, recipe: Recipe, availability: Availability) -> Lot:
    """The lot once this run is done. One that is released whole is closed by its last planned run."""
    quantity, unreleased = lot.quantity + run.quantity, lot.waiting + run.quantity
    closes = availability == "lot" and run.completes
    if availability == "batch":
        waiting = min(unreleased, recipe.unreleased(quantity))
    else:
        waiting = unreleased if availability == "lot" and not closes else 0.0
    return Lot(run.lot, "closed" if closes else "under_way", quantity, lot.hours + run.hours, waiting, run.period)


def is_finished(problem: Problem, item: str, keeps_setup_to_the_end: bool) -> bool:
    """Whether a lot must be of a legal size. One that the next plan can go on with is bound by `max_lot` alone."""
    return not keeps_setup_to_the_end or problem.rule.resets or problem.items[item].availability == "lot"


def is_stranded(problem: Problem, machine: Machine) -> bool:
    """Whether the lot under way must end with its period, and has too few hours left to reach a legal size."""
    lot = machine.lot
    if not (problem.rule.resets and machine.setup and lot.stage == "under_way" and lot.quantity):
        return False
    recipe, index = machine.makes[machine.setup], lot.last_period - 1
    hours = max(0.0, problem.starts[index] + machine.most_hours[index] - machine.free_from)
    most = min(lot.quantity + hours * recipe.rate, recipe.max_lot)
    most -= recipe.unfinished_batch(most) if recipe.batch_size else 0.0
    return recipe.fault(max(most, lot.quantity), lot.hours + hours) is not None


def in_finished_units(operations: Sequence[Operation], whole_items: Container[str]) -> list[Operation]:
    """Return the operations with each run of these items credited with the units that it finishes.

    A unit may be begun in one run and finished in the next. Every lot ends on a whole unit, so the count starts there.
    """
    still_to_run = defaultdict[tuple[str, int, str], float](float)
    counted = []
    for op in reversed(operations):
        if op.kind == "run" and op.item in whole_items:
            lot = op.machine, op.lot, op.item
            after = still_to_run[lot]
            still_to_run[lot] = before = after + op.quantity
            op = op._replace(quantity=_rounded_up(before) - _rounded_up(after))
        counted.append(op)
    return counted[::-1]


def without_half_made_units(problem: Problem) -> Problem:
    """Return the problem with only finished units in its lots and stocks, to go with `in_finished_units`."""
    items, machines = dict(problem.items), dict(problem.machines)
    for name, machine in problem.machines.items():
        lot = machine.lot
        if machine.setup and (half_made := machine.makes[machine.setup].unfinished_unit(lot.quantity)):
            waiting = min(half_made, lot.waiting)
            lot = replace(lot, quantity=lot.quantity - half_made, waiting=lot.waiting - waiting)
            machines[name] = replace(machine, lot=lot)
            items[machine.setup] = replace(items[machine.setup], waiting=items[machine.setup].waiting - waiting)
    return replace(problem, items=items, machines=machines)


def _rounded_up(quantity: float) -> float:
    return float(math.ceil(quantity - 100 * tolerance(quantity)))


def share_out(quantity: float, leasts: Sequence[float], most: float) -> list[float]:
    """Lots that add up to a quantity: each gets its least, and the first ones the rest. Whole batches stay whole."""
    sizes, rest = [], quantity - sum(leasts)
    for least in leasts:
        sizes.append(least + max(0.0, min(rest, most - least)))
        rest -= sizes[-1] - least
    return sizes
