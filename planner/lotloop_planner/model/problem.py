"""What the planner is told: the plant as it stands, and the demand that it should expect.

Hours count from the start of the horizon. A series has one entry a period, so period 1 is index 0.
Quantities are good units: rates, costs and components already allow for mean scrap.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Literal, NamedTuple

from lotloop_planner.model.changeovers import Changeovers
from lotloop_planner.model.curve import Curve
from lotloop_planner.model.materials import BillOfMaterials, drawn
from lotloop_planner.model.period_rules import PERIOD_RULES, Model, PeriodRule
from lotloop_planner.model.plan import TICK as TICK
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.policy import Policy
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.shifts import PlantClock, Timetable
from lotloop_planner.model.supplier import Supplier

if TYPE_CHECKING:  # numpy is slow to load, and `--help` comes through here
    import numpy as np
    from numpy.typing import NDArray

Series = tuple[float, ...]
Availability = Literal["immediate", "batch", "lot"]
IdleRule = Literal["keep_setup", "lose_setup", "forbidden"]
Timing = Literal[
    "period", "exact", "relaxed"
]  # the last is `exact`, as far as an engine that counts by periods can tell
Needs = tuple[tuple[str, float], ...]  # resources, each with its units

SHORTEST_STOP = 1e-3  # a planned stop lasts this long at least, so that it can be told from none


def tolerance(scale: float) -> float:
    """A quantity that is only rounding error beside one of this size."""
    return 1e-6 + 1e-8 * abs(scale)


def beyond_multiples(quantity: float, size: float) -> float:
    """Return what is left of a quantity after its whole multiples of a size, allowing for rounding error."""
    multiples = math.floor((quantity + 10 * tolerance(quantity)) / size)
    return max(0.0, quantity - multiples * size)


class Unsupported(ValueError):
    """The problem is sound, but cannot be solved in the way that was asked for."""


class PluginFault(Unsupported):
    """A user's own policy or forecaster has failed."""


class Flows(NamedTuple):
    """An item's movements by period. Output is `made`, then `arrives` in stock, then is `released` to demand."""

    made: list[float]
    arrives: list[float]
    released: list[float]
    consumed: list[float]

    @classmethod
    def none(cls, periods: int) -> Flows:
        return cls(*([0.0] * periods for _ in range(4)))


@dataclass(frozen=True, eq=False)
class Rollout:
    """For an item whose next period is decided by rollouts, in which later plans answer each surprise."""

    curves: tuple[
        Curve, ...
    ]  # as in `ExpectedCost`, with no allowance for waiting on the machine: the sample paths show that
    deviations: NDArray[np.float64]  # by period and path: how far the position falls from one plan to the next
    periods_left: float  # after the horizon, in which demand goes on at its mean


@dataclass(frozen=True)
class ExpectedCost:
    """What an item's stock is expected to cost, where demand and output may stray from the plan.

    Its *position* is its free stock less its backlog, if all goes to plan and no sale is lost.
    """

    curves: tuple[Curve, ...]  # by period and position: holding, shortage and the price of the safety stock
    settled: int  # periods that end before anything new can arrive; their lost sales are allowed for in the curves
    waste_price: float = 0.0  # of the forecast's own waste, since the curves hold that of all sample paths
    rollout: Rollout | None = None
    omits_safety: bool = False  # the safety stock is priced on the forecast instead

    @property
    def buffer(self) -> float:
        """The best position for the first period that a plan can change."""
        return self.curves[min(self.settled, len(self.curves) - 1)].cheapest


