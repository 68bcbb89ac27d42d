"""How every plan is made: presolve, size the lots, schedule them, and judge the result."""

from __future__ import annotations

import logging
from collections.abc import Collection, Iterator
from dataclasses import replace

from lotloop_planner.judge.clock import early_draws
from lotloop_planner.judge.verdict import best_of, with_bound
from lotloop_planner.lot_sizing import search
from lotloop_planner.lot_sizing.last_plan import or_unchanged
from lotloop_planner.lot_sizing.single_stage.searches import search_by
from lotloop_planner.lot_sizing.turns import size_lots
from lotloop_planner.model.ageing import with_lives_left
from lotloop_planner.model.edits import Edit, Edited, Pin
from lotloop_planner.model.frozen import remainder, unfrozen, with_frozen, with_more_frozen
from lotloop_planner.model.least_life import fresh_enough_for_all
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import HEURISTICS, Draft, EngineName, Plan
from lotloop_planner.model.presolve import presolved, without_slack_limits
from lotloop_planner.model.problem import Problem
from lotloop_planner.scheduling.relaxation import relaxation, usual_delays
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.choice import Strategy, choose_strategy, choose_turns, is_sized_by_flows
from lotloop_planner.strategy.suits import can_search

RIVALS_TIME = 0.1  # of a time limit


def solve(
    problem: Problem, engine: EngineName = "auto", budget: Budget | None = None, start: Plan | None = None
) -> Plan:
    """Return a plan that the judge has passed. `start` is an earlier one on this clock, which need not be legal."""
    budget = budget or Budget()
    strategy = choose_strategy(engine, problem, budget, has_start=start is not None)
    # No one asked for the rules' plans, so a rule that fails is no news.
    quiet = replace(budget.share(RIVALS_TIME), rejected=[], is_quiet=True)
    rivals = [_plan(problem, rule, strategy, quiet, None) for rule in strategy.rivals]
    next_period = search_by("rollout").improve(remainder(problem), budget, Draft()) if strategy.rolls_out else Draft()
    plan = _plan(with_more_frozen(problem, next_period), engine, strategy, budget, start)
    if plan.score and next_period.settled_until:
        return replace(plan, status="feasible", bound=None, method="rollout")  # a proof is of the later periods only
    best = best_of([plan, *rivals])
    return plan if best is plan else with_bound(best, plan.bound)


def _plan(problem: Problem, engine: EngineName, strategy: Strategy, budget: Budget, start: Plan | None) -> Plan:
    """Return one engine's plan. Where machines can hold each other up, its lots are scheduled on one clock."""
    binding = without_slack_limits(problem) if problem.needs_timing else problem
    if binding.needs_timing:
        if is_sized_by_flows(engine, binding):
            from lotloop_planner.scheduling.large_network import solve as schedule  # Pyomo is slow to load
        else:
            from lotloop_planner.scheduling.engine import solve as schedule  # and so is numba

        plan = schedule(binding, engine, budget, start)
        if start and engine not in HEURISTICS:
            plan = or_unchanged(plan, problem, remainder(problem), start)
    else:
        plan = size_lots(engine, problem, budget, start)
    may_draw_early = strategy.puts_components_first and plan.score and problem.timing == "period"
    if may_draw_early and early_draws(problem, plan.operations, plan.purchases):
        from lotloop_planner.scheduling.free import with_components_first

        return with_components_first(problem, plan, budget)
    return plan


def by_periods(problem: Problem) -> Problem:
    """Return what an engine is given of a problem: the presolved part that is not frozen, without the clock."""
    free = fresh_enough_for_all(remainder(problem))
    return with_lives_left(presolved(relaxation(free, usual_delays(free)) if problem.needs_timing else free))


def refitted(problem: Problem, budget: Budget, plan: Plan) -> Draft:
    """Return the plan's setups with the best quantities, and the frozen work. It has no operations if none fit."""
    free = by_periods(problem)
    if not can_search(free):
        return Draft()
    setups = Draft(unfrozen(free, plan.operations), plan.purchases)
    fitted = search.refit(free, budget, setups)._replace(method=plan.method)
    if fitted.operations is None:
        return fitted
    if not problem.needs_timing:
        return with_frozen(problem, fitted)
    from lotloop_planner.scheduling.engine import on_one_clock

    return on_one_clock(problem, budget, fitted)


def topped_up(problem: Problem, budget: Budget, plan: Plan, name: str, order: Order, searches: bool) -> Iterator[Draft]:
    """Yield a plan on one clock, grown to serve a further order. For a plan by periods `refitted` does that."""
    if problem.with_order(name, order).needs_timing:
        from lotloop_planner.scheduling import engine

        yield from engine.topped_up(problem, budget, plan, name, order, searches)


def searched_from(problem: Problem, budget: Budget, plan: Plan) -> Plan:
    """Return the best schedule that is found from a plan's own lots, with no lot sizer."""
    from lotloop_planner.scheduling import engine

    return engine.searched_from(problem, budget, plan)


def edited(problem: Problem, plan: Plan, edit: Edit, pins: Collection[Pin], budget: Budget) -> Edited:
    """Return the problem with a planner's edit, and the plan around that."""
    from lotloop_planner.scheduling.editing import engine

    return engine.edited(problem, plan, edit, pins, budget)


def prepare_for_edits() -> None:
    """Load or compile the scheduler, which fits edits into any plan, even one by periods."""
    from lotloop_planner.scheduling.bench import load_scheduler

    load_scheduler()


def prepare(problem: Problem, engine: EngineName) -> None:
    """Load or compile the search, which the exact engines start from too, so that a time limit is spent on solving."""
    if problem.needs_timing:
        from lotloop_planner.scheduling.bench import load_scheduler

        load_scheduler()
    if engine in HEURISTICS or (problem.needs_timing and is_sized_by_flows(engine, problem)):
        return
    if problem.dispatched:
        search_by("rollout").prepare(remainder(problem))
    free = by_periods(problem)
    if can_search(free):
        search.prepare(free)
    elif engine == "auto" and choose_turns(engine, free, Budget()).first.engines == ("mrp",):
        logging.getLogger("lotloop").warning("This is too large to optimise, so mrp plans it. Shorten rolling.horizon.")
