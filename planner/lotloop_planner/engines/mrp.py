"""The `mrp` engine: what most plants do today, and so the yardstick for savings.

It nets requirements from finished goods down, sizes lots by Silver and Meal's rule, releases each early enough for the
load ahead of it, and loads the machines forward in order of due date. It never looks at the cost of a sequence.
"""

from __future__ import annotations

import math
import time
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from lotloop_planner.engines.budget import Budget, OutOfTime
from lotloop_planner.engines.forward_loading import ForwardLoader
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.lots import after_run, is_finished
from lotloop_planner.model.plan import Draft, Operation, Plan, Purchase
from lotloop_planner.model.problem import TICK, Item, Lot, Machine, Outage, Problem, Recipe, tolerance
from lotloop_planner.model.requirements import net_requirements
from lotloop_planner.model.stock import balances

GRACE = 0.5  # seconds beyond a time limit, since every other plan starts from this one


@dataclass
class Order:
    item: str
    machine: str
    quantity: float
    due: int
    hours: float  # with its setup
    release: int = 1


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    try:
        return _plan(problem, budget)
    except OutOfTime:
        return Draft()


def _plan(problem: Problem, budget: Budget) -> Draft:
    shop = Shop(problem)
    orders = shop.explode(budget)
    rank = {name: number * problem.has_components for number, name in enumerate(problem.components_first)}
    orders.sort(key=lambda order: (order.release, rank[order.item], order.due))
    for period in range(1, problem.periods + 1):
        orders = [order for order in orders if order.quantity]
        for order in takewhile(lambda order: order.release <= period, orders):  # noqa: B023
            _mind_the_time(budget)
            shop.load(order, period)
    return Draft(shop.finish(), tuple(shop.purchases))


def _mind_the_time(budget: Budget) -> None:
    if time.monotonic() > budget.deadline + GRACE:
        raise OutOfTime


class Shop:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.purchases = problem, list[Purchase]()
        self.loaders = {name: ForwardLoader(problem, machine) for name, machine in problem.machines.items()}
        self.outages = {
            name: sorted(problem.due_outages(machine), key=lambda outage: outage.latest)
            for name, machine in problem.machines.items()
        }
        for loader in self.loaders.values():
            _finish_lot_under_way(loader)
        self.flows = item_flows(problem, self._operations(), ())  # of all that is loaded or bought so far

    def explode(self, budget: Budget) -> list[Order]:
        """Stage by stage, since an order's release says when its components are needed."""
        problem, orders = self.problem, list[Order]()
        drawn = {name: [0.0] * problem.periods for name in problem.items}
        load = dict.fromkeys(problem.machines, 0.0)
        for stage in _stages(problem):
            new: list[Order] = []
            for name in stage:
                _mind_the_time(budget)
                new += self._orders(problem.items[name], drawn[name], load)
            orders += new
            self._release(orders)
            for order in new:
                for component, units in problem.draws(problem.machines[order.machine], order.item).items():
                    drawn[component][order.release - 1] += units * order.quantity
        return orders

    def _orders(self, item: Item, drawn: Sequence[float], load: dict[str, float]) -> Iterator[Order]:
        name, needs = item.name, net_requirements(replace(item, booked=self.flows[item.name]), drawn)
        able = [m for m in self.problem.machines.values() if name in m.makes and self.loaders[m.name].buckets]
        if not able and item.buy_cost is not None:
            self._buy(name, [0.0] * item.lead_time + needs)
        setup_hours = {machine.name: machine.changeovers.mean_to(name).hours for machine in able}
        for due, quantity in _silver_meal(item, able[0], needs) if able else ():
            machine = min(
                able, key=lambda m: (load[m.name] + quantity / m.makes[name].rate) / self.loaders[m.name].edges[-1]
            )
            hours = quantity / machine.makes[name].rate + setup_hours[machine.name]
            load[machine.name] += hours
            yield Order(name, machine.name, quantity, due, hours)

    def _buy(self, name: str, needs: Sequence[float]) -> None:
        for period, quantity in enumerate(needs[: self.problem.periods], 1):
            if quantity and self.problem.buy_from <= self.problem.periods:
                self.purchases.append(Purchase(name, max(period, self.problem.buy_from), quantity))
                self.flows[name].released[self.purchases[-1].period - 1] += quantity

    def _release(self, orders: list[Order]) -> None:
        """Rough-cut capacity planning: count back from each due date through the hours that later orders take."""
        for name, loader in self.loaders.items():
            position = loader.edges[-1]
            for order in sorted((o for o in reversed(orders) if o.machine == name), key=lambda order: -order.due):
                position = min(position, loader.calendar.worked(self.problem.starts[order.due])) - order.hours
                index = max(0, bisect_right(loader.edges, position + TICK) - 1)
                order.release = min(order.due, loader.buckets[min(index, len(loader.buckets) - 1)].period)
                if self.problem.rule.is_small_bucket:
                    position = loader.edges[index]

    def load(self, order: Order, period: int) -> None:
        """Load an order lot by lot, for as long as its machine is free in this period and its components are there."""
        while order.quantity:
            loader = self.loaders[order.machine]
            if loader.calendar.worked(self.problem.starts[period]) <= loader.clock + TICK:
                return
            trial = loader.fork()
            made = _make(trial, order.item, order.quantity, self.problem.starts[period - 1])
            outages = self.outages[order.machine]
            if outages and (not made or trial.hour > _last_moment(outages) + TICK):
                self._stop(order.machine)
                continue
            if not made or not self._books(trial, order.item, len(loader.placed)):
                return
            self.loaders[order.machine] = trial
            order.quantity = order.quantity - made if order.quantity - made > tolerance(made) else 0.0

    def _books(self, loader: ForwardLoader, name: str, first_step: int) -> bool:
        """Book the lot that was just loaded, if its components are there."""
        problem, machine, item = self.problem, loader.machine, self.problem.items[name]
        if not problem.has_components:
            return True
        runs = [(period, step.quantity) for _, period, step in loader.placed[first_step:] if step.kind == "run"]
        drawn = {}
        for component, units in problem.draws(machine, name).items():
            drawn[component] = self.flows[component]._replace(consumed=list(self.flows[component].consumed))
            for period, quantity in runs:
                drawn[component].consumed[period - 1] += units * quantity
            if any(row.overdrawn for row in balances(problem.items[component], drawn[component])):
                return False
        self.flows |= drawn
        lot = Lot()
        for number, (period, quantity) in enumerate(runs, 1):
            run, waited = (
                Operation(machine.name, period, "run", 0, name, 0, 0, quantity, None, number == len(runs)),
                lot.waiting,
            )
            lot = after_run(lot, run, machine.makes[name], item.availability)
            if period + item.lead_time <= problem.periods:
                self.flows[name].released[period - 1 + item.lead_time] += waited + quantity - lot.waiting
        return True

    def _stop(self, machine: str) -> None:
        loader, outage = self.loaders[machine], self.outages[machine].pop(0)
        loader.stop_for(outage, max(loader.hour, outage.earliest))

    def _operations(self) -> tuple[Operation, ...]:
        return tuple(op for loader in self.loaders.values() for op in loader.operations())

    def finish(self) -> tuple[Operation, ...]:
        for name, outages in self.outages.items():
            while outages:
                self._stop(name)
        return self._operations()


