"""Monday morning: the replan of a run, from the real plant's state."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from lotloop.errors import refuse
from lotloop.files.previous import Previous, read_previous
from lotloop.files.scenario import Scenario
from lotloop.files.today import Today, as_of_today
from lotloop.present.state import refuse_incomplete, state_of
from lotloop.refusals import refuse_large_plan, refuse_uncovered
from lotloop.reports import sentences
from lotloop.results.plan import net_costs
from lotloop.weekly.frozen_zone import breaches
from lotloop.weekly.last_plan import state_after
from lotloop_planner.api import Budget, prepare
from lotloop_planner.judge.cost import price
from lotloop_planner.judge.shortages import firm_lot_obstacles
from lotloop_planner.model.firm_lots import still_to_make
from lotloop_planner.model.machine import FirmLot
from lotloop_planner.model.plan import HEURISTICS, Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import horizon, with_look_ahead
from lotloop_simulator.rolling.replan import Replan
from lotloop_simulator.rolling.state import State

SECOND_TRY = 5  # times the effort, before a firm lot is called impossible


@dataclass
class NextPlan:
    """`problem` and `plan` count from today, and have the frozen work and the look-ahead."""

    today: Today
    previous: Previous | None
    state: State
    cycle: Replan
    shown: Problem  # the horizon alone
    problem: Problem
    plan: Plan
    firm_cost: float | None = None

    def net_cost(self, plan: Plan, shown: Problem | None = None) -> float:
        """Within the horizon."""
        shown = shown or self.shown
        return net_costs(self.today.scenario, shown, within(shown, plan))["net_cost"] or 0.0


def state_today(given: Scenario, previous: Any = None) -> tuple[Today, Previous | None, State]:
    today = as_of_today(given)
    scenario = today.scenario
    refuse_large_plan(
        scenario, with_look_ahead(scenario, horizon(scenario, today.period, scenario.spec.rolling.periods))
    )
    refuse_uncovered(scenario)
    last = None if previous is None else read_previous(scenario, previous)
    refuse_incomplete(today, last)
    if last is None:
        return today, None, state_of(today)
    today.notices.extend(last.notices)
    return today, last, state_after(today, last)


def next_plan(given: Scenario, previous: Any, budgeted: Callable[[Budget], Budget] = lambda budget: budget) -> NextPlan:
    """`budgeted` may change the budget that a run would have, once the search is loaded."""
    today, last, state = state_today(given, previous)
    scenario, policy = today.scenario, given.spec.rolling
    if last is None and (policy.frozen or policy.change_cost):
        today.notices.append(
            "Nothing is frozen, and change has no price, since there is no last plan. Give one with --previous."
        )
    free = Replan(replace(scenario, firm=()) if scenario.firm else scenario, state)
    prepare(free.problem, scenario.spec.planner.engine)
    budget = budgeted(free.budget)
    free.budget = budget.share(0.4) if scenario.firm else budget
    found = NextPlan(today, last, state, free, build_problem(scenario, state, free.periods), *free.solved())
    if scenario.firm:
        found = _around_firm_lots(found, budget)
    today.notices.extend(breaches(scenario, state, found.problem, found.plan, last.made_early if last else {}))
    if found.cycle.fallback:
        today.notices.append("No plan could keep every rule of the machines, so the fewest were let go.")
    return found


def _around_firm_lots(free: NextPlan, budget: Budget) -> NextPlan:
    scenario, engine = free.today.scenario, free.today.scenario.spec.planner.engine
    if not any(still_to_make(machine, free.plan.operations) for machine in free.shown.machines.values()):
        return replace(free, firm_cost=0.0)
    cycle = Replan(scenario, free.state)
    for effort in (1, SECOND_TRY):
        cycle.budget = replace(budget.share(0.7), effort=effort * budget.effort)
        problem, plan = cycle.solved()
        if engine not in HEURISTICS and not cycle.fallback:  # the firm lots may fit into the plan without them
            nearer = cycle.attempt(problem, free.plan)
            plan = nearer if nearer.beats(plan) else plan
        obstacles = [found for found in firm_lot_obstacles(problem, plan) if found[1].period <= free.shown.periods]
        if not obstacles or engine in HEURISTICS:
            break
    refuse(_impossible(free.today, *found) for found in obstacles)
    # The search's luck with the firm lots is no saving of theirs.
    free.cycle.budget = budget
    again = free.plan if engine in HEURISTICS else free.cycle.attempt(free.problem, plan)
    best = again if again.beats(free.plan) else free.plan
    return replace(free, cycle=cycle, problem=problem, plan=plan, firm_cost=free.net_cost(plan) - free.net_cost(best))


def _impossible(today: Today, machine: str, lot: FirmLot, why: str) -> str:
    scenario, period = today.scenario, lot.period + today.period - 1
    rows = enumerate(scenario.spec.today.firm)
    index = next(
        n for n, row in rows if (row.machine, row.item, scenario.period_of(row)) == (machine, lot.item, period)
    )
    when = sentences.period_named(scenario, period)
    what = f"{machine} cannot make {sentences.number(lot.quantity)} of {lot.item} in {when}"
    return scenario.document.says(("today", "firm", index), f"is impossible. {what}: {why}. Lower it, or move it.")


def within(shown: Problem, plan: Plan) -> Plan:
    """Without the look-ahead. Its bound is one on more than this costs, so it goes too."""
    operations = tuple(op for op in plan.operations if op.period <= shown.periods)
    purchases = tuple(purchase for purchase in plan.purchases if purchase.ordered_in <= shown.periods)
    cost = price(shown, operations, purchases)[0]
    return replace(plan, operations=operations, purchases=purchases, cost=cost, bound=None)
