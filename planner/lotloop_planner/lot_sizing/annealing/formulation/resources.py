"""The crews' and tools' part of the LP: a row for each one's hours in each period."""

from __future__ import annotations

import numpy as np

from lotloop_planner.lot_sizing.annealing.formulation.flow import Flow
from lotloop_planner.lot_sizing.annealing.formulation.machines import MachineModel
from lotloop_planner.lot_sizing.annealing.formulation.programme import FAULT, Programme
from lotloop_planner.lot_sizing.annealing.plant import NONE
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.resources import all_needs, crew


def add_resources(programme: Programme, problem: Problem, models: list[MachineModel]) -> None:
    """A tool counts for its runs only. Its setups are left to the timing."""
    if not problem.resource_hours or not models:
        return
    needing = [model for model in models if model.machine.resources & problem.resource_hours.keys()]
    setup_hours = [_setup_hours(programme, problem, model) for model in needing]
    for name, hours in problem.resource_hours.items():
        used = Flow.opening(problem.periods)
        for model, setups in zip(needing, setup_hours):
            used += setups.times(dict(crew(model.machine, "setup")).get(name, 0.0))
            for item in model.codes:
                if units := dict(all_needs(model.machine, "run", item)).get(name):
                    used += _run_hours(problem, model, item).times(units)
        programme.define(programme.rows(problem.periods, max(hours) or 1.0, [hours], [0.0, FAULT]), used)


def _run_hours(problem: Problem, model: MachineModel, item: str) -> Flow:
    hours = Flow.opening(problem.periods)
    for mode in ("run", "slow"):
        columns = model.cells[mode][:, model.codes[item]]
        if len(columns) and columns[0] != NONE:
            hours.add(model.periods - 1, columns, 1 / model.machine.makes[item].rate)
    return hours


def _setup_hours(programme: Programme, problem: Problem, model: MachineModel) -> Flow:
    """Return what is left of the machine's hours once it has run and stood idle, or none where a pause is not free.

    Nor is it free within a setup that spans periods.
    """
    machine, spans = model.machine, model.spans
    hours = Flow.opening(problem.periods)
    pauses_freely = machine.idle == "keep_setup" and not model.due and not problem.overlap_setups
    if not pauses_freely or not model.changeovers["hours"].any() or not len(spans):
        return hours
    if not any(name in problem.resource_hours for name, _ in crew(machine, "setup")):
        return hours
    idle = programme.columns(model.periods, NONE, model.row["hours"] / len(spans), spans["hours"] + spans["overtime"])
    programme.add(spans["load"], idle)
    hours.constants += np.bincount(model.periods - 1, spans["hours"], problem.periods)
    hours.add(model.periods - 1, idle, -1.0)
    stretched = np.flatnonzero(spans["stretch"] != NONE)
    hours.add(model.periods[stretched] - 1, spans["stretch"][stretched])
    for item in model.codes:
        hours -= _run_hours(problem, model, item)
    return hours
