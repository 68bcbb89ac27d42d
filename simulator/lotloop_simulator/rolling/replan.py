"""One replan, under the policy's kind of freeze. It always gives a plan."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from dataclasses import replace

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.registry import unsupported
from lotloop_planner.engines.search.engine import refit
from lotloop_planner.judge.check import PlanFault, faults, missing_components
from lotloop_planner.judge.shortages import shortages
from lotloop_planner.judge.verdict import judge
from lotloop_planner.model.frozen import frozen_operations, remainder, with_frozen
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.problem import TICK, PluginFault, Problem, Unsupported
from lotloop_planner.solve import solve
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling import freeze
from lotloop_simulator.rolling.build_problem import replanning_problem
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario

log = logging.getLogger("lotloop")


def replan(scenario: Scenario, state: State) -> IssuedPlan:
    return _Replan(scenario, state).issue()


class _Replan:
    def __init__(self, scenario: Scenario, state: State) -> None:
        self.scenario, self.state, self.plant, self.policy = scenario, state, state.plant, scenario.spec.rolling
        self.periods = horizon(scenario, self.plant.period, self.policy.periods)
        self.problem = replanning_problem(scenario, state, self.periods)
        self.shared = max(0, min(state.issued.through, self.periods[-1]) - self.plant.period + 1) if state.issued else 0
        seed = int(2**31 * state.chance.uniform("planner", "", self.plant.period))
        self.budget = Budget(scenario.spec.planner.effort, seed)
        self.begun = {name: freeze.unavoidable(station) for name, station in self.plant.stations.items()}
        self.fallback = False
        self.overdue: tuple[Operation, ...] = ()

    def issue(self) -> IssuedPlan:
        policy, plant = self.policy, self.plant
        if not policy.frozen or not self.shared:
            problem, plan = self._solved(self._commit(self.state, self.begun))
        else:
            problem, plan = {"all": self._all, "sequence": self._sequence, "orders": self._orders}[policy.freeze]()
        ahead, seen = plant.period - 1, len(self.periods)
        operations = [op.shifted(ahead, plant.hour) for op in plan.operations]
        dated = replace(
            plan,
            operations=tuple(op for op in operations if op.period <= self.periods[-1]),
            purchases=tuple(p.shifted(ahead) for p in plan.purchases if p.ordered_in <= seen),
            shortages=tuple(s._replace(period=s.period + ahead) for s in shortages(problem, plan) if s.period <= seen),
        )
        beyond = (*(op for op in operations if op.period > self.periods[-1]), *self.overdue)
        until = {name: plant.hour + machine.free_from for name, machine in problem.machines.items()}
        later = tuple(p.shifted(ahead) for p in plan.purchases if p.ordered_in > seen)
        rejected = len(self.budget.rejected)
        return IssuedPlan(plant.period, self.periods[-1], dated, until, self.fallback, beyond, rejected, later)

    def _commit(self, state: State, work: freeze.Work, periods: int = 0) -> Problem:
        problem, self.overdue = freeze.committed(self.scenario, state, self.problem, work, periods)
        return problem

    def _all(self, state: State | None = None) -> tuple[Problem, Plan]:
        state, periods = state or self.state, min(self.policy.frozen, self.shared)
        work = {name: freeze.first_periods(s, self.plant.period + periods) for name, s in state.plant.stations.items()}
        return self._solved(self._commit(state, work, periods))

    def _sequence(self) -> tuple[Problem, Plan]:
        """Fit the old lots' quantities to the new forecast, freeze them, plan the rest, and fit once more."""
        if any(freeze.is_behind(self.plant, station) for station in self.plant.stations.values()):
            return self._all()
        old = freeze.committed(
            self.scenario,
            self.state,
            replanning_problem(self.scenario, self.state, self.periods[: self.shared]),
            self.begun,
        ).problem
        state = self.state.copy()
        assert self.state.issued
        if fitted := self._refit(old, _left_of(self.state.issued, self.plant)):
            ahead = self.plant.period - 1
            for name, station in state.plant.stations.items():
                station.queue = [op.shifted(ahead, self.plant.hour) for op in fitted.operations if op.machine == name]
            state.plant.purchases = [p.shifted(ahead) for p in fitted.purchases]
        problem, plan = self._all(state)
        whole = freeze.committed(self.scenario, self.state, self.problem, self.begun).problem
        fitted = self._refit(whole, plan)
        return problem, fitted if fitted and fitted.beats(plan) else plan

    def _refit(self, problem: Problem, plan: Plan) -> Plan | None:
        rest = remainder(problem)
        free = [
            op
            for op in plan.operations
            if op.start >= rest.machines[op.machine].free_from - TICK and op.period <= rest.periods
        ]
        free = [op for op in free if op.kind == "run" or op.lot > rest.machines[op.machine].lot.number]
        settled = refit(rest, self.budget, Draft(tuple(free), plan.purchases))
        if settled.operations is None:
            return None
        whole = with_frozen(problem, settled)
        if found := faults(problem, whole.operations or (), whole.purchases):
            self.budget.reject("settling", found)
        return None if found else judge(problem, whole, plan.engine)

    def _orders(self) -> tuple[Problem, Plan]:
        work = {name: freeze.next_lots(station, self.policy.frozen) for name, station in self.plant.stations.items()}
        fixed = freeze.with_lots_closed(self._commit(self.state, work))
        problem, plan = self._solved(fixed)
        is_short = (
            plan.cost
            and plan.score
            and (plan.score.misses or plan.cost.backlog or plan.cost.lost_sales or plan.cost.safety)
        )
        if is_short and (early := freeze.pulled_forward(fixed)) and not _overdraws(early):
            other = self._attempt(early)
            return (early, other) if other.beats(plan) else (problem, plan)
        return problem, plan

    def _solved(self, problem: Problem) -> tuple[Problem, Plan]:
        for eased in _ever_easier(problem):
            if (plan := self._attempt(eased)).score:
                return eased, plan
            self.fallback = True
        return problem, Plan("not_found", plan.engine, frozen_operations(problem), problem.frozen_purchases)

    def _attempt(self, problem: Problem) -> Plan:
        engine, last = self.scenario.spec.planner.engine, self.state.issued
        start = _left_of(last, self.plant) if last else None
        try:
            return solve(problem, "auto" if unsupported(engine, problem) else engine, self.budget, start)
        except Unsupported as reason:
            if last is None or isinstance(reason, PluginFault):
                raise
            # A backlog can grow beyond what the exact model takes, and a plant under way must still be planned.
            log.warning("Period %d: %s The search plans in its place.", self.plant.period, reason)
            self.fallback = True
            return solve(problem, "search", self.budget, start)
        except PlanFault as fault:
            self.budget.reject(fault.engine, fault.found)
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
    return Plan("feasible", issued.plan.engine, operations, purchases)


def _overdraws(problem: Problem) -> bool:
    alone = with_frozen(problem, Draft(()))
    return bool(missing_components(problem, alone.operations or (), alone.purchases))


def _ever_easier(problem: Problem) -> Iterator[Problem]:
    """A breakdown or a missing component can leave no way to keep every rule. Then the fewest are let go."""
    yield problem
    machines = {name: replace(machine, ends_frozen_lot=True) for name, machine in problem.machines.items()}
    yield replace(problem, machines=machines)
    stoppable = {n: replace(m, idle="lose_setup") if m.idle == "forbidden" else m for n, m in machines.items()}
    yield replace(problem, machines={name: replace(machine, outages=()) for name, machine in stoppable.items()})
