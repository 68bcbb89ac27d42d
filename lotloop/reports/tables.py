"""Results as tables. CSV files, workbooks and pandas frames all come from these."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from lotloop.files.writing import as_csv
from lotloop_planner.model.plan import Cost, Operation, Purchase, Shortage
from lotloop_simulator.plant.period import ItemPeriod, Period
from lotloop_simulator.rolling.measures import KINDS, Cycle, rounded
from lotloop_simulator.rolling.state import IssuedPlan

if TYPE_CHECKING:
    import pandas as pd


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def csv(self) -> str:
        return as_csv(self.columns, self.rows)

    def records(self) -> list[dict[str, Any]]:
        return [
            {key: rounded(v) if isinstance(v, float) else v for key, v in zip(self.columns, row)} for row in self.rows
        ]

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.rows, columns=list(self.columns))


def operations(ops: Iterable[Operation]) -> Table:
    return Table(Operation._fields[:8], [op[:8] for op in ops])


def purchases(bought: Iterable[Purchase]) -> Table:
    return Table(Purchase._fields, list(bought))


def periods(history: Iterable[Period]) -> Table:
    return Table(ItemPeriod._fields, [row for period in history for row in period.items])


def costs(history: Iterable[Period]) -> Table:
    return Table(("period", "total", *Cost._fields[:-1]), [(p.number, p.cost.total, *p.cost[:-1]) for p in history])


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
    rows = [
        (s.made_in, s.plan.engine, s.plan.status, s.fallback, *(c.churn[k].ratio if c.churn else None for k in KINDS))
        for c in cycles
        if (s := c.issued)
    ]
    return Table(("made_in", "engine", "status", "fallback", *(f"nervousness_{kind}" for kind in KINDS)), rows)


def shortages(found: Iterable[Shortage]) -> Table:
    return Table(Shortage._fields, list(found))


def planned_shortages(issued_plans: Iterable[IssuedPlan]) -> Table:
    return Table(
        ("made_in", *Shortage._fields), [(s.made_in, *found) for s in issued_plans for found in s.plan.shortages]
    )
