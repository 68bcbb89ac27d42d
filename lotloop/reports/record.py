"""The cycles of a run, and the views of them that every kind of output shares."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from typing import Any

from lotloop.reports import tables
from lotloop_simulator.rolling.measures import Cycle, Totals


class Record:
    def __init__(self, cycles: list[Cycle]) -> None:
        self.cycles, self.totals = cycles, Totals()
        self.periods = [period for cycle in cycles for period in cycle.periods]
        self.issued_plans = [cycle.issued for cycle in cycles if cycle.issued]
        self.operations = [op for period in self.periods for op in period.operations]
        for cycle in cycles:
            self.totals.add(cycle)

    @cached_property
    def tables(self) -> dict[str, tables.Table]:
        return {
            "periods": tables.periods(self.periods),
            "operations": tables.operations(self.operations),
            "plans": tables.plans(self.issued_plans),
            "costs": tables.costs(self.periods),
            "replans": tables.replans(self.cycles),
            "shortages": tables.planned_shortages(self.issued_plans),
        }

    @cached_property
    def items(self) -> Any:
        """A row for each item, the worst served first."""
        stock, lots = Counter[str](), Counter(op.item for op in self.operations if op.kind == "setup" and op.completes)
        for period in self.periods:
            stock.update({row.item: row.stock for row in period.items})
        rows = [
            (
                name,
                asked,
                self.totals.served[name] / asked if asked else 1.0,
                stock[name] / len(self.periods),
                lots[name],
            )
            for name, asked in self.totals.demand.items()
        ]
        return tables.Table(
            ("item", "demand", "fill_rate", "mean_stock", "setups"), sorted(rows, key=lambda row: row[2])
        )
