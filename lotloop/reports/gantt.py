"""A schedule as the data of a Gantt chart: the clock, each machine's working hours, and its lots and stops."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby, islice

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.page import Data
from lotloop_planner.model.edits import Pin, PlacedLot
from lotloop_planner.model.lots import in_finished_units
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.ramps import joined
from lotloop_planner.model.rounding import GRACE, TICK
from lotloop_planner.model.shifts import PlantClock

STOPS = ("outage", "breakdown")
MOST_OPERATIONS = 100_000  # of a run, beyond which its chart has only the first periods


def gantt(
    scenario: Scenario,
    periods: range,
    operations: Sequence[Operation],
    *,
    lots: Iterable[PlacedLot] | None = None,
    pins: Collection[Pin] = (),
    frozen_until: Mapping[str, float] | None = None,
    now: float | None = None,
) -> Data | None:
    """Return the chart of these periods, if there are machines. Operations and frozen zones are in machines' hours."""
    if not scenario.machines:
        return None
    clock = scenario.plant_clock(periods, scenario.opening(periods[0]))
    stops = scenario.on_the_clock([op for op in operations if op.kind in STOPS])
    processes = list(dict.fromkeys(process for machine in scenario.machines.values() for process in machine.makes))
    numbers = {process: number for number, process in enumerate(processes)}
    rows = {name: _machine(scenario, name, clock, periods) for name in scenario.machines}
    for lot in _lots_of(scenario, operations) if lots is None else _in_finished_units(scenario, list(lots)):
        if lot.start < clock.starts[-1] - TICK or lots is None:
            rows[lot.machine]["lots"].append(_lot(lot, numbers[lot.process], lot.is_held_by(pins)))
    for stop in _joined_stops(stops):
        rows[stop.machine]["stops"].append({"kind": stop.kind, "name": stop.item, **_hours(stop)})
    for name, hour in (frozen_until or {}).items():
        if hour > clock.starts[0]:
            period = min(max(scenario.plant_hours.period_at(hour), periods[0]), periods[-1])
            rows[name]["frozen_until"] = _rounded(clock.clock_hour(name, period, hour, is_end=True))
    described = _processes(scenario, processes)
    return {"clock": clock_data(scenario, periods), "now": now, "processes": described, "machines": [*rows.values()]}


def first_periods(periods: range, operations: Sequence[Operation]) -> tuple[range, Sequence[Operation]]:
    """Return as many of a run's periods as a page can hold, with their operations."""
    if len(operations) <= MOST_OPERATIONS:
        return periods, operations
    last = max(periods[0], sorted(op.period for op in operations)[MOST_OPERATIONS] - 1)
    return range(periods[0], last + 1), [op for op in operations if op.period <= last]


def clock_data(scenario: Scenario, periods: range) -> Data:
    """Return what turns hours into periods and dates. Days are counted from the first period's first."""
    starts = [scenario.opening(period) for period in (*periods, periods.stop)]
    data = {"word": sentences.period_word(scenario), "first": periods[0], "starts": starts, "calendar": None}
    if not (dates := scenario.dates):
        return data
    first_day = dates.first_day(periods[0])
    opens = [(dates.first_day(period) - first_day).days for period in periods]
    days = [[(day - first_day).days for day in scenario.plant_hours.days_of(period)] for period in periods]
    return data | {"calendar": {"first_day": first_day.isoformat(), "opens": opens, "days": days}}


def lot_id(lot: PlacedLot) -> str:
    """Return what tells a lot from all others of its plan."""
    return f"{lot.number}-{round(60 * lot.start)}-{lot.machine}"


def _machine(scenario: Scenario, name: str, clock: PlantClock, periods: range) -> Data:
    capacity = [scenario.capacity(name, period) for period in periods]
    hours = zip(periods, clock.starts, capacity)
    shifts = (
        shift for period, opens, length in hours for shift in clock.intervals(name, period, opens, opens + length)
    )
    return {
        "name": name,
        "site": scenario.spec.machines[name].site,
        "open": [(_rounded(start), _rounded(end)) for start, end in joined(sorted(shifts))],
        "frozen_until": None,
        "lots": [],
        "stops": [],
    }


def _lots_of(scenario: Scenario, operations: Sequence[Operation]) -> Iterator[PlacedLot]:
    by_machine = defaultdict[str, list[Operation]](list)
    for op in scenario.on_the_clock([op for op in operations if op.kind not in STOPS]):
        by_machine[op.machine].append(op)
    for name, work in by_machine.items():
        for (number, process), ops in groupby(work, key=lambda op: (op.lot, op.item)):
            if process in scenario.machines[name].makes:  # a daemon may have adopted a scenario without it
                yield PlacedLot(name, number, process, tuple(ops), is_frozen=False)


def _in_finished_units(scenario: Scenario, lots: Sequence[PlacedLot]) -> Iterator[PlacedLot]:
    counted = iter(in_finished_units([op for lot in lots for op in lot.operations], scenario.whole_items))
    for lot in lots:
        yield lot._replace(operations=tuple(islice(counted, len(lot.operations))))


def _lot(lot: PlacedLot, process: int, is_pinned: bool) -> Data:
    pieces = [(op.kind, _rounded(op.start), _rounded(op.end), round(op.quantity, 6)) for op in lot.operations]
    flags = {"is_frozen": lot.is_frozen, "is_pinned": is_pinned}
    return {"id": lot_id(lot), "number": lot.number, "process": process, "pieces": pieces, **flags}


def _joined_stops(stops: Sequence[Operation]) -> list[Operation]:
    """Return one stop for what only a period's end has cut in two."""
    whole: list[Operation] = []
    for stop in sorted(stops, key=lambda stop: (stop.machine, stop.start)):
        last = whole[-1] if whole else None
        is_same = last and (last.machine, last.kind, last.item) == (stop.machine, stop.kind, stop.item)
        if last and is_same and stop.start - last.end < GRACE:
            whole[-1] = last._replace(end=stop.end)
        else:
            whole.append(stop)
    return whole


def _processes(scenario: Scenario, processes: Sequence[str]) -> list[Data]:
    """Return each process with its item. All steps of an item have one colour, and so has an item at all sites."""
    makers = defaultdict[str, list[str]](list)
    for name, machine in scenario.machines.items():
        for process in machine.makes:
            makers[process].append(name)
    colours: dict[str, int] = {}
    return [
        {
            "key": process,
            "name": scenario.place_of(process).item,
            "step": scenario.routings.step_of(process),
            "item": scenario.routings.item_of(scenario.spec.product_of(process)),
            "description": scenario.product(process).description,
            "unit": sentences.unit_of(scenario, process),
            "yields": scenario.yield_of(process),
            "is_whole": process in scenario.whole_items,
            "machines": makers[process],
            "colour": colours.setdefault(scenario.place_of(process).item, len(colours)),
        }
        for process in processes
    ]


def _hours(op: Operation) -> Data:
    return {"start": _rounded(op.start), "end": _rounded(op.end)}


def _rounded(hour: float) -> float:
    return round(hour, 4)


def repairs(scenario: Scenario, down_until: Mapping[str, float], periods: range) -> Iterator[Operation]:
    """Yield the repairs that are under way at the start of these periods, which no plan lists."""
    for period in periods:
        opens = scenario.opening(period)
        for name, until in down_until.items():
            start = opens + scenario.hours_gone(name, period)
            if (end := min(until, opens + scenario.capacity(name, period))) > start + TICK:
                yield Operation(name, period, "breakdown", 0, "", start, end)
