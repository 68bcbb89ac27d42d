"""What stops a plan from having more of an item, in the plant's words."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, product
from typing import NamedTuple

from lotloop_planner.judge.further_lot import FurtherLot
from lotloop_planner.judge.waits import Wait, Waits
from lotloop_planner.model.buckets import Bucket, Calendar
from lotloop_planner.model.firm_lots import separate_lots
from lotloop_planner.model.machine import FirmLot, Machine
from lotloop_planner.model.plan import HEURISTICS, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK, rounding_error
from lotloop_planner.model.stock import Balance
from lotloop_planner.model.stock_point import Demand, StockPoint
from lotloop_planner.model.transfers import lane_loads

Cause = tuple[str, str]  # its name, and the words for it
FULL = 0.99  # of a machine's hours
CHOICES = ("cost", "unexplained")  # the causes that are given where nothing rules a cure out


class _Load(NamedTuple):
    """The hours of the machines that make an item, in the periods whose output could have served a shortage."""

    names: str
    first: int  # the index of the first of those periods. What is made before it would not keep.
    hours: float
    regular: float  # without overtime
    busy: float
    setup: float  # the item's shortest

    def fills(self, hours: float) -> bool:
        """Return whether these hours leave no time for another setup of the item."""
        return self.busy + self.setup >= FULL * hours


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
            return self._why_it_cannot_be_made(item, period, self._load(item, period - item.lead_time))
        if can_be_bought and item.shelf_life and any(supplier.has_terms for supplier in item.suppliers):
            cause, why = self._as_a_choice(item, period, "another order")
            return ("shelf_life", f"{why}, as it does not keep") if cause == "cost" else (cause, why)
        if can_be_bought:
            return self._as_a_choice(item, period, "making or buying it")
        load = self._load(item, period - item.lead_time)
        cause, why = self._as_a_choice(item, period, "making it in time")
        return cause, f"{load.names} would need overtime, and {why}" if load.fills(load.regular) else why

    def _as_a_choice(self, item: StockPoint, period: int, cure: str) -> Cause:
        """Return the cause of a shortage that nothing rules a cure out for. Cost is blamed only where that is sure."""
        if self.plan.engine in HEURISTICS:
            return "cost", "the rule does not ask for enough of it in time"
        further = self._further_lot
        is_sure = self.plan.status == "optimal" or further.loss(item, period) <= further.least_cost(item, period)
        if is_sure and item.demand.may_be_short:
            return "cost", f"being short costs less than {cure}"
        return "unexplained", f"no cheaper plan was found by {cure}"

    @cached_property
    def _further_lot(self) -> FurtherLot:
        return FurtherLot(self.problem, self.plan, self.stocks)

    def of_earlier_order(self, item: StockPoint, period: int) -> Cause:
        """Return why no further order of a stock point arrives by this period."""
        if self._can_be_bought(item, period):
            return self._as_a_choice(replace(item, demand=Demand(item.demand.quantities)), period, "ordering it sooner")
        return self._of_its_lanes(item, period) or self._why_no_order_arrives(item, period)

    def ruling_out(self, item: StockPoint, period: int) -> Cause | None:
        """Return what rules out more of an item by a period whatever the order of the work, at any of its stages."""
        if self._can_be_bought(item, period):
            return None
        if not self._makers(item):
            return self._obstacle(item, period, is_a_choice=True)
        last = period - item.lead_time
        if self._too_soon(item, period) or (load := self._load(item, last)).fills(load.hours):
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
        makers = self._makers(item)
        if not makers or item.suppliers or period <= item.lead_time:
            return math.inf
        load = self._load(item, period - item.lead_time)
        return max(0.0, load.hours - load.busy) * max(source.rate for source in self.problem.sources[item.name])

    def _can_be_bought(self, item: StockPoint, period: int) -> bool:
        """Return whether an outside supplier could bring more in this period."""
        for supplier in item.outside_suppliers:
            key = item.name, period, supplier.name
            ordered = sum(order.quantity for order in self.plan.purchases if (*order[:2], order.supplier) == key)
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
                f"what is sent now from {supplier.origin} takes {_periods(supplier.lead_time)} to arrive",
            )
        if period not in self.problem.deliveries(supplier):
            return "frozen_zone", "the transfers that would arrive by then are frozen"
        load = lane_loads(self.problem.with_suppliers(self.plan.purchases)).get((supplier.lane, sent_in), 0.0)
        if load >= FULL * supplier.lane.capacity:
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

    def _why_it_cannot_be_made(self, item: StockPoint, period: int, load: _Load) -> Cause:
        """Return the cause of a shortage that has no price, on machines that have hours to spare."""
        makers = self._makers(item)
        needed = self.stocks[item.name][period - 1].backlog / max(
            source.rate for source in self.problem.sources[item.name]
        )
        if needed > load.hours:
            return "capacity", f"the rest would take {_hours(needed)} hours, of {_hours(load.hours)} on {load.names}"
        if any(machine.frozen for machine in makers) and needed > self._spare_hours_after_frozen(makers, period):
            return "frozen_zone", f"frozen work on {load.names} leaves too little time"
        used = f"{_hours(load.busy)} of {_hours(load.hours)} hours"
        return "capacity", f"the rules for lots and periods let {load.names} use only {used} up to then"

    def _spare_hours_after_frozen(self, makers: list[Machine], last: int) -> float:
        """Return the hours up to a period's end in which these machines are free, and stand."""
        hours = 0.0
        for machine in makers:
            work = [op for op in self.plan.operations if op.machine == machine.name and op.period <= last]
            hours += _hours_from(self.problem, machine, machine.free_from, machine.most_hours[:last])
            hours -= sum(op.hours for op in work[len(machine.frozen) :])
        return hours

    def of_firm_lot(self, machine: Machine, lot: FirmLot) -> str:
        """Return the words for why the machine does not make all of a firm lot."""
        problem, name = self.problem, machine.name
        item = problem.product(lot.item)
        opens, closes = problem.starts[lot.period - 1], _closing(problem, machine, lot.period)
        needed = lot.quantity / machine.makes[lot.item].rate
        of_the_period = (firm for firm in separate_lots(machine) if firm.period == lot.period)
        firm_hours = sum(firm.quantity / machine.makes[firm.item].rate for firm in of_the_period)
        opens = max(opens, machine.opens)
        if firm_hours > closes - opens + TICK:
            what = "it takes" if firm_hours == needed else "the firm lots take"
            return f"{what} {_hours(firm_hours)} hours, and the capacity of {name} is {_hours(closes - opens)}"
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
        if held_up := self._held_up(item, self._load(item, lot.period), lot.period):
            return held_up[1]
        if item.max_stock is not None or problem.storage_capacity is not None:
            limit = "storage_capacity" if item.max_stock is None else "max_stock"
            return f"there is no room for it under {limit}, or no time"
        return f"setups, stops, lot rules and demand that may not be late leave {name} too little capacity"

    def _exhausted_part(self, item: StockPoint, period: int) -> Cause | None:
        """Return the cause if a part at any depth has no source, and too little of it is left at the end."""
        problem, rows = self.problem, self.stocks[item.name][period - 1 :]
        short = max(row.backlog + row.lost for row in rows)
        needs = problem.materials.gross_requirements(dict.fromkeys(problem.stock_points, 0.0) | {item.name: short})
        for name, part in problem.stock_points.items():
            has_no_source = not problem.sources[name] and not part.suppliers
            if has_no_source and part is not item and self.stocks[name][-1].free < needs[name]:
                return "component", f"there is not enough {name}, which no machine makes and no supplier sells"
        return None

    def _obstacle(self, item: StockPoint, period: int, is_a_choice: bool, wanted: float = 0.0) -> Cause | None:
        """Return what rules out having more by the period's end at any price.

        It `is_a_choice` if the shortage has a price. Of a component, so much more is `wanted` for its parents.
        """
        if self._can_be_bought(item, period):
            return None
        if not self._makers(item) and (by_lane := self._of_its_lanes(item, period)):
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
        load = self._load(item, last)
        is_one = len(self._makers(item)) == 1
        has = "has" if is_one else "have"
        if load.busy < FULL * load.hours and (held_up := self._held_up(item, load, last)):
            return held_up
        if load.fills(load.hours) and load.first:
            what = f"it keeps for {_periods(last - load.first)}, in which {load.names} {has}"
            return "shelf_life", f"{what} {_hours(load.hours)} hours and no time to spare"
        if load.fills(load.hours):
            used = f"{_hours(min(load.busy, load.hours))} of {_hours(load.hours)} hours"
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
        if limit := self._limit_reached(item, row, last):
            return "capacity", f"{limit}, though {load.names} {has} hours to spare"
        return None

    def _makers(self, item: StockPoint) -> list[Machine]:
        return self.problem.makers[self.problem.main_process(item)]

    @cached_property
    def _waits(self) -> tuple[Waits, list[Wait]]:
        waits = Waits(self.problem, self.plan.operations)
        return waits, list(waits.before_work())

    def _held_up(self, item: StockPoint, load: _Load, last: int) -> Cause | None:
        """Return the cause if waiting, or the item's hold, takes the hours that its machines do not work."""
        if not self.problem.needs_timing:
            return None
        makers, periods = self._makers(item), range(load.first + 1, last + 1)
        waits, all_waits = self._waits
        names = {machine.name for machine in makers}
        pauses = [wait for wait in all_waits if wait.period in periods and wait.machine in names]
        for machine, period in product(makers, periods):
            pauses += waits.after_work(machine, period, self.problem.main_process(item))
        hours = defaultdict[tuple[str, str], float](float)
        for wait in pauses:
            hours[wait.kind, wait.name] += wait.hours
        held = sum(self._hours_too_late(machine, item, last) for machine in makers) if item.hold_hours else 0.0
        with_the_waits = load._replace(busy=load.busy + sum(hours.values()) + held)
        if not (hours or held) or not with_the_waits.fills(load.regular):
            return None
        if held >= sum(hours.values()):
            return "lead_time", f"what is made is held for {_hours(item.hold_hours)} hours"
        (kind, name), longest = max(hours.items(), key=lambda pair: pair[1])
        cause, what = ("storage", f"room for {name}") if kind == "room" else (kind, name)
        waiting = f"{load.names} {'waits' if len(makers) == 1 else 'wait'} {_hours(longest)} hours for {what}"
        is_for_others = kind != "resource" and name != item.name and name not in self.problem.materials.usage[item.name]
        return cause, f"{waiting}, for other work that goes first" if is_for_others else waiting

    def _hours_too_late(self, machine: Machine, item: StockPoint, period: int) -> float:
        """Return the machine's working hours of a period whose output would still be on hold at its end."""
        closes = self.problem.starts[period - 1] + machine.capacity[period - 1]
        cutoff = self.problem.starts[period] - item.hold_hours
        return max(0.0, closes - self.problem.clock.machine_hour(machine.name, period, cutoff))

    def _too_soon(self, item: StockPoint, period: int) -> Cause | None:
        """Return the cause if nothing that is begun now can arrive by the period's end."""
        problem, makers = self.problem, self._makers(item)
        if not makers:
            return self._why_no_order_arrives(item, period)
        last = period - item.lead_time
        if last < 1:
            return "lead_time", f"what is made now takes {_periods(item.lead_time)} to arrive"
        if not all(m.free_from > m.opens and m.free_from >= _closing(problem, m, last) - TICK for m in makers):
            return None
        if all(m.is_under_repair and m.down_until >= _closing(problem, m, last) - TICK for m in makers):
            return "capacity", f"{_names(makers)} will be under repair until then"
        if self._thawed is not self and (obstacle := self._thawed._obstacle(item, period, True)):
            return obstacle  # so it would be short with nothing frozen too
        repairs = ", and a repair holds it up" if any(machine.is_under_repair for machine in makers) else ""
        return "frozen_zone", f"the work on {_names(makers)} is frozen until then{repairs}"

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
            return "lead_time", f"it can next be ordered as the next period begins, and takes {_periods(lead_time)}"
        if period > lead_time:
            return "lead_time", "its supplier's days off let nothing arrive then"
        return "lead_time", f"what is ordered now takes {_periods(lead_time)} to arrive"

    def _is_used_up(self, component: StockPoint, period: int, needed: float = 0.0) -> bool:
        """Return whether less is left of a component in a period than is needed, once its later uses have theirs."""
        rows = self.stocks[component.name][period - 1 :]
        spare = min(row.free + wasted for row, wasted in zip(rows, accumulate(row.wasted for row in rows)))
        return spare <= max(needed - rounding_error(needed), rounding_error(rows[0].stock))

    def _load(self, item: StockPoint, last: int) -> _Load:
        makers = self._makers(item)
        first = max(0, last - (item.shelf_life or last))
        names = {machine.name for machine in makers}
        problem, opens = self.problem, self.problem.starts[first]
        return _Load(
            names=_names(makers),
            first=first,
            hours=sum(_hours_from(problem, m, max(opens, m.down_until), m.most_hours[:last]) for m in makers),
            regular=sum(_hours_from(problem, m, max(opens, m.down_until), m.capacity[:last]) for m in makers),
            busy=sum(op.hours for op in self.plan.operations if first < op.period <= last and op.machine in names),
            setup=min(machine.changeovers.between(None, self.problem.main_process(item)).hours for machine in makers),
        )

    def _limit_reached(self, item: StockPoint, row: Balance, period: int) -> str | None:
        """Return the setting that leaves no machine a setup for this item in the period, where one would have paid."""
        problem, makers = self.problem, self._makers(item)
        if (problem.rule.takes_slots and problem.slots is None) or any(self._has_slot(m, item, period) for m in makers):
            return None
        short = row.lost + row.backlog
        loss = row.lost * (item.demand.lost_sale_cost or 0.0) + row.backlog * max(item.demand.backlog_cost or (0.0,))
        costs = (
            machine.makes[self.problem.main_process(item)].unit_cost * short
            + machine.changeovers.between(None, self.problem.main_process(item)).cost
            for machine in makers
            if self._buckets(machine, period)
        )
        if item.demand.may_be_short and loss <= min(costs, default=loss):
            return None
        setting = f"planner.slots: {problem.slots}" if problem.rule.takes_slots else f"planner.model: {problem.model}"
        return f"{setting} allows no further changeover in period {period}"

    def _has_slot(self, machine: Machine, item: StockPoint, period: int) -> bool:
        buckets = self._buckets(machine, period)
        in_period = (
            op for op in self.plan.operations if (op.machine, op.period, op.kind) == (machine.name, period, "setup")
        )
        setups = [op.item for op in in_period if op.completes and op.start >= machine.free_from - TICK]
        has_had_its_turn = self.problem.rule.once_each and setups.count(self.problem.main_process(item)) >= len(buckets)
        return len(setups) < sum(bucket.slots for bucket in buckets) and not has_had_its_turn

    def _buckets(self, machine: Machine, period: int) -> list[Bucket]:
        return [bucket for bucket in Calendar(self.problem, machine).buckets if bucket.period == period]


def _names(machines: list[Machine]) -> str:
    return " and ".join(machine.name for machine in machines)


def _closing(problem: Problem, machine: Machine, period: int) -> float:
    return problem.starts[period - 1] + machine.most_hours[period - 1]


def _hours_from(problem: Problem, machine: Machine, since: float, hours: Sequence[float]) -> float:
    """Return how many of a machine's hours, which are given by period, come after this one."""
    return sum(min(length, max(0.0, opens + length - since)) for opens, length in zip(problem.starts, hours))


def in_hours(hours: float) -> str:
    return "1 hour" if _hours(hours) == "1" else f"{_hours(hours)} hours"


def _periods(count: int) -> str:
    return f"{count} periods" if count > 1 else f"{count} period"


def _hours(hours: float) -> str:
    return f"{round(hours, 1 if hours >= 1 else 3):g}"
