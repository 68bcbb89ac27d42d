"""One replan, under the policy's kind of freeze. It always gives a plan."""

from __future__ import annotations

import logging
from dataclasses import replace

from lotloop_planner.api import (
    Budget,
    has_stock_goals,
    or_unchanged,
    refitted,
    resized,
    solve,
    unsupported,
    with_demand_first,
)
from lotloop_planner.judge.check import PlanFault, faults, missing_components
from lotloop_planner.judge.clock import clock_faults
from lotloop_planner.judge.shortages import shortages
from lotloop_planner.judge.verdict import judge, mark_last_runs
from lotloop_planner.model.errors import PluginFault, Unsupported
from lotloop_planner.model.frozen import frozen_operations, remainder, unfrozen, with_frozen
from lotloop_planner.model.plan import HEURISTICS, Draft, Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling import freeze
from lotloop_simulator.rolling.fallback import with_fewest_concessions, with_stuck_lots_ended
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.news import foreseen_by
from lotloop_simulator.rolling.posing import replanning_problem
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario

log = logging.getLogger("lotloop")
GOAL_TIME = 0.5  # of what is left of a time limit, for each of the plans that stock goals may take
SEEDS = 2**31  # how many there are for a search to start from


def replan(scenario: Scenario, state: State) -> IssuedPlan:
    """Return the plan that the scenario's policy makes from this state."""
    cycle = Replan(scenario, state)
    problem, plan = cycle.solved()
    return cycle.issued(problem, plan)


