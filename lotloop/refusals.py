"""Scenarios that are sound, but that a command cannot take on. They are refused before any work is done."""

from __future__ import annotations

from dataclasses import replace

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop_planner.api import TOO_LARGE_TO_SEARCH, is_surely_too_large_to_search, unsupported
from lotloop_planner.model.features import Feature
from lotloop_planner.model.problem import Problem
from lotloop_simulator import limits
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import with_look_ahead
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.schema import at


def refuse_unrunnable(scenario: Scenario) -> None:
    refuse_long_run(scenario)
    refuse_unplannable(scenario)


def refuse_long_run(scenario: Scenario) -> None:
    """For a run, which keeps every period. The daemon keeps only the latest."""
    count = len(scenario.spec.items) + len(scenario.spec.machines)
    if count * scenario.periods > limits.RUN_ROWS:
        what = f"({scenario.periods:,}) times {count:,} items and machines is above the limit of {limits.RUN_ROWS:,}"
        mend = f"Lower it to {limits.RUN_ROWS // count:,} or less."
        raise InputError(scenario.document.says(("periods",), f"{what} for a run. {mend}"))


def refuse_unplannable(scenario: Scenario) -> None:
    """For replanning, in any cycle."""
    split, length = scenario.spec.planner.split, scenario.spec.rolling.periods
    finest = split.index(max(split)) + 1 if isinstance(split, list) else 1
    for first in {1, finest}:
        refuse_large_plan(scenario, with_look_ahead(scenario, range(first, first + length)))
    refuse_uncovered(scenario)


def refuse_large_plan(scenario: Scenario, periods: range) -> None:
    spec, says = scenario.spec, scenario.document.says
    if len(periods) > limits.HORIZON:
        raise InputError(
            says(("periods",), f"is above the limit of {limits.HORIZON:,} for one plan. Set rolling.horizon.")
        )
    recipes = [len(machine.makes) for machine in spec.machines.values()]
    if (pairs := sum(count**2 for count in recipes)) > limits.CHANGEOVERS:
        what = f"can change over in {pairs:,} ways, above the limit of {limits.CHANGEOVERS:,}"
        raise InputError(says(("machines",), f"{what}. List for each only the items that it really makes."))
    buckets = int(sum(at(spec.planner.split, period) for period in periods))
    if (size := sum(recipes) * buckets + len(spec.items) * len(periods)) > limits.PLAN_CELLS:
        is_split = buckets > len(periods)
        key = ("planner", "split") if is_split else ("rolling", "horizon") if spec.rolling.horizon else ("periods",)
        made_of = f"{sum(recipes):,} rows of `makes` in {buckets:,} {'parts of ' * is_split}periods, and their stocks"
        what = f"makes a plan of {size:,} quantities ({made_of}), above the limit of {limits.PLAN_CELLS:,}"
        mend = f"{'Lower it, or set' if is_split else 'Set'} a shorter rolling.horizon."
        raise InputError(says(key, f"{what}. {mend}"))
    if spec.planner.engine == "search":
        split = tuple(int(at(spec.planner.split, period)) for period in periods)
        outline = replace(opening_problem(scenario), period_hours=(1.0,) * len(periods), split=split)
        if is_surely_too_large_to_search(outline):
            raise InputError(TOO_LARGE_TO_SEARCH)


def refuse_uncovered(scenario: Scenario) -> None:
    """An engine that would ignore a rule in any cycle is refused before the first."""
    engine = scenario.spec.planner.engine
    if rule := uncovered(scenario, engine):
        what = f"is {engine}, which does not cover {rule}. Set it to auto, windows or mip."
        raise InputError(scenario.document.says(("planner", "engine"), what))


def uncovered(scenario: Scenario, engine: str) -> Feature | None:
    for_ever = replace(opening_problem(scenario), period_hours=(float("inf"),))  # so that every outage is due
    return unsupported(engine, for_ever)


def opening_problem(scenario: Scenario) -> Problem:
    """The first period alone, which is enough to show what kind of plant it is."""
    return build_problem(scenario, State.opening(scenario), range(1, 2))
