"""A frozen sequence under a rule of thumb: the lots keep their turns, and take the sizes that the rule now gives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from lotloop_planner.judge.check import machine_faults
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.flows import by_machine, item_flows
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK, tolerance
from lotloop_planner.model.stock import balances
from lotloop_planner.model.supplier import Supplier
from lotloop_planner.model.transfers import lane_loads

Quantities = dict[int, float]  # of one item, by period
Source = tuple[str, str]  # a stock point, and one of its suppliers


def resized(problem: Problem, last: Draft, wanted: Draft, periods: int) -> Draft:
    """The last plan, with the quantities of its first periods as near to those wanted as hours and lot rules allow."""
    plan = _Resizing(problem, last, periods)
    old, new = _made(last.operations or ()), _made(wanted.operations or ())
    changes = {name: _changes(old[name], new[name], periods) for name in problem.processes}
    filled_by = {name: {source.process: None for source in problem.sources[name]} for name in problem.components_first}
    orders = _resized_orders(last.purchases, wanted.purchases, periods)
    # Parents shrink before their components do, and grow after them. What shrinks first frees hours for the rest.
    for grows, names in ((False, reversed(filled_by)), (True, iter(filled_by))):
        for name in names:
            for supplier in problem.stock_points[name].suppliers:
                plan.resize_orders(name, supplier, orders[name, supplier.name], grows)
            for process in (process for process in filled_by[name] if problem.processes[process].product == name):
                for period, change in changes[process].items():
                    if (change > 0) == grows:
                        plan.resize_run(process, period, change)
    return Draft(plan.operations, tuple(plan.purchases))


def _made(operations: Iterable[Operation]) -> dict[str, Quantities]:
    made: dict[str, Quantities] = defaultdict(lambda: defaultdict(float))
    for op in operations:
        if op.kind == "run":
            made[op.item][op.period] += op.quantity
    return made


def _changes(old: Quantities, new: Quantities, last: int) -> Quantities:
    """An item's frozen periods take the rule's next quantities in turn, and the last takes any more that it wants."""
    frozen = sorted(period for period in old if period <= last)
    sizes = dict.fromkeys(frozen, 0.0)
    for turn, period in enumerate(sorted(new) if frozen else ()):
        if turn < len(frozen) or period <= last:
            sizes[frozen[min(turn, len(frozen) - 1)]] += new[period]
    return {period: size - old[period] for period, size in sizes.items() if abs(size - old[period]) > tolerance(size)}


def _resized_orders(old: Sequence[Purchase], new: Sequence[Purchase], last: int) -> dict[Source, Quantities]:
    """Return the change to each frozen order, by its source and its period."""
    ordered: list[dict[Source, Quantities]] = [defaultdict(dict), defaultdict(dict)]
    for quantities, purchases in zip(ordered, (old, new)):
        for purchase in (purchase for purchase in purchases if purchase.kind != "disposal"):
            quantities[purchase.item, purchase.supplier][purchase.ordered_in] = purchase.quantity
    return defaultdict(dict, {name: _changes(own, ordered[1][name], last) for name, own in ordered[0].items()})


class _Resizing:
    """A plan that takes one change at a time, if that leaves it legal."""

    def __init__(self, problem: Problem, plan: Draft, periods: int) -> None:
        self.problem, self.periods = problem, periods
        self.work = by_machine(problem, plan.operations or ())
        self.purchases = list(plan.purchases)

    @property
    def operations(self) -> tuple[Operation, ...]:
        return tuple(op for ops in self.work.values() for op in ops)

    def resize_orders(self, name: str, supplier: Supplier, changes: Quantities, grows: bool) -> None:
        placed = (order for order in self.purchases if order.kind != "disposal")
        for order in [order for order in placed if (order.item, order.supplier) == (name, supplier.name)]:
            if not (change := changes.get(order.ordered_in)) or (change > 0) != grows:
                continue
            before = self.purchases
            self.purchases = [other for other in before if other != order]
            if (quantity := order.quantity + change) > tolerance(change):
                self.purchases.append(order._replace(quantity=supplier.rounded_down(supplier.rounded_up(quantity))))
            loads = lane_loads(self.problem.with_suppliers(self.purchases)) if supplier.lane else {}
            is_overloaded = any(load > lane.capacity for (lane, _), load in loads.items())
            if is_overloaded or self._lacks(self.problem.linked[name]):
                self.purchases = before

    def resize_run(self, name: str, period: int, change: float) -> None:
        """The item's largest run of the period takes the change."""
        run = max(
            (op for op in self.operations if op[1:3] == (period, "run") and op.item == name), key=lambda op: op.quantity
        )
        machine, before = self.problem.machines[run.machine], self.work[run.machine]
        mode = machine.makes[name]
        bucket = (calendar := Calendar(self.problem, machine, work_ends(before))).buckets[calendar.index(run.start)]
        place = before.index(run)
        behind = [op for op in before[place + 1 :] if op.start < bucket.end - TICK and op.period == period]
        spare = bucket.end - max(op.end for op in (run, *behind))
        lot = sum(op.quantity for op in before if op.lot == run.lot)
        lot += machine.lot.quantity if run.lot == machine.lot.number else 0.0
        least, most = mode.lot_range
        change = min(max(change, -run.quantity, min(0.0, least - lot)), spare * mode.rate, most - lot)
        if mode.batch_size:
            change = int(round(change / mode.batch_size, 6)) * mode.batch_size
        hours = change / mode.rate
        longer = [run._replace(end=run.end + hours, quantity=run.quantity + change)]
        if longer[0].quantity <= tolerance(change):
            longer = []
        rest = before[place + 1 + len(behind) :]
        self.work[run.machine] = [*before[:place], *longer, *(op.shifted(0, hours) for op in behind), *rest]
        if machine_faults(self.problem, machine, self.work[run.machine]) or self._lacks(
            [*self.problem.processes[name].outputs, *self.problem.processes[name].inputs]
        ):
            self.work[run.machine] = before

    def _lacks(self, names: Iterable[str]) -> bool:
        """Whether frozen work draws more of any of these than there is."""
        parts = [name for name in names if self.problem.is_drawn_on(name)]
        if not parts:
            return False
        frozen = [op for op in self.operations if op.period <= self.periods]
        orders = [order for order in self.purchases if not order.origin or order.ordered_in <= self.periods]
        flows = item_flows(self.problem, frozen, orders, open_on=self.work)
        return any(row.overdrawn for name in parts for row in balances(self.problem.stock_points[name], flows[name]))
