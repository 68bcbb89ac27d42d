"""The engines by name. Each is imported on first use, since numba and Pyomo each take half a second to load."""

from __future__ import annotations

from importlib import import_module
from typing import Protocol, cast

from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget

MODULES = {
    "search": ".search",
    "mip": ".mip.engine",
    "windows": ".mip.windows",
    "mrp": ".rules.mrp",
    "reorder_point": ".rules.reorder_point",
    "wheel": ".rules.wheel",
    "plugin": ".rules.plugin",
}


class Engine(Protocol):
    def solve(self, problem: Problem, budget: Budget, start: Plan | None) -> Draft:
        """Return a plan for a problem without frozen work. `start` is on its clock, and need not be legal any more."""


def engine_named(name: str) -> Engine:
    return cast(Engine, import_module(MODULES[name], __package__))
