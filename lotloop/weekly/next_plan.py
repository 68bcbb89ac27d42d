"""Monday morning: the replan of a run, from the real plant's state."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lotloop.errors import refuse
from lotloop.files.edits import without_edits
from lotloop.files.previous import Previous, read_previous
from lotloop.files.scenario import Scenario
from lotloop.files.today import Today, as_of_today
from lotloop.present.released_work import late_work_orders, with_overdue_work_first
from lotloop.present.state import refuse_incomplete, state_of
from lotloop.refusals import refuse_large_plan, refuse_uncovered
from lotloop.reports import sentences
from lotloop.weekly.booking import MOST_NEW_PROMISES, promises, with_promises_added, without_orders
from lotloop.weekly.frozen_zone import breaches
from lotloop.weekly.last_plan import state_after
from lotloop.weekly.solved import SECOND_TRY, NextPlan
from lotloop_planner.api import Budget, prepare
from lotloop_planner.judge.shortages import firm_lot_obstacles
from lotloop_planner.model.firm_lots import still_to_make
from lotloop_planner.model.machine import FirmLot
from lotloop_planner.model.plan import HEURISTICS, Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import horizon, with_look_ahead
from lotloop_simulator.rolling.replan import Replan
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.today import FirmRow

TIME_WITHOUT_FIRM_LOTS = 0.4  # of a time limit, for the plan that their cost is measured against
TIME_WITH_FIRM_LOTS = 0.7  # of what is left of it, for each try with them

Budgeted = Callable[[Budget], Budget]
_Obstacle = tuple[str, FirmLot, str]  # a machine, a firm lot that it does not make, and why


def state_today(given: Scenario, previous: Any = None) -> tuple[Today, Previous | None, State]:
    """Return the scenario as of today, the last plan if one is given, and the state that follows from both."""
    today = as_of_today(given)
    scenario = today.scenario
    periods = horizon(scenario, today.period, scenario.spec.rolling.periods)
    refuse_large_plan(scenario, with_look_ahead(scenario, periods))
    refuse_uncovered(scenario)
    last = None if previous is None else read_previous(scenario, previous)
    refuse_incomplete(today, last)
    if last is None:
        return today, None, with_overdue_work_first(today, state_of(today))
    today.notices.extend(last.notices)
    return today, last, state_after(today, last)


def next_plan(given: Scenario, previous: Any, budgeted: Budgeted = lambda budget: budget) -> NextPlan:
    """Return the plan that the policy makes today, before any edits.

    `budgeted` may change the budget that a run would have, once the search is loaded.
    """
    today, last, state = state_today(without_edits(given), previous)
    scenario = today.scenario
    policy = given.spec.rolling
    if last is None and (policy.frozen or policy.change_cost):
        today.notices.append(
            "Nothing is frozen, and change has no price, since there is no last plan. Give one with --previous."
        )
    result = _with_new_promises(today, last, state, budgeted) or _replanned(today, last, state, budgeted)
    made_early = last.made_early if last else {}
    today.notices.extend(breaches(scenario, state, result.problem, result.plan, made_early))
    today.notices.extend(late_work_orders(today, state, result.plan, result.shown.periods))
    if result.cycle.fallback:
        today.notices.append("No plan could keep every rule of the machines, so the fewest were let go.")
    return result


def _with_new_promises(today: Today, last: Previous | None, state: State, budgeted: Budgeted) -> NextPlan | None:
    """Return the plan without the promises that the last one did not have, with those added. None if that fails."""
    scenario = today.scenario
    known = last.carried.promises if last and last.carried else ()
    listed = promises(scenario, horizon(scenario, today.period, scenario.spec.rolling.periods))
    new = [row for key, row in listed.items() if key not in known]
    if not 0 < len(new) <= MOST_NEW_PROMISES or scenario.spec.planner.engine in HEURISTICS:
        return None
    base = _replanned(today._replace(scenario=without_orders(scenario, new)), last, state, budgeted)
    base.cycle.budget = replace(base.cycle.usual_budget, interrupt=base.cycle.budget.interrupt)  # with no time limit
    added = with_promises_added(base, scenario, new) if base.plan.score else None
    return added and replace(added, today=today)


def _replanned(today: Today, last: Previous | None, state: State, budgeted: Budgeted) -> NextPlan:
    scenario = today.scenario
    without_firm_lots = replace(scenario, firm=()) if scenario.firm else scenario
    cycle = Replan(without_firm_lots, state)
    prepare(cycle.problem, scenario.spec.planner.engine)
    budget = budgeted(cycle.budget)
    cycle.budget = budget.share(TIME_WITHOUT_FIRM_LOTS) if scenario.firm else budget
    shown = build_problem(scenario, state, cycle.periods)
    problem, plan = cycle.solved()
    result = NextPlan(today, last, state, cycle, shown, problem, plan)
    return _around_firm_lots(result, budget) if scenario.firm else result


def _with_firm_lots(problem: Problem, shown: Problem) -> Problem:
    """Return the problem with the horizon's firm lots, which an edit or a promise must keep too."""
    machines = dict(problem.machines)
    for name, machine in problem.machines.items():
        firm = (lot for lot in shown.machines[name].firm if not lot.is_running_total)
        machines[name] = replace(machine, firm=(*machine.firm, *firm))
    return replace(problem, machines=machines)


