"""Today's plan with a planner's edits, which it takes one after another."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from lotloop.errors import InputError
from lotloop.files.edits import order_of, run_hour, stop_of, with_addition
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.weekly.solved import NextPlan
from lotloop_planner.api import edited
from lotloop_planner.model.edits import (
    MINUTE,
    Edit,
    ImpossibleEdit,
    Move,
    NewOrder,
    NewStop,
    Pin,
    PlacedLot,
    placed_lots,
    with_edit,
)
from lotloop_simulator.scenario.today import EditRow

SAME_QUANTITY = 1e-9  # as a share


class Refusal(InputError):
    """An edit cannot be made. The message is a reason, which reads well after a colon."""


def with_edits(given: Scenario, solved: NextPlan) -> NextPlan:
    """Return the plan with all of the scenario's edits."""
    return plans_by_edit(given, solved)[-1]


def plans_by_edit(given: Scenario, unedited: NextPlan) -> list[NextPlan]:
    """Return the plan before the scenario's edits, and after each. One that cannot be made is an error in its row."""
    plans = [unedited]
    for index, row in enumerate(given.spec.today.firm if unedited.plan.score else ()):
        try:
            plans += [after_edit(plans[-1], row)] if isinstance(row, EditRow) else []
        except InputError as reason:
            mend = "An edit belongs to the plan that it was made on. Delete this row, or plan from the same facts."
            what = f"cannot be done: {str(reason).removesuffix('.')}. {mend}"
            raise InputError(given.document.says(("today", "firm", index), what)) from None
    return plans


def after_edit(solved: NextPlan, row: EditRow) -> NextPlan:
    """Return the plan after one more edit, or refuse that with its reason."""
    try:
        if row.edit == "order":
            return _planned_around(solved, row, _new_order(solved, row))
        if row.edit == "stop":
            return _planned_around(solved, row, _new_stop(solved, row))
        return _with_lot_edited(solved, row)
    except ImpossibleEdit as refusal:
        moment = "" if refusal.hour is None else f" {sentences.moment(solved.today.shown, refusal.hour)}"
        raise Refusal(f"{refusal.reason}{moment}") from None


def _planned_around(solved: NextPlan, row: EditRow, edit: Edit) -> NextPlan:
    problem, plan, pins = edited(solved.problem, solved.plan, edit, solved.pins, solved.cycle.usual_budget)
    today = solved.today._replace(scenario=with_addition(solved.today.scenario, row))
    return replace(solved, today=today, problem=problem, shown=with_edit(solved.shown, edit), plan=plan, pins=pins)


def plan_hour(solved: NextPlan, moment: date | None, hour: float | None) -> float:
    """Return the hour of today's plan at which something begins that has a date, or else an hour of the run."""
    scenario = solved.today.scenario
    return run_hour(scenario, moment, hour) - scenario.opening(solved.today.period)


def _refuse_beyond_the_horizon(solved: NextPlan, hour: float) -> None:
    if hour > solved.shown.starts[-1] - MINUTE:
        raise ImpossibleEdit("the plan ends at", solved.shown.starts[-1])


# Lots


def lot_meant(solved: NextPlan, row: EditRow) -> PlacedLot:
    """Return the lot that a row is about, by its item, its machine and its start before the edit."""
    machine = row.was_machine or row.machine
    has_moved = row.was_date is not None or row.was_hour is not None
    start = plan_hour(solved, *((row.was_date, row.was_hour) if has_moved else (row.date, row.hour)))
    process = solved.today.scenario.process_of(str(row.item), row.step, machine)
    lots = [
        lot
        for lot in placed_lots(solved.problem, solved.plan.operations)
        if (lot.machine, lot.process) == (machine, process)
    ]
    nearest = min(lots, key=lambda lot: abs(lot.start - start), default=None)
    if nearest is None or abs(nearest.start - start) > MINUTE:
        raise ImpossibleEdit(f"no lot of {process} starts on {machine} at", start)
    return nearest


def _with_lot_edited(solved: NextPlan, row: EditRow) -> NextPlan:
    lot = lot_meant(solved, row)
    if lot.is_frozen:
        raise ImpossibleEdit("the lot is frozen")
    start = plan_hour(solved, row.date, row.hour)
    quantity = lot.quantity if row.quantity is None else row.quantity
    is_in_place = row.machine == lot.machine and abs(start - lot.start) < MINUTE
    if row.edit == "move" and not (is_in_place and abs(quantity - lot.quantity) <= SAME_QUANTITY * quantity):
        _refuse_beyond_the_horizon(solved, start)
        return _planned_around(solved, row, Move(lot, str(row.machine), start, quantity))
    others = tuple(pin for pin in solved.pins if not lot.has(pin))
    if row.edit == "unpin":
        return _unpinned(solved, lot.process, others)
    return replace(solved, pins=(*others, Pin(lot.machine, lot.process, lot.start)))


def last_pinned(solved: NextPlan) -> PlacedLot:
    return next(lot for lot in placed_lots(solved.problem, solved.plan.operations) if lot.has(solved.pins[-1]))


def _unpinned(solved: NextPlan, process: str, pins: tuple[Pin, ...]) -> NextPlan:
    """Return the plan with fewer pins. With the last of a process, its lots are the search's again."""
    if any(pin.process == process for pin in pins):
        return replace(solved, pins=pins)
    by_hand = solved.problem.set_by_hand - {process}
    problem, shown = (replace(own, set_by_hand=by_hand) for own in (solved.problem, solved.shown))
    return replace(solved, problem=problem, shown=shown, pins=pins)


# Orders and stops


def _new_order(solved: NextPlan, row: EditRow) -> NewOrder:
    scenario, first = solved.today.scenario, solved.today.period
    listed = order_of(scenario, row)
    if listed.id and any(other.id == listed.id for other in scenario.spec.today.orders):
        raise Refusal(f"there is an order {listed.id} already")
    if scenario.is_past(listed, first):
        raise ImpossibleEdit(
            "it would be due before the plan starts at", scenario.first_hour(first) - scenario.opening(first)
        )
    order = scenario.order(listed.item, listed, len(scenario.spec.items[listed.item].orders))
    order = order.shifted(1 - first, -scenario.opening(first))
    if order.period > solved.shown.periods:
        raise ImpossibleEdit("it would be due after the plan ends at", solved.shown.starts[-1])
    return NewOrder(listed.item, order)


def _new_stop(solved: NextPlan, row: EditRow) -> NewStop:
    """Return the stop in its machine's own hours."""
    assert row.machine
    start = plan_hour(solved, row.date, row.hour)
    _refuse_beyond_the_horizon(solved, start)
    scenario = solved.today.scenario
    now = scenario.opening(solved.today.period)
    if start < -MINUTE:
        raise ImpossibleEdit("the plan starts at", scenario.first_hour(solved.today.period) - now)
    name = stop_of(scenario, row).name
    outage = next(own for own in with_addition(scenario, row).clock(row.machine).outages() if own.name == name)
    return NewStop(row.machine, replace(outage, earliest=outage.earliest - now, latest=outage.latest - now))
