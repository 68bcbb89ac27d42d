"""The schedule as a Gantt chart. Its axis counts only the hours in which some machine is open."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.charts import ACTIVITIES, COLOURS, STOPS, figure, label
from lotloop.reports.page import Figure
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.ramps import joined
from lotloop_planner.model.rounding import GRACE, TICK

BARS_A_MACHINE, BARS_A_PAGE, PAGES = 50, 500, 60  # with more on a page, the lots' names would not fit
TICKS = 12
MOST_DAYS = 16  # on a page, up to which each has a tick where there are shifts


class OpenHours:
    """The operations are on the plant's clock. Those in overtime open further hours."""

    def __init__(self, scenario: Scenario, ops: Sequence[Operation], periods: range, opens: float) -> None:
        self.clock = scenario.plant_clock(periods, opens)
        intervals = [(op.start, op.end) for op in ops if op.kind in ("setup", "run", "cleaning")]
        for period, start in zip(periods, self.clock.starts):
            for name in scenario.machines:
                intervals += self.clock.intervals(name, period, start, start + scenario.capacity(name, period))
        self.intervals = joined(sorted(intervals))
        self.starts = [start for start, _ in self.intervals]
        self.edges = list(accumulate((end - start for start, end in self.intervals), initial=0.0))

    def until(self, hour: float) -> float:
        index = bisect_right(self.starts, hour) - 1
        if index < 0:
            return 0.0
        return round(self.edges[index] + min(hour, self.intervals[index][1]) - self.starts[index], 4)


def gantt(
    scenario: Scenario,
    ops: Sequence[Operation],
    periods: range,
    opens: float,
    frozen_until: Mapping[str, float] | None = None,
) -> Figure:
    """`opens` is the hour at which the first of these periods starts."""
    if not scenario.machines:
        return figure([], "", "", 80)
    ops = scenario.on_the_clock(ops)
    axis, rows = OpenHours(scenario, ops, periods, opens), {name: row for row, name in enumerate(scenario.machines)}
    processes = {process for machine in scenario.machines.values() for process in machine.makes}
    made = [name for name in (*scenario.items, *scenario.spec.processes) if name in processes]
    places = {name: place for place, name in enumerate(made)}
    colours = {process: places[scenario.routings.item_of(process)] % len(COLOURS) for process in processes}
    groups = defaultdict[str | int, list[Operation]](list)
    for op in _joined(sorted(ops, key=lambda op: rows[op.machine]), axis):
        groups[colours[op.item] if op.kind == "run" else op.kind].append(op)
    data = [
        _trace(scenario, group, own, axis, rows) | {"showlegend": isinstance(group, str) or len(made) <= len(COLOURS)}
        for group, own in sorted(groups.items(), key=lambda pair: (isinstance(pair[0], str), str(pair[0]).zfill(3)))
    ]
    zones: list[dict[str, Any]] = [
        {"type": "rect", "x0": 0, "x1": axis.until(hour), "y0": rows[name] - 0.48, "y1": rows[name] + 0.48}
        | {"layer": "below", "fillcolor": "#dcecfb", "line": {"color": "#5b9bd5", "width": 1, "dash": "dot"}}
        for name, own in (frozen_until or {}).items()
        if (hour := _clock_hour(axis, periods, name, own)) > opens
    ]
    zones[:1] = [zone | {"name": "frozen", "showlegend": True} for zone in zones[:1]]
    ticks = _ticks(scenario, axis, periods)
    unit = "day" if _shows_days(scenario, periods) else sentences.period_word(scenario)
    xaxis: dict[str, Any] = {"tickvals": list(ticks), "ticktext": list(ticks.values())}
    xaxis |= {"range": [0, axis.edges[-1] or 1]}
    yaxis = {"tickvals": [*rows.values()], "ticktext": [*map(label, rows)], "range": [len(rows) - 0.5, -0.5]}
    return figure(
        data,
        f"{unit.capitalize()}s, without closed hours",
        "",
        140 + len(rows) * (120 if len(rows) < 5 else 64 if len(rows) < 12 else 32),
        xaxis=xaxis,
        yaxis=yaxis | {"zeroline": False, "showgrid": False},
        barmode="overlay",
        shapes=zones,
    )


def repairs(scenario: Scenario, down_until: Mapping[str, float], periods: range, opens: float) -> Iterator[Operation]:
    """Those under way at the start of these periods, which no plan lists."""
    for period in periods:
        for name, until in down_until.items():
            start = opens + scenario.hours_gone(name, period)
            if (end := min(until, opens + scenario.capacity(name, period))) > start + TICK:
                yield Operation(name, period, "breakdown", 0, "", start, end)
        opens += scenario.length(period)