def _around_firm_lots(free: NextPlan, budget: Budget) -> NextPlan:
    """Return the plan that makes the firm lots, and what they add to the cost of the `free` one. Refuse if none can."""
    missed = (lot for machine in free.shown.machines.values() for lot in still_to_make(machine, free.plan.operations))
    if all(lot.is_running_total for lot in missed):
        return replace(free, problem=_with_firm_lots(free.problem, free.shown), firm_cost=0.0)
    cycle = Replan(free.today.scenario, free.state)
    is_optimised = cycle.engine not in HEURISTICS
    for effort in (1, SECOND_TRY):
        cycle.budget = replace(budget.share(TIME_WITH_FIRM_LOTS), effort=effort * budget.effort)
        problem, plan = cycle.solved()
        if is_optimised and not cycle.fallback:  # the firm lots may fit into the plan without them
            plan = _better_of(plan, cycle.attempt(problem, free.plan))
        obstacles = _obstacles_within(free.shown.periods, problem, plan)
        if not obstacles or not is_optimised:
            break
    refuse(_impossible(free.today, machine, lot, why) for machine, lot, why in obstacles)

    free.cycle.budget = budget
    best_free_plan = free.plan
    if is_optimised:  # the search's luck with the firm lots is no saving of theirs
        best_free_plan = _better_of(free.plan, free.cycle.attempt(free.problem, plan))
    firm_cost = free.net_cost(plan) - free.net_cost(best_free_plan)
    return replace(free, cycle=cycle, problem=problem, plan=plan, firm_cost=firm_cost)


def _better_of(incumbent: Plan, challenger: Plan) -> Plan:
    return challenger if challenger.beats(incumbent) else incumbent


def _obstacles_within(periods: int, problem: Problem, plan: Plan) -> list[_Obstacle]:
    """Return the firm lots of the first so many periods that the plan does not make."""
    return [(machine, lot, why) for machine, lot, why in firm_lot_obstacles(problem, plan) if lot.period <= periods]


def _impossible(today: Today, machine: str, lot: FirmLot, why: str) -> str:
    """Return the error for a firm lot that cannot be made, which points at its row."""
    scenario = today.scenario
    period = lot.period + today.period - 1
    rows = [(row.machine, row.item, scenario.period_of(row)) for row in scenario.spec.today.firm_lots]
    places = [index for index, row in enumerate(scenario.written.today.firm) if isinstance(row, FirmRow)]
    index = places[rows.index((machine, lot.item, period))]
    when = sentences.period_named(scenario, period)
    what = f"{machine} cannot make {sentences.number(lot.quantity)} of {lot.item} in {when}"
    return scenario.document.says(("today", "firm", index), f"is impossible. {what}: {why}. Lower it, or move it.")
