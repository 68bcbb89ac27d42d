"""The wait between a machine's letting go of its output and its use: for a laboratory, or at a subcontractor's."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import DRIFT


class Return(NamedTuple):
    """One line of a subcontractor's timetable: what is sent by one hour is back at another."""

    sent_by: float
    back: float


def after_the_wait(ramp: Ramp, arrival: float | None, hours: float, returns: Sequence[Return]) -> list[Ramp]:
    """Return when output can be used. With a lead time, the wait begins at its `arrival`.

    It lasts so many `hours`, unless there is a timetable of `returns`.
    """
    if arrival is not None:
        ramp = Ramp(arrival, arrival, ramp.quantity)
    if not returns:
        return [ramp.later(hours)]
    releases = []
    for sent_by, back in returns[bisect_left(returns, (ramp.start - DRIFT,)) :]:
        sent, ramp = ramp.cut_at(ramp.end if ramp.end <= sent_by + DRIFT else sent_by)
        if sent.quantity:
            releases.append(Ramp(back, back, sent.quantity))
        if not ramp.quantity:
            break
    return releases