@dataclass(frozen=True)
class Item:
    name: str
    demand: Series
    holding_cost: Series
    safety_cost: Series
    booked: Flows  # settled already: goods in transit, and frozen work once it is folded in
    backlog_cost: Series | None = None
    lost_sale_cost: float | None = None
    stock: float = 0.0  # free to serve demand
    waiting: float = 0.0  # in stock, but held until its batch or lot is finished
    backlog: float = 0.0
    safety_stock: Series = ()  # empty for none
    safety_covers_no_risk: bool = False  # so in a plan that will be made again, no demand waits for it
    target_stock: float | None = None
    availability: Availability = "immediate"
    components: Mapping[str, float] = field(default_factory=dict)
    lead_time: int = 0
    supplier: Supplier | None = None
    shelf_life: int | None = None
    waste_cost: float = 0.0
    ages: Series = ()  # of the stock on hand: what came one period before the first, two periods before, and so on
    spoiled: float = 0.0  # expired while it waited, and so missing from the next releases
    hold_hours: float = 0.0  # for which output waits before it is released
    on_hold: tuple[Ramp, ...] = ()  # the hours of those booked releases that come from a hold
    max_stock: float | None = None
    previous: Series = ()  # what the last plan made, over the periods that it shares with this one
    change_cost: float = 0.0  # for each unit more or less than that
    previous_purchases: Series = ()  # what the last plan bought, by period of arrival
    purchase_change_cost: float = 0.0
    terminal_value: Curve | None = None  # what the periods after the horizon will cost, by the net stock left to them
    expected: ExpectedCost | None = (
        None  # in the objective, it takes the place of the forecast's holding and shortage costs
    )

    @property
    def worth_keeping(self) -> float:
        """Stock beyond this, and beyond the demand, does no good."""
        curves = (self.terminal_value, *(self.expected.curves if self.expected else ()))
        return max([*self.safety_stock, self.target_stock or 0.0, *(curve.cheapest for curve in curves if curve)])

    @property
    def with_free_stock(self) -> Item:
        """The same balance at no cost. Where expected cost sets the price, the rules still hold on the forecast."""
        free = (0.0,) * len(self.demand)
        late, lost = self.backlog_cost and free, self.lost_sale_cost and 0.0
        waste = self.expected.waste_price if self.expected else 0.0
        floors = self.safety_stock if self.expected and self.expected.omits_safety else ()
        return replace(
            self, holding_cost=free, backlog_cost=late, lost_sale_cost=lost, safety_stock=floors, waste_cost=waste
        )

    @property
    def gains_by_losing_sales(self) -> bool:
        """Whether a plan might keep stock from a customer, to meet a safety or target stock. The plant never does."""
        return self.lost_sale_cost is not None and bool(self.safety_stock or self.target_stock)

    @property
    def may_be_short(self) -> bool:
        return self.backlog_cost is not None or self.lost_sale_cost is not None


@dataclass(frozen=True)
class Recipe:
    """How one machine makes one item."""

    rate: float
    min_rate: float
    unit_cost: float = 0.0
    min_lot: float = 0.0
    max_lot: float = math.inf
    batch_size: float = 0.0
    min_run_hours: float = 0.0
    scrap: float = 0.0
    whole_units: bool = False  # then `batch_size` is whole, and even a lot that the horizon cuts short is
    needs: Needs = ()  # from the start of a lot's setup to the end of its last run
    batches_span_periods: bool = True  # the search forgoes that where it is of little use
    releases_units: bool = False  # each unit comes free as it is finished, whatever the size of a batch

    @property
    def has_lot_rules(self) -> bool:
        return bool(self.min_lot or self.batch_size or self.min_run_hours or self.max_lot < math.inf)

    @property
    def has_batches(self) -> bool:
        """Of more than a single unit."""
        return bool(self.batch_size) and not (self.whole_units and self.batch_size == 1)

    def fault(self, quantity: float, hours: float, finished: bool = True) -> str | None:
        """The lot rule that a lot of this size breaks, if any."""
        slack = 10 * tolerance(quantity)
        if quantity > self.max_lot + slack:
            return "max_lot"
        if not finished:
            return "whole_units" if self.whole_units and abs(math.remainder(quantity, 1)) > slack else None
        if quantity < self.min_lot - slack:
            return "min_lot"
        if hours < self.min_run_hours - 10 * TICK:
            return "min_run_hours"
        if self.batch_size and abs(math.remainder(quantity, self.batch_size)) > slack:
            return "batch_size"
        return None

    def is_in_mid_batch(self, quantity: float) -> bool:
        """A lot of this size has a batch in the machine, which must be finished. Part of a single unit is none."""
        return self.has_batches and self.unfinished_batch(quantity) > 10 * tolerance(quantity)

    def unfinished_batch(self, quantity: float) -> float:
        """How much of a lot of this size is not yet part of a whole batch."""
        return beyond_multiples(quantity, self.batch_size)

    def unfinished_unit(self, quantity: float) -> float:
        """Return the half-made unit of a lot of this size, or nothing if the item is not counted in whole units."""
        return beyond_multiples(quantity, 1.0) if self.whole_units else 0.0

    @property
    def release_size(self) -> float:
        """Return how much comes free at a time, where output waits for its batch."""
        return 1.0 if self.releases_units else self.batch_size

    def unreleased(self, quantity: float) -> float:
        """Return how much of a lot of this size still waits, where output waits for its batch."""
        return beyond_multiples(quantity, self.release_size)

    @property
    def lot_range(self) -> tuple[float, float]:
        """The smallest and the largest finished lot at full rate."""
        least, most = max(self.min_lot, self.min_run_hours * self.rate), self.max_lot
        if size := self.batch_size:
            least = math.ceil(least / size - 1e-9) * size
            most = math.floor(most / size + 1e-9) * size if most < math.inf else most
        return least, most


