"""Today's plan, with all that it was made from."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from lotloop.files.previous import Previous
from lotloop.files.today import Today
from lotloop.planning import as_listed
from lotloop.results.plan import net_costs
from lotloop_planner.judge.cost import price
from lotloop_planner.model.edits import Pin
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.rolling.replan import Replan
from lotloop_simulator.rolling.state import State

SECOND_TRY = 5  # times the effort, before a firm lot or an order is called impossible


@dataclass
class NextPlan:
    """Today's plan and what it was made from.

    `problem` and `plan` count from today, and have the frozen work and the look-ahead.
    """

    today: Today
    previous: Previous | None
    state: State
    cycle: Replan
    shown: Problem  # the horizon alone
    problem: Problem
    plan: Plan
    firm_cost: float | None = None
    pins: tuple[Pin, ...] = ()

    @cached_property
    def shown_as_frozen(self) -> Problem:
        return self.shown.frozen_as(self.problem)

    @cached_property
    def within_horizon(self) -> Plan:
        return within(self.shown_as_frozen, as_listed(self.today.scenario, self.plan))

    @cached_property
    def own_net_cost(self) -> float:
        return net_costs(self.today.scenario, self.shown_as_frozen, self.within_horizon)["net_cost"] or 0.0

    def net_cost(self, plan: Plan, shown: Problem | None = None) -> float:
        """Return a plan's net cost within the horizon."""
        shown = shown or self.shown
        return net_costs(self.today.scenario, shown, within(shown, plan))["net_cost"] or 0.0


def within(shown: Problem, plan: Plan) -> Plan:
    """Return the plan without its look-ahead. Its bound is one on more than this costs, so that goes too."""
    operations = tuple(op for op in plan.operations if op.period <= shown.periods)
    purchases = tuple(purchase for purchase in plan.purchases if purchase.ordered_in <= shown.periods)
    cost, _ = price(shown, operations, purchases)
    return replace(plan, operations=operations, purchases=purchases, cost=cost, bound=None)
