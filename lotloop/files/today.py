"""A scenario moved on to today, with what is open then among its rows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from lotloop.errors import InputError, listed
from lotloop.files.checks.unplanned_rows import unplanned_rows
from lotloop.files.document.values import Key
from lotloop.files.scenario import Scenario
from lotloop_simulator import limits
from lotloop_simulator.demand.forecast import is_replayed, last_forecast
from lotloop_simulator.scenario.midway import Midway
from lotloop_simulator.scenario.rows import Dated, Order
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec, ScenarioSpec
from lotloop_simulator.scenario.sources import Ignored
from lotloop_simulator.scenario.today import ReceiptRow, WorkOrderRow


class Today(NamedTuple):
    """With a history, the scenario's period 1 has moved on to today. Without one, it keeps its clock."""

    scenario: Scenario
    period: int
    backlog: dict[str, float]  # the overdue orders, by item
    notices: list[str]

    @property
    def work_orders(self) -> list[WorkOrderRow]:
        """Return the rows of `today.work_orders`, and the receipts that can only be work orders."""
        given = self.scenario.spec.today
        receipts = (row for row in given.receipts if is_work_order(self.scenario, row))
        places = ((row, self.scenario.place_of(row.item)) for row in receipts)
        converted = (WorkOrderRow(**row.model_dump() | place._asdict()) for row, place in places)
        return [*given.work_orders, *converted]

    @property
    def is_start(self) -> bool:
        """Return whether today is where a run starts, so that the file's opening stock and lots describe it."""
        return self.period == 1 and not self.scenario.periods_before and not self.scenario.begins

    @property
    def shown(self) -> Scenario:
        """For a reader, whose period 1 is the plan's first. It has the right dates and hours, and is not planned on."""
        scenario, passed = self.scenario, self.period - 1
        if not passed:
            return scenario
        spec = scenario.spec
        changes = _turned(spec, passed) | {"start": scenario.dates and scenario.dates.first_day(self.period)}
        if isinstance(spec.period_hours, list):
            changes["period_hours"] = spec.period_hours[passed:] or spec.period_hours[-1:]
        return replace(scenario, spec=spec.model_copy(update=changes), firm=())


def is_work_order(scenario: Scenario, receipt: ReceiptRow) -> bool:
    """Return whether a receipt has yet to be made, since its item has no supplier and no time on the way."""
    name = receipt.item
    is_made = any(scenario.spec.product_of(process) == name for _, process in scenario.makers[name])
    return is_made and name not in scenario.suppliers and not scenario.spec.items[name].lead_time


def as_of_today(given: Scenario) -> Today:
    notices: list[str] = []
    period, begins = _first_moment(given)
    scenario = _with_history_until(given, period, notices) if given.history else given
    scenario = replace(scenario, begins=begins) if begins else scenario
    period = 1 if given.history else period
    _refuse_blind_forecasts(scenario, period)
    told = set(given.notices)
    last = period - 1 + scenario.spec.rolling.periods
    notices += (notice for notice in unplanned_rows(scenario, given.document, last, period) if notice not in told)
    today = Today(scenario, period, {}, notices)
    return today._replace(scenario=_with_open_rows(today))


def _first_moment(scenario: Scenario) -> tuple[int, datetime | None]:
    """Return the period in which the plan starts, and the moment if that is after the period's beginning."""
    today, dates = scenario.spec.today, scenario.dates
    if not today.date or not dates:
        after = len(scenario.history.starts) - scenario.warm_up + 1 if scenario.history else 1
        return today.period or after, None
    moment = today.date if isinstance(today.date, datetime) else datetime.combine(today.date, time())
    midway = Midway(scenario.spec, dates, moment)
    period = midway.period
    is_within = moment > datetime.combine(dates.first_day(period), time())
    if is_within and not midway.share_left:
        period, is_within = period + 1, False
    if not scenario.history and period < 1:
        return 1, None
    if scenario.history and period < (first := 2 - scenario.warm_up):
        what = f"is {today.date}, and the history has nothing to learn from before {dates.first_day(first)}"
        raise InputError(scenario.document.says(("today", "date"), f"{what}. Correct it."))
    return period, moment if is_within else None


def _with_history_until(scenario: Scenario, period: int, notices: list[str]) -> Scenario:
    """All before this period becomes warm-up. Dates keep their meaning, and shift patterns their weekdays."""
    spec, history, dates = scenario.spec, scenario.history, scenario.dates
    assert history and spec.history and dates
    past, ignored = scenario.warm_up + period - 1, spec.history.ignore
    if (gap := past - len(history.starts)) > 0:
        if gap > limits.HORIZON:
            raise InputError(scenario.document.says(("today", "date"), "lies too far after the history. Correct it."))
        first, last = history.last_day + timedelta(1), dates.first_day(period) - timedelta(1)
        what = f"leaves {first} to {last} with no history, which teach no forecast. Export a newer history."
        notices.append(scenario.document.says(("today", "date"), what))
        starts = (*history.starts, *map(dates.first_day, range(period - gap, period)))
        demand = {name: (*figures, *[0.0] * gap) for name, figures in history.demand.items()}
        history = replace(history, starts=starts, last_day=last, demand=demand)
        ignored = [*ignored, Ignored.model_validate({"from": first, "to": last})]
    changes = _turned(spec, period - 1)
    changes["history"] = spec.history.model_copy(update={"warm_up": past, "ignore": ignored})
    moved = spec.model_copy(update=changes)
    return replace(scenario, spec=moved, history=history, periods=spec.rolling.periods, periods_before=period - 1)