@dataclass(frozen=True)
class Outage:
    name: str
    hours: float
    earliest: float
    latest: float

    @property
    def latest_start(self) -> float:
        return self.latest - self.hours


@dataclass(frozen=True)
class Lot:
    """The lot that a machine is set up for when planning starts."""

    number: int = 0
    stage: Literal["ready", "under_way", "closed"] = "ready"  # a ready lot may stay empty whatever its rules
    quantity: float = 0.0
    hours: float = 0.0
    waiting: float = 0.0
    last_period: int = 1  # where its output is released if it runs no more


class FirmLot(NamedTuple):
    """At least so much is to be made in this period."""

    item: str
    period: int
    quantity: float


@dataclass(frozen=True)
class Machine:
    name: str
    capacity: Series
    makes: Mapping[str, Recipe]
    changeovers: Changeovers
    idle: IdleRule = "keep_setup"
    outages: tuple[Outage, ...] = ()
    overtime: Series = ()  # hours that may follow the capacity; empty for none
    overtime_cost: float = 0.0
    needs: Needs = ()  # while it sets up or runs
    setup_needs: Needs = ()  # while it sets up
    firm: tuple[FirmLot, ...] = ()
    timetables: tuple[Timetable, ...] = ()  # by period, if it has shifts
    setup: str | None = None
    lot: Lot = Lot()
    down_until: float = 0.0  # the end of a repair
    was_running: bool = False  # when its working hours last ended, so that its lot was cut short
    free_from: float = 0.0  # new work starts no earlier
    frozen: tuple[Operation, ...] = ()  # what it does until then
    ends_frozen_lot: bool = False  # the last frozen lot may not grow
    slipped: bool = False  # frozen work ran late, so it does not count against the period's rule
    shared: tuple[Operation, ...] = ()  # frozen work that does count, once it is folded in

    @property
    def most_hours(self) -> Series:
        """In each period, with all the overtime."""
        return tuple(map(sum, zip(self.capacity, self.overtime))) or self.capacity

    @property
    def resources(self) -> set[str]:
        """All that it ever needs."""
        needs = (self.needs, self.setup_needs, *(recipe.needs for recipe in self.makes.values()))
        return {name for own in needs for name, _ in own}

    def most_output(self, item: str) -> float:
        """Over the horizon, if it made nothing else."""
        return self.makes[item].rate * sum(self.most_hours)


