"""What the page asks for, and the row of `today.firm` that each edit comes to."""

from __future__ import annotations

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter

from lotloop.errors import InputError, refuse
from lotloop.files.checks.edits import edit_faults
from lotloop.reports.gantt import lot_id
from lotloop.weekly.solved import NextPlan
from lotloop_planner.model.edits import PlacedLot, placed_lots
from lotloop_simulator.scenario.today import EditRow
from lotloop_simulator.scenario.values import Amount, Length, Name, Positive, Section, Text, moment_from

Hour = Annotated[float, Field(ge=-1e6, le=1e6)]  # on the plan's clock


class Asked(Section):
    version: str
    """This names the plan that the page shows. Any other is refused, so that one tab cannot undo another's work."""


class MoveLot(Asked):
    action: Literal["move"]
    lot: str
    machine: Name | None = None
    start: Hour | None = None
    quantity: Amount | None = None


class PinLot(Asked):
    action: Literal["pin", "unpin"]
    lot: str


class AddOrder(Asked):
    action: Literal["order"]
    item: Name
    quantity: Positive
    due: Hour
    id: Name | None = None
    customer: Text | None = None


class AddStop(Asked):
    action: Literal["stop"]
    machine: Name
    start: Hour
    hours: Length
    id: Name | None = None


class Command(Asked):
    action: Literal["undo", "redo", "release"]


AskedEdit = MoveLot | PinLot | AddOrder | AddStop
REQUEST: TypeAdapter[AskedEdit | Command] = TypeAdapter(Annotated[AskedEdit | Command, Field(discriminator="action")])


def row_for(solved: NextPlan, asked: AskedEdit) -> EditRow:
    """Return the edit in the user's names and dates, as it is kept. It is then made from that, as any later plan is."""
    scenario = solved.today.scenario
    if isinstance(asked, AddOrder):
        if asked.item not in scenario.items:
            raise InputError(f"{asked.item} is not an item")
        keys = asked.model_dump(include={"quantity", "id", "customer"}) | scenario.place_of(asked.item)._asdict()
        keys |= _time(solved, asked.due, is_due=True)
    elif isinstance(asked, AddStop):
        keys = asked.model_dump(include={"machine", "hours", "id"}) | _time(solved, asked.start)
    else:
        keys = _of_lot(solved, asked)
    row = EditRow.model_validate({"edit": asked.action, **keys})
    refuse(" ".join([*map(str, key), text]) for key, text in edit_faults(scenario, row))
    return row


def _of_lot(solved: NextPlan, asked: MoveLot | PinLot) -> dict[str, Any]:
    scenario, lot = solved.today.scenario, _lot_with_id(solved, asked.lot)
    keys = {"item": scenario.place_of(lot.process).item, "step": scenario.routings.step_of(lot.process)}
    place = {"machine": lot.machine, **_time(solved, lot.start)}
    if isinstance(asked, PinLot):
        return keys | place
    new_place = {
        "machine": asked.machine or lot.machine,
        **_time(solved, lot.start if asked.start is None else asked.start),
    }
    was = {f"was_{key}": value for key, value in place.items() if value != new_place[key]}
    return keys | new_place | was | {"quantity": asked.quantity}


def _lot_with_id(solved: NextPlan, wanted: str) -> PlacedLot:
    for lot in placed_lots(solved.problem, solved.plan.operations):
        if lot_id(lot) == wanted:
            return lot
    raise InputError("the plan has no such lot")


def _time(solved: NextPlan, hour: float, is_due: bool = False) -> dict[str, date | float]:
    """Return the date of an hour of the plan, or with no calendar the run's hour. A due day counts to its end."""
    scenario = solved.today.scenario
    hour += scenario.opening(solved.today.period)
    if not scenario.dates:
        return {"hour": round(max(0.0, hour), 4)}
    moment = scenario.plant_hours.moment_of(hour)
    day_or_moment = moment_from(moment)
    is_midnight = type(day_or_moment) is date
    return {"date": date.fromordinal(moment.toordinal() - 1) if is_due and is_midnight else day_or_moment}
