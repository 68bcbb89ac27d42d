"""Why an edit cannot be made: what can be told at once, and what shows in the best schedule that has it."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence

from lotloop_planner.judge.loads import in_hours
from lotloop_planner.model.edits import MINUTE, ImpossibleEdit, Move, NewStop, PlacedLot
from lotloop_planner.model.firm_lots import still_to_make
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.rounding import DRIFT, TICK, tolerance
from lotloop_planner.scheduling.editing.hours import WorkingHours
from lotloop_planner.scheduling.schedule import Booking, ListedLot, Setting
from lotloop_planner.scheduling.state import PINNED

LEEWAY = 2.0  # working hours for which a lot that is moved may have to wait, as for a fitter
LACKS = {
    "free": "there is not enough of its component {}",
    "room": "there is no room for {}",
    "resource": "{} is taken or has no shift",
}


def refuse_move(problem: Problem, move: Move) -> None:
    """Refuse a move that breaks a rule whatever the rest of the plan does."""
    lot, machine = move.lot, problem.machines[move.machine]
    if not move.quantity:
        return
    if lot.process not in machine.makes:
        makers = " or ".join(other.name for other in problem.makers[lot.process])
        raise ImpossibleEdit(f"{machine.name} cannot make {lot.process}. Only {makers} can")
    _refuse_before_it_is_free(problem, move.machine, move.start)
    is_as_it_was = (move.machine, move.quantity) == (lot.machine, lot.quantity)
    if not is_as_it_was and (rule := broken_rule(machine.makes[lot.process], move.quantity)):
        raise ImpossibleEdit(f"on {machine.name}, {rule}")


def refuse_pinned_hours(move: Move, pinned: Collection[PlacedLot]) -> None:
    """Refuse a move to a working hour at which another pinned lot has the machine."""
    for other in (other for other in pinned if move.quantity and other.machine == move.machine):
        if other.start - MINUTE < move.start < other.end - MINUTE:
            raise ImpossibleEdit(f"a pinned lot of {other.process} has {move.machine} until", other.end)


def broken_rule(mode: Mode, quantity: float) -> str | None:
    """Return the words for the rule that a lot of this size breaks, if any."""
    if mode.batch_hours and quantity < mode.min_batch:
        return f"a batch is at least {mode.min_batch:,.10g}"
    words = {
        "max_lot": f"a lot is at most {mode.max_lot:,.10g}",
        "min_lot": f"a lot is at least {mode.min_lot:,.10g}",
        "min_run_hours": f"a lot runs for at least {in_hours(mode.min_run_hours)}",
        "batch_size": f"a lot is a whole multiple of {mode.batch_size:,.10g}",
    }
    return words.get(mode.fault(quantity, quantity / mode.rate) or "")


def _refuse_before_it_is_free(problem: Problem, name: str, hour: float) -> None:
    machine = problem.machines[name]
    limits = (
        (machine.opens, "the plan starts at"),
        (machine.down_until, f"{name} is under repair until"),
        (machine.free_from, f"the work on {name} is frozen until"),
    )
    for until, reason in limits:
        on_the_clock = problem.clock.clock_hour(name, problem.period_at(until - TICK), until, is_end=True)
        if hour < on_the_clock - MINUTE:
            raise ImpossibleEdit(reason, on_the_clock)


def refuse_stop(problem: Problem, edit: NewStop, setting: Setting) -> None:
    """Refuse a stop in the frozen zone, or on top of another."""
    name, outage = edit
    start = problem.clock.clock_hour(name, problem.period_at(outage.earliest), outage.earliest)
    _refuse_before_it_is_free(problem, name, start)
    for stop in setting.stops[name]:
        if stop.start < outage.earliest + outage.hours - DRIFT and outage.earliest < stop.end - DRIFT:
            raise ImpossibleEdit(f"{name} has another stop then ({stop.name})")


def pinned_bookings(bookings: Mapping[str, Sequence[Booking]]) -> list[tuple[str, Booking]]:
    """Return what has become of each stretch of pinned work, with its machine."""
    return [(name, row) for name, rows in bookings.items() for row in rows if row.lot.hold == PINNED]


def unkept_pin(bookings: Sequence[tuple[str, Booking]], pinned: Collection[PlacedLot]) -> ImpossibleEdit | None:
    """Return which of the lots that were pinned before the edit is now delayed or cut, if any is."""
    for lot in pinned:
        own = [row for name, row in bookings if name == lot.machine and _is_part_of(row.lot, lot)]
        runs = [row for row in own if row.lot.quantity]
        is_late = any(max(row.runs_from - row.lot.runs_from, row.end - row.lot.end) > MINUTE for row in runs)
        is_cut = sum(row.lot.quantity - row.left for row in runs) < lot.quantity - tolerance(lot.quantity)
        if is_late or is_cut:
            return ImpossibleEdit(f"it would hold up the pinned lot of {lot.process} on {lot.machine} at", lot.start)
    return None


def _is_part_of(listed: ListedLot, lot: PlacedLot) -> bool:
    return listed.process == lot.process and lot.start - DRIFT <= listed.start < lot.end - DRIFT


def unkept_move(bookings: Sequence[tuple[str, Booking]], move: Move, hours: WorkingHours) -> ImpossibleEdit | None:
    """Return why the lot that is moved is not made as it was asked for, if it is not."""
    booking = next((row for name, row in bookings if (name, row.lot.start) == (move.machine, move.start)), None)
    if booking is None:
        return ImpossibleEdit(f"no lot of a legal size fits there on {move.machine}")
    lot = booking.lot
    cause = LACKS[booking.held_by[0]].format(booking.held_by[1]) if booking.held_by else None
    if booking.runs_from == math.inf:
        return ImpossibleEdit(cause or f"the rules of {move.machine} leave it no time before the plan ends")
    waited = max(hours.between(lot.start, booking.start), hours.between(lot.runs_from, booking.runs_from))
    if waited > LEEWAY:
        cause = cause or f"{move.machine} is not free for it"
        return ImpossibleEdit(f"{cause} then. The soonest that it was found to run is", booking.runs_from)
    made = lot.quantity - booking.left
    if made < move.quantity - tolerance(move.quantity):
        return ImpossibleEdit(f"only {made:,.6g} of it would be made, since {cause or 'its hours run out'}")
    if hours.between(lot.end, booking.end) > LEEWAY:
        return ImpossibleEdit(f"{cause or 'it would have to wait'}, so it would not end before", booking.end)
    return None


def refuse_new_misses(problem: Problem, before: Plan, after: Plan) -> None:
    """Refuse a plan that overfills a store, or leaves firm lots and work orders unmade, more than the last did."""
    assert before.score and after.score
    if after.score.overflow > before.score.overflow + tolerance(before.score.overflow):
        raise ImpossibleEdit("there would be more in the store or in a tank than it holds")
    for machine in (machine for machine in problem.machines.values() if machine.firm):
        missed = {lot[:2]: lot.quantity for lot in still_to_make(machine, before.operations)}
        for lot in still_to_make(machine, after.operations):
            if lot.quantity > missed.get(lot[:2], 0.0) + tolerance(lot.quantity):
                what = "a work order" if lot.is_running_total else "a firm lot"
                reason = f"{what} of {lot.item} on {machine.name} would not be made by"
                raise ImpossibleEdit(reason, problem.starts[lot.period])