def _stages(problem: Problem) -> list[list[str]]:
    """The items by their low-level code: each comes after all of its parents."""
    depth = dict.fromkeys(reversed(problem.components_first), 0)
    for name in depth:
        for component in problem.items[name].components:
            depth[component] = max(depth[component], depth[name] + 1)
    return [[name for name in depth if depth[name] == level] for level in range(max(depth.values()) + 1)]


def _last_moment(outages: list[Outage]) -> float:
    """When the first of these must start for all to fit."""
    moment = math.inf
    for outage in reversed(outages):
        moment = min(moment, outage.latest) - outage.hours
    return moment


def _silver_meal(item: Item, machine: Machine, needs: list[float]) -> Iterator[tuple[int, float]]:
    """A lot covers further periods while its cost per period falls. What a lot rule adds is netted off later needs."""
    setup, recipe, needs = machine.changeovers.mean_to(item.name).cost, machine.makes[item.name], list(needs)
    for first in range(len(needs)):
        if not needs[first]:
            continue
        cost, last = setup, first
        for index in range(first + 1, len(needs)):
            dearer = cost + needs[index] * sum(item.holding_cost[first:index])
            if needs[index] and dearer / (index - first + 1) >= cost / (index - first):
                break
            cost, last = dearer, index
        left = quantity = _rounded_up(recipe, sum(needs[first : last + 1]))
        yield first + 1, quantity
        for index in range(first, len(needs)):
            if index > last and left <= 0:
                break
            covered = min(left, needs[index])
            needs[index], left = (
                (needs[index] - covered if needs[index] - covered > tolerance(0) else 0.0),
                left - covered,
            )


def _rounded_up(recipe: Recipe, quantity: float) -> float:
    quantity = max(quantity, recipe.lot_range[0])
    return math.ceil(quantity / recipe.batch_size - 1e-9) * recipe.batch_size if recipe.batch_size else quantity


def _finish_lot_under_way(loader: ForwardLoader) -> None:
    """Run it on to a legal size. Where runs fill whole periods, the first such size may be overshot."""
    lot, made = loader.machine.lot, 0.0
    if loader.setup is None or lot.stage != "under_way":
        return
    recipe = loader.machine.makes[loader.setup]
    least = max(recipe.min_lot, lot.quantity + (recipe.min_run_hours - lot.hours) * recipe.rate)
    rules = replace(recipe, min_run_hours=0.0)
    while more := loader.run(_rounded_up(rules, max(least, lot.quantity + made)) - lot.quantity - made):
        made += more


def _make(loader: ForwardLoader, item: str, wanted: float, not_before: float) -> float:
    """Load one lot towards an order. Gives what it makes, or 0 if no legal lot fits."""
    recipe, rule = loader.machine.makes[item], loader.problem.rule
    loader.wait_until(loader.calendar.worked(not_before))
    quantity = min(_rounded_up(recipe, wanted), recipe.lot_range[1])
    simple = not recipe.has_lot_rules and loader.problem.items[item].availability != "lot"
    if simple and loader.setup == item and loader.lot_is_open and (made := loader.run(quantity)):
        return made
    if not loader.change_over(item, max(recipe.lot_range[0], recipe.batch_size) / recipe.rate + 10 * TICK):
        return 0.0
    if rule.resets:
        room = (loader.edges[loader.bucket + 1] - loader.clock) * recipe.rate
        quantity = min(quantity, room // recipe.batch_size * recipe.batch_size if recipe.batch_size else room)
    elif rule.whole_periods and recipe.has_lot_rules:
        size = recipe.rate * loader.buckets[loader.bucket].hours
        quantity = min(quantity, recipe.max_lot // size * size) if recipe.max_lot < math.inf else quantity
    made = loader.run(quantity)
    finished = is_finished(loader.problem, item, loader.is_full)
    return 0.0 if recipe.fault(made, made / recipe.rate, finished) else made
