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


DATED = {"period": "date", "ordered_in": "order_date"}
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

    def by_step(self, scenario: Scenario) -> Table:
        """Return a table of work with the user's items, and with their steps if there is any routing."""
        routings, at = scenario.routings, self.columns.index("item")
        if not routings.steps:
            return self
        rows = [(*row[:at], routings.item_of(row[at]), *row[at + 1 :], routings.step_of(row[at])) for row in self.rows]
        return Table((*self.columns, "step"), rows)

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
        titles = [title for title in (*DATED.values(), "was_date") if title in self.columns]
        are_dates = (title for title in titles if not any(isinstance(value, int) for value in frame[title].tolist()))
        return frame.astype(dict.fromkeys(are_dates, "datetime64[s]"))


def _as_data(value: Any) -> Any:
    return rounded(value) if isinstance(value, float) else value.isoformat() if isinstance(value, date) else value


def operations(scenario: Scenario, ops: Sequence[Operation]) -> Table:
    ops = scenario.on_the_clock(ops)
    if not scenario.rotas:
        return Table(Operation._fields[:8], [op[:8] for op in ops]).by_step(scenario)
    rows = [(*op[:8], *(f"{scenario.local_time(hour):%Y-%m-%dT%H:%M}" for hour in (op.start, op.end))) for op in ops]
    return Table((*Operation._fields[:8], "starts_at", "ends_at"), rows).by_step(scenario)


def operations_as_executed(scenario: Scenario, ops: Sequence[Operation]) -> Table:
    """Where output waits for its lot, and the table can be read as records, it says which run finished each lot."""
    table = operations(scenario, ops)
    if not scenario.dates or all(item.availability != "lot" for item in scenario.spec.items.values()):
        return table
    flags = (int(op.kind == "run" and op.completes) for op in scenario.on_the_clock(ops))
    return Table((*table.columns, "ends_lot"), [(*row, flag) for row, flag in zip(table.rows, flags)])


def purchases(bought: Iterable[Purchase]) -> Table:
    return Table(("item", "period", "quantity", "ordered_in"), [(*order[:3], order.ordered_in) for order in bought])


def periods(history: Iterable[Period]) -> Table:
    return Table(ItemPeriod._fields, [row for period in history for row in period.items])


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


def shortages(found: Iterable[Shortage]) -> Table:
    return Table(Shortage._fields, list(found))


def planned_shortages(issued_plans: Iterable[IssuedPlan]) -> Table:
    return Table(
        ("made_in", *Shortage._fields), [(s.made_in, *found) for s in issued_plans for found in s.plan.shortages]
    )
