"""The stock balance. The judge, the plant and the rules of thumb all close a period with `close_period`."""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.model.problem import Flows, Item, Problem, tolerance


class Balance(NamedTuple):
    """An item at the end of a period."""

    free: float  # stock that can serve demand
    waiting: float  # stock that cannot, until its batch or lot is finished
    backlog: float
    lost: float = 0.0
    on_time: float = 0.0  # of the period's own demand
    overdrawn: float = 0.0  # drawn by parents, but not there
    average: float = 0.0  # the opening stock, and half of what arrived

    @classmethod
    def opening(cls, item: Item) -> Balance:
        return cls(item.stock, item.waiting, item.backlog)

    @property
    def stock(self) -> float:
        return self.free + self.waiting

    def held(self, average_holding: bool) -> float:
        """What holding cost is charged on."""
        return self.average if average_holding else self.stock


def close_period(
    opening: Balance, demand: float, arrives: float, released: float, consumed: float, loses_sales: bool
) -> Balance:
    """Parents draw first. What is left serves the backlog and then the demand: nothing is ever held back."""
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
    for demand, arrives, released, consumed in zip(item.demand, flows.arrives, flows.released, flows.consumed):
        rows.append(close_period(rows[-1], demand, arrives, released, consumed, loses_sales))
    return rows[1:]


def ledger(problem: Problem, flows: dict[str, Flows]) -> dict[str, list[Balance]]:
    return {name: balances(item, flows[name]) for name, item in problem.items.items()}
