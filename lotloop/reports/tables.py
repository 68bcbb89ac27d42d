"""Results as tables. CSV files, workbooks and pandas frames all come from these."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from lotloop.files.writing.output import as_csv
from lotloop_planner.model.plan import Cost, Operation, Purchase, Shortage
from lotloop_simulator.plant.period import ItemPeriod, Period
from lotloop_simulator.rolling.measures import KINDS, Cycle, method_of, rounded
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.calendar import Dates
from lotloop_simulator.scenario.model import Scenario

if TYPE_CHECKING:
    import pandas as pd


DATED = {"period": "date", "ordered_in": "order_date", "sent_in": "sent_date"}
BOOKED = tuple(kind for kind in Cost._fields if kind != "safety")  # in a run, that only steers the planner


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def csv(self) -> str:
        return as_csv(self.columns, self.rows)

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, map(_as_data, row))) for row in self.rows]

    def without(self, column: str) -> Table:
        at = self.columns.index(column)
        return Table(self.columns[:at] + self.columns[at + 1 :], [row[:at] + row[at + 1 :] for row in self.rows])

    def of_work(self, scenario: Scenario) -> Table:
        """Return a table of processes with each one's product and its quantity, and with its step, name and site.

        Each of those three is there only if the scenario has any.
        """
        routings, at = scenario.routings, self.columns.index("item")
        table = self
        if routings.steps:
            table = table.with_column("step", (routings.step_of(row[at]) for row in self.rows))
        if scenario.spec.processes:
            table = table.with_column("process", (_process(scenario, row[at]) for row in self.rows))
            scaled = [place for place, name in enumerate(self.columns) if name in ("quantity", "was_quantity")]
            table = table._replace(rows=[_of_product(scenario, row, at, scaled) for row in table.rows])
        return table.by_site(scenario)

    def by_site(self, scenario: Scenario) -> Table:
        """Return the table with the user's items in the place of stock points, and with any sites."""
        if not scenario.sites and not scenario.routings.steps:
            return self
        at = self.columns.index("item")
        places = [scenario.place_of(row[at]) for row in self.rows]
        table = self._replace(rows=[(*row[:at], place.item, *row[at + 1 :]) for row, place in zip(self.rows, places)])
        return table.with_column("site", (place.site for place in places)) if scenario.sites else table

    def with_column(self, column: str, cells: Iterable[Any]) -> Table:
        return Table((*self.columns, column), [(*row, cell) for row, cell in zip(self.rows, cells)])

    def of_items(self, scenario: Scenario) -> Table:
        """Return a table of stocks without the work in progress between two steps."""
        at = self.columns.index("item")
        return self._replace(rows=[row for row in self.rows if not scenario.routings.is_in_progress(row[at])])

    def dated(self, dates: Dates | None) -> Table:
        """With the first day of each period that it names."""
        own = {title: self.columns.index(name) for name, title in DATED.items() if name in self.columns}
        if not dates or not own or "date" in self.columns:
            return self
        first_day = cache(dates.first_day)
        return Table((*self.columns, *own), [(*row, *(first_day(row[k]) for k in own.values())) for row in self.rows])

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame(self.rows, columns=list(self.columns))
        titles = [title for title in (*DATED.values(), "was_date", "act_by") if title in self.columns]
        are_dates = (title for title in titles if not any(isinstance(value, int) for value in frame[title].tolist()))
        return frame.astype(dict.fromkeys(are_dates, "datetime64[s]"))


def _process(scenario: Scenario, name: str) -> str | None:
    return scenario.place_of(name).item if name in scenario.processes else None


def _of_product(scenario: Scenario, row: tuple[Any, ...], at: int, scaled: Sequence[int]) -> tuple[Any, ...]:
    """Return a row about a process as one about its first output."""
    cells = list(row)
    cells[at] = scenario.spec.product_of(row[at])
    for place in scaled:
        cells[place] = cells[place] and cells[place] * scenario.yield_of(row[at])
    return tuple(cells)


def _as_data(value: Any) -> Any:
    return rounded(value) if isinstance(value, float) else value.isoformat() if isinstance(value, date) else value


