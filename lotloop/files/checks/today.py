"""Names and dates under `today` that lead nowhere."""

from __future__ import annotations

from lotloop.errors import listed, quoted
from lotloop.files.checks.contradictions import Faults, unknown
from lotloop.files.checks.dated_rows import NO_DATES, misplaced_hour, price_of_lateness
from lotloop.files.checks.edits import edit_faults
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.rows import Dated
from lotloop_simulator.scenario.today import EditRow, FirmRow, MachineToday, OrderRow, WorkOrderRow
from lotloop_simulator.scenario.work_orders import machines_for, process_of_work_order

MADE_HERE = "an item that this machine makes"


def today_contradictions(scenario: Scenario) -> Faults:
    yield from ((("today", *key), text) for key, text in _today(scenario))


def _today(scenario: Scenario) -> Faults:
    spec, today = scenario.spec, scenario.spec.today
    if today.date and not scenario.dates:
        yield ("date",), f"{NO_DATES}, or give today.period."
    if today.period and (today.date or scenario.history):
        yield ("period",), "is for a plant with no history, in the place of today.date. Leave it out."
    for index, lot in enumerate(today.stock or ()):
        yield from unknown(("stock", index, "item"), lot.item, spec.items, "an item")
        if lot.expires and not scenario.dates:
            yield ("stock", index, "expires"), f"{NO_DATES}."
    known = {*spec.items, *spec.processes}
    for kind in ("receipts", "orders", "firm"):
        for index, row in enumerate(getattr(today, kind)):
            if isinstance(row, EditRow):
                yield from (((kind, index, *key), text) for key, text in edit_faults(scenario, row))
                continue
            yield from unknown((kind, index, "item"), row.item, known if kind == "firm" else spec.items, "an item")
            yield from (((kind, index, *key), text) for key, text in _row(scenario, row))
    seen = set()
    for index, order in enumerate(today.work_orders):
        if order.id and (order.id, order.item) in seen:
            mend = "Keep one row for each work order, with the step that it has reached."
            yield ("work_orders", index, "id"), f"repeats {quoted(order.id)}. {mend}"
        seen.add((order.id, order.item))
        yield from ((("work_orders", index, *key), text) for key, text in _work_order(scenario, order))
    for name, machine in today.machines.items():
        yield from unknown(("machines", name, ""), name, spec.machines, "a machine", "has")
        if name in spec.machines:
            yield from ((("machines", name, *key), text) for key, text in _machine(scenario, name, machine))


def _row(scenario: Scenario, row: Dated) -> Faults:
    if isinstance(row, OrderRow):
        yield from price_of_lateness(scenario.spec, row.item, row)
    if isinstance(row, OrderRow) and row.hour is not None:
        yield from misplaced_hour(row)
    elif bool(row.date) == bool(row.period):
        yield (), "must have either a date or a period. Give one."
    elif row.date and not scenario.dates:
        yield ("date",), f"{NO_DATES}, or give the row a period."
    if isinstance(row, FirmRow):
        machines = scenario.spec.machines
        yield from unknown(("machine",), row.machine, machines, "a machine")
        if row.machine in machines and scenario.spec.product_of(row.item) in scenario.spec.items:
            yield from unknown(("item",), row.item, machines[row.machine].makes, f"an item that {row.machine} makes")


def _work_order(scenario: Scenario, row: WorkOrderRow) -> Faults:
    if row.date or row.period:
        yield from _row(scenario, row)
    names = {scenario.place_of(name).item for name in scenario.processes}
    if row.item not in names:
        yield from unknown(("item",), row.item, names, "an item")
        return
    process = process_of_work_order(scenario, row)
    if process not in scenario.processes:
        yield ("site",), f"must say where {row.item} is made. Give one of its sites, or a machine."
    elif not (makers := machines_for(scenario, process, None)):
        yield ("item",), f"is {row.item}, which no machine makes. List what is bought under today.receipts."
    elif row.machine and not machines_for(scenario, process, row.machine):
        what = f"the step {row.step}" if row.step else row.item
        routing = scenario.routings.processes_of(scenario.routings.item_of(process))
        if routing and not row.step:
            makers = list(dict.fromkeys(name for step in routing for name in machines_for(scenario, step, None)))
        yield ("machine",), f"is {quoted(row.machine)}, which is no machine for {what}. Write {listed(makers, 3)}."


def _machine(scenario: Scenario, name: str, machine: MachineToday) -> Faults:
    makes = scenario.spec.machines[name].makes
    if machine.setup not in (None, "idle"):
        yield from unknown(("setup",), machine.setup or "", makes, MADE_HERE)
    if machine.since_cleaning and not scenario.spec.machines[name].cleaning:
        yield ("since_cleaning",), f"is given, but machines.{name} has no `cleaning`. Add that, or leave this out."
    if machine.run_quantity and machine.setup == "idle":
        yield ("run_quantity",), "needs a setup, to say which item is under way."
    elif (row := makes.get(machine.setup or "")) and row.max_lot and (machine.run_quantity or 0) > row.max_lot:
        yield ("run_quantity",), f"puts the lot under way above max_lot ({row.max_lot:g}). Lower it."