@dataclass(frozen=True)
class Problem:
    period_hours: Series
    items: Mapping[str, Item]
    machines: Mapping[str, Machine]
    model: Model = "glsp"
    slots: int | None = None
    split: tuple[int, ...] = ()
    overlap_setups: bool = False
    subtours: Literal["order", "flow"] = "order"
    average_holding: bool = False
    storage_capacity: float | None = None
    timing: Timing = "period"
    resources: Mapping[str, Series] = field(default_factory=dict)  # the units that there are, at every hour
    resource_hours: Mapping[str, Series] = field(default_factory=dict)  # in their place, for an engine: by period
    look_ahead: int = 0  # the last periods, which are planned but not issued
    is_remainder: bool = False  # frozen work is folded in already
    frozen_purchases: tuple[Purchase, ...] = ()
    buy_from: int = 1  # the first period in which a new order may be placed
    best_effort: bool = False  # miss demand, store or target by as little as can be, rather than have no plan
    policy: Policy = field(default_factory=Policy)

    @property
    def periods(self) -> int:
        return len(self.period_hours)

    @cached_property
    def rule(self) -> PeriodRule:
        return PERIOD_RULES[self.model]

    @cached_property
    def has_components(self) -> bool:
        return any(item.components for item in self.items.values())

    @cached_property
    def starts(self) -> Series:
        """The hour at which each period starts, and last the horizon's end."""
        return tuple(accumulate(self.period_hours, initial=0.0))

    @cached_property
    def clock(self) -> PlantClock:
        return PlantClock(self.starts, {name: m.timetables for name, m in self.machines.items() if m.timetables})

    @cached_property
    def timed_items(self) -> list[str]:
        """Those whose stock can hold a machine up within a period, or whose release depends on the hour."""
        is_exact = self.timing == "exact"
        return [
            name
            for name, item in self.items.items()
            if item.max_stock is not None
            or (is_exact and self.makers[name] and (item.hold_hours or self.parents[name]))
        ]

    @property
    def needs_timing(self) -> bool:
        """Whether the machines must be put on one clock."""
        return not self.is_remainder and bool(self.resources or self.timed_items)

    @cached_property
    def materials(self) -> BillOfMaterials:
        scrap = {name: [machine.makes[name].scrap for machine in makers] for name, makers in self.makers.items()}
        return BillOfMaterials({name: item.components for name, item in self.items.items()}, scrap)

    @property
    def components_first(self) -> tuple[str, ...]:
        return self.materials.components_first

    @cached_property
    def makers(self) -> dict[str, list[Machine]]:
        found: dict[str, list[Machine]] = {name: [] for name in self.items}
        for machine in self.machines.values():
            for name in machine.makes:
                found[name].append(machine)
        return found

    @cached_property
    def parents(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {name: [] for name in self.items}
        for name, item in self.items.items():
            for component in item.components:
                found[component].append(name)
        return found

    @cached_property
    def dispatched(self) -> list[Machine]:
        """The machines whose every item has a rollout."""
        rolled_out = {name for name, item in self.items.items() if item.expected and item.expected.rollout}
        return [machine for machine in self.machines.values() if machine.makes and machine.makes.keys() <= rolled_out]

    def period_at(self, hour: float) -> int:
        """An hour beyond the horizon counts as in its last period."""
        return min(max(bisect_right(self.starts, hour), 1), self.periods)

    def closing_holding(self, item: Item) -> Series:
        """The price of a unit in stock at each period's end. Average holding charges it in the period after."""
        return (*item.holding_cost[1:], 0.0) if self.average_holding else item.holding_cost

    def limits_stock_of(self, item: Item) -> bool:
        return self.storage_capacity is not None or item.max_stock is not None

    def fills_as_it_runs(self, item: Item) -> bool:
        """Whether its stock can grow within a period. All else arrives at the start."""
        return bool(self.makers[item.name]) and not item.lead_time

    def gains_by_waiting(self, item: Item) -> bool:
        """Whether a plan might keep a finished lot from customers. Only a run that is still to come can do that."""
        is_wanted = item.gains_by_losing_sales or bool(self.parents[item.name])
        return item.availability == "lot" and (any(item.demand) or item.backlog > 0) and is_wanted

    def deliveries(self, item: Item) -> Mapping[int, int]:
        """The periods in which a new order of the item can arrive, each with the period in which it is placed."""
        return self._deliveries.get(item.name, {})

    @cached_property
    def _deliveries(self) -> dict[str, dict[int, int]]:
        ordering = range(self.buy_from, self.periods + 1)
        suppliers = {name: item.supplier for name, item in self.items.items() if item.supplier}
        return {name: supplier.deliveries(ordering, self.periods) for name, supplier in suppliers.items()}

    def purchase(self, name: str, period: int, quantity: float) -> Purchase:
        """A new order that arrives in this period."""
        return Purchase(name, period, quantity, period - self._deliveries[name][period])

    def priced_purchases(self, item: Item) -> dict[int, float]:
        """What the last plan bought, for each period of arrival in which a change is possible and has a price."""
        deliveries = self.deliveries(item) if item.purchase_change_cost else ()
        return {period: before for period, before in enumerate(item.previous_purchases, 1) if period in deliveries}

    def due_outages(self, machine: Machine) -> list[Outage]:
        """The outages that cannot be left to a later plan."""
        return [outage for outage in machine.outages if outage.latest_start < self.starts[-1] - TICK]

    def draws(self, machine: Machine, item: str) -> dict[str, float]:
        """Components used for each good unit."""
        key = item, machine.makes[item].scrap
        if key not in self._draws:
            self._draws[key] = drawn(self.items[item].components, key[1])
        return self._draws[key]

    @cached_property
    def _draws(self) -> dict[tuple[str, float], dict[str, float]]:
        return {}

    def most_stock(self, item: Item) -> float:
        """More than any best plan holds of the item: the big-M of the optimisers."""
        made = sum(machine.most_output(item.name) for machine in self.makers[item.name])
        supply = item.stock + item.waiting + sum(item.booked.arrives) + made
        if item.supplier is None:
            return supply
        drawn_by_parents = sum(
            self.draws(machine, parent)[item.name] * machine.most_output(parent)
            for parent in self.parents[item.name]
            for machine in self.makers[parent]
        )
        needs = drawn_by_parents + item.backlog + sum(item.demand) + sum(item.booked.consumed) + item.worth_keeping
        needs += sum(item.previous_purchases)
        return supply + needs + item.supplier.rounded_up(0.0) * (item.shelf_life or 1)
