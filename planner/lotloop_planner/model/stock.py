"""The stock balance. The judge, the plant and the rules of thumb all close a period with `close_period`."""

from __future__ import annotations

import math
from typing import NamedTuple

from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error, tolerance
from lotloop_planner.model.shelf_life import still_good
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
    wasted: float = 0.0
    spoiled: float = 0.0  # as in `StockPoint`

    @classmethod
    def opening(cls, item: StockPoint) -> Balance:
        return cls(item.stock, item.waiting, item.demand.backlog, spoiled=item.spoiled)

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
) -> Balance:
    """Return the balance at a period's end.

    Parents draw first. What is left serves the backlog and then the demand, and nothing is ever held back. Stock beyond
    what is `still_good` is then thrown away. Free stock is older than what waits, and goes first.
    """
    if still_good == math.inf and not opening.spoiled:
        return _served(opening, demand, arrives, released, consumed, loses_sales)
    dropped = min(opening.spoiled, max(0.0, released))
    row = _served(opening, demand, arrives, released - dropped, consumed, loses_sales)
    wasted = row.stock - still_good if row.stock - still_good > tolerance(row.stock) else 0.0
    spoils = min(max(0.0, wasted - row.free), row.waiting)
    spoiled = opening.spoiled - dropped + spoils
    return row._replace(free=max(0.0, row.free - wasted), waiting=row.waiting - spoils, wasted=wasted, spoiled=spoiled)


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
    loses_sales = item.demand.loses_sales
    keepable = still_good(item, flows.arrives)
    periods = zip(item.demand.quantities, flows.arrives, flows.released, flows.consumed, keepable)
    for demand, arrives, released, consumed, good in periods:
        rows.append(close_period(rows[-1], demand, arrives, released, consumed, loses_sales, good))
    return rows[1:]


def ledger(problem: Problem, flows: dict[str, Flows]) -> dict[str, list[Balance]]:
    """Return every stock point's balances."""
    return {name: balances(item, flows[name]) for name, item in problem.stock_points.items()}