def _turned(spec: ScenarioSpec, periods: int) -> dict[str, Any]:
    """The patterns that repeat, so many periods on."""

    def turned(pattern: Any) -> Any:
        if not isinstance(pattern, list):
            return pattern
        return pattern[periods % len(pattern) :] + pattern[: periods % len(pattern)]

    def machine(own: MachineSpec) -> MachineSpec:
        overtime = own.overtime and own.overtime.model_copy(update={"hours": turned(own.overtime.hours)})
        return own.model_copy(
            update={"capacity": turned(own.capacity), "wheel": turned(own.wheel), "overtime": overtime}
        )

    resources = {name: own.model_copy(update={"units": turned(own.units)}) for name, own in spec.resources.items()}
    return {"machines": {name: machine(own) for name, own in spec.machines.items()}, "resources": resources}


def _refuse_blind_forecasts(scenario: Scenario, period: int) -> None:
    spec, says = scenario.spec, scenario.document.says
    for name in (name for name in spec.items if last_forecast(scenario, name) < period):
        if not is_replayed(scenario, name):
            key = "forecast" if isinstance(spec.items[name].forecast, list) else "demand"
            raise InputError(says(("items", name, key), f"ends before today's period, which is {period}. Lengthen it."))
        blamed: Key = ("items", name, "forecast") if spec.items[name].forecast else ("forecast",)
        what = "reads the true demand, which is not known beyond the history"
        raise InputError(says(blamed, f"{what}. Use one that learns, such as auto."))


def _with_open_rows(today: Today) -> Scenario:
    """Notes the backlog and the notices too. An overdue receipt comes in the first period."""
    scenario, given = today.scenario, today.scenario.spec.today
    rows: dict[tuple[str, str], list[Dated]] = {}
    for receipt in (row for row in given.receipts if not is_work_order(scenario, row)):
        period = max(scenario.period_of(receipt), today.period)
        rows.setdefault((receipt.item, "receipts"), []).append(Dated(period=period, quantity=receipt.quantity))
    overdue = []
    for order in given.orders:
        if scenario.is_past(order, today.period):
            today.backlog[order.item] = today.backlog.get(order.item, 0.0) + order.quantity
            overdue.append(order)
        else:
            rows.setdefault((order.item, "orders"), []).append(order)
    today.notices.extend(_overdue(today))
    if over := {index: row.id or row.item for index, row in enumerate(given.work_orders) if row.done > row.quantity}:
        where = scenario.document.where(("today", "work_orders", min(over)))
        today.notices.append(
            where.says(f"more is done than was ordered, so no more is made: {listed(over.values(), 3)}.")
        )
    items = {name: _without_past_rows(today, item) for name, item in scenario.spec.items.items()}
    for (name, kind), own in rows.items():
        others = _not_repeated(scenario, getattr(items[name], kind), own)
        items[name] = items[name].model_copy(update={kind: others + own})
    firm = tuple(row for row in given.firm_lots if scenario.period_of(row) >= today.period)
    return replace(scenario, spec=scenario.spec.model_copy(update={"items": items}), firm=firm, overdue=tuple(overdue))


def _without_past_rows(today: Today, item: ItemSpec) -> ItemSpec:
    """Return the item without its own orders and receipts of the part of today's period that is over."""
    scenario, midway = today.scenario, today.scenario.midway
    if not midway:
        return item
    ahead = {
        kind: [row for row in rows if scenario.period_of(row) != today.period or not midway.has_passed(row)]
        for kind, rows in (("orders", item.orders), ("receipts", item.receipts))
    }
    return item.model_copy(update=ahead)


def _not_repeated(scenario: Scenario, rows: Sequence[Dated], of_today: Sequence[Dated]) -> list[Dated]:
    """A row that `today` has too is the same order, still open."""
    left, kept = list(of_today), []
    for row in rows:
        same = (other for other in left if _is_same_row(scenario, row, other))
        if twin := next(same, None):
            left.remove(twin)
        else:
            kept.append(row)
    return kept


def _is_same_row(scenario: Scenario, row: Dated, other: Dated) -> bool:
    """Return whether two rows have the same number, or without numbers the same period and quantity."""
    if isinstance(row, Order) and isinstance(other, Order) and row.id and other.id:
        return row.id == other.id
    return scenario.period_of(other) == scenario.period_of(row) and math.isclose(other.quantity, row.quantity)


def _is_dated(row: Dated) -> bool:
    return not isinstance(row, WorkOrderRow) or bool(row.date or row.period)


def _overdue(today: Today) -> Iterator[str]:
    scenario = today.scenario
    outcomes = {
        "receipts": "overdue receipts are taken to arrive in the first period",
        "orders": "overdue orders are opening backlog",
        "work_orders": "overdue work orders are made first of all",
        "firm": "firm lots before the plan's start are past, and left out",
    }
    for kind, outcome in outcomes.items():
        rows = (pair for pair in enumerate(getattr(scenario.spec.today, kind)) if isinstance(pair[1], Dated))
        early = {index: row for index, row in rows if _is_dated(row) and scenario.is_past(row, today.period)}
        if kind == "receipts" and any(is_work_order(scenario, row) for row in early.values()):
            outcome += ", or to be made first of all if they are work orders"
        if kind == "firm":  # its date stands for its period
            early = {index: row for index, row in early.items() if scenario.period_of(row) < today.period}
        if early:
            named = (f"{r.quantity:,.10g} of {r.item} due {r.date or f'in period {r.period}'}" for r in early.values())
            yield scenario.document.where(("today", kind, min(early))).says(f"{outcome}: {listed(named, 3)}.")
