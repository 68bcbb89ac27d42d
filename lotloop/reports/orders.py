"""Each firm order's fate, what serves it, and what goes out to subcontractors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from lotloop.reports.tables import Table
from lotloop_planner.judge.hold_ups import HoldUps
from lotloop_planner.judge.pegging import Outcome, Pegging, Source
from lotloop_planner.model.edits import Pin
from lotloop_planner.model.orders import Fill, Order
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT
from lotloop_simulator.plant.period import Period
from lotloop_simulator.scenario import rows
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.values import day_of

NAMES = ("id", "customer", "item", "quantity", "period", "date", "due")
PEGGING = ("order", "item", "step", "source", "machine", "lot", "quantity")


class FirmOrder(NamedTuple):
    item: str
    row: rows.Order  # as it is written
    order: Order  # on the clock of the plan or the run

    def names(self, scenario: Scenario) -> tuple[Any, ...]:
        """Return the cells that say which order it is. One that is overdue is shown in the first period."""
        period, dates = max(1, self.order.period), scenario.dates
        first_day = dates.first_day(self.order.period) if dates else None
        day = day_of(self.row.date) if self.row.date else first_day
        return self.row.id, self.row.customer, self.item, self.order.quantity, period, day, self.order.due


def firm_orders(scenario: Scenario, periods: range, counts_from_first: bool = True) -> list[FirmOrder]:
    """Return the orders that are overdue, and then those of these periods item by item."""
    listed = [FirmOrder(row.item, row, order) for row, order in scenario.overdue_orders]
    for name, item in scenario.spec.items.items():
        orders = (FirmOrder(name, row, scenario.order(name, row, number)) for number, row in enumerate(item.orders))
        due = (firm for firm in orders if firm.order.period in periods and firm.order.quantity)
        listed += sorted(due, key=lambda firm: firm.order.period)
    if not counts_from_first:
        return listed
    return [firm._replace(order=firm.order.shifted(1 - periods[0], -scenario.opening(periods[0]))) for firm in listed]


class OrderBook:
    """The firm orders under a plan. The scenario's period 1 is the plan's first."""

    def __init__(
        self, scenario: Scenario, problem: Problem, plan: Plan, orders: Sequence[FirmOrder], pins: Sequence[Pin] = ()
    ) -> None:
        self.scenario, self.problem, self.plan, self.pins = scenario, problem, plan, pins
        self.orders = orders if plan.cost else ()

    @cached_property
    def _pegging(self) -> Pegging:
        by_item = defaultdict[str, list[Order]](list)
        for firm in self.orders:
            by_item[firm.item].append(firm.order)
        return Pegging(self.problem, self.plan, by_item, now=self.scenario.first_hour(1))

    @cached_property
    def outcomes(self) -> list[Outcome]:
        return [self._pegging.outcome(firm.item, firm.order) for firm in self.orders]

    @cached_property
    def hold_ups(self) -> list[tuple[str | None, str | None]]:
        """Return the cause and its words for each order that is late or short."""
        hold_ups = HoldUps(self._pegging, self.pins)
        return [hold_ups.of(firm.item, firm.order) or (None, None) for firm in self.orders]

    def table(self) -> Table:
        cells = [(*firm.names(self.scenario), *outcome) for firm, outcome in zip(self.orders, self.outcomes)]
        table = _with_moments(self.scenario, Table((*NAMES, *Outcome._fields), cells), "due", "ready")
        table = table.with_column("cause", (cause for cause, _ in self.hold_ups))
        return table.with_column("detail", (detail for _, detail in self.hold_ups)).by_site(self.scenario)

    def pegging(self) -> Table:
        """Return what serves each order. One that has no id goes by its place in the table of orders."""
        routings = self.scenario.routings
        cells = [
            (firm.row.id or f"#{place}", name, routings.step_of(name), kind, machine, lot, quantity)
            for place, firm in enumerate(self.orders, 1)
            for (name, kind, machine, lot), quantity in self.sources(firm).items()
        ]
        return Table(PEGGING, cells).by_site(self.scenario)

    def sources(self, firm: FirmOrder) -> dict[Source, float]:
        return self._pegging.sources(firm.item, firm.order)

    def sentence(self) -> list[str]:
        """Return how many orders are on time, if any goes by the clock."""
        if not any(firm.order.by_the_clock for firm in self.orders):
            return []
        short = sum(outcome.ready is None for outcome in self.outcomes)
        late = sum(bool(outcome.late_hours) for outcome in self.outcomes)
        others = [f"{count:,} {what}" for count, what in ((late, "late"), (short, "not served in full")) if count]
        on_time = f"{len(self.orders) - late - short:,} of {len(self.orders):,} firm orders are on time"
        return [f"{on_time}{': ' if others else ''}{', '.join(others)}."]


def as_delivered(scenario: Scenario, periods: Sequence[Period]) -> Table:
    """Return when the last unit of each order left the plant, for the items whose orders have terms of their own."""
    fills = defaultdict[tuple[str, int], list[Fill]](list)
    for period in periods:
        for item, fill in period.fills:
            fills[item, fill.order.number].append(fill)
    numbers = range(periods[0].number, periods[-1].number + 1) if periods else range(1, 1)
    cells = []
    for firm in firm_orders(scenario, numbers, counts_from_first=False) if fills else ():
        if history := fills.get((firm.item, firm.order.number)):
            short = sum(fill.lost for fill in history) + history[-1].owed
            delivered = None if short else history[-1].left_at
            late = None if delivered is None else delivered - firm.order.due
            cells.append((*firm.names(scenario), delivered, late and (late if late > DRIFT else 0.0), short))
    return _with_moments(scenario, Table((*NAMES, "delivered", "late_hours", "short"), cells), "due", "delivered")


class Trip(NamedTuple):
    """What a lot sends to a subcontractor is away from the end of its last run until it is back."""

    item: str
    step: str
    subcontractor: str | None
    quantity: float
    sent: float
    back: float


def shipments(scenario: Scenario, operations: Iterable[Operation]) -> Table:
    table = Table(Trip._fields, list(trips(scenario, operations)))
    return _with_moments(scenario, table, "sent", "back").by_site(scenario)


def trips(scenario: Scenario, operations: Iterable[Operation]) -> list[Trip]:
    """Return the trips of all lots, in the order in which they leave."""
    lots = defaultdict[tuple[str, int], list[Operation]](list)
    steps = scenario.routings.steps
    sending = [op for op in operations if op.kind == "run" and op.item in steps and steps[op.item].outside]
    for op in scenario.on_the_clock(sending):
        lots[op.machine, op.lot].append(op)
    listed = (trip for runs in lots.values() if runs[-1].completes for trip in _trips_of(scenario, runs))
    return sorted(listed, key=lambda trip: trip.sent)


def _trips_of(scenario: Scenario, runs: Sequence[Operation]) -> Iterator[Trip]:
    process = runs[0].item
    quantity = sum(run.quantity for run in runs)
    for step, sent, back in scenario.trip(process).visits(runs[-1].end):
        assert step.outside
        yield Trip(scenario.routings.item_of(process), step.step, step.outside.name, quantity, sent, back)


def _with_moments(scenario: Scenario, table: Table, *hours: str) -> Table:
    """Return the table with the date and the time of these columns' hours, if there is a calendar."""
    if not scenario.dates:
        return table
    places = [table.columns.index(name) for name in hours]

    def moment(hour: float | None) -> str | None:
        return None if hour is None else f"{scenario.plant_hours.moment_of(hour):%Y-%m-%dT%H:%M}"

    cells = [(*row, *(moment(row[place]) for place in places)) for row in table.rows]
    return Table((*table.columns, *(f"{name}_at" for name in hours)), cells)
