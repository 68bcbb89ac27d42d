"""The latest periods of a run, whose measures say how it goes now, however fast it is stepped."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from lotloop_planner.model.plan import Cost
from lotloop_simulator.rolling.measures import KINDS, Churn, Cycle

RECENT = 13  # periods


class Sums(NamedTuple):
    """Of one period."""

    cost: Cost
    stock_change: float
    demand: float
    served: float
    churn: dict[str, Churn]  # of the replan at its start, if there was one


class Recent(NamedTuple):
    """Costs are means for a period."""

    cost: Cost
    net_cost: float
    fill_rate: float
    nervousness: dict[str, float]


def latest(before: Sequence[Sums], cycle: Cycle) -> tuple[Sums, ...]:
    found = list(before)
    if found and not cycle.periods:  # a real plant may publish several plans in one period
        found[-1] = found[-1]._replace(churn={kind: _added([found[-1].churn, cycle.churn], kind) for kind in KINDS})
    for index, period in enumerate(cycle.periods):
        demand, served = sum(row.demand for row in period.items), sum(row.served_on_time for row in period.items)
        found.append(Sums(period.cost, period.stock_change, demand, served, {} if index else cycle.churn))
    return tuple(found[-RECENT:])


def recent(periods: Sequence[Sums]) -> Recent:
    count = max(1, len(periods))
    cost = reduce(Cost.plus, (own.cost for own in periods), Cost())
    demand = sum(own.demand for own in periods)
    return Recent(
        cost=Cost(*(amount / count for amount in cost)),
        net_cost=(cost.total - sum(own.stock_change for own in periods)) / count,
        fill_rate=sum(own.served for own in periods) / demand if demand else 1.0,
        nervousness={kind: _added([own.churn for own in periods], kind).ratio for kind in KINDS},
    )


def _added(churns: Sequence[dict[str, Churn]], kind: str) -> Churn:
    return Churn(*map(sum, zip(*(own[kind] for own in churns if kind in own))))
