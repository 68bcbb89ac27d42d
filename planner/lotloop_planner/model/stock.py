"""The stock balance. The judge, the plant and the rules of thumb all close a period with `close_period`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from lotloop_planner.model.orders import Fill, Order, fill_orders, still_owed
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Level
from lotloop_planner.model.rounding import rounding_error, tolerance
from lotloop_planner.model.shelf_life import all_ages, keepable, newest
from lotloop_planner.model.stock_point import Flows, StockPoint


class Balance(NamedTuple):
    """A stock point at the end of a period."""

    free: float  # stock that can serve demand
    waiting: float  # stock that cannot, until its batch or lot is finished
    backlog: float
    lost: float = 0.0
    on_time: float = 0.0  # of the period's own demand
    overdrawn: float = 0.0  # drawn by parents, but not there
    average: float = 0.0  # the opening stock, and half of what arrived
    wasted: float = 0.0  # what expired, and what was disposed of
    spoiled: float = 0.0  # as in `StockPoint`
    fills: tuple[Fill, ...] = ()  # of the orders that were due in the period, or before it
    overdue: tuple[Order, ...] = ()  # the part of the backlog that is owed on those
    disposed: float = 0.0
    ages: tuple[float, ...] | None = None  # of the closing stock, if orders have passed older goods over

    @classmethod
    def opening(cls, item: StockPoint) -> Balance:
        overdue = tuple(order for order in item.demand.orders if order.is_overdue)
        return cls(item.stock, item.waiting, item.demand.backlog, spoiled=item.spoiled, overdue=overdue)

    @property
    def other_backlog(self) -> float:
        """Return the backlog that is not owed on an order with terms of its own."""
        if not self.overdue:
            return self.backlog
        other = self.backlog - sum(order.quantity for order in self.overdue)
        return other if other > rounding_error(self.backlog) else 0.0

    def backlog_cost(self, price: float) -> float:
        """Return what the period's lateness costs, at this price for all that have none of their own."""
        cost = price * self.other_backlog
        for fill in self.fills:
            cost += fill.late * fill.order.price(price)
        return cost

    @property
    def weighted_loss(self) -> float:
        """Return the units of lost sales, each counted by its customer's weight."""
        return self.lost + sum((fill.order.weight - 1) * fill.lost for fill in self.fills)

    def waste_cost(self, expiry_cost: float, disposal_cost: float | None) -> float:
        """Return what the period's waste costs, at these prices."""
        return expiry_cost * (self.wasted - self.disposed) + (disposal_cost or 0.0) * self.disposed

    @property
    def stock(self) -> float:
        return self.free + self.waiting

    def held(self, average_holding: bool) -> float:
        """Return what holding cost is charged on."""
        return self.average if average_holding else self.stock


def close_period(
    opening: Balance,
    demand: float,
    arrives: float,
    released: float,
    consumed: float,
    loses_sales: bool,
    still_good: float = math.inf,
    to_dispose: float = 0.0,
) -> Balance:
    """Return the balance at a period's end.

    Parents draw first. What is left serves the backlog and then the demand, and nothing is ever held back. Of the rest,
    up to so much is disposed of. Stock beyond what is `still_good` is then thrown away. Free stock is older than what
    waits, and goes first.
    """
    if still_good == math.inf and not opening.spoiled and not to_dispose:
        return _served(opening, demand, arrives, released, consumed, loses_sales)
    dropped = min(opening.spoiled, max(0.0, released))
    row = _served(opening, demand, arrives, released - dropped, consumed, loses_sales)
    disposed = min(to_dispose, row.free)
    free = row.free - disposed
    stock = free + row.waiting
    expired = stock - still_good if stock - still_good > tolerance(stock) else 0.0
    spoils = min(max(0.0, expired - free), row.waiting)
    return row._replace(
        free=max(0.0, free - expired),
        waiting=row.waiting - spoils,
        wasted=expired + disposed,
        spoiled=opening.spoiled - dropped + spoils,
        disposed=disposed,
    )


