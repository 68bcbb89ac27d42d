"""Where one period is like the next, a rule is a stationary policy: its plan follows from the state alone.

One item in whole numbers has few states, and a long run meets each of them many times. So each is planned and judged
once, as if it were period 1, and that plan is then moved to the period at hand.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Lot
from lotloop_simulator.demand.forecast import is_measured, way
from lotloop_simulator.plant.state import Delivery, PlacedOrder, Plant, Shelf, Station
from lotloop_simulator.rolling import freeze
from lotloop_simulator.rolling.build_problem import was_running
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Distribution, Method

MOST_PERIODS = 20_000  # of all the plans that are kept, for the sake of memory
TIMELESS_LISTS = ("values", "repairs", "changeovers")  # any other list in a scenario is by period or by date


class StationaryPolicy:
    def __init__(self, scenario: Scenario, plan: Callable[[Scenario, State], IssuedPlan]) -> None:
        self.scenario, self.plan = scenario, plan
        self.plans: dict[Hashable, IssuedPlan] = {}

    def covers(self, state: State) -> bool:
        """Whether the stock is whole, and nothing is left of the last plan that the next must heed."""
        plant = state.plant
        is_whole = all(float(shelf.stock + shelf.backlog).is_integer() for shelf in plant.shelves.values())
        is_busy = any(
            plant.is_behind(name) or freeze.unavoidable(station) or was_running(self.scenario, state, name)
            for name, station in plant.stations.items()
        )
        has_rush = any(state.rush.values())
        return is_whole and not is_busy and not has_rush and not freeze.with_work_left_over(state)

    def issued(self, state: State) -> IssuedPlan:
        plant = state.plant
        shelves = {name: _shelf_in_period_1(shelf, plant.period) for name, shelf in plant.shelves.items()}
        stations = {name: self._first_lot(name, station) for name, station in plant.stations.items()}
        key = (
            *((s.stock, s.waiting, s.backlog, *s.deliveries, s.orders, s.ages, s.spoiled) for s in shelves.values()),
            *((s.setup, s.lot, s.held) for s in stations.values()),
        )
        if (found := self.plans.get(key)) is None:
            found = self.plan(self.scenario, State(state.chance, Plant(1, 0.0, shelves, stations), state.memories))
            if len(self.plans) * self.scenario.spec.rolling.periods < MOST_PERIODS:
                self.plans[key] = found
        return _moved(found, plant)

    def _first_lot(self, name: str, station: Station) -> Station:
        """The size of a lot so far counts only for its rules and its release. Else a single unit stands for any."""
        lot, item = station.lot, station.setup
        if item and (self.scenario.machines[name].makes[item].has_lot_rules or lot.waiting):
            return Station(item, replace(lot, number=0), station.held)
        return Station(item, Lot(0, lot.stage, float(bool(lot.quantity))), station.held)


def is_stationary(scenario: Scenario) -> bool:
    """One item under `mrp` or `reorder_point`, with nothing frozen, nothing learnt and nothing that has a date."""
    spec = scenario.spec
    if (
        len(spec.items) > 1
        or spec.planner.engine not in ("mrp", "reorder_point")
        or spec.planner.objective != "forecast"
    ):
        return False
    ((name, item),) = spec.items.items()
    method = way(scenario, name)
    is_steady = isinstance(item.demand, Distribution) and item.demand.every == 1
    is_known = isinstance(method, Method) and method.method == "mean" and not is_measured(scenario, name)
    has_clock = bool(scenario.dates or scenario.machines_interact or item.hold_hours)
    return is_steady and is_known and not has_clock and not spec.rolling.frozen and not _varies(spec.model_dump())


def _varies(section: Mapping[str, Any]) -> bool:
    return any(
        _varies(value) if isinstance(value, dict) else isinstance(value, list) and value and key not in TIMELESS_LISTS
        for key, value in section.items()
    )


def _shelf_in_period_1(shelf: Shelf, period: int) -> Shelf:
    back = period - 1
    deliveries = [Delivery(due - back, arrives, released) for due, arrives, released in shelf.deliveries]
    orders = tuple(
        PlacedOrder(ordered_in - back, due - back, arrives - back, quantity)
        for ordered_in, due, arrives, quantity in shelf.orders_as_known(period)
    )
    return Shelf(shelf.stock, shelf.waiting, shelf.backlog, deliveries, orders, shelf.ages, shelf.spoiled)


def _moved(issued: IssuedPlan, plant: Plant) -> IssuedPlan:
    """From period 1 and lot 0 to where the plant is."""
    ahead, plan = plant.period - 1, issued.plan

    def moved(op: Operation) -> Operation:
        return op.shifted(ahead, plant.hour)._replace(lot=op.lot + plant.stations[op.machine].lot.number)

    if plan.operations or plan.purchases or plan.shortages:
        plan = replace(
            plan,
            operations=tuple(map(moved, plan.operations)),
            purchases=tuple(purchase.shifted(ahead) for purchase in plan.purchases),
            shortages=tuple(shortage._replace(period=shortage.period + ahead) for shortage in plan.shortages),
        )
    return replace(
        issued,
        made_in=plant.period,
        through=issued.through + ahead,
        plan=plan,
        frozen_until={name: plant.hour + hour for name, hour in issued.frozen_until.items()},
        overdue=tuple(map(moved, issued.overdue)),
        later_purchases=tuple(purchase.shifted(ahead) for purchase in issued.later_purchases),
    )
