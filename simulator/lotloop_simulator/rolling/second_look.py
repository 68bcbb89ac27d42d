"""One cycle of a run, looked at again: what its plan foresaw, and how it would have gone without one disturbance."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from lotloop_planner.judge.causes import Causes
from lotloop_planner.judge.hold_ups import HoldUps
from lotloop_planner.judge.loads import Cause
from lotloop_planner.judge.pegging import Pegging
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.stock import ledger
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.period import Period, hand_over, work_period
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario


class SecondLook:
    """A plan with the state that it was made from, and the periods in which it was in force."""

    def __init__(self, scenario: Scenario, state: State, issued: IssuedPlan, periods: Sequence[Period]) -> None:
        self.scenario, self.state, self.issued, self.periods = scenario, state, issued, periods
        self.next: SecondLook | None = None
        self._reruns: dict[str | None, tuple[Iterator[Period], dict[tuple[str, int], float]]] = {}

    # What the plan foresaw

    @cached_property
    def _plan(self) -> Plan:
        """Return the plan on its own clock."""
        issued, plant = self.issued, self.state.plant
        operations = tuple(op.shifted(1 - plant.period, -plant.hour) for op in issued.plan.operations)
        purchases = tuple(order.shifted(1 - plant.period) for order in issued.plan.purchases)
        return replace(issued.plan, operations=operations, purchases=purchases)

    @cached_property
    def _problem(self) -> Problem:
        """Return the problem of the plan's horizon, with until when its machines and orders were frozen."""
        issued, last, policy = self.issued, self.state.issued, self.scenario.spec.rolling
        problem = build_problem(self.scenario, self.state, range(issued.made_in, issued.through + 1))
        machines = {}
        for name, machine in problem.machines.items():
            free_from = issued.frozen_until[name] - self.state.plant.hour
            frozen = tuple(op for op in self._plan.operations if op.machine == name and op.end <= free_from + TICK)
            machines[name] = replace(machine, free_from=free_from, frozen=frozen)
        frozen_periods = min(policy.frozen, last.through + 1 - issued.made_in) if last else 0
        return replace(problem, machines=machines, buy_from=1 + (0 if policy.freeze == "orders" else frozen_periods))

    @cached_property
    def causes(self) -> Causes:
        flows = item_flows(self._problem, self._plan.operations, self._plan.purchases)
        return Causes(self._problem, self._plan, ledger(self._problem, flows))

    @cached_property
    def _hold_ups(self) -> HoldUps:
        orders = {name: item.demand.orders for name, item in self._problem.stock_points.items() if item.demand.orders}
        now = self.scenario.first_hour(self.issued.made_in) - self.scenario.opening(self.issued.made_in)
        return HoldUps(Pegging(self._problem, self._plan, orders, now))

    def forecast(self, item: str, period: int) -> float:
        return self._problem.stock_points[item].demand.quantities[period - self.issued.made_in]

    def foreseen_shortage(self, item: str, period: int) -> float:
        """Return how much of a period's demand the plan did not mean to serve on time."""
        return self.forecast(item, period) - self.causes.stocks[item][period - self.issued.made_in].on_time

    def why_foreseen(self, item: str, period: int) -> tuple[Cause, float]:
        """Return the cause of that shortage, and the most that could be saved without it."""
        number = period + 1 - self.issued.made_in
        stock_point, row = self._problem.stock_points[item], self.causes.stocks[item][number - 1]
        if not row.backlog and not row.lost:
            late = (self._hold_ups.of(item, order) for order in stock_point.demand.orders_in(number))
            if cause := next(filter(None, late), None):
                return cause, float("inf")
        cause = self.causes.of(stock_point, number)
        needs_hours = cause[0] in ("frozen_zone", "component", "cost")
        return cause, self.causes.most_saved(stock_point, number) if needs_hours else float("inf")

    # What happened

    @cached_property
    def disturbances(self) -> list[str]:
        """Return the kinds of thing that may have gone otherwise than the plan foresaw."""
        scenario = self.scenario
        is_there = {
            "breakdown": any(op.kind == "breakdown" for period in self.periods for op in period.operations),
            "scrap": any(mode.scrap for machine in scenario.machines.values() for mode in machine.makes.values()),
            "late_supplier": any(
                row.late for item in scenario.spec.items.values() for row in item.all_suppliers.values()
            ),
            "demand": any(
                abs(quantity - self.forecast(item, period)) > TICK
                for period in range(self.issued.made_in, self.issued.through + 1)
                for item, quantity in self.demand_as_learnt(period).items()
            ),
        }
        return [kind for kind, happened in is_there.items() if happened]

    def demand_as_learnt(self, period: int) -> Mapping[str, float]:
        """Return a period's demand as it was known when the plan was replaced: what came, or the next forecast."""
        index = period - self.issued.made_in
        if index < len(self.periods):
            return {row.item: row.demand for row in self.periods[index].items}
        latest = self.next if self.next and period <= self.next.issued.through else self
        return {item: latest.forecast(item, period) for item in self._problem.stock_points}

    def shortage_without(self, cause: str | None, item: str, period: int) -> float:
        """Return what would be short in a period, if the plan had stood and all but this had gone as it did."""
        if cause not in self._reruns:
            self._reruns[cause] = self._rerun(cause), {}
        periods, shortages = self._reruns[cause]
        while (item, period) not in shortages:
            shortages |= {(row.item, row.period): row.demand - row.served_on_time for row in next(periods).items}
        return shortages[item, period]

    def _rerun(self, without: str | None) -> Iterator[Period]:
        """Run the plant through the plan. Once the cycle is over, nothing more goes wrong."""
        scenario, issued = self.scenario, self.issued
        plant = self.state.plant.copy()
        hand_over(scenario, plant, issued.plan.operations + issued.overdue, issued.plan.purchases)
        for period in range(issued.made_in, issued.through + 1):
            is_over = period >= issued.made_in + len(self.periods)
            if is_over or without == "late_supplier":
                for shelf in plant.shelves.values():
                    shelf.orders = shelf.orders_as_known(period)
            demand = self.demand_as_learnt(period)
            if without == "demand":
                demand = {item: self.forecast(item, period) for item in demand}
            yield work_period(plant, demand, Disturbances(scenario, None if is_over else self.state.chance, without))
