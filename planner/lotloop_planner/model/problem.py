"""What the planner is told: the plant as a network, as it stands, and the demand that it should expect.

Hours count from the start of the horizon. Quantities are good units, so rates, costs and draws allow for mean scrap.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from lotloop_planner.model.machine import Machine, Outage
from lotloop_planner.model.materials import BillOfMaterials
from lotloop_planner.model.period_rules import PERIOD_RULES, Model, PeriodRule
from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.policy import Policy
from lotloop_planner.model.process import Postings, Process
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.shifts import PlantClock
from lotloop_planner.model.stock_point import Series, StockPoint

# "relaxed" is "exact", as far as an engine that counts by periods can tell.
Timing = Literal["period", "exact", "relaxed"]


class Source(NamedTuple):
    """A process on a machine, as one of the stock points that it fills sees it."""

    machine: Machine
    process: str
    units: float  # that come for each unit of the process

    @property
    def rate(self) -> float:
        return self.units * self.machine.makes[self.process].rate


@dataclass(frozen=True)
class Problem:
    """One planning problem. Each stock point has a process of its name, which no machine need be able to run."""

    period_hours: Series

    # The resource-task network
    stock_points: Mapping[str, StockPoint]
    processes: Mapping[str, Process]
    machines: Mapping[str, Machine]
    resources: Mapping[str, Series] = field(default_factory=dict)  # the units that there are, at every hour
    absences: Mapping[str, tuple[Interval, ...]] = field(default_factory=dict)  # of a resource, between its shifts
    resource_hours: Mapping[str, Series] = field(default_factory=dict)  # in their place, for an engine: by period
    storage_capacity: float | None = None

    # The rules of the model
    model: Model = "glsp"
    slots: int | None = None
    split: tuple[int, ...] = ()
    overlap_setups: bool = False
    subtours: Literal["order", "flow"] = "order"
    average_holding: bool = False
    timing: Timing = "period"

    # Where it stands in a rolling run
    look_ahead: int = 0  # the last periods, which are planned but not issued
    is_remainder: bool = False  # frozen work is folded in already
    frozen_purchases: tuple[Purchase, ...] = ()
    buy_from: int = 1  # the first period in which a new order may be placed
    best_effort: bool = False  # miss demand, store or target by as little as can be, rather than have no plan
    policy: Policy = field(default_factory=Policy)

    # Time

    @property
    def periods(self) -> int:
        return len(self.period_hours)

    @cached_property
    def rule(self) -> PeriodRule:
        return PERIOD_RULES[self.model]

    @cached_property
    def starts(self) -> Series:
        """Return the hour at which each period starts, and last the horizon's end."""
        return tuple(accumulate(self.period_hours, initial=0.0))

    @cached_property
    def clock(self) -> PlantClock:
        timetables = {name: machine.timetables for name, machine in self.machines.items() if machine.timetables}
        return PlantClock(self.starts, timetables)

    def period_at(self, hour: float) -> int:
        """Return the period of an hour. One beyond the horizon counts as in its last period."""
        return min(max(bisect_right(self.starts, hour), 1), self.periods)

    def due_outages(self, machine: Machine) -> list[Outage]:
        """Return the outages that cannot be left to a later plan."""
        return [outage for outage in machine.outages if outage.latest_start < self.starts[-1] - TICK]

    @cached_property
    def timed_items(self) -> list[str]:
        """Return the stock points that can hold a machine up within a period, or whose cost depends on the hour."""
        return [name for name, item in self.stock_points.items() if self._is_timed(item)]

    def _is_timed(self, item: StockPoint) -> bool:
        if item.max_stock is not None or item.demand.orders:
            return True
        is_made = bool(self.sources[item.name])
        return self.timing == "exact" and is_made and bool(item.hold_hours or self.parents[item.name])

    @property
    def needs_timing(self) -> bool:
        """Return whether the machines must be put on one clock."""
        return not self.is_remainder and bool(self.resources or self.timed_items)

    @cached_property
    def has_orders(self) -> bool:
        """Return whether any order falls due at its own hour, or has its own price for being late."""
        return any(item.demand.orders for item in self.stock_points.values())

    # The network

    def postings(self, machine: Machine, process: str) -> Postings:
        """Return what a good unit of the process draws and yields on this machine."""
        return self.processes[process].postings(machine.makes[process].scrap)

    def draws(self, machine: Machine, process: str) -> Mapping[str, float]:
        """Return what a good unit of the process draws on this machine."""
        return self.processes[process].postings(machine.makes[process].scrap).draws

    def part(self, stock_points: Mapping[str, StockPoint], machines: Mapping[str, Machine]) -> Problem:
        """Return the problem of these stock points and machines alone.

        Its processes draw nothing, and fill no others.
        """
        processes = {name: self.processes[name].alone(stock_points) for name in stock_points}
        return replace(self, stock_points=stock_points, processes=processes, machines=machines)

    @cached_property
    def makers(self) -> dict[str, list[Machine]]:
        """Return, for each process, the machines that have a mode for it."""
        makers: dict[str, list[Machine]] = {name: [] for name in self.processes}
        for machine in self.machines.values():
            for name in machine.makes:
                makers[name].append(machine)
        return makers

    @cached_property
    def sources(self) -> dict[str, list[Source]]:
        """Return, for each stock point, all the ways in which machines fill it."""
        sources: dict[str, list[Source]] = {name: [] for name in self.stock_points}
        for machine in self.machines.values():
            for process in machine.makes:
                for name, units in self.processes[process].outputs.items():
                    sources[name].append(Source(machine, process, units))
        return sources

    def main_process(self, item: StockPoint) -> str:
        """Return the process by which the stock point is usually filled: its own, unless it is only a co-product."""
        if self.makers[item.name]:
            return item.name
        return next((source.process for source in self.sources[item.name]), item.name)

    @cached_property
    def jointly_made(self) -> frozenset[str]:
        """Return the stock points that are filled together with another. Their own demand says little of their lots."""
        outputs = (process.outputs for process in self.processes.values() if len(process.outputs) > 1)
        return frozenset(name for together in outputs for name in together)

    def serves_only_its_demand(self, process: str) -> bool:
        """Return whether nothing but its product's customers and stock could make a run of the process worth while."""
        return not (self.processes[process].inputs or self.parents[process] or process in self.jointly_made)

    @cached_property
    def parents(self) -> dict[str, list[str]]:
        """Return, for each stock point, the processes that draw on it."""
        parents: dict[str, list[str]] = {name: [] for name in self.stock_points}
        for process in self.processes.values():
            for name in process.inputs:
                parents[name].append(process.name)
        return parents

    @cached_property
    def has_components(self) -> bool:
        return any(process.inputs for process in self.processes.values())

    @cached_property
    def materials(self) -> BillOfMaterials:
        return BillOfMaterials(self.processes, self.machines.values())

    @property
    def components_first(self) -> tuple[str, ...]:
        return self.materials.components_first

    @cached_property
    def dispatched(self) -> list[Machine]:
        """Return the machines whose every product has a rollout."""
        rolled_out = {name for name, item in self.stock_points.items() if item.expected and item.expected.rollout}
        return [machine for machine in self.machines.values() if machine.makes and machine.makes.keys() <= rolled_out]

    # Stock

    def closing_holding(self, item: StockPoint) -> Series:
        """Return the price of a unit in stock at each period's end. Average holding charges it in the period after."""
        return (*item.holding_cost[1:], 0.0) if self.average_holding else item.holding_cost

    def limits_stock_of(self, item: StockPoint) -> bool:
        return self.storage_capacity is not None or item.max_stock is not None

    def fills_as_it_runs(self, item: StockPoint) -> bool:
        """Return whether the stock can grow within a period. All else arrives at the start."""
        return bool(self.sources[item.name]) and not item.lead_time

    def gains_by_waiting(self, item: StockPoint) -> bool:
        """Return whether a plan might keep a finished lot from customers. Only a run still to come can do that."""
        is_sold = any(item.demand.quantities) or item.demand.backlog > 0
        is_wanted_elsewhere = item.gains_by_losing_sales or bool(self.parents[item.name])
        return item.availability == "lot" and is_sold and is_wanted_elsewhere

    def most_stock(self, item: StockPoint) -> float:
        """Return more than any best plan holds at the stock point: the big-M of the optimisers."""
        made = sum(units * machine.most_output(process) for machine, process, units in self.sources[item.name])
        supply = item.stock + item.waiting + sum(item.booked.arrives) + made
        if item.supplier is None:
            return supply
        drawn_by_parents = sum(
            self.draws(machine, parent)[item.name] * machine.most_output(parent)
            for parent in self.parents[item.name]
            for machine in self.makers[parent]
        )
        wanted = drawn_by_parents + item.demand.backlog + sum(item.demand.quantities) + sum(item.booked.consumed)
        worth_buying = wanted + item.worth_keeping + sum(item.previous_purchases)
        smallest_order = item.supplier.rounded_up(0.0)
        return supply + worth_buying + smallest_order * (item.shelf_life or 1)

    # Purchases

    def deliveries(self, item: StockPoint) -> Mapping[int, int]:
        """Return the periods in which a new order can arrive, each with the period in which it is placed."""
        return self._deliveries.get(item.name, {})

    @cached_property
    def _deliveries(self) -> dict[str, dict[int, int]]:
        ordering = range(self.buy_from, self.periods + 1)
        suppliers = {name: item.supplier for name, item in self.stock_points.items() if item.supplier}
        return {name: supplier.deliveries(ordering, self.periods) for name, supplier in suppliers.items()}

    def purchase(self, name: str, period: int, quantity: float) -> Purchase:
        """Return a new order that arrives in this period."""
        return Purchase(name, period, quantity, period - self._deliveries[name][period])

    def priced_purchases(self, item: StockPoint) -> dict[int, float]:
        """Return what the last plan bought, for each period of arrival in which a change is possible and priced."""
        deliveries = self.deliveries(item) if item.purchase_change_cost else ()
        return {period: before for period, before in enumerate(item.previous_purchases, 1) if period in deliveries}
