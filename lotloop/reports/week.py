"""What a plan from today adds to a plan: what has changed, what firm lots cost, and what is at risk."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from operator import itemgetter
from typing import Any, NamedTuple

from lotloop.errors import listed
from lotloop.files.listed_orders import Listed, Released
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.schedules import day_of, day_to_act, described
from lotloop.reports.tables import Table
from lotloop_planner.model.edits import Pin, PlacedLot
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling.changes import Change, Lot
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.rolling.work_orders import WorkOrder

WORTH_TELLING = 0.05  # a chance


class Risk(NamedTuple):
    item: str
    period: int
    chance: float
    low: float
    high: float


class OrderRisk(NamedTuple):
    item: str
    period: int
    quantity: float
    chance: float
    low: float
    high: float


@dataclass(frozen=True)
class Week:
    """Its changes and risks count periods from today."""

    first_period: int  # on the scenario's clock, as are the next plan and its plants
    notices: tuple[str, ...]
    issued: IssuedPlan | None = None
    foresee_plants: Callable[[], list[Plant]] = list  # which takes long, and is needed only for a plan that is saved
    arrears: dict[str, Arrears] = field(default_factory=dict)
    previous: str | None = None  # where the last plan came from
    nervousness: Mapping[str, float] | None = None
    changes: Sequence[Change] = ()
    firm_cost: float | None = None
    promises: tuple[str, ...] = ()
    futures: int = 0
    risks: Sequence[Risk] = ()
    orders: Sequence[OrderRisk] = ()
    released_work: Sequence[WorkOrder] = ()  # what is left to make of the work orders
    work_orders: Sequence[Released] = ()
    receipts: Sequence[Released] = ()
    listed_before: Listed = field(default_factory=Listed)  # the orders that the last plan proposed
    imported_before: frozenset[str] = frozenset()  # the ids that it wrote in an ERP's form
    lots: Callable[[], list[PlacedLot]] = list  # whole, though they go on beyond the horizon
    pins: Sequence[Pin] = ()

    def tables(self, scenario: Scenario) -> dict[str, Table]:
        """By their keys in the JSON."""
        found = {"changes": changes_table(scenario, self.changes)} if self.previous else {}
        if self.futures:
            found["risk"] = _with_dates(scenario, Table(Risk._fields, list(self.risks))).by_site(scenario)
        return found

    def order_risks(self, scenario: Scenario) -> Table:
        return _with_dates(scenario, Table(OrderRisk._fields, list(self.orders))).by_site(scenario)


def _date(scenario: Scenario, lot: Lot | None) -> Any:
    """Where there is no calendar, the period stands for its date."""
    return lot and day_of(scenario, lot.period)


def _with_dates(scenario: Scenario, table: Table) -> Table:
    dates = scenario.dates
    rows = [(*row[:2], dates and dates.first_day(row[1]), *row[2:]) for row in table.rows]
    return Table((*table.columns[:2], "date", *table.columns[2:]), rows)


def changes_table(scenario: Scenario, changes: Sequence[Change]) -> Table:
    """A lot that is cancelled keeps its date, and has a quantity of 0."""
    rows = [
        (
            change.action,
            change.item,
            change.lot.machine,
            _date(scenario, change.lot),
            change.now.quantity if change.now else 0.0,
            _date(scenario, change.was),
            change.was and change.was.quantity,
        )
        for change in changes
    ]
    table = Table(("action", "item", "machine", "date", "quantity", "was_date", "was_quantity"), rows)
    table = table.with_column("act_by", (act_by(scenario, change) for change in changes))
    table = table.with_column("urgent", (is_urgent(scenario, change) for change in changes))
    if scenario.rotas:
        table = table.with_column("ends_at", (_ends_at(change.now) for change in changes))
        table = table.with_column("was_ends_at", (_ends_at(change.was) for change in changes))
    if any(change.lot.supplier for change in changes):
        table = table.with_column("supplier", (change.lot.supplier or None for change in changes))
    return table.of_work(scenario)


def _ends_at(lot: Lot | None) -> str | None:
    return f"{lot.ends_at:%Y-%m-%dT%H:%M}" if lot and lot.ends_at else None


def act_by(scenario: Scenario, change: Change) -> date | int:
    """Return the day on which a purchase must be ordered or a lot begun, by the new plan or by the last one."""
    starts = [lot.starts_at.date() for lot in (change.now, change.was) if lot and lot.starts_at]
    return min(starts, default=day_to_act(scenario, change.soonest))


def is_urgent(scenario: Scenario, change: Change) -> bool:
    """Return whether a change cannot wait for the next plan."""
    return change.soonest <= scenario.spec.rolling.replan_every


def where(change: Change) -> str:
    """Return the machine, the supplier or the lane that a change concerns."""
    return change.lot.machine or f"({change.lot.supplier or 'supplier'})"


def told(scenario: Scenario, change: Change) -> str:
    """As an instruction, which names neither the item nor the machine."""
    now, was, is_bought = change.now, change.was, change.lot.machine is None
    unit = sentences.unit_of(scenario, change.item)

    def amount(lot: Lot) -> str:
        return f"{sentences.number(lot.quantity)} {unit or ''}".strip()

    def when(lot: Lot) -> str:
        is_a_day = scenario.dates and scenario.dates.period == "day"
        return sentences.when(scenario, lot.period) if is_a_day else sentences.period_named(scenario, lot.period)

    if change.action == "missing":
        return f"Look for {amount(change.lot)} that were due in {when(change.lot)}, and are not among the receipts"
    if now and was and now.place == was.place and change.action == "later":
        return f"Expect {amount(now)} on {now.ends_at:%a %Y-%m-%d}, not {was.ends_at:%a %Y-%m-%d}"
    verb = "Send" if change.lot.origin else "Order" if is_bought else "Make"
    if not now or not was:
        return (
            f"{verb} {amount(change.lot)} for {when(change.lot)}"
            if now
            else f"Cancel {amount(change.lot)} for {when(change.lot)}"
        )
    if change.action in ("more", "less"):
        return f"{verb} {amount(now)} for {when(now)}, not {sentences.number(was.quantity)}"
    verb = {"earlier": "Bring forward", "later": "Put back", "moved": "Move"}[change.action]
    said = f"{verb} {amount(was)}"
    said += f" for {when(now)}" if was.period == now.period else f" from {when(was)} to {when(now)}"
    said += f", off {was.machine}" * (was.machine != now.machine)
    return said + f", and make it {sentences.number(now.quantity)}" * (amount(was) != amount(now))


def actions_table(scenario: Scenario, changes: Sequence[Change]) -> Table:
    """Return the changes as instructions, each under the day by which to act on it."""
    rows = [(act_by(scenario, c), c.action, where(c), c.item, told(scenario, c)) for c in changes]
    title = "act by" if scenario.dates else "act in period"
    return described(scenario, Table((title, "action", "where", "item", "what to do"), sorted(rows, key=itemgetter(0))))


def counted(changes: Sequence[Change]) -> str:
    times = Counter(change.action for change in changes)
    return f"{sentences.count(len(changes), 'change')}: {listed(f'{n} {action}' for action, n in times.most_common())}"


def week_answer(scenario: Scenario, week: Week) -> list[str]:
    said = []
    if week.nervousness is not None and week.changes:
        share = week.nervousness["quantity"]
        said.append(
            f"Since the last plan there are {counted(week.changes)}. That is {share:.0%} of the quantities.".replace(
                "are 1 change", "is 1 change"
            )
        )
        urgent = sum(is_urgent(scenario, change) for change in week.changes)
        said.append(f"{urgent or 'None'} of them must be acted on before the next plan.")
    elif week.nervousness is not None:
        said.append("No lot or order has changed its quantity or its period since the last plan.")
    if week.firm_cost is not None:
        said.append(f"The firm lots add {sentences.money(week.firm_cost, scenario)} to the net cost.")
    if week.futures:
        worst = sorted(_worst(week.risks), key=lambda risk: -risk.chance)
        named = listed((f"{r.item} ({r.chance:.0%} in {sentences.period_named(scenario, r.period)})" for r in worst), 3)
        found = (
            f"most at risk of a shortage: {named}"
            if worst
            else f"no item is short with a chance of {WORTH_TELLING:.0%} or more"
        )
        said.append(f"In {sentences.count(week.futures, 'simulated future')}, {found}.")
    return said


def _worst(risks: Sequence[Risk]) -> list[Risk]:
    """Each item's riskiest period, if that is worth telling."""
    worst = {risk.item: risk for risk in sorted(risks, key=lambda risk: (risk.chance, -risk.period))}
    return [risk for risk in worst.values() if risk.chance >= WORTH_TELLING]


def risk_table(scenario: Scenario, risks: Sequence[Risk]) -> Table:
    """Items down, the riskiest first, and periods across."""
    periods = sorted({risk.period for risk in risks})
    chances: dict[str, list[float]] = {}
    for risk in risks:
        chances.setdefault(risk.item, []).append(risk.chance)
    ranked = sorted(chances.items(), key=lambda pair: -max(pair[1]))
    rows = [(name, *(f"{chance:.0%}" for chance in own)) for name, own in ranked]
    return Table(("item", *(sentences.when(scenario, period) for period in periods)), rows)
