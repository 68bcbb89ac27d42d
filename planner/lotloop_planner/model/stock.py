"""The stock balance. The judge, the plant and the rules of thumb all close a period with `close_period`."""

from __future__ import annotations

import math
from typing import NamedTuple

from lotloop_planner.model.problem import Flows, Item, Problem, tolerance
from lotloop_planner.model.shelf_life import still_good


class Balance(NamedTuple):
    """An item at the end of a period."""

    free: float  # stock that can serve demand
    waiting: float  # stock that cannot, until its batch or lot is finished
    backlog: float
    lost: float = 0.0
    on_time: float = 0.0  # of the period's own demand
    overdrawn: float = 0.0  # drawn by parents, but not there
    average: float = 0.0  # the opening stock, and half of what arrived
    wasted: float = 0.0
    spoiled: float = 0.0  # as in `Item`

    @classmethod
    def opening(cls, item: Item) -> Balance:
        return cls(item.stock, item.waiting, item.backlog, spoiled=item.spoiled)

    @property
    def stock(self) -> float:
        return self.free + self.waiting

    def held(self, average_holding: bool) -> float:
        """What holding cost is charged on."""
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
    """Parents draw first. What is left serves the backlog and then the demand: nothing is ever held back.

    Stock beyond what is `still_good` is then thrown away. Free stock is older than what waits, and goes first.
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
    waiting = opening.waiting + (arrives - released)
    waiting = waiting if waiting > tolerance(released) else 0.0
    there = opening.free + released - consumed
    overdrawn = -there if there < -10 * tolerance(consumed) else 0.0
    there, average = max(there, 0.0), opening.stock + arrives / 2
    net = there - opening.backlog - demand
    if net >= -tolerance(demand + opening.backlog):
        return Balance(max(net, 0.0), waiting, 0.0, 0.0, demand, overdrawn, average)
    backlog, lost = (0.0, -net) if loses_sales else (-net, 0.0)
    return Balance(0.0, waiting, backlog, lost, max(0.0, there - opening.backlog), overdrawn, average)


def balances(item: Item, flows: Flows) -> list[Balance]:
    rows, loses_sales = [Balance.opening(item)], item.lost_sale_cost is not None
    periods = zip(item.demand, flows.arrives, flows.released, flows.consumed, still_good(item, flows.arrives))
    for demand, arrives, released, consumed, good in periods:
        rows.append(close_period(rows[-1], demand, arrives, released, consumed, loses_sales, good))
    return rows[1:]


def ledger(problem: Problem, flows: dict[str, Flows]) -> dict[str, list[Balance]]:
    return {name: balances(item, flows[name]) for name, item in problem.items.items()}
