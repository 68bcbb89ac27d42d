"""What the planner is told: the plant as a network, as it stands, and the demand that it should expect.

Hours count from the start of the horizon. Quantities are good units, so rates, costs and draws allow for mean scrap.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from lotloop_planner.model.machine import Machine, Outage
from lotloop_planner.model.materials import BillOfMaterials
from lotloop_planner.model.orders import Order
from lotloop_planner.model.period_rules import PERIOD_RULES, Model, PeriodRule
from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.policy import Policy
from lotloop_planner.model.process import Postings, Process
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.shifts import PlantClock
from lotloop_planner.model.stock_point import Series, StockPoint
from lotloop_planner.model.supplier import Supplier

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
    """One planning problem. Each stock point has a process of its name, which no machine need be able to run.

    Any other process has a name that is no stock point's. An operation's `item` names its process.
    """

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
    arrivals_are_new: bool = False  # for an engine: goods that come by a lane bring no age with them

    # Where it stands in a rolling run
    look_ahead: int = 0  # the last periods, which are planned but not issued
    is_remainder: bool = False  # frozen work is folded in already
    frozen_purchases: tuple[Purchase, ...] = ()
    buy_from: int = 1  # the first period in which a new order may be placed
    best_effort: bool = False  # miss demand, store or target by as little as can be, rather than have no plan
    policy: Policy = field(default_factory=Policy)
    set_by_hand: frozenset[str] = frozenset()  # the processes of which an edit has moved, resized or dropped a lot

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
        is_made = item.name in self.filled_by_machines
        return self.timing == "exact" and is_made and bool(item.hold_hours or self.parents[item.name])

    @cached_property
    def filled_by_machines(self) -> frozenset[str]:
        """Return the stock points that machines fill, at their own site or by lanes on which goods move at once."""
        filled = [name for name, sources in self.sources.items() if sources]
        for name in filled if self.has_lanes else ():  # the list grows as it is walked
            filled += {item.name for item, lane in self.outlets[name] if not lane.lead_time}.difference(filled)
        return frozenset(filled)

    @property
    def needs_timing(self) -> bool:
        """Return whether the machines must be put on one clock."""
        return not self.is_remainder and bool(self.resources or self.timed_items or self.has_timed_machines)

    @cached_property
    def has_timed_machines(self) -> bool:
        return any(machine.needs_the_clock for machine in self.machines.values())

    @cached_property
    def has_orders(self) -> bool:
        """Return whether any order falls due at its own hour, or has its own price for being late."""
        return any(item.demand.orders for item in self.stock_points.values())

    # The network

    def product(self, process: str) -> StockPoint:
        """Return the stock point of a process's first output."""
        return self.stock_points[self.processes[process].product]

    def postings(self, machine: Machine, process: str) -> Postings:
        """Return what a good unit of the process draws and yields on this machine."""
        return self.processes[process].postings(machine.makes[process].scrap)

    def draws(self, machine: Machine, process: str) -> Mapping[str, float]:
        """Return what a good unit of the process draws on this machine."""
        return self.processes[process].postings(machine.makes[process].scrap).draws

    def frozen_as(self, other: Problem) -> Problem:
        """Return the problem with the frozen work and orders of another, which starts from the same state."""
        machines = {}
        for name, machine in self.machines.items():
            theirs = other.machines[name]
            machines[name] = replace(
                machine,
                frozen=tuple(op for op in theirs.frozen if op.period <= self.periods),
                free_from=theirs.free_from,
                ends_frozen_lot=theirs.ends_frozen_lot,
                slipped=theirs.slipped,
                lot=theirs.lot,
            )
        return replace(self, machines=machines, frozen_purchases=other.frozen_purchases, buy_from=other.buy_from)

    def part(self, stock_points: Mapping[str, StockPoint], machines: Mapping[str, Machine]) -> Problem:
        """Return the problem of these stock points and machines alone.

        Its processes draw nothing, and fill no others.
        """
        processes = {
            name: process.alone(stock_points)
            for name, process in self.processes.items()
            if process.product in stock_points
        }
        stock_points = {
            name: replace(item, suppliers=tuple(item.outside_suppliers)) if self.has_lanes else item
            for name, item in stock_points.items()
        }
        return replace(self, stock_points=stock_points, processes=processes, machines=machines)

    @cached_property
    def last_accounts(self) -> list[Any]:
        """Return the place where `accounts` keeps its last answer."""
        return []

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
        """Return the process by which machines usually fill the stock point, or its own if none does."""
        preferred = self.materials.process_of(item.name)
        if self.makers[preferred]:
            return preferred
        return next((source.process for source in self.sources[item.name]), item.name)

    def usual_makers(self, name: str) -> list[Machine]:
        """Return the machines by which a stock point is usually filled. It has none if it is usually sent for."""
        return self.makers[self.materials.process_of(name)]

    def usual_sources(self, name: str) -> list[Source]:
        """Return the same machines, each with the process and the units that it yields."""
        process = self.materials.process_of(name)
        return [source for source in self.sources[name] if source.process == process]

    @cached_property
    def jointly_made(self) -> frozenset[str]:
        """Return the stock points that are filled together with another. Their own demand says little of their lots."""
        outputs = (process.outputs for process in self.processes.values() if len(process.outputs) > 1)
        return frozenset(name for together in outputs for name in together)

    def is_made_for_itself(self, name: str) -> bool:
        """Return whether the stock point is the product of any machine's process, and not only a by-product."""
        return any(self.processes[source.process].product == name for source in self.sources[name])

    def is_made_one_way(self, name: str) -> bool:
        """Return whether no process fills the stock point but its own, which yields one unit of it and nothing else."""
        is_plain = self.is_own_recipe(name)
        return is_plain and all(source.process == name for source in self.sources[name])

    def serves_only_its_demand(self, process: str) -> bool:
        """Return whether nothing but its product's customers and stock could make a run of the process worth while."""
        if self.processes[process].inputs or self.processes[process].outputs != {process: 1.0}:
            return False
        return not (self.is_drawn_on(process) or self.stock_points[process].is_sold_off)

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
        """Return whether anything draws on a stock: a process, or a lane."""
        return self.has_lanes or any(process.inputs for process in self.processes.values())

    def machines_around(self, name: str) -> set[str]:
        """Return the machines that stocks, lanes, crews and tools join to a stock point, at any remove."""
        touched = {
            machine.name: machine.resources.union(
                *({*self.processes[process].inputs, *self.processes[process].outputs} for process in machine.makes)
            )
            for machine in self.machines.values()
        }
        reached, machines = set(self.linked[name]), set[str]()
        while joined := {other for other in touched.keys() - machines if touched[other] & reached}:
            machines |= joined
            reached.update(*(self.linked.get(point, (point,)) for other in joined for point in touched[other]))
        return machines

    def is_drawn_on(self, name: str) -> bool:
        return bool(self.parents[name] or self.outlets[name])

    @cached_property
    def materials(self) -> BillOfMaterials:
        suppliers = {name: item.suppliers for name, item in self.stock_points.items()}
        return BillOfMaterials(self.processes, self.machines.values(), suppliers)

    @property
    def components_first(self) -> tuple[str, ...]:
        return self.materials.components_first

    @cached_property
    def dispatched(self) -> list[Machine]:
        """Return the machines whose every product has a rollout."""
        rolled_out = {name for name, item in self.stock_points.items() if item.expected and item.expected.rollout}
        return [machine for machine in self.machines.values() if machine.makes and machine.makes.keys() <= rolled_out]

    # Lanes

    @cached_property
    def outlets(self) -> dict[str, list[tuple[StockPoint, Supplier]]]:
        """Return, for each stock point, those that can send for its goods, each with its lane."""
        outlets: dict[str, list[tuple[StockPoint, Supplier]]] = {name: [] for name in self.stock_points}
        for item in self.stock_points.values():
            for supplier in item.suppliers:
                if supplier.origin:
                    outlets[supplier.origin].append((item, supplier))
        return outlets

    @cached_property
    def has_lanes(self) -> bool:
        return any(self.outlets.values())

    def is_own_recipe(self, process: str) -> bool:
        """Return whether a process yields one unit of the stock point of its name, and nothing else."""
        return self.processes[process].outputs == {process: 1.0}

    def with_order(self, name: str, order: Order) -> Problem:
        """Return the problem with a further order on top of a stock point's demand."""
        item = self.stock_points[name]
        quantities = list(item.demand.quantities)
        quantities[order.period - 1] += order.quantity
        orders = item.demand.orders
        if order.has_terms:
            orders = tuple(sorted((*orders, order), key=Order.rank))
        demand = replace(item.demand, quantities=tuple(quantities), orders=orders)
        return replace(self, stock_points={**self.stock_points, name: replace(item, demand=demand)})

    @cached_property
    def is_network(self) -> bool:
        """Return whether there are lanes, or processes that are more than one item's own recipe."""
        return self.has_lanes or not all(map(self.is_own_recipe, self.processes))

    @cached_property
    def linked(self) -> dict[str, tuple[str, ...]]:
        """Return, for each stock point, all that lanes join it to in either direction, and itself."""
        groups: dict[str, tuple[str, ...]] = {name: (name,) for name in self.stock_points}
        for origin, outlets in self.outlets.items():
            for item, _ in outlets:
                if item.name not in groups[origin]:
                    joined = tuple(sorted(groups[origin] + groups[item.name]))
                    groups |= dict.fromkeys(joined, joined)
        return groups

    @cached_property
    def ageing_on_lanes(self) -> list[str]:
        """Return the stock points whose goods expire, and may come or go with part of their life spent."""
        if self.arrivals_are_new:
            return []
        perishable = (item for item in self.stock_points.values() if item.shelf_life)
        return [item.name for item in perishable if item.in_transit or len(self.linked[item.name]) > 1]

    # Stock

    @cached_property
    def followed_by_age(self) -> list[str]:
        """Return the stock points whose ages do not follow from their arrivals, as lanes or customers pick goods."""
        picked_over = (name for name, item in self.stock_points.items() if item.shelf_life and item.demand.min_life)
        return list(dict.fromkeys((*self.ageing_on_lanes, *picked_over)))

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
        is_wanted_elsewhere = item.gains_by_losing_sales or self.is_drawn_on(item.name)
        return item.availability == "lot" and is_sold and is_wanted_elsewhere

    def most_stock(self, item: StockPoint) -> float:
        """Return more than any best plan holds at the stock point: the big-M of the optimisers."""
        linked = [self.stock_points[name] for name in self.linked[item.name]]
        supply = sum(map(self._most_without_orders, linked))
        suppliers = [supplier for other in linked for supplier in other.outside_suppliers]
        if not suppliers:
            return supply
        worth_buying = sum(map(self._most_wanted, linked))
        if any(other.is_sold_off for other in linked):
            worth_buying += self.periods * sum(s.capacity for s in suppliers if s.capacity < math.inf)
        smallest_orders = sum(supplier.tiers[-1].rounded_up(0.0) for supplier in suppliers)
        return supply + worth_buying + smallest_orders * (item.shelf_life or 1)

    def _most_without_orders(self, item: StockPoint) -> float:
        made = sum(units * machine.most_output(process) for machine, process, units in self.sources[item.name])
        return item.stock + item.waiting + sum(item.booked.arrives) + made

    def _most_wanted(self, item: StockPoint) -> float:
        drawn_by_parents = sum(
            self.draws(machine, parent)[item.name] * machine.most_output(parent)
            for parent in self.parents[item.name]
            for machine in self.makers[parent]
        )
        wanted = drawn_by_parents + item.demand.backlog + sum(item.demand.quantities) + sum(item.booked.consumed)
        return wanted + item.worth_keeping + sum(item.previous_purchases)

    # Purchases and transfers

    def deliveries(self, supplier: Supplier) -> Mapping[int, int]:
        """Return the periods in which a new order can arrive, each with the period in which it is placed."""
        timetable = supplier.lead_time, supplier.arrivals
        if timetable not in self._deliveries:
            self._deliveries[timetable] = supplier.deliveries(range(self.buy_from, self.periods + 1), self.periods)
        return self._deliveries[timetable]

    @cached_property
    def _deliveries(self) -> dict[tuple[int, tuple[int | None, ...]], dict[int, int]]:
        return {}

    def arrivals(self, item: StockPoint) -> set[int]:
        """Return the periods in which a new order can arrive from any of a stock point's suppliers."""
        return {period for supplier in item.suppliers for period in self.deliveries(supplier)}

    def purchase(self, name: str, supplier: Supplier, period: int, quantity: float) -> Purchase:
        """Return a new order that arrives in this period."""
        lead = period - self.deliveries(supplier)[period]
        return Purchase(name, period, quantity, lead, supplier.name, supplier.origin)

    def can_order(self, purchase: Purchase) -> bool:
        """Return whether a plan is free to have this, with any quantity."""
        item = self.stock_points[purchase.item]
        if purchase.kind == "disposal":
            return item.disposal_cost is not None and 1 <= purchase.period <= self.periods
        supplier = item.supplier_named(purchase.supplier)
        return supplier is not None and purchase.period in self.deliveries(supplier)

    def with_suppliers(self, purchases: Iterable[Purchase]) -> list[tuple[Purchase, Supplier]]:
        """Return those of these that are placed with a known supplier or lane, each with its terms."""
        orders = (purchase for purchase in purchases if purchase.kind != "disposal")
        placed = ((order, self.stock_points[order.item].supplier_named(order.supplier)) for order in orders)
        return [(order, supplier) for order, supplier in placed if supplier]

    def priced_purchases(self, item: StockPoint) -> dict[int, float]:
        """Return what the last plan ordered, for each period of arrival in which a change is possible and priced."""
        arrivals = self.arrivals(item) if item.purchase_change_cost else ()
        return {period: before for period, before in enumerate(item.previous_purchases, 1) if period in arrivals}
