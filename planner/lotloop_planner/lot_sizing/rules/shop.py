"""Orders onto machines, period by period, with the stocks that this leaves on the forecast."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

from lotloop_planner.lot_sizing.rules.buyer import Buyer
from lotloop_planner.lot_sizing.rules.forward_loading import ForwardLoader
from lotloop_planner.lot_sizing.rules.lot_loading import finish_lot_under_way, load_lot
from lotloop_planner.lot_sizing.rules.projection import Projection
from lotloop_planner.lot_sizing.rules.quotas import quotas, with_shifted_demand
from lotloop_planner.lot_sizing.rules.sequencing import best_order, efforts
from lotloop_planner.lot_sizing.rules.surplus import with_surplus_disposed
from lotloop_planner.model.firm_lots import separate_lots
from lotloop_planner.model.machine import FirmLot, Outage
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.model.problem import Problem, Source
from lotloop_planner.model.rounding import DRIFT, TICK, tolerance
from lotloop_planner.model.supply import supplies
from lotloop_planner.strategy.budget import Budget, OutOfTime

GRACE = 0.5  # seconds beyond a time limit, since every other plan starts from one of these


@dataclass(eq=False)
class Order:
    item: str
    quantity: float
    release: int  # the first period in which it may be made, or that in which it is bought
    due: float  # by when it should be made, in periods
    machine: str | None  # None to buy it
    turn: float | None = None  # its place among those released with it, where that is fixed
    spare: float = 0.0  # of its quantity: what is needed only after it is due
    is_begun: bool = False
    is_firm: bool = False
    process: str = ""  # if it is not the one by which its item is usually made


class Shop:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        rates = {name: fmean(item.demand.quantities) for name, item in problem.stock_points.items()}
        self.supplies = supplies(problem, rates)
        shares = quotas(problem, self.supplies)
        if shares:
            self.supplies = supplies(problem, with_shifted_demand(rates, shares, self.supplies))
        self.loaders = {name: ForwardLoader(problem, machine) for name, machine in problem.machines.items()}
        self.efforts = {name: efforts(machine) for name, machine in problem.machines.items()}
        self.queues: dict[str, list[Order]] = {name: [] for name in problem.machines}  # some are yet to be released
        self.outages = {
            name: sorted(problem.due_outages(machine), key=lambda outage: outage.latest)
            for name, machine in problem.machines.items()
        }
        for name, machine in problem.machines.items():
            self.queues[name] += (self._firm_order(name, lot) for lot in separate_lots(machine))
        self.is_stuck = False  # on a lot under way
        for name, loader in self.loaders.items():
            self.is_stuck |= not finish_lot_under_way(loader) or loader.hour > _last_moment(self.outages[name]) + TICK
        self.stocks, self.stages = Projection(problem, self._operations()), stages(problem)
        self.buyer = Buyer(problem, self.stocks, self.supplies, shares)
        self.buyer.cover_settled_work()

    def _firm_order(self, machine: str, lot: FirmLot) -> Order:
        process = self.problem.processes[lot.item]
        quantity = lot.quantity * process.outputs[process.product]
        return Order(process.product, quantity, lot.periods[0], lot.period, machine, is_firm=True, process=lot.item)

    def source(self, order: Order) -> Source:
        """Return the machine and the process that an order is given to, with the units of its item that come of one."""
        process = order.process or self.problem.materials.process_of(order.item)
        units = self.problem.processes[process].outputs[order.item]
        return Source(self.problem.machines[order.machine or ""], process, units)

    def mind_the_time(self) -> None:
        if time.monotonic() > self.budget.deadline + GRACE:
            raise OutOfTime

    def hours(self, order: Order) -> float:
        """With its setup."""
        source = self.source(order)
        setup = 0.0 if order.is_begun else source.machine.changeovers.mean_to(source.process).hours
        return order.quantity / source.rate + setup

    def under_way(self, name: str) -> float:
        """Loaded, bought or waiting for its machine."""
        queues = (self.queues[machine.name] for machine in self.problem.usual_makers(name))
        queued = sum(order.quantity for queue in queues for order in queue if order.item == name)
        return self.stocks.under_way(name) + queued + self.buyer.still_to_send(name)

    def position(self, name: str) -> float:
        return self.stocks.balances[name].stock - self.stocks.balances[name].backlog + self.under_way(name)

    def take(self, order: Order) -> None:
        """Queue an order for its machine, or give it to the buyer."""
        if order.machine:
            self.queues[order.machine].append(order)
        else:
            self.buyer.order(order.item, order.release, order.quantity)

    def run(self, orders_in: Callable[[int], Iterable[Order]] = lambda period: ()) -> Draft:
        """`orders_in` is asked at the start of each period."""
        for period in range(1, self.problem.periods + 1):
            for order in orders_in(period):
                self.take(order)
            self._work_period(period)
            if not self.stocks.close() or self.is_stuck:
                return Draft()
        for name, outages in self.outages.items():
            while outages:
                self._stop(name)
        return with_surplus_disposed(self.problem, Draft(self._operations(), self.buyer.purchases()))

    def _work_period(self, period: int) -> None:
        """Components are made before their parents."""
        for name, queue in self.queues.items():
            self._call_overtime(name, queue, period)
        released = {name: [order for order in queue if order.release <= period] for name, queue in self.queues.items()}
        for _ in range(2 if self.problem.jointly_made else 1):  # a by-product may come after those who wait for it
            for stage in reversed(self.stages):
                for name, orders in released.items():
                    self._work(name, [order for order in orders if order.item in stage and order.quantity], period)
                self.buyer.send(stage, period)
        self._forget_lost_sales([order for orders in released.values() for order in orders], period)
        self.queues = {name: [order for order in queue if order.quantity] for name, queue in self.queues.items()}

    def _call_overtime(self, name: str, queue: Sequence[Order], period: int) -> None:
        """For the work that would be late even with all later overtime, if lateness costs more."""
        loader, machine = self.loaders[name], self.problem.machines[name]
        if not machine.overtime or not machine.overtime[period - 1]:
            return
        urgent = sorted((order for order in queue if self._is_worth_overtime(order)), key=self._urgency)
        dues = [min(max(math.ceil(order.due), period), self.problem.periods) for order in urgent]
        lacking = (
            hours - self._urgency(last)[1] - loader.hours_left(due) - sum(machine.overtime[period:due])
            for last, due, hours in zip(urgent, dues, accumulate(map(self.hours, urgent)))
            if last.quantity > last.spare
        )
        if (hours := max(lacking, default=0.0)) > DRIFT:
            loader.work_overtime(period, hours)

    def _urgency(self, order: Order) -> tuple[float, float]:
        """When it is due, and then the hours by which it may overrun that at no harm."""
        return order.due, order.spare / self.source(order).rate

    def _is_worth_overtime(self, order: Order) -> bool:
        item, source = self.problem.stock_points[order.item], self.source(order)
        loss = max(item.demand.backlog_cost or (0.0,)) + (item.demand.lost_sale_cost or 0.0)
        return not loss or loss * source.rate > source.machine.overtime_cost

    def _work(self, name: str, orders: list[Order], period: int) -> None:
        if orders and self.loaders[name].hours_left(period) > TICK:
            others = [order for order in orders if not order.is_firm]
            firm = [order for order in orders if order.is_firm]
            for order in firm + (self._in_sequence(name, others, period) if others else []):
                self.mind_the_time()
                self._load(name, order, period)

    def _in_sequence(self, name: str, orders: list[Order], period: int) -> list[Order]:
        """The most urgent go first. Those that are sure to fit into the period are ordered for cheap changeovers."""
        if orders[0].turn is not None:
            return sorted(orders, key=lambda order: (order.release, order.turn))
        loader, orders = (
            self.loaders[name],
            sorted(orders, key=lambda order: (not order.is_begun, self._urgency(order))),
        )
        hours = loader.hours_left(period) + DRIFT
        count = sum(so_far <= hours for so_far in accumulate(map(self.hours, orders)))
        if self.problem.rule.is_small_bucket and (self.problem.split or (1,) * period)[period - 1] < count:
            return orders
        processes = {order: self.source(order).process for order in orders}
        fitting = list(dict.fromkeys(processes[order] for order in orders[:count]))
        stays_set_up = loader.period == period or self.problem.machines[name].idle == "keep_setup"
        start = loader.setup if stays_set_up and not (self.problem.rule.resets and loader.period > period) else None
        then = next((processes[order] for order in orders[count:]), None)
        places = {item: place for place, item in enumerate(best_order(self.efforts[name], start, fitting, then))}
        return sorted(orders[:count], key=lambda order: places[processes[order]]) + orders[count:]

    def _load(self, name: str, order: Order, period: int) -> None:
        """Lot by lot, for as long as the machine is free in this period and the components are there."""
        while order.quantity and self.loaders[name].hours_left(period) > TICK:
            outages, loader = self.outages[name], self.loaders[name]
            loader.wait_until(loader.calendar.worked(self.problem.starts[period - 1]))
            ends_by = _last_moment(outages)
            made = self._try(name, order, math.inf, ends_by)
            if made is None:  # an order that is not yet due waits for its components. A late one takes what there is
                most = self.stocks.can_make(self.problem.machines[name], self.source(order).process)
                made = self._try(name, order, most, ends_by) if most and order.due < period + 1 else None
            if made:
                left, order.is_begun = order.quantity - made, True
                order.quantity = left if left > tolerance(made) else 0.0
            elif made is not None and outages and self._would_fit(name, order):
                self._stop(name)
            else:
                return

    def _would_fit(self, name: str, order: Order) -> bool:
        """Were it not for the next outage."""
        _, process, units = self.source(order)
        return bool(load_lot(self.loaders[name].fork(), process, order.quantity / units, math.inf, math.inf))

    def _try(self, name: str, order: Order, most: float, ends_by: float) -> float | None:
        """Gives what one lot makes: 0 if none fits, and None if it lacks components."""
        trial, steps = self.loaders[name].fork(), len(self.loaders[name].placed)
        _, process, units = self.source(order)
        made = load_lot(trial, process, order.quantity / units, most, ends_by)
        if not made or trial.hour > ends_by + TICK:
            return 0.0
        runs = [(period, step.quantity) for _, period, step in trial.placed[steps:] if step.kind == "run"]
        if not self.stocks.make(trial.machine, process, runs, trial.lot_size - made):
            return None
        self.loaders[name] = trial
        return units * made

    def _forget_lost_sales(self, orders: Iterable[Order], period: int) -> None:
        """A late order no longer covers the sales that were lost for want of it."""
        lost: dict[str, float] = {}
        for order in orders:
            item = self.problem.stock_points[order.item]
            if order.quantity and order.due < period + 1 and item.demand.loses_sales:
                if order.item not in lost:
                    lost[order.item] = self.stocks.lost_in(order.item, period + item.lead_time)
                gone = min(order.quantity, lost[order.item])
                lost[order.item], left = lost[order.item] - gone, order.quantity - gone
                order.quantity = left if left > tolerance(gone) else 0.0

    def _stop(self, machine: str) -> None:
        loader, outage = self.loaders[machine], self.outages[machine].pop(0)
        loader.stop_for(outage, max(loader.hour, outage.earliest))

    def _operations(self) -> tuple[Operation, ...]:
        return tuple(op for loader in self.loaders.values() for op in loader.operations())


def stages(problem: Problem) -> list[dict[str, None]]:
    """The items by their low-level code: each comes after all of its parents."""
    depth = problem.materials.levels
    levels = range(max(depth.values()) + 1)
    return [dict.fromkeys(name for name in problem.stock_points if depth[name] == level) for level in levels]


def _last_moment(outages: list[Outage]) -> float:
    """When the first of these must start for all to fit."""
    moment = math.inf
    for outage in reversed(outages):
        moment = min(moment, outage.latest) - outage.hours
    return moment
