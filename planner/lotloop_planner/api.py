"""The planner's front door. Apart from the model and the judge, the simulator and the commands use nothing else."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.infeasibility import is_hopeless, solve_and_explain
from lotloop_planner.lot_sizing.last_plan import or_unchanged
from lotloop_planner.lot_sizing.mip import figures
from lotloop_planner.lot_sizing.rules.forward_loading import ForwardLoader
from lotloop_planner.lot_sizing.rules.resizing import resized
from lotloop_planner.lot_sizing.rules.wheel_design import design as design_wheels
from lotloop_planner.model.problem import Problem
from lotloop_planner.pipeline import edited, prepare, prepare_for_edits, refitted, searched_from, solve, topped_up
from lotloop_planner.scheduling.given import Lots, in_step, laid_out
from lotloop_planner.scheduling.relaxation import relaxation
from lotloop_planner.stock_goals import has_stock_goals, misses_a_target, with_demand_first, with_priced_targets
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.choice import effort_for_futures, may_lose_to_a_rule
from lotloop_planner.strategy.coverage import COVERS, unsupported
from lotloop_planner.strategy.rollouts import FEWEST_STEPS, is_ruled_by_chance, suits_rollout
from lotloop_planner.strategy.suits import TOO_LARGE_TO_SEARCH, is_surely_too_large_to_search, refuse_too_large
from lotloop_planner.strategy.work import Aim

__all__ = [  # noqa: RUF022
    # To make a plan
    "Aim",
    "Budget",
    "prepare",
    "solve",
    "solve_and_explain",
    "with_demand_first",
    "has_stock_goals",
    "with_priced_targets",
    "misses_a_target",
    # To keep or to change one
    "or_unchanged",
    "prepare_for_edits",
    "edited",
    "refitted",
    "topped_up",
    "searched_from",
    "resized",
    "ForwardLoader",
    "Lots",
    "in_step",
    "laid_out",
    # To know what the planner can take on, and what it must be told
    "ENGINES",
    "unsupported",
    "is_hopeless",
    "is_surely_too_large_to_search",
    "TOO_LARGE_TO_SEARCH",
    "times_too_large",
    "may_lose_to_a_rule",
    "design_wheels",
    "suits_rollout",
    "is_ruled_by_chance",
    "FEWEST_STEPS",
    "effort_for_futures",
    # To have it by periods, or as a file
    "without_the_clock",
    "refuse_too_large",
    "model_text",
]

ENGINES = tuple(COVERS)


def without_the_clock(problem: Problem) -> Problem:
    """Return the problem by periods alone, in which crews and tools limit only the hours of each period."""
    return replace(relaxation(problem, {}), is_remainder=False)


def times_too_large(problem: Problem, change_cost: float) -> float:
    """Return about how many times too large for the exact model the problem's figures and this price of change are."""
    return max(figures.excess(problem), change_cost / figures.LARGEST_COST)


def model_text(problem: Problem, form: str) -> str:
    """Return the exact model as the text of an `lp` or `mps` file."""
    from lotloop_planner.lot_sizing.mip.export import export  # Pyomo is slow to load

    return export(problem, form)