def operations(scenario: Scenario, ops: Sequence[Operation]) -> Table:
    ops = scenario.on_the_clock(ops)
    if not scenario.rotas:
        return Table(Operation._fields[:8], [op[:8] for op in ops]).of_work(scenario)
    rows = [(*op[:8], *(f"{scenario.local_time(hour):%Y-%m-%dT%H:%M}" for hour in (op.start, op.end))) for op in ops]
    return Table((*Operation._fields[:8], "starts_at", "ends_at"), rows).of_work(scenario)


def operations_as_executed(scenario: Scenario, ops: Sequence[Operation]) -> Table:
    """Where output waits for its lot, and the table can be read as records, it says which run finished each lot."""
    table = operations(scenario, ops)
    if not scenario.dates or all(item.availability != "lot" for item in scenario.spec.items.values()):
        return table
    flags = (int(op.kind == "run" and op.completes) for op in scenario.on_the_clock(ops))
    return Table((*table.columns, "ends_lot"), [(*row, flag) for row, flag in zip(table.rows, flags)])


def purchases(scenario: Scenario, orders: Iterable[Purchase]) -> Table:
    """Return what is bought. It says from whom if any item has several suppliers."""
    bought = [order for order in orders if order.kind == "purchase"]
    table = Table(("item", "period", "quantity", "ordered_in"), [(*order[:3], order.ordered_in) for order in bought])
    if any(item.suppliers for item in scenario.spec.items.values()):
        table = table.with_column(
            "supplier", (scenario.supplier_called(order.item, order.supplier) for order in bought)
        )
    return table.by_site(scenario)


def transfers(scenario: Scenario, orders: Iterable[Purchase]) -> Table:
    """Return what is sent from one site to another, in the order of sending."""
    rows = []
    for order in sorted((order for order in orders if order.origin), key=lambda order: order.ordered_in):
        item, site = scenario.place_of(order.item)
        rows.append((item, scenario.place_of(order.origin).site, site, order.quantity, order.ordered_in, order.period))
    return Table(("item", "from", "to", "quantity", "sent_in", "period"), rows)


def disposals(scenario: Scenario, orders: Iterable[Purchase]) -> Table:
    """Return the surplus that a plan gets rid of."""
    rows = [(order.item, order.period, -order.quantity) for order in orders if order.kind == "disposal"]
    return Table(("item", "period", "quantity"), rows).by_site(scenario)


def periods(scenario: Scenario, history: Iterable[Period]) -> Table:
    table = Table(ItemPeriod._fields, [row for period in history for row in period.items]).of_items(scenario)
    return table.by_site(scenario) if scenario.sites else table.without("transferred_in").without("transferred_out")


def costs(history: Iterable[Period]) -> Table:
    rows = [(period.number, period.cost.total, *(getattr(period.cost, kind) for kind in BOOKED)) for period in history]
    return Table(("period", "total", *BOOKED), rows)


def plans(issued_plans: Iterable[IssuedPlan]) -> Table:
    rows = []
    for issued in issued_plans:
        cells: dict[tuple[int, str, str], list[Any]] = {}
        for op in issued.plan.operations:
            if op.kind == "run" or (op.kind == "setup" and op.completes):
                cell = cells.setdefault((op.period, op.machine, op.item), [0.0, 0])
                cell[0], cell[1] = cell[0] + op.quantity, cell[1] + (op.kind == "setup")
        rows += [(issued.made_in, *key, *cell) for key, cell in sorted(cells.items())]
    return Table(("made_in", "period", "machine", "item", "quantity", "setups"), rows)


def replans(cycles: Iterable[Cycle]) -> Table:
    rows = []
    for cycle in cycles:
        if issued := cycle.issued:
            ratios = (cycle.churn[kind].ratio if cycle.churn else None for kind in KINDS)
            plan = issued.plan
            rows.append((issued.made_in, plan.engine, plan.status, issued.fallback, *ratios, method_of(plan)))
    return Table(
        ("made_in", "engine", "status", "fallback", *(f"nervousness_{kind}" for kind in KINDS), "method"), rows
    )


def shortages(scenario: Scenario, found: Iterable[Shortage]) -> Table:
    return Table(Shortage._fields, list(found)).by_site(scenario)


def planned_shortages(issued_plans: Iterable[IssuedPlan]) -> Table:
    return Table(
        ("made_in", *Shortage._fields), [(s.made_in, *found) for s in issued_plans for found in s.plan.shortages]
    )
