"""The `Scenario`: checked, complete, and free of files, so that it can be sent to any worker."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import accumulate, chain, groupby
from typing import Any

from lotloop_planner.model.holds import Return, after_the_wait
from lotloop_planner.model.lots import in_finished_units
from lotloop_planner.model.machine import FirmLot, Lot, Machine
from lotloop_planner.model.materials import BillOfMaterials
from lotloop_planner.model.orders import Order
from lotloop_planner.model.period_rules import PERIOD_RULES, PeriodRule
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.process import Postings, Process
from lotloop_planner.model.ramps import Interval, Ramp
from lotloop_planner.model.shifts import PlantClock
from lotloop_planner.model.stock_point import Availability, Series
from lotloop_planner.model.supplier import Supplier
from lotloop_simulator.scenario import network, rows
from lotloop_simulator.scenario.calendar import Dates, Open, is_working, working_days_later
from lotloop_simulator.scenario.history import History
from lotloop_simulator.scenario.midway import Midway
from lotloop_simulator.scenario.outages import Clock
from lotloop_simulator.scenario.plugin import Plugin
from lotloop_simulator.scenario.routings import Routings
from lotloop_simulator.scenario.rows import Dated
from lotloop_simulator.scenario.schema import CustomerSpec, ItemSpec, Lateness, ScenarioSpec, at, in_cycle
from lotloop_simulator.scenario.shifts import Rota
from lotloop_simulator.scenario.sites import Place, Sites
from lotloop_simulator.scenario.subcontractors import Trip
from lotloop_simulator.scenario.today import FirmRow, OrderRow
from lotloop_simulator.scenario.values import day_of

ALWAYS = Open()
ANY_CUSTOMER = CustomerSpec()
LONGEST_CALENDAR = 800  # days that are searched for a supplier's longest lead time


@dataclass(frozen=True)
class Scenario:
    """A plant, its demand and a planning policy."""

    spec: ScenarioSpec = field(repr=False)
    periods: int
    history: History | None = field(repr=False)
    plugin: Plugin | None = field(default=None, repr=False, kw_only=True)
    periods_before: int = field(default=0, repr=False, kw_only=True)  # of the run, if period 1 has moved on to today
    firm: tuple[FirmRow, ...] = field(default=(), repr=False, kw_only=True)  # of `today`, once planning starts there
    overdue: tuple[OrderRow, ...] = field(default=(), repr=False, kw_only=True)  # and so are these
    begins: datetime | None = field(default=None, repr=False, kw_only=True)  # if planning starts within a period
    routings: Routings = field(default_factory=Routings, repr=False, kw_only=True)  # which `spec` has written out
    sites: Sites = field(default_factory=Sites, repr=False, kw_only=True)  # and so it has these

    @cached_property
    def items(self) -> list[str]:
        """Return the names of the user's items. Those of `spec` include the work in progress between two steps."""
        return [name for name in self.spec.items if not self.routings.is_in_progress(name)]

    def process_of(self, item: str, step: str | None, machine: str | None, site: str | None = None) -> str:
        """Return the process that a row of work means, which names it or its item.

        With no step, it is the machine's first, or else the last. A machine that has one process for an item uses that.
        """
        row = self.spec.machines.get(machine or "")
        name = self.sites.named(item, (row and row.site) or site)
        if step or row:
            name = self.routings.process(name, step, None if step or not row else row.makes)
        for_it = [process for process in (row.makes if row else ()) if self.spec.product_of(process) == name]
        return for_it[0] if len(for_it) == 1 else name

    def place_of(self, name: str) -> Place:
        """Return a stock point or a process by the user's name for it, and its site."""
        return self.sites.place_of(self.routings.item_of(name))

    def yield_of(self, process: str) -> float:
        """Return the units of its product that come of a unit of a process."""
        return self.processes[process].outputs[self.spec.product_of(process)] if process in self.processes else 1.0

    def supplier_called(self, item: str, supplier: str) -> str | None:
        """Return the name that the user gave an order's supplier, if any."""
        terms = self.spec.items[item].all_suppliers.get(supplier)
        return terms.name if terms else supplier or None

    @property
    def warm_up(self) -> int:
        return self.spec.history.warm_up if self.spec.history else 0

    @property
    def period_rule(self) -> PeriodRule:
        return PERIOD_RULES[self.spec.planner.model]

    @cached_property
    def machines(self) -> dict[str, Machine]:
        return {name: network.machine(self.spec, name, self.clock(name).outages()) for name in self.spec.machines}

    def clock(self, machine: str) -> Clock:
        """Return what turns the machine's dates into hours."""
        return Clock(self.spec, self.dates, machine)

    @cached_property
    def suppliers(self) -> dict[str, tuple[Supplier, ...]]:
        """Return the suppliers and the lanes of each item that has any."""
        return network.suppliers(self.spec, self.sites.routes)

    def supplier(self, item: str, name: str) -> Supplier:
        return next(supplier for supplier in self.suppliers[item] if supplier.name == name)

    def can_place(self, order: Purchase) -> bool:
        """Return whether the plant still has the supplier, the lane or the outlet of an earlier plan's order."""
        if order.kind == "disposal":
            return order.item in self.spec.items and self.spec.items[order.item].disposal_cost is not None
        return any(supplier.name == order.supplier for supplier in self.suppliers.get(order.item, ()))

    @cached_property
    def usual_suppliers(self) -> dict[str, Supplier]:
        """Return the lane by which each item is usually sent for, or else its cheapest supplier."""
        usual = {}
        for name, suppliers in self.suppliers.items():
            lane = self.materials.ways[name].lane if name in self.materials.ways else ""
            candidates = (
                supplier for supplier in suppliers if (supplier.name == lane if lane else not supplier.origin)
            )
            if cheapest := min(candidates, key=lambda supplier: supplier.price, default=None):
                usual[name] = cheapest
        return usual

    @cached_property
    def bought_items(self) -> list[str]:
        """Return the items that have an outside supplier."""
        return [name for name, item in self.spec.items.items() if item.all_suppliers]

    def lateness(self, item: str, supplier: str) -> Lateness | None:
        terms = self.spec.items[item].all_suppliers.get(supplier)
        return terms.late if terms else None

    def usual_lateness(self, item: str) -> Lateness | None:
        return self.lateness(item, self.usual_suppliers[item].name) if item in self.usual_suppliers else None

    def working_days_of(self, item: str, supplier: str) -> list[str] | None:
        terms = self.spec.items[item].all_suppliers.get(supplier)
        return terms.working_days if terms else None

    @cached_property
    def ageing_on_lanes(self) -> list[str]:
        """Return the items whose goods expire, and come or go by a lane."""
        ends = {name for route in self.sites.routes for name in (route.origin, route.destination)}
        return [name for name, item in self.spec.items.items() if name in ends and item.shelf_life]

    @cached_property
    def fed_at_once_from(self) -> dict[str, set[str]]:
        """Return, for each item, itself and all from which lanes with no lead time can bring it goods."""
        origins = {name: [name] for name in self.spec.items}
        for reached in origins.values() if self.sites.routes else ():
            for name in reached:  # the list grows as it is walked
                lanes = (lane for lane in self.suppliers.get(name, ()) if lane.origin and not lane.lead_time)
                reached += {lane.origin for lane in lanes}.difference(reached)
        return {name: set(reached) for name, reached in origins.items()}

    @cached_property
    def makers(self) -> dict[str, list[tuple[str, str]]]:
        """Return, for each item, the machines and the processes that yield it."""
        makers: dict[str, list[tuple[str, str]]] = {name: [] for name in self.spec.items}
        for machine, row in self.spec.machines.items():
            for process in row.makes:
                for name in self.processes[process].outputs:
                    makers[name].append((machine, process))
        return makers

    def product(self, process: str) -> ItemSpec:
        """Return the item of a process's first output."""
        return self.spec.items[self.spec.product_of(process)]

    @cached_property
    def availability(self) -> dict[str, Availability]:
        """Return when the output of each process can be used. A by-product comes free with its product."""
        availability = {name: self.product(name).availability for name in self.processes}
        for name, makers in self.makers.items():
            for _, process in makers:
                availability[process] = network.availability(self.product(process))
                if name == process or availability[process] != "immediate":
                    availability[name] = availability[process]
        return availability

    @cached_property
    def has_standing_demand(self) -> bool:
        """Return whether there is demand apart from listed orders: figures, a distribution or a history."""
        demands = (item.demand for item in self.spec.items.values())
        return bool(self.history) or any(any(given) if isinstance(given, list) else given for given in demands)

    @cached_property
    def whole_items(self) -> frozenset[str]:
        """Return the processes whose runs are listed by the units that they finish, which a batch's pieces are not."""
        in_batches = {name for row in self.spec.machines.values() for name in row.makes if row.makes[name].batch_hours}
        return frozenset(name for name in self.processes if self.product(name).whole_units) - in_batches

    @cached_property
    def whole_components(self) -> frozenset[str]:
        """Return the items in whole units of which nothing but a parent's draw can leave a fraction."""
        replayed = self.history.demand if self.history else {}
        components = {part for process in self.processes.values() for part in process.inputs}
        return frozenset(
            name
            for name, item in self.spec.items.items()
            if item.whole_units
            and name in components
            and not (item.demand or item.orders or name in replayed or item.shelf_life)
            and all(float(quantity).is_integer() for quantity in (item.initial_stock, *self.receipts[name].values()))
        )

    @cached_property
    def processes(self) -> dict[str, Process]:
        return network.processes(self.spec)

    def postings(self, machine: str, process: str) -> Postings:
        """Return what a good unit of the process draws and yields on this machine."""
        return self.processes[process].postings(self.machines[machine].makes[process].scrap)

    @cached_property
    def materials(self) -> BillOfMaterials:
        return BillOfMaterials(
            self.processes, self.machines.values(), {name: self.suppliers.get(name, ()) for name in self.spec.items}
        )

    def worth_of_batch(self, machine: str, process: str, size: float) -> float:
        """Return what a batch is worth while it is in the machine, which is the worth of what it has drawn."""
        draws = self.postings(machine, process).draws
        return size * math.fsum(self.unit_values[part] * units for part, units in draws.items())

    @cached_property
    def unit_values(self) -> dict[str, float]:
        """Return each item's cheapest unit cost or price, with its components. A process's outputs share its cost."""
        values: dict[str, float] = {}
        for name in self.materials.components_first:
            parts = self.materials.usage[name]
            usable = (terms for terms in self.suppliers.get(name, ()) if not terms.origin or terms.origin in parts)
            costs = [supplier.tiers[-1].price + values.get(supplier.origin, 0.0) for supplier in usable]
            for machine, process in self.makers[name]:
                parts, yields = self.postings(machine, process)
                if process == self.materials.process_of(name):
                    cost = self.machines[machine].running_cost(process)
                    cost += sum(units * values.get(part, 0.0) for part, units in parts.items())
                    costs.append(self._share_of_cost(name, yields, cost))
            values[name] = min(costs, default=0.0)
        return values

    def _share_of_cost(self, name: str, yields: Mapping[str, float], cost: float) -> float:
        """Return what a unit of one output bears. All bear the same, but one that sells off for more bears that."""
        prices = {output: -(self.spec.items[output].disposal_cost or 0.0) for output in yields}
        sold_off = {output for output in yields if prices[output] > cost / sum(yields.values())}
        if len(sold_off) == len(yields):
            return cost / sum(yields.values())
        if name in sold_off:
            return prices[name]
        credit = sum(prices[output] * yields[output] for output in sold_off)
        return max(0.0, cost - credit) / sum(units for output, units in yields.items() if output not in sold_off)

    @cached_property
    def worked_out(self) -> dict[str, Any]:
        """Return a place for what higher layers derive from the scenario alone, and would rather not derive twice."""
        return {}

    @cached_property
    def dates(self) -> Dates | None:
        spec = self.spec
        if self.history:
            starts = (*self.history.starts, self.history.last_day + timedelta(1))
            return Dates(starts[self.warm_up], self.history.period)
        return Dates(spec.start, spec.period) if spec.start and spec.period else None

    @cached_property
    def receipts(self) -> dict[str, dict[int, float]]:
        return {name: self._by_period(item.receipts) for name, item in self.spec.items.items()}

    @cached_property
    def firm_orders(self) -> dict[str, dict[int, float]]:
        """Return, by item and period, the listed orders that are part of the demand, and so a floor on it."""
        items = self.spec.items
        return {name: self._by_period(row for row in items[name].orders if not row.extra) for name in items}

    @cached_property
    def extra_orders(self) -> dict[str, dict[int, float]]:
        """Return, by item and period, the orders that come on top of the demand."""
        items = self.spec.items
        return {name: self._by_period(row for row in items[name].orders if row.extra) for name in items}

    @cached_property
    def given_forecasts(self) -> dict[str, dict[int, float]]:
        """Return, by item and period, the figures that replace the forecast."""
        return {name: self._by_period(item.forecasts) for name, item in self.spec.items.items()}

    @cached_property
    def given_safety_stocks(self) -> dict[str, dict[int, float]]:
        """Return, by item and period, the figures that replace the safety stock. Of several, the highest counts."""
        return {name: self._by_period(item.safety_stocks, max) for name, item in self.spec.items.items()}

    def _by_period(self, rows: Iterable[Dated], join: Callable[[list[float]], float] = math.fsum) -> dict[int, float]:
        quantities: dict[int, list[float]] = {}
        for row in rows:
            if (period := self.period_of(row)) >= 1:
                quantities.setdefault(period, []).append(row.quantity)
        return {period: join(in_period) for period, in_period in sorted(quantities.items())}

    def period_of(self, row: Dated) -> int:
        if isinstance(row, rows.Order) and row.hour is not None:
            return self.plant_hours.period_at(row.hour)
        return self.dates.period_of(day_of(row.date)) if self.dates and row.date else row.period or 0

    @cached_property
    def plant_hours(self) -> Clock:
        """Return what turns dates into hours for the plant as a whole."""
        return Clock(self.spec, self.dates)

    def terms(self, item: str, customer: str | None) -> tuple[float, int]:
        """Return a customer's weight, and the least life that it asks of an item. What keeps for ever has enough."""
        terms = self.spec.customers.get(customer or "", ANY_CUSTOMER)
        return terms.weight, terms.min_life if self.spec.items[item].shelf_life else 0

    def order(self, item: str, row: rows.Order, number: int) -> Order:
        """Return a listed order with the hour at which it falls due, and with its customer's terms."""
        period = self.period_of(row)
        hour = self.plant_hours.hour_of(row.date, at_end=True) if row.date else row.hour
        by_the_clock = hour is not None and self.spec.timing == "exact"
        due = hour if hour is not None and by_the_clock else self.opening(period + 1)
        weight, min_life = self.terms(item, row.customer)
        return Order(
            period,
            due,
            row.quantity,
            by_the_clock,
            row.backlog_cost,
            number=number,
            weight=weight,
            min_life=min_life,
            is_promised=isinstance(row, OrderRow) and row.is_promised,
        )

    @cached_property
    def overdue_orders(self) -> list[tuple[OrderRow, Order]]:
        """Return the orders that were due before today. Their numbers are below those of all others."""
        numbered = enumerate((row for row in self.overdue if row.quantity), -len(self.overdue))
        return [(row, self.order(row.item, row, number)._replace(is_overdue=True)) for number, row in numbered]

    @cached_property
    def orders_with_terms(self) -> dict[str, dict[int, tuple[Order, ...]]]:
        """Return, by period, all orders of each item that has any which go by the clock or have their own price."""
        late = {row.item for row, order in self.overdue_orders if order.has_terms}
        by_item = {}
        for name, item in self.spec.items.items():
            listed = (self.order(name, row, number) for number, row in enumerate(item.orders) if row.quantity)
            orders = sorted(listed, key=Order.rank)
            buyers = self.history.customers_of(name) if self.history else ()
            has_buyers_with_terms = any(self.terms(name, buyer) != self.terms(name, None) for buyer in buyers)
            if name in late or has_buyers_with_terms or any(order.has_terms for order in orders):
                by_item[name] = {period: tuple(due) for period, due in groupby(orders, lambda order: order.period)}
        return by_item

    def orders_due(self, item: str, period: int) -> tuple[Order, ...]:
        return self.orders_with_terms[item].get(period, ()) if item in self.orders_with_terms else ()

    def trip(self, process: str) -> Trip:
        """Return the way of a step's output through the subcontractors that follow it."""
        return Trip(self.plant_hours, self.routings.steps[process])

    def returns(self, name: str, first: float, last: float) -> tuple[Return, ...]:
        """Return the timetable of an output's subcontractors between two hours, if its wait goes by the calendar."""
        return self.trip(name).returns(first, last) if name in self.routings.steps else ()

    def after_the_wait(self, name: str, ramp: Ramp, arrival: float | None) -> list[Ramp]:
        """Return when output can be used. With a lead time, its wait begins at its `arrival`."""
        first, last = (ramp.start, ramp.end) if arrival is None else (arrival, arrival)
        return after_the_wait(ramp, arrival, self.spec.items[name].hold_hours, self.returns(name, first, last))

    @cached_property
    def _crew_rotas(self) -> dict[str, Rota]:
        spec, dates = self.spec, self.dates
        return {
            name: Rota(spec, dates, None, row.shifts) for name, row in spec.resources.items() if dates and row.shifts
        }

    def absences(self, periods: range, opens: float = 0.0) -> dict[str, tuple[Interval, ...]]:
        """Return the hours between each crew's shifts in these periods, which begin at the hour `opens`."""
        absences = {}
        for name, rota in self._crew_rotas.items():
            first, last = rota.opening(periods[0]), rota.opening(periods[-1] + 1)
            edges = [opens - first + hour for hour in (first, *chain(*rota.working(first, last)), last)]
            absences[name] = tuple((start, end) for start, end in zip(edges[::2], edges[1::2]) if end > start)
        return absences

    def arrival(self, item: str, supplier: str, ordered_in: int) -> int | None:
        """Return the period in which an order of this period is due, or None if the supplier takes none in it."""
        terms, working_days = self.supplier(item, supplier), self.working_days_of(item, supplier)
        lead_time = terms.lead_time
        if lead_time and not terms.origin and self.starts_within(ordered_in):
            return None  # it could not come sooner than an order of the next period
        if not working_days or not self.dates or self.dates.period != "day":
            return ordered_in + lead_time
        day = self.dates.first_day(ordered_in)
        if not is_working(day, working_days, self.spec.closed):
            return None
        return self.dates.period_of(working_days_later(day, lead_time, working_days, self.spec.closed))

    def next_delivery(self, item: str, supplier: str, period: int) -> int:
        """Return the first period from this one on in which the supplier delivers. It takes orders on the same days."""
        periods = range(period, period + LONGEST_CALENDAR)
        return next((later for later in periods if self.arrival(item, supplier, later) is not None), period)

    def longest_lead_time(self, item: str, supplier: Supplier) -> int:
        """Return the most periods from an order to its arrival, over the supplier's days off."""
        if not self.working_days_of(item, supplier.name):
            return supplier.lead_time
        periods = range(1, min(self.periods + self.spec.rolling.periods, LONGEST_CALENDAR) + 1)
        arrivals = ((period, self.arrival(item, supplier.name, period)) for period in periods)
        return max((due - period for period, due in arrivals if due is not None), default=supplier.lead_time)

    @cached_property
    def lead_chains(self) -> dict[str, int]:
        """Return, for each item, the most periods from the first order or lot that it usually needs to its arrival."""
        items, chains = self.spec.items, dict[str, int]()
        for name in self.materials.components_first:
            before = max((chains[part] for part in self.materials.usage[name]), default=0)
            supplier = self.usual_suppliers.get(name)
            if supplier and supplier.origin:
                chains[name] = before + supplier.lead_time
                continue
            chains[name] = items[name].lead_time + int(items[name].hold_hours // self.length(1)) + before
            chains[name] = max(chains[name], self.longest_lead_time(name, supplier) if supplier else 0)
        return chains

    @cached_property
    def lead_chain(self) -> int:
        """Return the most periods that anything takes to arrive, by its usual way or from any supplier."""
        lead_times = (supplier.lead_time for suppliers in self.suppliers.values() for supplier in suppliers)
        return max((*self.lead_chains.values(), *lead_times))

    @cached_property
    def rotas(self) -> dict[str, Rota]:
        """Return the rota of each machine that has shifts."""
        spec, dates = self.spec, self.dates
        return {name: Rota(spec, dates, name) for name in spec.machines if dates and spec.shifts_of(name)}

    def plant_clock(self, periods: range, opens: float = 0.0) -> PlantClock:
        """Return the plant's clock for these periods, of which the first starts at the hour `opens`."""
        starts = tuple(accumulate(map(self.length, periods), initial=opens))
        timetables = {name: tuple(map(rota.timetable, periods)) for name, rota in self.rotas.items()}
        return PlantClock(starts, timetables, periods.start)

    def machine_in(self, name: str, periods: range) -> Machine:
        """Return the machine with its hours and its firm lots in these periods."""
        overtime = tuple(self.overtime(name, period) for period in periods)
        return replace(
            self.machines[name],
            capacity=tuple(self.capacity(name, period) for period in periods),
            overtime=overtime if any(overtime) else (),
            firm=self._firm_lots(name, periods) if self.firm else (),
            timetables=tuple(map(self.rotas[name].timetable, periods)) if name in self.rotas else (),
        )

    def _firm_lots(self, machine: str, periods: range) -> tuple[FirmLot, ...]:
        """Rows for one item and period add up."""
        pinned = [row for row in self.firm if row.machine == machine]
        return tuple(
            FirmLot(item, period + 1 - periods[0], quantity)
            for item in sorted({row.item for row in pinned})
            for period, quantity in self._by_period(row for row in pinned if row.item == item).items()
            if period in periods and quantity
        )

    def opening(self, period: int) -> float:
        """Return the hour at which a period begins."""
        return self.plant_hours.opening(period)

    @cached_property
    def midway(self) -> Midway | None:
        """Return where planning starts, if that is within a period."""
        return Midway(self.spec, self.dates, self.begins) if self.begins and self.dates else None

    def starts_within(self, period: int) -> Midway | None:
        """Return where planning starts, if that is within this period."""
        return self.midway if self.midway and self.midway.period == period else None

    def share_left(self, period: int) -> float:
        """Return the share of a period's demand that is still to come when planning starts."""
        midway = self.starts_within(period)
        return midway.share_left if midway else 1.0

    def first_hour(self, period: int) -> float:
        """Return the first hour of a period that is not past when planning starts."""
        midway = self.starts_within(period)
        return midway.hour if midway else self.opening(period)

    def opens(self, machine: str, period: int) -> float:
        """Return that hour on a machine's own clock."""
        return self.machine_hour(machine, self.first_hour(period))

    def hours_gone(self, machine: str, period: int) -> float:
        """Return how many of a machine's hours in a period are past when planning starts."""
        return self.opens(machine, period) - self.opening(period) if self.starts_within(period) else 0.0

    def is_past(self, row: Dated, period: int) -> bool:
        """Return whether an order or a receipt was due before planning starts in this period."""
        midway = self.starts_within(period)
        return self.period_of(row) < period or bool(midway and midway.has_passed(row))

    def resources(self, periods: range) -> dict[str, Series]:
        return {name: tuple(self.units(name, period) for period in periods) for name in sorted(self.spec.resources)}

    def on_the_clock(self, operations: Sequence[Operation]) -> Sequence[Operation]:
        """Return the operations as people read them. With shifts, that is in clock hours, and within working hours."""
        if not self.rotas or not operations:
            return operations
        periods = range(min(op.period for op in operations), max(op.period for op in operations) + 1)
        opens = next(iter(self.rotas.values())).opening(periods[0])
        return in_finished_units(self.plant_clock(periods, opens).on_the_clock(operations), self.whole_items)

    def finished_part(self, machine: str, setup: str | None, lot: Lot) -> float:
        """Return how much of what waits for this lot is finished. A half-made unit is not stock."""
        if setup is None or self.machines[machine].makes[setup].batch_hours:
            return lot.waiting
        return max(0.0, lot.waiting - self.machines[machine].makes[setup].unfinished_unit(lot.quantity))

    def machine_hour(self, machine: str, hour: float) -> float:
        """Return an hour of the plant's clock on the machine's own."""
        return self.rotas[machine].machine_hour(hour) if machine in self.rotas else hour

    def local_time(self, hour: float) -> datetime:
        """Return the date and the minute of an hour on the clock of a plant that has shifts."""
        assert self.dates
        return datetime.combine(self.dates.start, time()) + timedelta(minutes=round(60 * hour))

    @cached_property
    def timed_items(self) -> list[str]:
        """Return the items whose stock the plant follows hour by hour."""
        items = self.spec.items
        made = {name for name, origins in self.fed_at_once_from.items() if any(map(self.makers.get, origins))}
        timed = {name for name, item in items.items() if item.hold_hours or item.max_stock is not None}
        timed |= {part for process in self.processes.values() for part in process.inputs}
        followed = (timed if timed & made else set()) | self.orders_with_terms.keys()
        followed = {origin for name in followed for origin in self.fed_at_once_from[name]}
        return sorted(followed) if self.spec.timing == "exact" else []

    @cached_property
    def machines_interact(self) -> bool:
        """Return whether a machine may have to wait for another, or for room, within a period."""
        has_tanks = any(item.max_stock is not None for item in self.spec.items.values())
        return bool(self.spec.resources or self.timed_items or has_tanks)

    def units(self, resource: str, period: int) -> float:
        return in_cycle(self.spec.resources[resource].units, period)

    def length(self, period: int) -> float:
        if self._has_real_months and self.dates:
            return 24.0 * len(self.dates.days(period))
        return at(self.spec.period_hours, period)

    @cached_property
    def _has_real_months(self) -> bool:
        return self.spec.has_shifts and bool(self.dates and self.dates.period == "month")

    def capacity(self, machine: str, period: int) -> float:
        """Return the machine hours from a period's beginning to the end of its regular work."""
        if machine in self.rotas:
            return self.rotas[machine].timetable(period).capacity
        hours = self._usual_capacity(machine, period) * self._open(machine, period).capacity
        hours = max(0.0, hours - self._capacity_taken[machine].get(period, 0.0))
        if midway := self.starts_within(period):
            return min(self.length(period), self.hours_gone(machine, period) + midway.share_left_on(machine) * hours)
        return hours

    @cached_property
    def _capacity_taken(self) -> dict[str, dict[int, float]]:
        return {name: self.clock(name).capacity_taken() for name in self.spec.machines}

    def overtime(self, machine: str, period: int) -> float:
        if (given := self.spec.machines[machine].overtime) is None:
            return 0.0
        hours = in_cycle(given.hours, period) * self._open(machine, period).overtime
        if machine in self.rotas:
            return min(hours, self.rotas[machine].room_for_overtime(period))
        return min(hours, self.length(period) - self.capacity(machine, period))

    def _usual_capacity(self, machine: str, period: int) -> float:
        pattern = self.spec.machines[machine].capacity
        return self.length(period) if pattern is None else min(in_cycle(pattern, period), self.length(period))

    def _open(self, machine: str, period: int) -> Open:
        spec, row = self.spec, self.spec.machines[machine]
        working_days, closed = row.working_days or spec.working_days, spec.closed + row.closed
        return self.dates.open(period, working_days, closed) if (working_days or closed) and self.dates else ALWAYS
