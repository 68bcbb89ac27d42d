"""The life of a lot: how it grows, when its output can serve demand, and when it is finished."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from lotloop_planner.model.batches import progress
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.rounding import solver_noise
from lotloop_planner.model.stock_point import Availability


def after_run(lot: Lot, run: Operation, mode: Mode, availability: Availability) -> Lot:
    """Return the lot once this run is done. One that is released whole is closed by its last planned run."""
    quantity = lot.quantity + run.quantity
    begun, finished = progress(lot, run, mode)
    unreleased = lot.waiting + finished
    closes = availability == "lot" and run.completes
    if availability == "batch" and not mode.batch_hours:
        waiting = min(unreleased, mode.unreleased(quantity))
    elif availability == "lot" and not closes:
        waiting = unreleased
    else:
        waiting = 0.0
    after = Lot(run.lot, "closed" if closes else "under_way", quantity, lot.hours + run.hours, waiting, run.period)
    if mode.batch_hours and not finished and (size := lot.batch or begun):
        return replace(after, batch=size, batch_hours=lot.batch_hours + run.hours)
    return after


def change_in_batches(machine: Machine, work: Sequence[Operation]) -> Iterator[tuple[str, float]]:
    """Yield each run of a batch of a fixed time as its process, and by how much it fills or empties the machine."""
    lot = machine.lot
    for run in (op for op in work if op.kind == "run" and machine.makes[op.item].batch_hours):
        mode = machine.makes[run.item]
        lot = lot if run.lot == lot.number else Lot(run.lot)
        begun, finished = progress(lot, run, mode)
        yield run.item, begun - finished
        lot = after_run(lot, run, mode, "immediate")


def is_finished(problem: Problem, item: str, keeps_setup_to_the_end: bool) -> bool:
    """Return whether a lot must be of a legal size. One that the next plan can go on with has only a `max_lot`."""
    return not keeps_setup_to_the_end or problem.rule.resets or problem.product(item).availability == "lot"


def is_stranded(problem: Problem, machine: Machine) -> bool:
    """Return whether the lot under way must end with its period, and has too few hours left to reach a legal size."""
    lot = machine.lot
    if not (problem.rule.resets and machine.setup and lot.stage == "under_way" and lot.quantity):
        return False
    mode, index = machine.makes[machine.setup], lot.last_period - 1
    hours = max(0.0, problem.starts[index] + machine.most_hours[index] - machine.free_from)
    most = min(lot.quantity + hours * mode.rate, mode.max_lot)
    if mode.batch_size:
        most -= mode.unfinished_batch(most)
    return mode.fault(max(most, lot.quantity), lot.hours + hours) is not None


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
    items, machines = dict(problem.stock_points), dict(problem.machines)
    for name, machine in problem.machines.items():
        lot = machine.lot
        if (
            machine.setup
            and not lot.batch
            and (half_made := machine.makes[machine.setup].unfinished_unit(lot.quantity))
        ):
            waiting = min(half_made, lot.waiting)
            lot = replace(lot, quantity=lot.quantity - half_made, waiting=lot.waiting - waiting)
            machines[name] = replace(machine, lot=lot)
            for output, units in problem.processes[machine.setup].outputs.items():
                items[output] = replace(items[output], waiting=items[output].waiting - units * waiting)
    is_as_it_was = all(machine is problem.machines[name] for name, machine in machines.items())
    return problem if is_as_it_was else replace(problem, stock_points=items, machines=machines)


def _rounded_up(quantity: float) -> float:
    return float(math.ceil(quantity - solver_noise(quantity)))


def share_out(quantity: float, least_sizes: Sequence[float], most: float) -> list[float]:
    """Return lots that add up to a quantity.

    Each gets its least, and the first ones the rest. Whole batches stay whole.
    """
    sizes, left_over = [], quantity - sum(least_sizes)
    for least in least_sizes:
        sizes.append(least + max(0.0, min(left_over, most - least)))
        left_over -= sizes[-1] - least
    return sizes
