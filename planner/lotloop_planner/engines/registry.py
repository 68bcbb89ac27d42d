"""What an engine is, those that there are, and the rules that each one honours."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import Protocol

from lotloop_planner.engines.budget import Budget
from lotloop_planner.model.features import Feature, features
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem


class Engine(Protocol):
    @property
    def supports(self) -> frozenset[Feature]: ...

    def prepare(self, problem: Problem) -> None:
        """Do the slow work that comes once, such as compiling, so that a time limit is spent on solving."""

    def solve(self, problem: Problem, budget: Budget, start: Plan | None) -> Draft:
        """The problem has no frozen work. `start` is a plan on its clock, which need not be feasible any more."""


@dataclass(frozen=True)
class Lazy:
    """An engine whose module is imported on first use: numba and Pyomo each take half a second to load."""

    module: str
    supports: frozenset[Feature]
    compiles: bool = False

    def prepare(self, problem: Problem) -> None:
        if self.compiles:
            import_module(self.module, __package__).prepare(problem)

    def solve(self, problem: Problem, budget: Budget, start: Plan | None) -> Draft:
        return import_module(self.module, __package__).solve(problem, budget, start)


# What the job annealer honours. Each of the next two sets adds to the one before.
ONE_STAGE = frozenset(
    {
        Feature.BACKLOG,
        Feature.LOST_SALES,
        Feature.SAFETY_STOCK,
        Feature.TARGET_STOCK,
        Feature.LEAD_TIMES,
        Feature.WHOLE_LOTS,
        Feature.STORAGE,
        Feature.CHANGE_COST,
        Feature.TERMINAL_VALUE,
        Feature.SPANNING_SETUPS,
        Feature.CHANGEOVERS,
        Feature.LOT_RULES,
        Feature.LOST_SETUPS,
    }
)
HEURISTICS_COVER = ONE_STAGE | {
    Feature.EXPECTED_COST,
    Feature.COMPONENTS,
    Feature.PURCHASES,
    Feature.SHELF_LIFE,
    Feature.WHOLE_UNITS,
    Feature.OVERTIME,
    Feature.WHOLE_BATCHES,
    Feature.SLOW_RUNNING,
    Feature.OUTAGES,
    Feature.FIRM_LOTS,
    Feature.HOLD,
    Feature.MAX_STOCK,
    Feature.RESOURCES,
    Feature.CHANGEOVERS_WITH_RESETS,
    Feature.LOT_RULES_WITH_RESETS,
    Feature.WHOLE_LOTS_WITH_RESETS,
}
EVERY_RULE = HEURISTICS_COVER | {Feature.NO_STOPS, Feature.COUNTED_STOPS, Feature.COUNTED_OUTAGES}
ENGINES: dict[str, Engine] = {
    "search": Lazy(".search.engine", EVERY_RULE, compiles=True),
    "mip": Lazy(".mip.engine", EVERY_RULE),
    "windows": Lazy(".windows", EVERY_RULE),
    "mrp": Lazy(".heuristics.mrp", HEURISTICS_COVER),
    "reorder_point": Lazy(".heuristics.reorder_point", HEURISTICS_COVER),
    "wheel": Lazy(".heuristics.wheel", HEURISTICS_COVER),
    "plugin": Lazy(".heuristics.plugin", HEURISTICS_COVER),
}


def unsupported(engine: str, problem: Problem) -> Feature | None:
    """The first of the problem's rules that the engine would ignore. `auto` can do what any engine can."""
    able = ENGINES.values() if engine == "auto" else [ENGINES[engine]]
    used = features(problem)
    missing = min((used - each.supports for each in able), key=len)
    return next(feature for feature in Feature if feature in missing) if missing else None
