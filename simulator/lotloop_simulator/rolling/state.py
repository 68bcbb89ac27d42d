"""Everything that one cycle hands to the next. It is plain data, and the daemon stores it as it is."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Annotated, NamedTuple

from pydantic import Field

from lotloop_planner.model.lots import in_finished_units
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.actual import demand
from lotloop_simulator.demand.forecast import forecaster, is_measured, is_replayed, last_forecast, with_orders
from lotloop_simulator.demand.forecasters import Memory
from lotloop_simulator.demand.holes import is_hole
from lotloop_simulator.demand.track_record import DISTANCES, TrackRecord
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.scenario.model import Scenario


class Foreseen(NamedTuple):
    """What a plan expected of one item, from its first period on."""

    demand: tuple[float, ...]
    net_stock: tuple[float, ...]  # until the next replan


@dataclass(frozen=True)
class IssuedPlan:
    """A plan on the run's own clock."""

    made_in: int
    through: int  # its last period
    plan: Plan
    frozen_until: dict[str, float]  # by machine, the hour from which the planner was free
    fallback: bool = False  # the engine gave no plan that keeps every rule
    overdue: tuple[Operation, ...] = ()  # beyond the horizon: look-ahead, or frozen work that slipped
    rejected: int = 0  # plans that failed the judge on the way to this one
    later_purchases: tuple[Purchase, ...] = ()  # of the look-ahead, for the next plan to start from
    foreseen: dict[str, Foreseen] = field(default_factory=dict)  # by item, so that the next plan can tell news

    def as_listed(self, scenario: Scenario) -> IssuedPlan:
        """Return the plan as people read it, in which a run of whole units has those that it finishes."""
        if not scenario.whole_items:
            return self
        counted = in_finished_units((*self.plan.operations, *self.overdue), scenario.whole_items)
        issued = len(self.plan.operations)
        plan = replace(self.plan, operations=tuple(counted[:issued]))
        return replace(self, plan=plan, overdue=tuple(counted[issued:]))


@dataclass
class State:
    chance: Chance
    plant: Plant
    memories: dict[str, Memory]
    issued: Annotated[IssuedPlan | None, Field(alias="standing")] = None  # the alias is its key in a daemon's store
    rush: dict[str, dict[int, float]] = field(default_factory=dict)  # orders on top of demand, by item and period
    records: dict[str, TrackRecord] = field(default_factory=dict)  # kept only where the planner needs them
    arrears: dict[str, Arrears] = field(default_factory=dict)  # of the items that have a fill rate

    @classmethod
    def opening(cls, scenario: Scenario, replication: int = 0) -> State:
        state = cls(Chance(scenario.spec.seed, replication), Plant.opening(scenario), {})
        state.learn_the_past(scenario)
        return state

    def learn_the_past(self, scenario: Scenario) -> None:
        """From the start, with a history's warm-up."""
        self.memories, self.records = dict.fromkeys(scenario.spec.items, ()), {}
        for name in scenario.spec.items:
            learns = forecaster(scenario, self.chance, name).learn((), 1.0) or _needs_record(scenario, name)
            first = 1 - scenario.warm_up * is_replayed(scenario, name)
            for period in range(first, self.plant.period) if learns else ():
                self.learn(scenario, name, period, demand(scenario, self.chance, name, period))

    def learn(self, scenario: Scenario, item: str, period: int, quantity: float) -> float:
        """Gives what had been forecast. Extra orders, and the holes in a history, teach nothing."""
        method = forecaster(scenario, self.chance, item)
        memory = self.memories[item]
        teaches = not is_hole(scenario, item, period)
        extra = scenario.extra_orders[item].get(period, 0.0)
        self.memories[item] = method.learn(memory, quantity - extra) if teaches else method.skip(memory, period)
        if not memory and (period < 1 or (self.memories[item] and is_replayed(scenario, item))):
            return scenario.given_forecasts[item].get(period, 0.0) + extra  # with no past, nothing else was forecast
        keeps_record = _needs_record(scenario, item)
        end = int(min(period + DISTANCES, last_forecast(scenario, item) + 1)) if keeps_record else period + 1
        periods = range(period, end)
        forecast = with_orders(scenario, item, periods, method.forecast(memory, periods))
        if keeps_record:
            record = self.records.get(item, TrackRecord())
            self.records[item] = record.after(forecast, quantity) if teaches else record.skipped()
        return forecast[0]

    def copy(self) -> State:
        rush = {name: dict(orders) for name, orders in self.rush.items()}
        own = dict(self.memories), self.issued, rush, dict(self.records), dict(self.arrears)
        return State(self.chance, self.plant.copy(), *own)


def _needs_record(scenario: Scenario, item: str) -> bool:
    planner = scenario.spec.planner
    allows_for_errors = planner.objective == "expected" or planner.engine in ("reorder_point", "wheel")
    return allows_for_errors and is_measured(scenario, item)
