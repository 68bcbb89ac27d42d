"""Rows that are sound, but lie outside every plan. None is left out without a notice."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta

from lotloop.errors import listed
from lotloop.files.checks.dated_rows import OPEN_ORDERS, dated_rows
from lotloop.files.document.values import Document, Key
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.rows import Dated, Order

Rows = list[tuple[Key, Dated]]


def last_seen(scenario: Scenario) -> int:
    """The last period of any plan, that of `plan --next` included."""
    rolling = scenario.spec.rolling
    if scenario.history:
        return len(scenario.history.starts) - scenario.warm_up + rolling.periods
    return scenario.periods + (rolling.horizon or 0)


def unplanned_rows(scenario: Scenario, document: Document, last: int, first: int = 1) -> Iterator[str]:
    """A notice for each kind of row that lies before the first period, or after the last."""
    early: dict[str | int, Rows] = {}
    late: dict[str | int, Rows] = {}
    for key, row in dated_rows(scenario):
        period = scenario.period_of(row)
        is_past = scenario.is_past(row, first) if key[2] in OPEN_ORDERS else period < first
        if is_past or period > last:
            (early if is_past else late).setdefault(key[2], []).append((key, row))
    dates = scenario.dates
    for kind, rows in early.items():
        start = dates.first_day(first) if dates else f"period {first}"
        start = scenario.begins.date() if scenario.begins and kind in OPEN_ORDERS else start
        mend = f" If one is still open, date it {start}, or list it under today.{kind}." if kind in OPEN_ORDERS else ""
        yield _notice(document, rows, f"{kind} before {start} are past, and left out") + mend
    end = f"{dates.first_day(last + 1) - timedelta(1)}" if dates else f"period {last}"
    for kind, rows in late.items():
        what = f"{kind} after {end} lie beyond the horizon, and are not planned yet"
        yield _notice(document, rows, what) + " A longer rolling.horizon takes them in."
    for name, machine in scenario.spec.machines.items():
        clock = scenario.clock(name)
        for index, outage in enumerate(machine.outages):
            key = ("machines", name, "outages", index)
            if reason := clock.why_left_out(outage):
                yield document.says(key, f"({outage.name}) {reason}, and is left out.")
            elif clock.window(outage).earliest >= clock.opening(last + 1):
                yield document.says(key, f"({outage.name}) lies after {end}, and is not planned yet.")


def _notice(document: Document, rows: Rows, what: str) -> str:
    named = (f"{row.quantity:,.10g} of {key[1]} {_when(row)}" for key, row in rows)
    return document.where(rows[0][0]).says(f"{what}: {listed(named, 3)}.")


def _when(row: Dated) -> str:
    if isinstance(row, Order) and row.hour is not None:
        return f"at hour {row.hour:,.10g}"
    return f"on {row.date}" if row.date else f"in period {row.period}"
