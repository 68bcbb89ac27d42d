"""When a further order can be delivered, with no other demand served later for it.

A promise begins from the plan as it stands, and changes only what the order needs.
"""

from __future__ import annotations

from typing import NamedTuple

from lotloop.weekly.further_order import Due, Enquiry
from lotloop.weekly.order_trials import OrderTrials
from lotloop.weekly.solved import NextPlan
from lotloop_planner.model.plan import Plan, Shortage


class Promised(NamedTuple):
    """The answer to when an order can be delivered."""

    earliest: Due | None  # None if it is not possible within the horizon
    plan: Plan  # for the date asked, or the earliest time if that is too soon. With no date, for that time's period
    added_cost: float | None
    limit: Shortage | None  # what rules out the date asked, or else the period before the earliest
    is_proven: bool = True  # that it is ruled out


def promised(base: NextPlan, enquiry: Enquiry, wanted: Due | None) -> Promised:
    """Return the earliest time for which a plan is found that also delivers the order, and what that plan adds."""
    trials = OrderTrials(base, enquiry)
    order = trials.order
    if not enquiry.quantity:
        return Promised(order.start_of(1), base.plan, added_cost=0.0, limit=None)
    end = order.end_of(base.shown.periods)
    asked = min(wanted or end, end)
    candidates = [period for period in range(1, end.period + 1) if not trials.is_hopeless(period)]
    _find_the_first_period(trials, candidates)
    if trials.found:
        trials.hurry()

    is_in_time = bool(trials.found) and trials.soonest.is_by(asked)
    if not is_in_time and asked.period in candidates and asked.hour > order.now:
        is_in_time = trials.try_everything(asked)
        if is_in_time:
            trials.hurry()
    if not trials.found:
        return Promised(None, base.plan, None, trials.limit(end), is_proven=not candidates)

    earliest = trials.soonest.ready
    ruled_out = order.end_of(earliest.period - 1) if is_in_time else asked
    limit = trials.limit(ruled_out) if ruled_out.hour > order.now else None
    due = (asked if wanted else order.end_of(earliest.period)) if is_in_time else earliest
    # Goods that would not keep, or would have no room, must leave early.
    delivery = trials.cheapest(due) or trials.soonest
    return Promised(earliest, delivery.plan, delivery.added_cost(), limit, ruled_out.period < candidates[0])


def _find_the_first_period(trials: OrderTrials, candidates: list[int]) -> None:
    """Look for a delivery in the first of these periods that allows one.

    Small changes are tried for each. A search takes longer, so the periods before are bisected. Those before what that
    finds are searched harder, from the last one back for as long as that succeeds.
    """
    ends = [trials.order.end_of(period) for period in candidates]
    low = 0
    high = next((place for place, end in enumerate(ends) if trials.try_amending(end)), len(ends))
    place = high - 1  # the period just before is the likeliest to fail, which settles it
    while low < high:
        if trials.try_searching(ends[place]):
            high = place
        else:
            low = place + 1
        place = (low + high) // 2
    while high and trials.try_harder(ends[high - 1]):
        high -= 1
