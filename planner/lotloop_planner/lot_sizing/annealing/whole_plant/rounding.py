"""Whole units without an LP, where a unit more or less has next to no price."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence

from lotloop_planner.judge.check import machine_faults
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.stock_point import StockPoint


def rounded_down(problem: Problem, plan: Draft, names: Collection[str]) -> Draft | None:
    """With each run of these items cut to whole units. None if anything counts on the fractions."""
    if not all(_can_do_with_less(problem, problem.stock_points[name]) for name in names):
        return None
    operations: list[Operation] = []
    for name, ops in by_machine(problem, plan.operations or ()).items():
        machine = problem.machines[name]
        whole = list(_in_whole_units(machine, ops, names))
        if machine.firm or machine_faults(problem, machine, whole):
            return None
        operations += whole
    return plan._replace(operations=tuple(operations))


def _can_do_with_less(problem: Problem, item: StockPoint) -> bool:
    """On the forecast, a plan covers its demand exactly, and a fraction less would show as a shortage."""
    has_a_buffer = item.expected is not None and item.demand.may_be_short
    parts = problem.processes[item.name].inputs
    parts_have_room = not any(problem.limits_stock_of(problem.stock_points[part]) for part in parts)
    return has_a_buffer and parts_have_room and item.target_stock is None and not problem.is_drawn_on(item.name)


def _in_whole_units(machine: Machine, ops: Sequence[Operation], names: Collection[str]) -> Iterator[Operation]:
    sizes = {machine.lot.number: machine.lot.quantity}  # of each lot so far
    for op in ops:
        if op.kind != "run" or op.item not in names:
            yield op
            continue
        before = sizes.get(op.lot, 0.0)
        quantity = math.floor(before + op.quantity + tolerance(op.quantity)) - before
        if quantity > tolerance(before):
            sizes[op.lot] = before + quantity
            yield op._replace(quantity=quantity, end=op.start + op.hours * min(1.0, quantity / op.quantity))
