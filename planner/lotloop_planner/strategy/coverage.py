"""The rules that each engine honours. One that an engine was not taught is refused, and never ignored."""

from __future__ import annotations

from lotloop_planner.model.features import Feature, features
from lotloop_planner.model.plan import EXACT, HEURISTICS
from lotloop_planner.model.problem import Problem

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
    Feature.FIXED_TIMES,
    Feature.CLEANING,
    Feature.PROCESSES,
    Feature.LANES,
    Feature.DISPOSAL,
    Feature.CHANGEOVERS_WITH_RESETS,
    Feature.LOT_RULES_WITH_RESETS,
    Feature.WHOLE_LOTS_WITH_RESETS,
}
EVERY_RULE = HEURISTICS_COVER | {Feature.NO_STOPS, Feature.COUNTED_STOPS, Feature.COUNTED_OUTAGES}
COVERS = dict.fromkeys(("search", *EXACT), EVERY_RULE) | dict.fromkeys(HEURISTICS, HEURISTICS_COVER)


def unsupported(engine: str, problem: Problem) -> Feature | None:
    """Return the first of the problem's rules that the engine would ignore. `auto` can do what any engine can."""
    covers = COVERS.values() if engine == "auto" else [COVERS[engine]]
    used = features(problem)
    missing = min((used - cover for cover in covers), key=len)
    return next((feature for feature in Feature if feature in missing), None)