def close_period_with_orders(
    opening: Balance,
    demand: float,
    arrives: float,
    released: float,
    consumed: float,
    loses_sales: bool,
    still_good: float,
    to_dispose: float,
    orders: Sequence[Order],
    changes: Sequence[Level],
    ages: Sequence[float],
) -> Balance:
    """Return the balance at the end of a period in which these orders are part of the demand.

    `changes` says by how much the free stock has grown at each hour, from the period's start to its end. If an order
    asks for a least life, `ages` has the opening stock and what arrives, by every age at which it can be used.
    """
    dropped = min(opening.spoiled, max(0.0, released))
    available = max(0.0, opening.free + released - dropped - consumed)
    course = [(hour, opening.free + change) for hour, change in changes]
    due = (*opening.overdue, *orders)
    waiting_by_age, free_by_age = [], []
    if any(order.min_life for order in due):
        waiting = max(0.0, opening.waiting + arrives - released + dropped)
        waiting_by_age = all_ages(newest(ages, waiting), len(ages))
        left_by_parents = all_ages(newest(ages, waiting + available), len(ages))
        free_by_age = [left - held for left, held in zip(left_by_parents, waiting_by_age)]
    fills = fill_orders(due, course, available, loses_sales, free_by_age)
    good = [held + free for held, free in zip(waiting_by_age, free_by_age)][:-1]

    turned_away = sum(fill.lost for fill in fills)
    unservable = sum(fill.owed for fill in fills if fill.order.min_life)  # though older goods may be left
    still_good = sum(good) if free_by_age else still_good
    asked = demand - turned_away - unservable
    row = close_period(opening, asked, arrives, released, consumed, loses_sales, still_good, to_dispose)
    if free_by_age:
        row = row._replace(backlog=row.backlog + unservable, ages=newest(good, row.stock))

    other_demand = max(0.0, demand - sum(order.quantity for order in orders))
    other_on_time = max(0.0, other_demand - row.lost - (row.backlog - sum(fill.owed for fill in fills)))
    on_time = min(other_demand, other_on_time) + sum(fill.on_time for fill in fills)
    overdue = still_owed(fills) if row.backlog else ()
    return row._replace(lost=row.lost + turned_away, on_time=on_time, fills=fills, overdue=overdue)


def _served(
    opening: Balance, demand: float, arrives: float, released: float, consumed: float, loses_sales: bool
) -> Balance:
    """Return the balance once parents and customers have had what there is."""
    waiting = opening.waiting + (arrives - released)
    if waiting <= tolerance(released):
        waiting = 0.0
    available = opening.free + released - consumed
    overdrawn = -available if available < -rounding_error(consumed) else 0.0
    available = max(available, 0.0)
    average = opening.stock + arrives / 2
    net_stock = available - opening.backlog - demand
    if net_stock >= -tolerance(demand + opening.backlog):
        return Balance(max(net_stock, 0.0), waiting, 0.0, 0.0, demand, overdrawn, average)
    on_time = max(0.0, available - opening.backlog)
    if loses_sales:
        return Balance(0.0, waiting, 0.0, -net_stock, on_time, overdrawn, average)
    return Balance(0.0, waiting, -net_stock, 0.0, on_time, overdrawn, average)


def balances(item: StockPoint, flows: Flows) -> list[Balance]:
    """Return the stock point's balance at the end of each period of these flows."""
    rows = [Balance.opening(item)]
    for index, good in enumerate(keepable(item, flows)[: len(item.demand.quantities)]):
        rows.append(close(item, flows, index, rows[-1], good))
    return rows[1:]


def close(item: StockPoint, flows: Flows, index: int, opening: Balance, still_good: float) -> Balance:
    """Return a stock point's balance at the end of one period of these flows."""
    demand, life = item.demand, item.shelf_life or 0
    arrives, released = flows.arrives[index], flows.released[index]
    ages = flows.ages[index] if flows.ages else ()
    expired = sum(ages[life:]) if ages else 0.0  # on the way here
    if expired:
        arrives, released = arrives - expired, released - expired
    to_dispose = flows.to_dispose[index] if flows.to_dispose else 0.0
    asked, consumed = demand.quantities[index], flows.consumed[index]
    movements = opening, asked, arrives, released, consumed, demand.loses_sales, still_good, to_dispose
    if demand.orders and flows.by_the_hour:
        orders = demand.orders_in(index + 1)
        row = close_period_with_orders(*movements, orders, flows.by_the_hour[index], all_ages(ages, life))
    else:
        row = close_period(*movements)
    return row._replace(wasted=row.wasted + expired) if expired else row


def ledger(problem: Problem, flows: dict[str, Flows]) -> dict[str, list[Balance]]:
    """Return every stock point's balances."""
    return {name: balances(item, flows[name]) for name, item in problem.stock_points.items()}
