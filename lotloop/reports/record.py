"""The cycles of a run, and the views of them that every kind of output shares."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cached_property
from typing import Any

from lotloop.reports import tables
from lotloop.reports.orders import as_delivered
from lotloop_planner.model.plan import Operation
from lotloop_simulator.rolling.measures import Cycle, Totals
from lotloop_simulator.rolling.stockouts import Hindsight, Stockout
from lotloop_simulator.scenario.model import Scenario

TIMES = ("start", "end", "starts_at", "ends_at")  # columns of the operations


class Record:
    def __init__(self, cycles: list[Cycle], scenario: Scenario, untimed: Set[tuple[str, int]] = frozenset()) -> None:
        self.cycles, self.scenario, self.totals = cycles, scenario, Totals()
        self.untimed = untimed  # each machine and period for which a real plant's log lacks hours
        self.periods = [period for cycle in cycles for period in cycle.periods]
        self.issued_plans = [cycle.issued.as_listed(scenario) for cycle in cycles if cycle.issued]
        self.operations = [op for period in self.periods for op in period.operations]
        self.orders = [order for period in self.periods for order in period.purchases]
        for cycle in cycles:
            self.totals.add(cycle)

    def table(self, name: str) -> tables.Table:
        return TABLES[name](self).dated(self.scenario.dates)

    @cached_property
    def hindsight(self) -> Hindsight:
        return Hindsight(self.scenario, self.cycles)

    @cached_property
    def stockouts(self) -> list[Stockout]:
        return list(self.hindsight.stockouts())

    @cached_property
    def loads(self) -> dict[str, float | None]:
        """Return each machine's load, or None where its hours are not all known."""
        return self._loads | dict.fromkeys(self.estimated_loads)

    @cached_property
    def estimated_loads(self) -> dict[str, float | None]:
        """Return the loads of the machines for which some hours are worked out from the scenario's rates."""
        machines = {machine for machine, _ in self.untimed}
        return {name: load for name, load in self._loads.items() if name in machines}

    @cached_property
    def _loads(self) -> dict[str, float | None]:
        return machine_loads(self.scenario, [period.number for period in self.periods], self.operations)

    @cached_property
    def items(self) -> Any:
        """A row for each item, the worst served first."""
        stock = Counter[str]()
        setups = (op for op in self.operations if op.kind == "setup" and op.completes)
        lots = Counter(self.scenario.spec.product_of(op.item) for op in setups)
        for period in self.periods:
            stock.update({row.item: row.stock for row in period.items})
        rows = [
            (
                name,
                asked,
                self.totals.served[name] / asked if asked else 1.0,
                stock[name] / len(self.periods),
                lots[name],
                self.totals.wasted.get(name, 0.0),
            )
            for name, asked in self.totals.demand.items()
            if not self.scenario.routings.is_in_progress(name)
        ]
        return tables.Table(
            ("item", "demand", "fill_rate", "mean_stock", "setups", "wasted"), sorted(rows, key=lambda row: row[2])
        )


def _operations(record: Record) -> tables.Table:
    """Return the operations, without times for the work whose hours the log does not give."""
    table = tables.operations_as_executed(record.scenario, record.operations)
    if not record.untimed:
        return table
    rows = []
    for row in table.rows:
        cells = dict(zip(table.columns, row))
        if (cells["machine"], cells["period"]) in record.untimed and cells["kind"] != "breakdown":
            cells |= dict.fromkeys(cells.keys() & TIMES)
        rows.append(tuple(cells.values()))
    return table._replace(rows=rows)


TABLES: dict[str, Callable[[Record], tables.Table]] = {
    "periods": lambda record: tables.periods(record.scenario, record.periods),
    "operations": _operations,
    "purchases": lambda record: tables.purchases(record.scenario, record.orders),
    "transfers": lambda record: tables.transfers(record.scenario, record.orders),
    "plans": lambda record: tables.plans(record.issued_plans).of_work(record.scenario),
    "costs": lambda record: tables.costs(record.periods),
    "replans": lambda record: tables.replans(record.cycles),
    "shortages": lambda record: tables.planned_shortages(record.issued_plans).by_site(record.scenario),
    "stockouts": lambda record: tables.Table(Stockout._fields, list(record.stockouts)).by_site(record.scenario),
    "orders": lambda record: as_delivered(record.scenario, record.periods).by_site(record.scenario),
}


def machine_loads(
    scenario: Scenario, periods: Sequence[int], operations: Iterable[Operation]
) -> dict[str, float | None]:
    """Each machine's hours of running and changing over, as a share of its capacity."""
    worked = dict.fromkeys(scenario.machines, 0.0)
    for op in (op for op in operations if op.kind in ("run", "setup", "cleaning")):
        worked[op.machine] += op.hours
    there = {name: sum(scenario.capacity(name, period) for period in periods) for name in worked}
    return {name: load_of(hours, there[name]) for name, hours in worked.items()}


def load_of(hours: float, capacity: float) -> float | None:
    return round(hours / capacity, 6) if capacity else None
