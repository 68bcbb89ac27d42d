"""Lots that an edit has pushed up against a pinned lot go after it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from lotloop_planner.model.edits import MINUTE
from lotloop_planner.scheduling.bench import Bench
from lotloop_planner.scheduling.schedule import Booking, ListedLot, booked_lots, with_rising_periods
from lotloop_planner.scheduling.state import PINNED, PLACED

MOST_ROUNDS = 8  # in each, one lot of each machine gives way


def give_way_to_pins(bench: Bench) -> None:
    """Leave the bench with the cheapest of the schedules in which ever more lots have given way."""
    bookings = bench.bookings()
    best = lots = booked_lots(bookings)
    least = bench.cost
    for _ in range(MOST_ROUNDS):
        changed = {name: listed for name, rows in bookings.items() if (listed := _with_one_out_of_the_way(rows))}
        if not changed:
            break
        lots = {**booked_lots(bookings), **changed}
        bench.start_from(lots)
        bookings = bench.bookings()
        if bench.cost < least:
            best, least = lots, bench.cost
    if best is not lots:
        bench.start_from(best)


def _with_one_out_of_the_way(bookings: Sequence[Booking]) -> list[ListedLot] | None:
    """Return a machine's list in which the lot before its first late pinned one comes after that, if there is one."""
    lots = [row.lot for row in bookings]
    for place, (before, pinned) in enumerate(pairwise(bookings)):
        is_late = pinned.start > pinned.lot.start + MINUTE or pinned.runs_from > pinned.lot.runs_from + MINUTE
        if pinned.lot.hold == PINNED and before.lot.hold != PINNED and is_late:
            end = place + 1
            while end < len(lots) and (lots[end].process, lots[end].hold) == (pinned.lot.process, PINNED):
                end += 1
            lots[place:end] = [
                *lots[place + 1 : end],
                before.lot._replace(hold=min(before.lot.hold, PLACED), goes_on=False),
            ]
            return with_rising_periods(lots)
    return None
