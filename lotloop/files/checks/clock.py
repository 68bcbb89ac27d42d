"""Contradictions in the keys of the plant's clock: holds, tanks, crews, tools and shifts."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

from lotloop.errors import quoted, suggestion
from lotloop.files.checks.contradictions import Faults
from lotloop.files.checks.dated_rows import NO_DATES
from lotloop.files.document.values import Key
from lotloop_planner.model.resources import added
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.network import mode
from lotloop_simulator.scenario.schema import CLOCK_HOURS, ScenarioSpec, ShiftSpec
from lotloop_simulator.scenario.shifts import days_of, hours_of
from lotloop_simulator.scenario.values import WEEKDAYS

WEEK = CLOCK_HOURS["week"]


def clock_contradictions(scenario: Scenario) -> Faults:
    spec = scenario.spec
    for name in spec.items:
        yield from ((("items", name, *key), text) for key, text in _stock(spec, name))
    for name in spec.machines:
        yield from ((("machines", name, *key), text) for key, text in _needs(spec, name))
    if spec.has_shifts:
        yield from _shifts(scenario)


def _stock(spec: ScenarioSpec, name: str) -> Faults:
    item = spec.items[name]
    rows = {machine: own.makes[name] for machine, own in spec.machines.items() if name in own.makes}
    is_made = rows or any(name in process.outputs for process in spec.processes.values())
    if item.hold_hours and spec.timing != "exact":
        yield ("hold_hours",), "needs a plant that keeps the hour. Add `timing: exact`, or give a lead_time in periods."
    elif item.hold_hours and not is_made:
        yield (
            ("hold_hours",),
            "is for output, and no machine makes this item. Add the wait to its supplier's lead_time.",
        )
    if (most := item.max_stock) is None:
        return
    for key, stock in {"initial_stock": item.initial_stock, "target_stock": item.target_stock or 0.0}.items():
        if stock > most:
            yield ("max_stock",), f"({most:g}) is below {key} ({stock:g}). Raise it, or lower that."
    steady = {machine: row for machine, row in rows.items() if not row.batch_hours}  # a batch can go straight on
    for machine, row in steady.items() if spec.timing == "exact" else ():
        waits = {"immediate": 0.0, "batch": row.batch_size, "lot": mode(row, item).lot_range[0]}[item.availability]
        if waits > most:
            what = f"({most:g}) is smaller than a {item.availability} on {machine} ({waits:g}), which must fit whole"
            yield ("max_stock",), f"{what} before any of it is used. Raise it, or make the {item.availability} smaller."
        elif not most:
            yield ("max_stock",), "is 0, so nothing can be made. Give what the pipe or the belt holds."


def _needs(spec: ScenarioSpec, name: str) -> Faults:
    machine = spec.machines[name]
    places: dict[Key, Mapping[str, float]] = {("needs",): machine.needs, ("setup_needs",): machine.setup_needs}
    places |= {("makes", item, "needs"): row.needs for item, row in machine.makes.items()}
    for key, needs in places.items():
        together = (machine.needs, machine.setup_needs if key != ("needs",) else {}, needs if len(key) > 1 else {})
        in_all = dict(added(*(tuple(own.items()) for own in together)))
        for resource in needs:
            if resource not in spec.resources:
                hint = suggestion(resource, spec.resources) or f" Add `resources: {{{resource}: {{units: 1}}}}`."
                yield (*key, resource, ""), f"has {quoted(resource)}, which is not a resource.{hint}"
                continue
            units = spec.resources[resource].units
            if in_all[resource] > (most := max(units) if isinstance(units, list) else units):
                what = f"makes {name} need {in_all[resource]:g} at once, and there are at most {most:g}"
                yield (*key, resource), f"{what}. Lower it, or raise resources.{resource}.units."


def _shifts(scenario: Scenario) -> Faults:
    spec, dates = scenario.spec, scenario.dates
    owners: dict[str | None, list[ShiftSpec]] = {None: spec.shifts}
    owners |= {name: machine.shifts for name, machine in spec.machines.items()}
    for owner, shifts in owners.items():
        key: Key = ("machines", owner, "shifts") if owner else ("shifts",)
        if shifts and not dates:
            yield key, f"{NO_DATES}."
        elif shifts and owner and spec.machines[owner].capacity is not None:
            yield key, "take the place of capacity. Keep one of the two."
        yield from (((*key, index), text) for index, text in _overlaps(spec, owner, shifts))
    for name, resource in spec.resources.items():
        if resource.shifts and not dates:
            yield ("resources", name, "shifts"), f"{NO_DATES}."
        yield from (
            (("resources", name, "shifts", index), text) for index, text in _overlaps(spec, None, resource.shifts)
        )
    if not dates:
        return
    lengths = spec.period_hours if isinstance(spec.period_hours, list) else [spec.period_hours]
    least, most = (24 * 28, 24 * 31) if dates.period == "month" else (CLOCK_HOURS[dates.period],) * 2
    if odd := [hours for hours in lengths if not least <= hours <= most]:
        yield ("period_hours",), f"is {odd[0]:g}, but with shifts a {dates.period} lasts its clock hours. Leave it out."
    for name, rota in scenario.rotas.items():
        if spec.machines[name].overtime and not any(map(rota.room_for_overtime, range(1, 15))):
            what = f"follows a {dates.period}'s last shift, and that goes on to the end of it"
            yield ("machines", name, "overtime"), f"{what}. Leave it out, or give those hours as a shift."
    yield from _absent_crews(spec)


def _absent_crews(spec: ScenarioSpec) -> Faults:
    """Yield each crew that is never there while a machine that needs it is open. Overtime might meet it, though."""
    for name, machine in spec.machines.items():
        own = _two_weeks(spec, name, machine.shifts or spec.shifts)
        needs = (machine.needs, machine.setup_needs)
        for crew in sorted({crew for part in needs for crew, units in part.items() if units} & spec.resources.keys()):
            there = _two_weeks(spec, None, spec.resources[crew].shifts)
            meets = any(max(a, c) < min(b, d) for a, b, _ in own for c, d, _ in there)
            if own and there and not meets and not machine.overtime:
                what = f"share no hour with the shifts of {name}, which needs {crew}"
                yield ("resources", crew, "shifts"), f"{what}. Change either, so that they overlap."


def _two_weeks(spec: ScenarioSpec, machine: str | None, shifts: list[ShiftSpec]) -> list[tuple[float, float, int]]:
    """Return the hours at which each shift starts and ends from a Monday on, with its place in the list."""
    return sorted(
        (offset + start, offset + end, index)
        for index, shift in enumerate(shifts)
        for start, end in [hours_of(shift)]
        for day in days_of(spec, machine, shift)
        for offset in (24 * WEEKDAYS.index(day), 24 * WEEKDAYS.index(day) + WEEK)
    )


def _overlaps(spec: ScenarioSpec, machine: str | None, shifts: list[ShiftSpec]) -> list[tuple[int, str]]:
    """Return the place of each shift that begins before another has ended, with what to say of it."""
    found: dict[int, str] = {}
    for (_, end, before), (start, _, index) in pairwise(_two_weeks(spec, machine, shifts)):
        if start < end - 1e-9:
            other, day = shifts[before], WEEKDAYS[int(start // 24) % 7].capitalize()
            what = f"overlaps the shift from {other.first} to {other.to} on {day}"
            found.setdefault(index, f"{what}. Let it begin at {other.to}, or take that day out.")
    return list(found.items())
