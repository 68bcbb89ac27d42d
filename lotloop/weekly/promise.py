"""When a further order can be delivered, with no other demand served later for it.

A promise begins from the plan as it stands, and changes only what the order needs.
"""

from __future__ import annotations

from typing import NamedTuple

from lotloop.weekly.next_plan import NextPlan
from lotloop.weekly.order_trials import Due, Enquiry, OrderTrials
from lotloop_planner.model.plan import Plan, Shortage
from lotloop_planner.model.rounding import DRIFT


class Promised(NamedTuple):
    """The answer to when an order can be delivered. Its periods and hours count from today's period."""

    earliest: Due | None  # None if it is not possible within the horizon
    plan: Plan  # with the order, for the date asked, or the earliest time if that is too soon, or else its period
    added_cost: float | None
    limit: Shortage | None  # what rules out the date asked, or else the period before the earliest
    is_proven: bool = True  # that no period before the earliest is possible


def promised(base: NextPlan, enquiry: Enquiry, wanted: Due | None) -> Promised:
    """Return the earliest time for which a plan is found that also delivers the order, and what that plan adds."""
    trials = OrderTrials(base, enquiry)
    if not enquiry.quantity:
        return Promised(Due(1, trials.now), base.plan, added_cost=0.0, limit=None)
    last_period = base.shown.periods
    candidates = [period for period in range(1, last_period + 1) if not trials.is_hopeless(period)]
    if wanted and wanted.period > last_period:
        wanted = trials.end_of(last_period)
    period = _first_period(trials, candidates)
    earliest = trials.soonest_in(period) if period else None

    asked = wanted or trials.end_of(last_period)
    is_too_soon = earliest is None or earliest.hour > asked.hour + DRIFT
    if is_too_soon and asked.period in candidates and asked.hour > trials.now and trials.try_everything(asked):
        earliest, is_too_soon = trials.soonest_in(asked.period), False
    if earliest is None:
        limit = trials.limit(asked if asked.period >= 1 else trials.end_of(last_period))
        return Promised(None, base.plan, added_cost=None, limit=limit, is_proven=not candidates)

    due = earliest if is_too_soon else wanted or trials.end_of(earliest.period)
    plan, added_cost = trials.cheapest(due)
    ruled_out = asked if is_too_soon else trials.end_of(earliest.period - 1)
    limit = trials.limit(ruled_out) if ruled_out.hour > trials.now else None
    is_proven = asked.period < candidates[0] if is_too_soon else earliest.period == candidates[0]
    return Promised(earliest, plan, added_cost, limit, is_proven)


def _first_period(trials: OrderTrials, candidates: list[int]) -> int | None:
    """Return the first of these periods by whose end the order can be delivered.

    Small changes are tried for each. A search takes longer, so the periods before are bisected.
    """
    amended = (place for place, period in enumerate(candidates) if trials.try_amending(trials.end_of(period)))
    low, high = 0, next(amended, len(candidates))
    place = high - 1  # the period just before is the likeliest to fail, which settles it
    while low < high:
        if trials.try_searching(trials.end_of(candidates[place])):
            high = place
        else:
            low = place + 1
        place = (low + high) // 2
    return candidates[high] if high < len(candidates) else None
