"""CP-SAT's least weighted tardiness for a job shop, which it reads as JSON. It cannot share a process with HiGHS."""

from __future__ import annotations

import json
import sys
from importlib import import_module
from typing import Any


def least_tardiness(jobs: list[dict[str, Any]], seconds: float, cores: int) -> float:
    """Return the best cost found in the time. Each job has its steps as machines and hours, a due hour and a weight."""
    cp_model = import_module("ortools.sat.python.cp_model")
    model = cp_model.CpModel()
    horizon = sum(hours for job in jobs for _, hours in job["steps"])
    by_machine: dict[str, list[Any]] = {}
    costs = []
    for job in jobs:
        ready = 0
        for machine, hours in job["steps"]:
            start = model.new_int_var(0, horizon, "")
            model.add(start >= ready)
            by_machine.setdefault(machine, []).append(model.new_fixed_size_interval_var(start, hours, ""))
            ready = start + hours
        late = model.new_int_var(0, horizon, "")
        model.add(late >= ready - job["due"])
        costs.append(job["weight"] * late)
    for intervals in by_machine.values():
        model.add_no_overlap(intervals)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = cores
    solver.solve(model)
    return float(solver.objective_value)


if __name__ == "__main__":
    print(least_tardiness(**json.load(sys.stdin)))
