"""The one place that picks how a plan is made. It sees presolved problems, so only rules that can bind count."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, NamedTuple

from lotloop_planner.engines import size
from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.registry import ONE_STAGE, unsupported
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.features import Feature, features
from lotloop_planner.model.lots import is_stranded
from lotloop_planner.model.plan import EXACT, EngineName
from lotloop_planner.model.presolve import without_slack_limits
from lotloop_planner.model.problem import TICK, Machine, Problem, Unsupported

Search = Literal["job_annealing", "setup_annealing", "beam_search"]
TOO_LARGE_TO_SEARCH = "This plan is too large for the search. Set a shorter rolling.horizon, or planner.engine: mrp."

# The exact model, in yes-or-no choices
QUICK = 200  # up to which a proof takes seconds
PROVABLE = 700  # up to which one is worth trying
BOUNDABLE = 6000  # up to which a bound is, or solving by parts
BUILDABLE = 500_000
PROVABLE_A_SECOND, BOUNDABLE_A_SECOND = 50, 500
# With whole-period runs, in flows from item to item
MOST_ARCS = 150_000
QUICK_ARCS, ARCS_A_SECOND = 40_000, 1500  # for a bound without a time limit, and with one
USUAL_PROOF, BRIEF_PROOF = 0.1, 0.01  # of the exact model's own effort, where no one asked for it
LOADING = 1.5  # about the seconds before it can start

# The searches
MANY_BUCKETS = 40  # of one change each, from which the job annealer finds the sequence
MOST_CHANGEOVERS = 5_000_000  # in the job annealer's table, which has every pair of items for every machine
MOST_NONZEROS = 13_000_000  # in the setup annealer's LP, for the sake of memory
NONZEROS_A_SECOND, CELLS_A_SECOND = 2e6, 3e4  # roughly, in building and reading that LP
MOST_BEAM_CELLS = 40_000_000  # items times buckets squared
HIERARCHY_CELLS = 100  # recipes times buckets
MOST_ROLLOUT_ITEMS = 30
MOST_RIVAL_CELLS, LOW_EFFORT = 2000, 0.3
# Under these, what an item's stock costs follows from the number of its runs so far.
BEAM_COVERS = {Feature.BACKLOG, Feature.SAFETY_STOCK, Feature.TARGET_STOCK, Feature.CHANGEOVERS, Feature.LOST_SETUPS}
ROLLOUT_COVERS = {
    Feature.BACKLOG,
    Feature.LOST_SALES,
    Feature.SAFETY_STOCK,
    Feature.LEAD_TIMES,
    Feature.CHANGEOVERS,
    Feature.CHANGE_COST,
    Feature.TERMINAL_VALUE,
    Feature.EXPECTED_COST,
}


class Route(NamedTuple):
    """The engines that work on a problem."""

    first: str
    reason: str
    then: tuple[str, ...] = ()  # these go on from the first one's plan, side by side
    bounds: bool = False  # the exact model's relaxation follows, for a bound
    rescue: str | None = None  # tries where the first finds no plan
    proof_effort: float = 1.0  # a share of the effort, for `then`
    starts_briefly: bool = True  # the first engine leaves most of the work to `then`
    last: str | None = None  # has a full try of its own where `then` proves nothing


class Searches(NamedTuple):
    """The methods of the `search` engine. Each goes on from the plan of the one before."""

    methods: tuple[Search, ...]
    reason: str


def choose_route(engine: EngineName, problem: Problem, budget: Budget) -> Route:
    """Raises `Unsupported` where the engine cannot take the problem on."""
    if rule := unsupported(engine, problem):
        raise Unsupported(f"The {engine} engine does not cover {rule}. Set planner.engine to auto, windows or mip.")
    if engine == "auto":
        return _auto(problem, budget)
    if engine in EXACT:
        refuse_too_large(problem)
        if can_search(problem) and (budget.thorough or size.binaries(problem) > PROVABLE / 4):
            return Route("search", "the exact model is quicker with a plan to start from", (engine,))
    return Route(engine, "it was asked for")


def _auto(problem: Problem, budget: Budget) -> Route:
    """The search makes every plan. For one that matters, the exact model then tries for a proof or a bound."""
    binaries = size.binaries(problem)
    exact = "mip" if binaries <= PROVABLE else "windows"
    if rule := unsupported("search", problem):
        refuse_too_large(problem)
        return Route(exact, f"the search does not cover {rule}")
    if not can_search(problem) and not unsupported("mrp", problem):
        return Route("mrp", "the plan is too large to optimise")
    is_hopeless = not budget.thorough and any(is_stranded(problem, machine) for machine in problem.machines.values())
    rescue = None if is_hopeless or binaries > BOUNDABLE else exact
    if not budget.thorough:
        return Route("search", "it is one plan of many", rescue=rescue)
    return _for_one_plan(problem, budget, binaries, rescue)


def _for_one_plan(problem: Problem, budget: Budget, binaries: float, rescue: str | None) -> Route:
    seconds = budget.seconds_left - LOADING
    is_provable = binaries <= (min(PROVABLE, PROVABLE_A_SECOND * seconds) if budget.timed else QUICK * budget.effort)
    # The relaxation is of use where the order within a period is free, or where stages hold each other in check.
    is_tight = problem.rule.once_each and not any(m.changeovers.depend_on_order for m in problem.machines.values())
    is_boundable = (is_tight or problem.has_components) and binaries <= min(BOUNDABLE, BOUNDABLE_A_SECOND * seconds)
    most_arcs = ARCS_A_SECOND * seconds if budget.timed else QUICK_ARCS
    has_flow_bound = suits_pairs(problem) and size.arcs(problem) <= most_arcs
    is_boundable |= has_flow_bound
    if budget.timed and budget.threads > 1 and (is_provable or is_boundable):
        return Route("search", "a second core can work on a proof or a bound", ("mip", "search"))
    if not budget.timed and Feature.TERMINAL_VALUE in (used := features(problem)):
        # A proof would be of a guess at what follows the horizon, and is not worth a long wait.
        if is_provable and Feature.EXPECTED_COST not in used:
            return Route(
                "search",
                "the plan may be small enough for a proof",
                ("mip",),
                proof_effort=BRIEF_PROOF,
                starts_briefly=False,
            )
        return Route("search", "the plan has an open end", rescue=rescue)
    if is_provable:
        return Route(
            "search", "the plan is small enough for a proof", ("mip",), proof_effort=USUAL_PROOF, last="search"
        )
    bounds = has_flow_bound if budget.timed else is_boundable
    return Route("search", "the plan is too large for a proof", bounds=bounds, rescue=rescue)


def suits_pairs(problem: Problem) -> bool:
    """Whole-period runs, with few enough flows from item to item. These bound far better than attributes alone."""
    return problem.rule.whole_periods and 0 < size.arcs(problem) <= MOST_ARCS


def refuse_too_large(problem: Problem) -> None:
    """For the exact model, which takes some kilobytes for each choice."""
    if (binaries := size.binaries(problem)) > BUILDABLE:
        raise Unsupported(
            f"The exact model would have about {binaries:,.0f} choices, above the limit of {BUILDABLE:,}. "
            "Set a shorter rolling.horizon, or plan with planner.engine: auto."
        )


def can_search(problem: Problem) -> bool:
    return not unsupported("search", problem) and (size.lp_nonzeros(problem) <= MOST_NONZEROS or suits_jobs(problem))


def is_surely_too_large_to_search(outline: Problem) -> bool:
    """From its periods and recipes alone, so before any series is built. The job annealer has limits of its own."""
    has_stages = outline.has_components or any(item.supplier for item in outline.items.values())
    may_suit_jobs = outline.rule.is_small_bucket and not has_stages
    return size.lp_nonzeros(outline) > MOST_NONZEROS and not may_suit_jobs


def choose_searches(problem: Problem, budget: Budget) -> Searches:
    if not can_search(problem):
        raise Unsupported(TOO_LARGE_TO_SEARCH)
    if not suits_jobs(problem):
        return Searches(("setup_annealing",), "it honours every rule")
    if budget.thorough and not budget.brief and suits_beam(problem):
        return Searches(("job_annealing", "beam_search"), "one machine makes whole runs, with no setup hours")
    if problem.rule.whole_periods:
        return Searches(("job_annealing",), "every quantity is a whole period's, so an LP has nothing to do")
    if size.lp_nonzeros(problem) > MOST_NONZEROS or not has_time_for_an_lp(problem, budget):
        return Searches(("job_annealing",), "there is no room or no time for an LP")
    return Searches(("job_annealing", "setup_annealing"), "short periods hold one change each")


def has_time_for_an_lp(problem: Problem, budget: Budget) -> bool:
    """Building one cannot be stopped halfway. A small one is always built."""
    seconds = size.lp_nonzeros(problem) / NONZEROS_A_SECOND + size.cells(problem) / CELLS_A_SECOND
    return seconds < max(0.5, budget.seconds_left)


def suits_hierarchy(problem: Problem) -> bool:
    """A smaller plan is searched well enough with all of its rules at once."""
    return size.cells(problem) >= HIERARCHY_CELLS


def may_lose_to_a_rule(problem: Problem, effort: float) -> bool:
    """A search with no last plan to start from may, if it is cut short or cannot see what the clock will cost."""
    is_large = suits_hierarchy(problem)
    is_cut_short = effort < (1 if is_large else LOW_EFFORT) or (is_large and Feature.EXPECTED_COST in features(problem))
    return (is_cut_short or without_slack_limits(problem).needs_timing) and size.cells(problem) <= MOST_RIVAL_CELLS


def suits_jobs(problem: Problem) -> bool:
    """One stage, in many buckets of one change each. The job annealer's moves push whole runs of lots along."""
    is_long = problem.rule.whole_periods or size.buckets(problem) >= MANY_BUCKETS
    has_room = 0 < len(problem.machines) * len(problem.items) ** 2 <= MOST_CHANGEOVERS
    return problem.rule.is_small_bucket and is_long and has_room and features(problem) <= ONE_STAGE


