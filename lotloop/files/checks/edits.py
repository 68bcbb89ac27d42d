"""Rows of the board's edits that lack a key, or whose names lead nowhere."""

from __future__ import annotations

from lotloop.files.checks.contradictions import Faults, unknown
from lotloop.files.checks.dated_rows import NO_DATES
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.today import EditRow

OF_A_LOT = ("machine", "item")
NEEDED = {
    "move": OF_A_LOT,
    "pin": OF_A_LOT,
    "unpin": OF_A_LOT,
    "order": ("item", "quantity"),
    "stop": ("machine", "hours"),
}


def edit_faults(scenario: Scenario, row: EditRow) -> Faults:
    if lacking := [key for key in NEEDED[row.edit] if getattr(row, key) is None]:
        yield from (((key,), f"is missing, which every {row.edit} needs. Add it.") for key in lacking)
        return
    if (row.date is None) == (row.hour is None):
        yield (), "must have either a date or an hour. Give one."
    if (row.date or row.was_date) and not scenario.dates:
        yield ("date" if row.date else "was_date",), f"{NO_DATES}, or give the row an hour."
    for key, name in (("machine", row.machine), ("was_machine", row.was_machine)):
        yield from unknown((key,), name, scenario.spec.machines, "a machine") if name else ()
    if row.item:
        names = {
            scenario.place_of(name).item for name in (scenario.items if row.edit == "order" else scenario.processes)
        }
        yield from unknown(("item",), row.item, names, "an item")
    if row.edit == "order" and not row.quantity:
        yield ("quantity",), "is 0, and an order must be for more."
