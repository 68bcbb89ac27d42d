"""Which rules each engine honours. No engine is handed a problem with a rule that it would ignore."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from planner.problem import Problem

Engine = Literal["auto", "mip", "search", "windows", "mrp"]


def beyond(engine: str, problem: Problem) -> str | None:
    """The first of the problem's rules that the engine cannot honour, as the scenario file spells it."""
    rules = {"search": _beyond_search, "mrp": _beyond_mrp}.get(engine)
    return next(rules(problem), None) if rules else None


def _beyond_mrp(problem: Problem) -> Iterator[str]:
    for machine in problem.machines.values():
        if machine.idle == "forbidden":
            yield "idle: forbidden"
        if problem.model == "plsp" and machine.idle == "lose_setup":
            yield "idle: lose_setup under plsp"
        if problem.model == "plsp" and problem.due_outages(machine):
            yield "outages under plsp"


def _beyond_search(problem: Problem) -> Iterator[str]:
    yield from _beyond_mrp(problem)
    for item in problem.items.values():
        if item.components:
            yield "components"
        if item.buy_cost is not None:
            yield "buy_cost"
        if item.availability == "batch" or (item.availability == "lot" and problem.model == "clsp"):
            yield f"availability: {item.availability} under {problem.model}"
    for machine in problem.machines.values():
        if problem.due_outages(machine):
            yield "outages"
        # Where a pause costs nothing, running slowly gains nothing.
        pauses_freely = machine.idle == "keep_setup" and problem.model != "dlsp"
        if any(r.min_rate < r.rate and (r.min_run_hours or not pauses_freely) for r in machine.makes.values()):
            yield "min_rate"
        if problem.model == "clsp" and machine.changeovers.depend_on_order:
            yield "changeovers under clsp"
        if problem.model == "clsp" and any(recipe.has_lot_rules for recipe in machine.makes.values()):
            yield "lot rules under clsp"
