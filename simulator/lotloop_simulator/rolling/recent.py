"""The latest periods of a run, whose measures say how it goes now, however fast it is stepped."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from lotloop_planner.model.plan import Cost
from lotloop_simulator.rolling.measures import KINDS, Churn, Cycle

RECENT = 13  # periods


class Sums(NamedTuple):
    """The totals of one period."""

    cost: Cost
    stock_change: float
    demand: float
    served: float
    churn: dict[str, Churn]  # of the replan at its start, if there was one


class Recent(NamedTuple):
    """The measures of the latest periods. Costs are means for a period."""

    cost: Cost
    net_cost: float
    fill_rate: float
    nervousness: dict[str, float]


def latest(before: Sequence[Sums], cycle: Cycle) -> tuple[Sums, ...]:
    """Return the sums of the latest periods, once this cycle has followed those before."""
    periods = list(before)
    if periods and not cycle.periods:  # a real plant may publish several plans in one period
        last = periods[-1]
        periods[-1] = last._replace(churn={kind: _total_churn([last.churn, cycle.churn], kind) for kind in KINDS})
    for index, period in enumerate(cycle.periods):
        demand = sum(row.demand for row in period.items)
        served = sum(row.served_on_time for row in period.items)
        churn = cycle.churn if index == 0 else {}
        periods.append(Sums(period.cost, period.stock_change, demand, served, churn))
    return tuple(periods[-RECENT:])


def recent(periods: Sequence[Sums]) -> Recent:
    """Return the measures of these periods."""
    count = max(1, len(periods))
    cost = reduce(Cost.plus, (period.cost for period in periods), Cost())
    stock_change = sum(period.stock_change for period in periods)
    demand = sum(period.demand for period in periods)
    served = sum(period.served for period in periods)
    churns = [period.churn for period in periods]
    return Recent(
        cost=Cost(*(amount / count for amount in cost)),
        net_cost=(cost.total - stock_change) / count,
        fill_rate=served / demand if demand else 1.0,
        nervousness={kind: _total_churn(churns, kind).ratio for kind in KINDS},
    )


def _total_churn(replans: Sequence[dict[str, Churn]], kind: str) -> Churn:
    """Return the sum of one kind of nervousness over several replans."""
    churns = [replan[kind] for replan in replans if kind in replan]
    changed = sum((churn.changed for churn in churns), 0.0)
    compared = sum((churn.compared for churn in churns), 0.0)
    return Churn(changed, compared)
