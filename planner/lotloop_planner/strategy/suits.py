"""Which problems each method can take on, and does well on. They are presolved, so only rules that bind count."""

from __future__ import annotations

from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.errors import Unsupported
from lotloop_planner.model.features import Feature, features
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.strategy import size
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.coverage import ONE_STAGE, unsupported

TOO_LARGE_TO_SEARCH = "This plan is too large for the search. Set a shorter rolling.horizon, or planner.engine: mrp."

BUILDABLE = 500_000  # yes-or-no choices of the exact model
MOST_ARCS = 150_000  # flows from item to item, with whole-period runs
MANY_BUCKETS = 40  # of one change each, from which the job annealer finds the sequence
MOST_CHANGEOVERS = 5_000_000  # in the job annealer's table, which has every pair of items for every machine
MOST_NONZEROS = 13_000_000  # in the setup annealer's LP, for the sake of memory
NONZEROS_A_SECOND, CELLS_A_SECOND = 2e6, 3e4  # roughly, in building and reading that LP
MOST_BEAM_CELLS = 40_000_000  # items times buckets squared
WHOLE_PLANT_CELLS = 100  # recipes times buckets
# Under these, what an item's stock costs follows from the number of its runs so far.
BEAM_COVERS = {Feature.BACKLOG, Feature.SAFETY_STOCK, Feature.TARGET_STOCK, Feature.CHANGEOVERS, Feature.LOST_SETUPS}


def refuse_too_large(problem: Problem) -> None:
    """Refuse a problem that is too large for the exact model, which takes some kilobytes for each choice."""
    binaries = size.binaries(problem)
    if binaries > BUILDABLE:
        raise Unsupported(
            f"The exact model would have about {binaries:,.0f} choices, above the limit of {BUILDABLE:,}. "
            "Set a shorter rolling.horizon, or plan with planner.engine: auto."
        )


def suits_pairs(problem: Problem) -> bool:
    """Return whether the exact model should have flows from item to item, which bound far better than attributes."""
    return problem.rule.whole_periods and 0 < size.arcs(problem) <= MOST_ARCS


def has_room_for_an_lp(problem: Problem) -> bool:
    return size.lp_nonzeros(problem) <= MOST_NONZEROS


def has_time_for_an_lp(problem: Problem, budget: Budget) -> bool:
    """Return whether the LP can be built in time, since that cannot be stopped halfway. A small one is always built."""
    seconds = size.lp_nonzeros(problem) / NONZEROS_A_SECOND + size.cells(problem) / CELLS_A_SECOND
    return seconds < max(0.5, budget.seconds_left)


def can_search(problem: Problem) -> bool:
    return not unsupported("search", problem) and (has_room_for_an_lp(problem) or suits_jobs(problem))


def is_surely_too_large_to_search(outline: Problem) -> bool:
    """Return whether periods and recipes alone rule the search out, so that no series need be built to tell."""
    has_stages = outline.has_components or any(item.suppliers for item in outline.stock_points.values())
    may_suit_jobs = outline.rule.is_small_bucket and not has_stages
    return not has_room_for_an_lp(outline) and not may_suit_jobs


def is_whole_plant(problem: Problem) -> bool:
    """Return whether the plan is too large to be searched well with all of its rules at once."""
    return size.cells(problem) >= WHOLE_PLANT_CELLS


def suits_jobs(problem: Problem) -> bool:
    """Return whether it is one stage in many buckets of one change each, where runs of lots must be pushed along."""
    is_long = problem.rule.whole_periods or size.buckets(problem) >= MANY_BUCKETS
    has_room = 0 < len(problem.machines) * len(problem.stock_points) ** 2 <= MOST_CHANGEOVERS
    return problem.rule.is_small_bucket and is_long and has_room and features(problem) <= ONE_STAGE


def suits_beam(problem: Problem) -> bool:
    """Return whether it is one machine, whose buckets are all alike and hold a whole run or nothing."""
    if not problem.rule.whole_periods or len(problem.machines) != 1 or problem.average_holding:
        return False
    (machine,) = problem.machines.values()
    if not features(problem) <= BEAM_COVERS or machine.makes.keys() != problem.stock_points.keys():
        return False
    buckets = Calendar(problem, machine).buckets
    has_room = 0 < len(machine.makes) * len(buckets) ** 2 <= MOST_BEAM_CELLS
    has_setup_hours = any(changeover.hours for row in machine.changeovers.table for changeover in row)
    are_alike = all(b.slots and not b.barred and abs(b.hours - buckets[0].hours) < TICK for b in buckets)
    return has_room and are_alike and not has_setup_hours and machine.lot.stage != "closed"