class Replan:
    """The making of one plan. Its problems and plans count from its first period, and include the look-ahead."""

    def __init__(self, scenario: Scenario, state: State, like: Replan | None = None) -> None:
        """A replan that is `like` another of the same state has that one's look-ahead, budget and late work."""
        self.scenario = scenario
        self.state = state
        self.plant = state.plant
        self.policy = scenario.spec.rolling
        self.engine = scenario.spec.planner.engine
        self.periods = horizon(scenario, self.plant.period, self.policy.periods)
        look_ahead = like.problem.look_ahead if like else None
        self.problem: Problem = replanning_problem(scenario, state, self.periods, look_ahead)
        self.shared_periods = 0  # that the last plan covers too
        if state.issued:
            last_shared = min(state.issued.through, self.periods[-1])
            self.shared_periods = max(0, last_shared - self.plant.period + 1)
        self.frozen_periods = min(self.policy.frozen, self.shared_periods)
        draw = state.chance.uniform("planner", "", scenario.periods_before + self.plant.period)
        self.usual_budget = Budget(scenario.spec.planner.effort, int(SEEDS * draw))
        self.budget: Budget = like.budget if like else self.usual_budget
        self.begun = {name: freeze.unavoidable(scenario, state, name) for name in self.plant.stations}
        self.fallback: bool = like.fallback if like else False
        self.overdue: tuple[Operation, ...] = like.overdue if like else ()

    def solved(self) -> tuple[Problem, Plan]:
        """Return the problem with what is frozen in it, and its plan."""
        if not self.frozen_periods:
            return self._solve_or_concede(self._commit(self.state, self.begun))
        if self.policy.freeze == "sequence":
            return self._freeze_sequence()
        if self.policy.freeze == "orders":
            return self._freeze_orders()
        return self._freeze_all(self.state)

    def issued(self, problem: Problem, plan: Plan) -> IssuedPlan:
        """Return the plan on the run's clock, with the look-ahead set apart."""
        plant = self.plant
        length = len(self.periods)
        through = self.periods[-1]
        periods_before = plant.period - 1
        operations = [op.shifted(periods_before, plant.hour) for op in plan.operations]
        purchases = [purchase.shifted(periods_before) for purchase in plan.purchases]
        dated_shortages = tuple(
            shortage._replace(period=shortage.period + periods_before) for shortage in shortages(problem, plan, length)
        )
        within_horizon = replace(
            plan,
            operations=tuple(op for op in operations if op.period <= through),
            purchases=tuple(purchase for purchase in purchases if purchase.ordered_in <= through),
            shortages=dated_shortages,
        )
        look_ahead = tuple(op for op in operations if op.period > through)
        foreseen_periods = 0 if self.engine in HEURISTICS else self.policy.replan_every
        return IssuedPlan(
            made_in=plant.period,
            through=through,
            plan=within_horizon,
            frozen_until={name: plant.hour + machine.free_from for name, machine in problem.machines.items()},
            fallback=self.fallback,
            overdue=look_ahead + self.overdue,
            rejected=len(self.budget.rejected),
            later_purchases=tuple(purchase for purchase in purchases if purchase.ordered_in > through),
            foreseen=foreseen_by(problem, plan, foreseen_periods),
        )

    def _commit(self, state: State, work: freeze.Work, periods: int = 0) -> Problem:
        """Return the problem with this work frozen in it, and note what of that slips beyond the horizon."""
        commitment = freeze.committed(self.scenario, state, self.problem, work, periods)
        self.overdue = commitment.overdue
        return commitment.problem

    # freeze: all

    def _freeze_all(self, state: State) -> tuple[Problem, Plan]:
        """Keep all that is queued for the frozen periods, and plan the rest."""
        first_free = self.plant.period + self.frozen_periods
        work = {
            name: freeze.first_periods(self.scenario.machines[name], station, first_free)
            for name, station in state.plant.stations.items()
        }
        return self._solve_or_concede(self._commit(state, work, self.frozen_periods))

    # freeze: sequence

    def _freeze_sequence(self) -> tuple[Problem, Plan]:
        """Fit the old lots' quantities to the new forecast, freeze them, and plan the rest."""
        if any(map(self.plant.is_behind, self.plant.stations)):
            return self._freeze_all(self.state)
        assert self.state.issued
        last_plan = _left_of(self.state.issued, self.plant)
        unfrozen_problem = self._commit(self.state, self.begun)
        if self.engine in HEURISTICS:
            return self._freeze_all(self._state_following(self._resized(unfrozen_problem, last_plan)))

        fitted = self._refit(self._problem_shared_with(last_plan), last_plan)
        draft = Draft(fitted.operations, fitted.purchases) if fitted else None
        problem, plan = self._freeze_all(self._state_following(draft))
        rebalanced = self._refit(unfrozen_problem, plan)  # the frozen lots may now share the work better with the new
        if rebalanced and rebalanced.beats(plan):
            return freeze.as_planned(problem, rebalanced)
        return problem, plan

    def _problem_shared_with(self, last_plan: Plan) -> Problem:
        """Return the problem of the periods that the last plan covers, with its look-ahead.

        Any further period would have demand, but no lots to fit to it.
        """
        last_with_work = max((op.period for op in last_plan.operations), default=0)
        look_ahead = max(0, last_with_work - self.shared_periods)
        problem = replanning_problem(self.scenario, self.state, self.periods[: self.shared_periods], cycle=look_ahead)
        return freeze.committed(self.scenario, self.state, problem, self.begun).problem

    def _state_following(self, draft: Draft | None) -> State:
        """Return the state in which the plant is to follow this plan, or the present one if there is no plan."""
        if draft is None:
            return self.state
        state = self.state.copy()
        periods_before = self.plant.period - 1
        operations = draft.operations or ()
        for name, station in state.plant.stations.items():
            station.queue = [op.shifted(periods_before, self.plant.hour) for op in operations if op.machine == name]
        state.plant.purchases = [purchase.shifted(periods_before) for purchase in draft.purchases]
        return state

    def _resized(self, problem: Problem, last_plan: Plan) -> Draft | None:
        """Return the last plan's lots, sized by what the rule would do with nothing frozen. None if it has no plan."""
        wanted = self.attempt(problem)
        if not wanted.score:
            return None
        free_problem = remainder(problem)
        old_draft = Draft(unfrozen(free_problem, last_plan.operations), last_plan.purchases)
        wanted_draft = Draft(unfrozen(free_problem, wanted.operations), wanted.purchases)
        draft = with_frozen(problem, resized(free_problem, old_draft, wanted_draft, self.frozen_periods))
        return draft._replace(operations=mark_last_runs(draft.operations or ()))

    def _refit(self, problem: Problem, plan: Plan) -> Plan | None:
        """Return the plan's setups with the best quantities, if there are any."""
        fitted = with_demand_first(problem, self.engine, lambda variant, _: self._refit_once(variant, plan))
        return fitted if fitted.score else None

    def _refit_once(self, problem: Problem, plan: Plan) -> Plan:
        """Return the plan's setups with the best quantities for just this problem, checked and priced."""
        draft = refitted(problem, self.budget, plan)
        if draft.operations is None:
            return Plan("not_found", plan.engine)
        if broken_rules := faults(problem, draft.operations, draft.purchases):
            self.budget.reject("refitting", broken_rules)
            return Plan("not_found", plan.engine)
        fitted = judge(problem, draft, plan.engine)
        if problem.needs_timing:  # quantities that are best by periods may be worse by the hour
            return or_unchanged(fitted, problem, remainder(problem), plan)
        return fitted

    # freeze: orders

    def _freeze_orders(self) -> tuple[Problem, Plan]:
        """Keep each machine's next lots, and plan the rest. If that leaves anything short, try those lots earlier."""
        problem_with_lots = self._with_next_lots_frozen()
        problem, plan = self._solve_or_concede(problem_with_lots)
        if not _falls_short(plan):
            return problem, plan
        earlier_problem = freeze.pulled_forward(problem_with_lots)
        if earlier_problem and not _overdraws(earlier_problem):
            earlier_plan = self.attempt(earlier_problem)
            if earlier_plan.beats(plan):
                return earlier_problem, earlier_plan
        return problem, plan

    def _with_next_lots_frozen(self) -> Problem:
        assert self.state.issued
        through = self.state.issued.through
        stations = self.plant.stations
        work: freeze.Work = {
            name: freeze.next_lots(self.scenario.machines[name], station, self.policy.frozen, through)
            for name, station in stations.items()
        }
        if self.scenario.machines_interact:
            work = freeze.self_sufficient(self.scenario, self.plant, self.problem, work)
        machines = self.problem.machines
        growing = [name for name, ops in work.items() if freeze.may_grow(machines[name], stations[name], ops, through)]
        return freeze.with_lots_closed(self._commit(self.state, work), growing)

    # Solving

    def _solve_or_concede(self, problem: Problem) -> tuple[Problem, Plan]:
        """Return the problem and its plan. If it has none, let rules go, and failing that keep only the frozen work."""
        plan = self.attempt(problem)
        if plan.score:
            freed = with_stuck_lots_ended(problem, plan)
            other = self.attempt(freed) if freed else plan
            self.fallback |= other.beats(plan)
            return (freed, other) if freed and other.beats(plan) else (problem, plan)
        self.fallback = True
        if eased := with_fewest_concessions(problem, self.attempt):
            return eased
        operations = frozen_operations(problem)
        return problem, Plan("not_found", plan.engine, operations, problem.frozen_purchases, method="none")

    def attempt(self, problem: Problem, start: Plan | None = None) -> Plan:
        """Return a plan for the problem, from the plan `start` or else from the last one."""
        if start is None and self.state.issued:
            start = _left_of(self.state.issued, self.plant)
        time_share = GOAL_TIME if has_stock_goals(problem, self.engine) else 1.0

        def solve_variant(variant: Problem, nearer_start: Plan | None) -> Plan:
            return self._run_engine(variant, self.budget.share(time_share), nearer_start or start)

        return with_demand_first(problem, self.engine, solve_variant)

    def _run_engine(self, problem: Problem, budget: Budget, start: Plan | None) -> Plan:
        """Return the engine's plan, or the search's if the engine gives up in mid-run. A faulty plan counts as none."""
        try:
            engine = "auto" if unsupported(self.engine, problem) else self.engine
            return solve(problem, engine, budget, start)
        except Unsupported as reason:
            if self.state.issued is None or isinstance(reason, PluginFault):
                raise
            # A backlog can grow beyond what the exact model takes, and a plant under way must still be planned.
            log.warning("Period %d: %s The search plans in its place.", self.plant.period, reason)
            self.fallback = True
            return solve(problem, "search", budget, start)
        except PlanFault as fault:
            self.budget.reject(fault.engine, fault.faults)
            log.error(
                "Period %d: %s. This is a bug in Lotloop. The run goes on without that plan.", self.plant.period, fault
            )
            return Plan("not_found", fault.engine)


def _left_of(issued: IssuedPlan, plant: Plant) -> Plan:
    """Return what the plant has yet to do of the last plan and its look-ahead, on the new plan's clock."""
    queued = (op for _, station in sorted(plant.stations.items()) for op in station.queue)
    shifted = (op.shifted(1 - plant.period, -plant.hour) for op in queued)
    operations = tuple(op._replace(period=1) if op.period < 1 else op for op in shifted)
    purchases = tuple(purchase.shifted(1 - plant.period) for purchase in (*plant.purchases, *issued.later_purchases))
    return Plan("feasible", issued.plan.engine, operations, purchases, method=issued.plan.method)


def _falls_short(plan: Plan) -> bool:
    """Return whether the plan misses anything, or pays for a shortage or a low safety stock."""
    if not plan.cost or not plan.score:
        return False
    return bool(plan.score.misses or plan.cost.backlog or plan.cost.lost_sales or plan.cost.safety)


def _overdraws(problem: Problem) -> bool:
    """Return whether the frozen work alone lacks components, crews or tools."""
    operations = frozen_operations(problem)
    purchases = problem.frozen_purchases
    return bool(missing_components(problem, operations, purchases) or clock_faults(problem, operations, purchases))
