"""Dates that do not fit the scenario's calendar, and rows that fall outside the run."""

from __future__ import annotations

from lotloop.files.checks.contradictions import Faults
from lotloop.files.document.values import Key
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Dated, MachineSpec, ScenarioSpec

NO_DATES = "needs to know the dates of periods. Add start and period at the top of the scenario"


def misdated(scenario: Scenario, last: int) -> Faults:
    spec, dates = scenario.spec, scenario.dates
    for key, given, known in (
        ("start", spec.start, dates and dates.start),
        ("period", spec.period, dates and dates.period),
    ):
        if given and not dates:
            yield (key,), "needs both start and period, such as `start: 2026-01-05` and `period: week`."
        elif given and given != known:
            yield (key,), f"is {given}, and the history gives {known}. Leave it out."
    owners: dict[Key, ScenarioSpec | MachineSpec] = {(): spec}
    for owner, own in (owners | {("machines", name): row for name, row in spec.machines.items()}).items():
        for key in ("working_days", "closed"):
            if getattr(own, key) and not dates and not spec.start and not spec.period:
                yield (*owner, key), f"{NO_DATES}."
        for index, closure in enumerate(own.closed):
            if closure.to < closure.first:
                yield (
                    (*owner, "closed", index),
                    f"ends on {closure.to}, before it begins on {closure.first}. Swap them.",
                )
    for name, item in spec.items.items():
        for key, rows in (("receipts", item.receipts), ("orders", item.orders)):
            for index, row in enumerate(rows):
                yield from ((("items", name, key, index, *at), text) for at, text in _outside(scenario, row, last))


def last_seen(scenario: Scenario, periods: int = 0, horizon: int = 0) -> int:
    """The last period of any plan, if the run and the horizon were at least this long."""
    rolling = scenario.spec.rolling
    if scenario.history:  # for plan --next
        return len(scenario.history.starts) - scenario.warm_up + max(horizon, rolling.periods)
    return max(periods, scenario.periods) + max(horizon, rolling.horizon or 0)


def _outside(scenario: Scenario, row: Dated, last: int) -> Faults:
    dates, period = scenario.dates, scenario.period_of(row)
    key, given = ("date", row.date) if row.date else ("period", row.period)
    if not given:
        yield (), "has neither a period nor a date. Add one."
    elif row.date and not dates:
        yield (key,), f"{NO_DATES}, or give the row a period."
    elif row.period not in (None, period):
        yield (key,), f"is {given}, which is not in period {row.period}. Keep one of the two."
    elif period < 1 and dates:
        yield (key,), f"is {given}, before the run starts on {dates.start}. If it is overdue, give it that date."
    elif period > last:
        ends = f" ({dates.days(last)[-1]})" if dates and dates.days(last) else ""
        yield (key,), f"is {given}, and no plan looks beyond period {last}{ends}. Leave the row out, or raise periods."
