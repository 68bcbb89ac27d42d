"""What stops a plan from having more of an item, in the plant's words."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from lotloop_planner.judge.further_lot import FurtherLot
from lotloop_planner.judge.loads import FULL, Cause, Load, Loads, closing_hour, hours_figure, in_periods, names_of
from lotloop_planner.model.firm_lots import separate_lots
from lotloop_planner.model.machine import FirmLot, Machine
from lotloop_planner.model.plan import HEURISTICS, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK, rounding_error
from lotloop_planner.model.stock import Balance
from lotloop_planner.model.stock_point import Demand, StockPoint
from lotloop_planner.model.supplier import Lane
from lotloop_planner.model.transfers import lane_loads

CHOICES = ("cost", "unexplained", "edit")  # the causes that are given where nothing rules a cure out


@dataclass
class Causes:
    """The causes of a plan's shortages, as they can be read off its operations and stocks."""

    problem: Problem
    plan: Plan
    stocks: dict[str, list[Balance]]

    def of(self, item: StockPoint, period: int) -> Cause:
        """Return why the item is short in this period."""
        can_be_bought = self._can_be_bought(item, period)
        if not can_be_bought and (by_lane := self._of_its_lanes(item, period)):
            return by_lane
        obstacle = self._obstacle(item, period, item.demand.may_be_short)
        if obstacle and obstacle[0] != "component":
            return obstacle
        exhausted = None if can_be_bought else self._exhausted_part(item, period)
        if lack_of_parts := exhausted or obstacle:
            return lack_of_parts
        if not item.demand.may_be_short and not can_be_bought:
            return self._why_it_cannot_be_made(item, period, self._loads.of(item, period - item.lead_time))
        if can_be_bought and item.shelf_life and any(supplier.has_terms for supplier in item.suppliers):
            cause, why = self._as_a_choice(item, period, "another order")
            return ("shelf_life", f"{why}, as it does not keep") if cause == "cost" else (cause, why)
        if can_be_bought:
            return self._as_a_choice(item, period, "making or buying it")
        load = self._loads.of(item, period - item.lead_time)
        cause, why = self._as_a_choice(item, period, "making it in time")
        return cause, f"{load.names} would need overtime, and {why}" if load.fills(load.regular) else why

    def _as_a_choice(self, item: StockPoint, period: int, cure: str) -> Cause:
        """Return the cause of a shortage that nothing rules a cure out for. Cost is blamed only where that is sure."""
        if edited := self._set_by_hand(item.name, set()):
            return "edit", f"the lots of {edited} are as they were edited, and no other makes up for that"
        if self.plan.engine in HEURISTICS:
            return "cost", "the rule does not ask for enough of it in time"
        further = self._further_lot
        is_sure = self.plan.status == "optimal" or further.loss(item, period) <= further.least_cost(item, period)
        if is_sure and item.demand.may_be_short:
            return "cost", f"being short costs less than {cure}"
        return "unexplained", f"no cheaper plan was found by {cure}"

    def _set_by_hand(self, name: str, seen: set[str]) -> str | None:
        """Return a process with edited lots that makes a stock point, or else anything that goes into it."""
        problem = self.problem
        if not problem.set_by_hand or name in seen:
            return None
        seen.add(name)
        own = (source.process for source in problem.sources[name] if source.process in problem.set_by_hand)
        origins = (supplier.origin for supplier in problem.stock_points[name].suppliers if supplier.origin)
        upstream = (self._set_by_hand(part, seen) for part in (*problem.materials.usage[name], *origins))
        return next(own, None) or next(filter(None, upstream), None)

    @cached_property
    def _loads(self) -> Loads:
        return Loads(self.problem, self.plan)

    @cached_property
    def _further_lot(self) -> FurtherLot:
        return FurtherLot(self.problem, self.plan, self.stocks)

    @cached_property
    def _lane_loads(self) -> Mapping[tuple[Lane, int], float]:
        return lane_loads(self.problem.with_suppliers(self.plan.purchases))

    def of_earlier_order(self, item: StockPoint, period: int) -> Cause:
        """Return why no further order of a stock point arrives by this period."""
        if self._can_be_bought(item, period):
            return self._as_a_choice(replace(item, demand=Demand(item.demand.quantities)), period, "ordering it sooner")
        return self._of_its_lanes(item, period) or self._why_no_order_arrives(item, period)

    def ruling_out(self, item: StockPoint, period: int) -> Cause | None:
        """Return what rules out more of an item by a period whatever the order of the work, at any of its stages."""
        if self._can_be_bought(item, period):
            return None
        if not self._loads.makers(item):
            return self._obstacle(item, period, is_a_choice=True)
        last = period - item.lead_time
        if self._too_soon(item, period) or (load := self._loads.of(item, last)).fills(load.hours):
            return self._obstacle(item, period, is_a_choice=True)
        for part in map(self.problem.stock_points.__getitem__, self.problem.materials.usage[item.name]):
            if self._is_used_up(part, last) and (deeper := self.ruling_out(part, last)):
                return "component", f"there is not enough {part.name} to make it in time: {deeper[1]}"
        return None

    def is_too_soon(self, item: StockPoint, period: int) -> bool:
        """Return whether nothing that is begun now gives more of an item by a period, at any of its stages."""
        if self._can_be_bought(item, period):
            return False
        if self._too_soon(item, period):
            return not any(supplier.origin for supplier in item.suppliers)
        last = period - item.lead_time
        parts = map(self.problem.stock_points.__getitem__, self.problem.materials.usage[item.name])
        return any(self._is_used_up(part, last) and self.is_too_soon(part, last) for part in parts)

    def most_saved(self, item: StockPoint, period: int) -> float:
        """Return the most that a stock point's machines could add by a period, in the hours in which they stand."""
        makers = self._loads.makers(item)
        if not makers or item.suppliers or period <= item.lead_time:
            return math.inf
        load = self._loads.of(item, period - item.lead_time)
        return max(0.0, load.hours - load.busy) * max(source.rate for source in self.problem.sources[item.name])

    def _can_be_bought(self, item: StockPoint, period: int) -> bool:
        """Return whether an outside supplier could bring more in this period."""
        for supplier in item.outside_suppliers:
            orders = self._further_lot.orders[item.name, supplier.name]
            ordered = sum(order.quantity for order in orders if order.period == period)
            has_more = supplier.rounded_down(supplier.capacity) > ordered + rounding_error(ordered)
            if has_more and period in self.problem.deliveries(supplier):
                return True
        return False

    def _of_its_lanes(self, item: StockPoint, period: int) -> Cause | None:
        """Return why the lane that usually fills a stock point does not bring more, if there is one."""
        way = self.problem.materials.ways.get(item.name)
        supplier = item.supplier_named(way.lane) if way and way.lane else None
        if not supplier or not supplier.lane:
            return None
        sent_in = period - supplier.lead_time
        if sent_in < 1:
            return (
                "lead_time",
                f"what is sent now from {supplier.origin} takes {in_periods(supplier.lead_time)} to arrive",
            )
        if period not in self.problem.deliveries(supplier):
            return "frozen_zone", "the transfers that would arrive by then are frozen"
        if self._lane_loads.get((supplier.lane, sent_in), 0.0) >= FULL * supplier.lane.capacity:
            return "capacity", f"the lane {supplier.lane.name} is full in period {sent_in}"
        origin = self.problem.stock_points[supplier.origin]
        row = self.stocks[origin.name][sent_in - 1]
        if row.free <= rounding_error(row.stock) and not self._can_be_bought(origin, sent_in):
            cause = self._of_its_lanes(origin, sent_in) or self._obstacle(origin, sent_in, item.demand.may_be_short)
            if cause and cause[0] not in CHOICES:
                return cause[0], f"there is not enough {origin.name} to send: {cause[1]}"
        if not item.demand.may_be_short:
            return "capacity", f"there is not enough {origin.name} to send"
        return self._as_a_choice(item, period, f"sending more from {origin.name}")

    def _why_it_cannot_be_made(self, item: StockPoint, period: int, load: Load) -> Cause:
        """Return the cause of a shortage that has no price, on machines that have hours to spare."""
        makers = self._loads.makers(item)
        needed = self.stocks[item.name][period - 1].backlog / max(
            source.rate for source in self.problem.sources[item.name]
        )
        if needed > load.hours:
            return (
                "capacity",
                f"the rest would take {hours_figure(needed)} hours, of {hours_figure(load.hours)} on {load.names}",
            )
        if any(machine.frozen for machine in makers) and needed > self._loads.spare_hours_after_frozen(makers, period):
            return "frozen_zone", f"frozen work on {load.names} leaves too little time"
        used = f"{hours_figure(load.busy)} of {hours_figure(load.hours)} hours"
        return "capacity", f"the rules for lots and periods let {load.names} use only {used} up to then"

    def of_firm_lot(self, machine: Machine, lot: FirmLot) -> str:
        """Return the words for why the machine does not make all of a firm lot."""
        problem, name = self.problem, machine.name
        item = problem.product(lot.item)
        opens, closes = problem.starts[lot.period - 1], closing_hour(problem, machine, lot.period)
        needed = lot.quantity / machine.makes[lot.item].rate
        of_the_period = (firm for firm in separate_lots(machine) if firm.period == lot.period)
        firm_hours = sum(firm.quantity / machine.makes[firm.item].rate for firm in of_the_period)
        opens = max(opens, machine.opens)
        if firm_hours > closes - opens + TICK:
            what = "it takes" if firm_hours == needed else "the firm lots take"
            return (
                f"{what} {hours_figure(firm_hours)} hours, and the capacity of {name} is {hours_figure(closes - opens)}"
            )
        if machine.down_until > opens and firm_hours > closes - machine.down_until + TICK:
            return f"{name} is under repair"
        if machine.free_from > opens and firm_hours > closes - machine.free_from + TICK:
            return f"the work on {name} is frozen then"
        cell = name, lot.period, lot.item
        made = sum(op.quantity for op in self.plan.operations if (op.machine, op.period, op.item) == cell)
        for part, units in problem.draws(machine, lot.item).items():
            is_lacking = self.stocks[part][lot.period - 1].free < units * (lot.quantity - made)
            if is_lacking and (obstacle := self._obstacle(problem.stock_points[part], lot.period, False)):
                return f"there is not enough of its component {part}: {obstacle[1]}"
        if held_up := self._loads.held_up(item, self._loads.of(item, lot.period), lot.period):
            return held_up[1]
        if item.max_stock is not None or problem.storage_capacity is not None:
            limit = "storage_capacity" if item.max_stock is None else "max_stock"
            return f"there is no room for it under {limit}, or no time"
        return f"setups, stops, lot rules and demand that may not be late leave {name} too little capacity"

    def _exhausted_part(self, item: StockPoint, period: int) -> Cause | None:
        """Return the cause if a part at any depth has no source, and too little of it is left at the end."""
        problem, rows = self.problem, self.stocks[item.name][period - 1 :]
        short = max(row.backlog + row.lost for row in rows)
        for name, units in sorted(problem.materials.parts_of(item.name).items()):
            has_no_source = not problem.sources[name] and not problem.stock_points[name].suppliers
            if has_no_source and self.stocks[name][-1].free < units * short:
                return "component", f"there is not enough {name}, which no machine makes and no supplier sells"
        return None

    def _obstacle(self, item: StockPoint, period: int, is_a_choice: bool, wanted: float = 0.0) -> Cause | None:
        """Return what rules out having more by the period's end at any price.

        It `is_a_choice` if the shortage has a price. Of a component, so much more is `wanted` for its parents.
        """
        if self._can_be_bought(item, period):
            return None
        if not self._loads.makers(item) and (by_lane := self._of_its_lanes(item, period)):
            return None if by_lane[0] in CHOICES else by_lane
        if (
            self.problem.timing == "exact"
            and item.max_stock is not None
            and item.max_stock < item.demand.quantities[period - 1]
        ):
            return "storage", f"its max_stock of {item.max_stock:g} does not hold a period's demand"
        if too_soon := self._too_soon(item, period):
            return too_soon
        last = period - item.lead_time  # the last period in which it could have been made
        load = self._loads.of(item, last)
        is_one = len(self._loads.makers(item)) == 1
        has = "has" if is_one else "have"
        if load.busy < FULL * load.hours and (held_up := self._loads.held_up(item, load, last)):
            return held_up
        if load.fills(load.hours) and load.first:
            what = f"it keeps for {in_periods(last - load.first)}, in which {load.names} {has}"
            return "shelf_life", f"{what} {hours_figure(load.hours)} hours and no time to spare"
        if load.fills(load.hours):
            used = f"{hours_figure(min(load.busy, load.hours))} of {hours_figure(load.hours)} hours"
            return "capacity", f"{load.names} {'is' if is_one else 'are'} busy for {used} till then"
        row = self.stocks[item.name][period - 1]
        for name, units in self.problem.materials.usage[item.name].items():
            part, needed = self.problem.stock_points[name], units * (wanted + row.backlog + row.lost)
            if not self._is_used_up(part, last, needed):
                continue
            # That none is left is not enough to tell, since a plan that chooses to be short makes no components either.
            deeper = self._obstacle(part, last, True, needed)
            if deeper or not is_a_choice or self.stocks[name][last - 1].waiting > 0:
                lack = f"there is not enough {name} to make it in time"
                return "component", f"{lack}: {deeper[1]}" if deeper else lack
        if limit := self._loads.limit_reached(item, row, last):
            return "capacity", f"{limit}, though {load.names} {has} hours to spare"
        return None

    def _too_soon(self, item: StockPoint, period: int) -> Cause | None:
        """Return the cause if nothing that is begun now can arrive by the period's end."""
        problem, makers = self.problem, self._loads.makers(item)
        if not makers:
            return self._why_no_order_arrives(item, period)
        last = period - item.lead_time
        if last < 1:
            return "lead_time", f"what is made now takes {in_periods(item.lead_time)} to arrive"
        if not all(m.free_from > m.opens and m.free_from >= closing_hour(problem, m, last) - TICK for m in makers):
            return None
        if all(m.is_under_repair and m.down_until >= closing_hour(problem, m, last) - TICK for m in makers):
            return "capacity", f"{names_of(makers)} will be under repair until then"
        if self._thawed is not self and (obstacle := self._thawed._obstacle(item, period, True)):
            return obstacle  # so it would be short with nothing frozen too
        repairs = ", and a repair holds it up" if any(machine.is_under_repair for machine in makers) else ""
        return "frozen_zone", f"the work on {names_of(makers)} is frozen until then{repairs}"

    @cached_property
    def _thawed(self) -> Causes:
        """Return the causes as they would be if nothing were frozen."""
        problem = self.problem
        if problem.buy_from == 1 and all(m.free_from <= m.down_until for m in problem.machines.values()):
            return self
        machines = {name: replace(m, frozen=(), free_from=m.down_until) for name, m in problem.machines.items()}
        return Causes(replace(problem, machines=machines, buy_from=1), self.plan, self.stocks)

    def _why_no_order_arrives(self, item: StockPoint, period: int) -> Cause:
        if not item.suppliers:
            return "capacity", "no machine makes it, and it cannot be bought"
        if period in self.problem.arrivals(item):
            return "capacity", "no machine makes it, and its suppliers can send no more by then"
        if any(period in supplier.deliveries(range(1, period + 1), period) for supplier in item.suppliers):
            return "frozen_zone", "the orders that would arrive by then are frozen"
        lead_time = min(supplier.lead_time for supplier in item.suppliers)
        if period == lead_time + 1 and any(machine.opens for machine in self.problem.machines.values()):
            return "lead_time", f"it can next be ordered as the next period begins, and takes {in_periods(lead_time)}"
        if period > lead_time:
            return "lead_time", "its supplier's days off let nothing arrive then"
        return "lead_time", f"what is ordered now takes {in_periods(lead_time)} to arrive"

    def _is_used_up(self, component: StockPoint, period: int, needed: float = 0.0) -> bool:
        """Return whether less is left of a component in a period than is needed, once its later uses have theirs."""
        rows = self.stocks[component.name][period - 1 :]
        spare = min(row.free + wasted for row, wasted in zip(rows, accumulate(row.wasted for row in rows)))
        return spare <= max(needed - rounding_error(needed), rounding_error(rows[0].stock))
