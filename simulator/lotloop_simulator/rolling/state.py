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
from lotloop_simulator.rolling.work_orders import WorkOrder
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
        issued_count = len(self.plan.operations)
        plan = replace(self.plan, operations=tuple(counted[:issued_count]))
        return replace(self, plan=plan, overdue=tuple(counted[issued_count:]))


@dataclass
class State:
    """The plant, what its forecasts have learnt, and the plan in force."""

    chance: Chance
    plant: Plant
    memories: dict[str, Memory]
    issued: Annotated[IssuedPlan | None, Field(alias="standing")] = None  # the alias is its key in a daemon's store
    rush: dict[str, dict[int, float]] = field(default_factory=dict)  # orders on top of demand, by item and period
    records: dict[str, TrackRecord] = field(default_factory=dict)  # kept only where the planner needs them
    arrears: dict[str, Arrears] = field(default_factory=dict)  # of the items that have a fill rate
    work_orders: tuple[WorkOrder, ...] = ()

    @classmethod
    def opening(cls, scenario: Scenario, replication: int = 0) -> State:
        """Return the state in which a run starts."""
        state = cls(Chance(scenario.spec.seed, replication), Plant.opening(scenario), memories={})
        state.learn_the_past(scenario)
        return state

    def learn_the_past(self, scenario: Scenario) -> None:
        """Teach the forecasts afresh all demand before the plant's period, with a history's warm-up."""
        self.memories = dict.fromkeys(scenario.spec.items, ())
        self.records = {}
        for name in scenario.spec.items:
            has_a_memory = bool(forecaster(scenario, self.chance, name).learn((), 1.0))
            if not has_a_memory and not _needs_record(scenario, name):
                continue
            first = 1 - scenario.warm_up if is_replayed(scenario, name) else 1
            for period in range(first, self.plant.period):
                self.learn(scenario, name, period, demand(scenario, self.chance, name, period))

    def learn(self, scenario: Scenario, item: str, period: int, quantity: float) -> float:
        """Teach an item's forecast a period's demand, and return what it had forecast.

        Extra orders, and the holes in a history, teach nothing.
        """
        method = forecaster(scenario, self.chance, item)
        old_memory = self.memories[item]
        teaches = not is_hole(scenario, item, period)
        extra_orders = scenario.extra_orders[item].get(period, 0.0)
        new_memory = method.learn(old_memory, quantity - extra_orders) if teaches else method.skip(old_memory, period)
        self.memories[item] = new_memory

        has_no_past = not old_memory and (period < 1 or (new_memory and is_replayed(scenario, item)))
        if has_no_past:  # so nothing was forecast but what was given
            return scenario.given_forecasts[item].get(period, 0.0) + extra_orders

        keeps_record = _needs_record(scenario, item)
        end = int(min(period + DISTANCES, last_forecast(scenario, item) + 1)) if keeps_record else period + 1
        periods = range(period, end)
        forecast = with_orders(scenario, item, periods, method.forecast(old_memory, periods))
        if keeps_record:
            record = self.records.get(item, TrackRecord())
            self.records[item] = record.after(forecast, quantity) if teaches else record.skipped()
        return forecast[0]

    def copy(self) -> State:
        """Return a state that can be stepped on without changing this one."""
        return State(
            chance=self.chance,
            plant=self.plant.copy(),
            memories=dict(self.memories),
            issued=self.issued,
            rush={name: dict(orders) for name, orders in self.rush.items()},
            records=dict(self.records),
            arrears=dict(self.arrears),
            work_orders=self.work_orders,
        )


def _needs_record(scenario: Scenario, item: str) -> bool:
    """Return whether the planner allows for the item's forecast errors, and must learn them from its track record."""
    planner = scenario.spec.planner
    allows_for_errors = planner.objective == "expected" or planner.engine in ("reorder_point", "wheel")
    return allows_for_errors and is_measured(scenario, item)