def suits_beam(problem: Problem) -> bool:
    """One machine, whose buckets are all alike and hold a whole run or nothing."""
    if not problem.rule.whole_periods or len(problem.machines) != 1 or problem.average_holding:
        return False
    (machine,) = problem.machines.values()
    buckets = Calendar(problem, machine).buckets
    return (
        features(problem) <= BEAM_COVERS
        and machine.makes.keys() == problem.items.keys()
        and machine.lot.stage != "closed"
        and 0 < len(machine.makes) * len(buckets) ** 2 <= MOST_BEAM_CELLS
        and not any(changeover.hours for row in machine.changeovers.table for changeover in row)
        and all(b.slots and not b.barred and abs(b.hours - buckets[0].hours) < TICK for b in buckets)
    )


def suits_rollout(problem: Problem, machine: Machine) -> bool:
    """It has no rules but those covered, no other machine makes its items, and no parent draws them."""
    items, rule = {name: problem.items[name] for name in machine.makes}, problem.rule
    return (
        1 < len(items) <= MOST_ROLLOUT_ITEMS
        and not (rule.is_small_bucket or rule.resets or max(problem.split, default=1) > 1)
        and features(replace(problem, items=items, machines={machine.name: machine})) <= ROLLOUT_COVERS
        and all(len(problem.makers[name]) == 1 and not problem.parents[name] for name in items)
    )


def needs_relinking(problem: Problem, method: str) -> bool:
    """Whether a plan by this method may have left the last one for another that is only as cheap."""
    if not can_search(problem) or size.lp_nonzeros(problem) > MOST_NONZEROS:
        return False
    if method == "job_annealing":  # where each setup has a price and a machine, its ties are not worth an LP
        has_free_setups = any(
            not m.changeovers.mean_to(name).cost for m in problem.machines.values() for name in m.makes
        )
        return has_free_setups or any(len(makers) > 1 for makers in problem.makers.values())
    return method in EXACT