def _clock_hour(axis: OpenHours, periods: range, machine: str, hour: float) -> float:
    index = min(max(bisect_left(axis.clock.starts, hour) - 1, 0), len(periods) - 1)
    return axis.clock.clock_hour(machine, periods[index], hour, is_end=True)


def _shows_days(scenario: Scenario, periods: range) -> bool:
    return bool(scenario.rotas) and sum(map(scenario.length, periods)) <= 24 * MOST_DAYS


def _ticks(scenario: Scenario, axis: OpenHours, periods: range) -> dict[float, str]:
    """By their place on the axis. A period or a day with no open hours has none."""
    starts = axis.clock.starts
    names = {start: sentences.when(scenario, period) for start, period in zip(starts, periods)}
    if _shows_days(scenario, periods):
        midnights = range(round(starts[0]), round(starts[-1]), 24)
        names = {hour: f"{scenario.local_time(hour):%a} {scenario.local_time(hour).day}" for hour in midnights}
    ticks = [
        tick
        for tick in {axis.until(hour): name for hour, name in names.items()}.items()
        if tick[0] < axis.edges[-1] - 1e-3
    ]
    return dict(ticks[:: math.ceil(len(ticks) / TICKS) or 1])


def _joined(ops: Sequence[Operation], axis: OpenHours) -> Iterator[Operation]:
    """One bar for what only a period's end has cut in two."""
    bar = None
    for op in ops:
        is_same = bar and (bar.machine, bar.kind, bar.lot) == (op.machine, op.kind, op.lot)
        if bar and is_same and axis.until(op.start) - axis.until(bar.end) < GRACE:
            bar = bar._replace(end=op.end, quantity=bar.quantity + op.quantity)
        else:
            yield from [bar] if bar else []
            bar = op
    yield from [bar] if bar else []


def _trace(
    scenario: Scenario, group: str | int, ops: list[Operation], axis: OpenHours, rows: dict[str, int]
) -> dict[str, Any]:
    is_run, fill = isinstance(group, int), COLOURS[group] if isinstance(group, int) else STOPS[group]
    hours = [round(axis.until(op.end) - axis.until(op.start), 4) for op in ops]
    return {
        "type": "bar",
        "orientation": "h",
        "name": label(ops[0].item) if is_run else ACTIVITIES[ops[0].kind],
        "y": [rows[op.machine] for op in ops],
        "base": [axis.until(op.start) for op in ops],
        "x": hours,
        "width": 0.8,
        "text": [label(op.item) if op.kind in ("run", "outage") else "" for op in ops],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "hovertext": [_told(scenario, op, own) for op, own in zip(ops, hours)],
        "hoverinfo": "text",
        "marker": {"color": fill, "line": {"color": fill, "width": 0 if is_run else 1}},
    }


def _told(scenario: Scenario, op: Operation, hours: float) -> str:
    what = f"{ACTIVITIES[op.kind]} {op.item}"
    if op.kind == "run":
        unit = sentences.unit_of(scenario, op.item) or "units"
        what = f"Lot {op.lot}: {sentences.number(op.quantity)} {unit} of {sentences.item_called(scenario, op.item)}"
    period = f"{sentences.period_word(scenario)} {sentences.when(scenario, op.period)}"
    if scenario.rotas:
        period = " to ".join(sentences.time_of(scenario, hour, with_date=True) for hour in (op.start, op.end))
    return f"{label(what)}<br>{period}, {sentences.number(hours)} h"


def gantt_pages(scenario: Scenario, ops: Sequence[Operation], periods: int, since: int = 1) -> dict[str, Figure]:
    if not scenario.machines:
        return {}
    bars = min(BARS_A_PAGE, BARS_A_MACHINE * len(scenario.machines))
    length = max(2, min(120, periods, round(periods * bars / max(1, len(ops)))))
    length = math.ceil(periods / math.ceil(periods / length))
    pages: dict[int, list[Operation]] = defaultdict(list)
    for op in ops:
        pages[(op.period - 1) // length].append(op)
    count, starts = math.ceil(periods / length), list(accumulate(map(scenario.length, range(1, periods)), initial=0.0))
    stride, figures = math.ceil(count / min(PAGES, max(1, 40_000 * count // max(1, len(ops))))), {}
    for first in range(0, periods, length * stride):
        own = range(max(first + 1, since), min(first + length, periods) + 1)
        if not own:
            continue
        ends = " to ".join(sentences.when(scenario, period) for period in (own[0], own[-1]))
        title = f"{sentences.period_word(scenario).capitalize()}s {ends}"
        figures[title] = gantt(scenario, pages[first // length], own, starts[own[0] - 1])
    return figures
