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
from lotloop_simulator.rolling.build_problem import replanning_problem
from lotloop_simulator.rolling.fallback import with_fewest_concessions
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.news import foreseen_by
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario

log = logging.getLogger("lotloop")
GOAL_TIME = 0.5  # of what is left of a time limit, for each of the plans that stock goals may take


def replan(scenario: Scenario, state: State) -> IssuedPlan:
    """Return the plan that the scenario's policy makes from this state."""
    cycle = Replan(scenario, state)
    return cycle.issued(*cycle.solved())


class Replan:
    """Its problems and plans count from its own first period, and reach to the end of the look-ahead."""

    def __init__(self, scenario: Scenario, state: State) -> None:
        self.scenario, self.state, self.plant, self.policy = scenario, state, state.plant, scenario.spec.rolling
        self.engine = scenario.spec.planner.engine
        self.periods = horizon(scenario, self.plant.period, self.policy.periods)
        self.problem = replanning_problem(scenario, state, self.periods)
        self.shared = max(0, min(state.issued.through, self.periods[-1]) - self.plant.period + 1) if state.issued else 0
        seed = int(2**31 * state.chance.uniform("planner", "", scenario.periods_before + self.plant.period))
        self.budget = Budget(scenario.spec.planner.effort, seed)
        self.begun = {name: freeze.unavoidable(station) for name, station in self.plant.stations.items()}
        self.fallback = False
        self.overdue: tuple[Operation, ...] = ()

    def solved(self) -> tuple[Problem, Plan]:
        """The problem with what is frozen in it, and its plan."""
        policy = self.policy
        if not policy.frozen or not self.shared:
            return self._solved(self._commit(self.state, self.begun))
        return {"all": self._all, "sequence": self._sequence, "orders": self._orders}[policy.freeze]()

    def issued(self, problem: Problem, plan: Plan) -> IssuedPlan:
        """On the run's clock, with the look-ahead set apart."""
        plant, length = self.plant, len(self.periods)
        ahead = plant.period - 1
        operations = [op.shifted(ahead, plant.hour) for op in plan.operations]
        dated = replace(
            plan,
            operations=tuple(op for op in operations if op.period <= self.periods[-1]),
            purchases=tuple(p.shifted(ahead) for p in plan.purchases if p.ordered_in <= length),
            shortages=tuple(s._replace(period=s.period + ahead) for s in shortages(problem, plan, length)),
        )
        is_optimised = self.scenario.spec.planner.engine not in HEURISTICS
        return IssuedPlan(
            made_in=plant.period,
            through=self.periods[-1],
            plan=dated,
            frozen_until={name: plant.hour + machine.free_from for name, machine in problem.machines.items()},
            fallback=self.fallback,
            overdue=(*(op for op in operations if op.period > self.periods[-1]), *self.overdue),
            rejected=len(self.budget.rejected),
            later_purchases=tuple(p.shifted(ahead) for p in plan.purchases if p.ordered_in > length),
            foreseen=foreseen_by(problem, plan, self.policy.replan_every * is_optimised),
        )

    def _commit(self, state: State, work: freeze.Work, periods: int = 0) -> Problem:
        problem, self.overdue = freeze.committed(self.scenario, state, self.problem, work, periods)
        return problem

    def _all(self, state: State | None = None) -> tuple[Problem, Plan]:
        state, periods = state or self.state, min(self.policy.frozen, self.shared)
        work = {name: freeze.first_periods(s, self.plant.period + periods) for name, s in state.plant.stations.items()}
        return self._solved(self._commit(state, work, periods))

    def _sequence(self) -> tuple[Problem, Plan]:
        """Fit the old lots' quantities to the new forecast, freeze them, and plan the rest."""
        if any(map(self.plant.is_behind, self.plant.stations)):
            return self._all()
        assert self.state.issued
        last = _left_of(self.state.issued, self.plant)
        whole = self._commit(self.state, self.begun)
        if self.scenario.spec.planner.engine in HEURISTICS:
            return self._all(self._with_plan(self._resized(whole, last)))
        shared = replanning_problem(
            self.scenario, self.state, self.periods[: self.shared], cycle=self._planned_beyond(last)
        )
        fitted = self._refit(freeze.committed(self.scenario, self.state, shared, self.begun).problem, last)
        problem, plan = self._all(self._with_plan(Draft(fitted.operations, fitted.purchases) if fitted else None))
        fitted = self._refit(whole, plan)  # the frozen lots may now share the work better with the new ones
        return problem, fitted if fitted and fitted.beats(plan) else plan

    def _planned_beyond(self, last: Plan) -> int:
        """The periods of the last plan's look-ahead. Any further one would have demand, but no lots to fit to it."""
        return max([self.shared, *(op.period for op in last.operations)]) - self.shared

    def _with_plan(self, draft: Draft | None) -> State:
        """The state in which the plant is to follow this plan, if there is one."""
        if draft is None:
            return self.state
        state, ahead = self.state.copy(), self.plant.period - 1
        for name, station in state.plant.stations.items():
            station.queue = [op.shifted(ahead, self.plant.hour) for op in draft.operations or () if op.machine == name]
        state.plant.purchases = [purchase.shifted(ahead) for purchase in draft.purchases]
        return state

    def _resized(self, problem: Problem, last: Plan) -> Draft | None:
        """By what the rule would do with nothing frozen."""
        wanted = self.attempt(problem)
        if not wanted.score:
            return None
        rest = remainder(problem)
        drafts = (Draft(unfrozen(rest, plan.operations), plan.purchases) for plan in (last, wanted))
        draft = resized(rest, next(drafts), next(drafts), min(self.policy.frozen, self.shared))
        whole = with_frozen(problem, draft)
        return whole._replace(operations=mark_last_runs(whole.operations or ()))

    def _refit(self, problem: Problem, plan: Plan) -> Plan | None:
        """Return the plan's setups with the best quantities, if there are any."""
        fitted = with_demand_first(problem, self.engine, lambda variant, _: self._fitted(variant, plan))
        return fitted if fitted.score else None

    def _fitted(self, problem: Problem, plan: Plan) -> Plan:
        whole = refitted(problem, self.budget, plan)
        if whole.operations is None:
            return Plan("not_found", plan.engine)
        if found := faults(problem, whole.operations or (), whole.purchases):
            self.budget.reject("refitting", found)
            return Plan("not_found", plan.engine)
        fitted = judge(problem, whole, plan.engine)
        # Quantities that are best by periods may be worse by the hour.
        return or_unchanged(fitted, problem, remainder(problem), plan) if problem.needs_timing else fitted

    def _orders(self) -> tuple[Problem, Plan]:
        assert self.state.issued
        through, stations = self.state.issued.through, self.plant.stations
        work: freeze.Work = {name: freeze.next_lots(own, self.policy.frozen, through) for name, own in stations.items()}
        if self.scenario.machines_interact:
            work = freeze.self_sufficient(self.scenario, self.plant, self.problem, work)
        growing = [
            name
            for name, own in work.items()
            if freeze.may_grow(self.problem.machines[name], stations[name], own, through)
        ]
        fixed = freeze.with_lots_closed(self._commit(self.state, work), growing)
        problem, plan = self._solved(fixed)
        is_short = (
            plan.cost
            and plan.score
            and (plan.score.misses or plan.cost.backlog or plan.cost.lost_sales or plan.cost.safety)
        )
        if is_short and (early := freeze.pulled_forward(fixed)) and not _overdraws(early):
            other = self.attempt(early)
            return (early, other) if other.beats(plan) else (problem, plan)
        return problem, plan

    def _solved(self, problem: Problem) -> tuple[Problem, Plan]:
        if (plan := self.attempt(problem)).score:
            return problem, plan
        self.fallback = True
        nothing_new = Plan(
            "not_found", plan.engine, frozen_operations(problem), problem.frozen_purchases, method="none"
        )
        return with_fewest_concessions(problem, self.attempt) or (problem, nothing_new)

    def attempt(self, problem: Problem, start: Plan | None = None) -> Plan:
        """Return a plan for the problem, from the plan `start` or else from the last one."""
        if start is None and self.state.issued:
            start = _left_of(self.state.issued, self.plant)
        time_share = GOAL_TIME if has_stock_goals(problem, self.engine) else 1.0

        def attempt(variant: Problem, nearer: Plan | None) -> Plan:
            return self._by_the_engine(variant, self.budget.share(time_share), nearer or start)

        return with_demand_first(problem, self.engine, attempt)

    def _by_the_engine(self, problem: Problem, budget: Budget, start: Plan | None) -> Plan:
        engine, last = self.engine, self.state.issued
        try:
            return solve(problem, "auto" if unsupported(engine, problem) else engine, budget, start)
        except Unsupported as reason:
            if last is None or isinstance(reason, PluginFault):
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
    """What the plant has yet to do of the last plan and its look-ahead, on the new one's clock."""
    queued = (op for _, station in sorted(plant.stations.items()) for op in station.queue)
    shifted = (op.shifted(1 - plant.period, -plant.hour) for op in queued)
    operations = tuple(op._replace(period=1) if op.period < 1 else op for op in shifted)
    purchases = tuple(purchase.shifted(1 - plant.period) for purchase in (*plant.purchases, *issued.later_purchases))
    return Plan("feasible", issued.plan.engine, operations, purchases, method=issued.plan.method)


def _overdraws(problem: Problem) -> bool:
    """Whether the frozen work alone lacks components, crews or tools."""
    operations = frozen_operations(problem)
    purchases = problem.frozen_purchases
    return bool(missing_components(problem, operations, purchases) or clock_faults(problem, operations, purchases))
