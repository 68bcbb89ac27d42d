"""From the rows of `today.work_orders` to work for the machines, and to the goods that lie between two steps."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lotloop.files.today import Today
from lotloop.reports import sentences
from lotloop_planner.model.ramps import Ramp
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling.work_orders import WorkOrder
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.today import WorkOrderRow
from lotloop_simulator.scenario.work_orders import machines_for, process_of_work_order


class _Progress(NamedTuple):
    """How far a work order has got along its item's routing."""

    processes: list[str]  # all of them, in their order
    place: int | None  # of the one that it is at, if that is known
    is_outside: bool  # it has been through that one, and is at the subcontractor after it


def _progress(scenario: Scenario, row: WorkOrderRow) -> _Progress:
    process = process_of_work_order(scenario, row)
    routing = scenario.routings.processes_of(scenario.routings.item_of(process))
    if not routing or not (row.step or row.machine):
        return _Progress([process], None if routing else 0, is_outside=False)
    is_outside = any(step.step == row.step for step in scenario.routings.steps[process].outside)
    return _Progress(routing, routing.index(process), is_outside)


def work_orders(today: Today, plant: Plant, planned_on: Mapping[str, str]) -> tuple[WorkOrder, ...]:
    """Return what is left to make of each row, at the step that it has reached and at its last one.

    A row that names no machine goes to the one that the last plan has it `planned_on`, or else to the least loaded.
    """
    scenario = today.scenario
    loads = defaultdict[str, float](float)
    orders = []
    for row in sorted(today.work_orders, key=lambda row: (not row.machine, _due_period(today, row))):
        name = row.id or f"the work order for {sentences.number(row.quantity)} {row.item}"
        for process, done, machines in _steps_left(scenario, row):
            makes = {machine: scenario.machines[machine].makes[process] for machine in machines}
            units = 1.0 if row.item in scenario.written.processes else scenario.yield_of(process)
            quantity = (row.quantity - done) / units
            is_set_up = [machine for machine in machines if done and plant.stations[machine].setup == process]
            preferred = is_set_up or [machine for machine in machines if machine == planned_on.get(process)]
            machine = min(preferred or machines, key=lambda other: loads[other] + quantity / makes[other].rate)
            loads[machine] += quantity / makes[machine].rate
            if quantity > 0:
                orders.append(WorkOrder(_due_period(today, row), machine, process, quantity, name, done / units))
    return tuple(sorted(orders))


def _steps_left(scenario: Scenario, row: WorkOrderRow) -> Iterator[tuple[str, float, list[str]]]:
    """Yield the processes that a work order fixes, each with the units that are done and the machines that may do it.

    The steps in between follow from what the last one draws.
    """
    processes, place, is_outside = _progress(scenario, row)
    if not is_outside:
        process = processes[place or 0]
        yield process, row.done, machines_for(scenario, process, row.machine)
    if place is not None and place < len(processes) - 1:
        yield processes[-1], 0.0, machines_for(scenario, processes[-1], None)


def _due_period(today: Today, row: WorkOrderRow) -> int:
    """Return the period by which a row is to be made. With no date, that is the horizon's last."""
    scenario = today.scenario
    if not row.date and not row.period:
        return today.period - 1 + scenario.spec.rolling.periods
    return today.period - 1 if scenario.is_past(row, today.period) else scenario.period_of(row)


def work_in_progress(today: Today) -> dict[str, float]:
    """Return what lies after each step, for the items whose work orders say at which step they are."""
    stocks: dict[str, float] = {}
    for row in today.work_orders:
        processes, place, is_outside = _progress(today.scenario, row)
        if place is None:
            continue
        for name in processes[:-1]:
            stocks.setdefault(name, 0.0)
        if place < len(processes) - 1:
            stocks[processes[place]] += row.done - (0.0 if is_outside else _gone_outside(today.scenario, row))
        if place and not is_outside:
            stocks[processes[place - 1]] += max(0.0, row.quantity - row.done)
    return stocks


def at_subcontractors(today: Today) -> dict[str, list[Ramp]]:
    """Return when the goods that are outside come back, by stock point. They are taken to have left today."""
    scenario = today.scenario
    now = scenario.first_hour(today.period)
    returns = defaultdict[str, list[Ramp]](list)
    for row in today.work_orders:
        processes, place, _ = _progress(scenario, row)
        if place is not None and (quantity := _gone_outside(scenario, row)):
            name = processes[place]
            returns[name] += scenario.after_the_wait(name, Ramp(now, now, quantity), None)
    return returns


def _gone_outside(scenario: Scenario, row: WorkOrderRow) -> float:
    """Return what is at a subcontractor: the rest of that step, or what is done of the step before."""
    processes, place, is_outside = _progress(scenario, row)
    if is_outside:
        return max(0.0, row.quantity - row.done)
    step = scenario.routings.steps.get(processes[place or 0])
    return row.done if place is not None and step and step.outside else 0.0
