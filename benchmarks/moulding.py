"""A real injection-moulding plant, from its own files: its books, a fit, and its order book planned anew."""

from __future__ import annotations

from collections import defaultdict
from itertools import permutations
from pathlib import Path
from typing import Any

import pandas as pd

import lotloop
from benchmarks.harness import NO_DATA, Lines

START, DAYS, LAST_DAY = "2018-11-01", 92, "2019-01-31"
LOG = {"date": "recordDate", "machine": "machineCode", "quantity": "itemGoodQuantity", "total": "itemTotalQuantity"}
ORDERS = {"date": "poETA", "quantity": "itemQuantity"}


class Plant:
    """The files give no costs, stocks or setup hours. A mould may run on the machines that it has run on."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.log = pd.read_csv(folder / "production.csv").dropna(subset="itemCode")
        self.orders = pd.read_csv(folder / "orders.csv")
        self.machines = pd.read_csv(folder / "machineInfo.csv").groupby("machineCode").layoutStartDate.min()
        self.holidays = list(pd.read_csv(folder / "holidayNotes.csv").query("Note != 'Overtime'").Date)
        moulds = pd.read_csv(folder / "moldInfo.csv").set_index("moldNo")
        rates = 3600 * moulds.moldCavityStandard / moulds.moldSettingCycle
        self.set_rates = defaultdict(rates.median, dict(rates))  # one mould is not listed
        listed = (
            pd.read_csv(folder / "moldSpecificationSummary.csv").set_index("itemCode").moldList.str.split("/").str[0]
        )
        self.moulds = dict(listed) | dict(self.log.groupby("itemCode").moldNo.agg(lambda own: own.mode()[0]))
        self.moulds = {item: self.moulds[item] for item in sorted({*self.orders.itemCode, *self.log.itemCode})}

    def scenario(self, item_column: str, mould_hours: float = 0.0) -> dict[str, Any]:
        """`item_column` is the log's: its items, or its order numbers."""
        log = {"file": str(self.folder / "production.csv"), "row_hours": 8}
        log["columns"] = LOG | {"item": item_column, "tool": "moldNo"}
        return {
            "start": START,
            "period": "day",
            "periods": DAYS,
            "period_hours": 24,
            "closed": self.holidays,
            "resources": {mould: {} for mould in set(self.moulds.values())},
            "items": {item: {"demand": 0, "holding_cost": 1e-5, "backlog_cost": 1e-2} for item in self.moulds},
            "machines": {name: self._machine(name, mould_hours) for name in self.machines.index},
            "records": {"production": log},
        }

    def _machine(self, name: str, mould_hours: float) -> dict[str, Any]:
        own = self.log[self.log.machineCode == name]
        items = [item for item, mould in self.moulds.items() if mould in {*own.moldNo} or item in {*own.itemCode}]
        setup = {"setup_cost": 100, "setup_hours": mould_hours}
        colours = [
            {"from": one, "to": other, "cost": 10, "hours": mould_hours / 4}
            for one, other in permutations(items, 2)
            if self.moulds[one] == self.moulds[other]
        ]
        late = (pd.Timestamp(self.machines[name]) - pd.Timestamp(START)).days
        return {
            "makes": {
                item: setup | {"rate": self.set_rates[self.moulds[item]], "needs": {self.moulds[item]: 1}}
                for item in items
            },
            "changeovers": colours,
            "capacity": [0] * late + [24] * (2 * DAYS - late),
        }

    def with_orders(self, data: dict[str, Any], names: str) -> dict[str, Any]:
        """Each is an order of the item that this column names."""
        items = {name: {**item, "orders": []} for name, item in data["items"].items()}
        for order in self.orders.query("poETA <= @LAST_DAY").itertuples():
            item = items.setdefault(getattr(order, names), {"demand": 0, "orders": []})
            item["orders"].append({"date": order.poETA, "quantity": order.itemQuantity})
        return data | {"items": items}

    def mould_changes(self, operations: pd.DataFrame) -> int:
        runs = operations[(operations.kind == "run") & (operations.quantity > 0)]
        moulds = runs.item.map(self.moulds)
        before = moulds.groupby(runs.machine).shift()
        return int((before.notna() & (before != moulds)).sum())


def moulding(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    plant = Plant(data / "moulding")
    by_item = plant.with_orders(plant.scenario("itemCode"), "itemCode")
    books = lotloop.measure(by_item).summary
    yield f"scrap {books['scrap']:.2%}, {books['tool_changes']} changes of mould"
    yield f"{books['service']['fill_rate']:.1%} of units on time, where an item's stock serves any of its orders"
    by_order = plant.with_orders(plant.scenario("poNote"), "poNo")
    rows = lotloop.measure(by_order).periods.query("demand > 0")
    whole = (rows.served_on_time >= rows.demand - 1e-6).sum()
    yield f"order by order: {rows.served_on_time.sum() / rows.demand.sum():.1%} of units, {whole} of {len(rows)} orders"
    yield lotloop.calibrate(by_item, split="2019-01-01").summary["validation"]["verdict"]


def order_book(data: Path | None) -> Lines:
    """Replanned every five days, on the orders that have come in. The rates are fitted to the whole log."""
    if not data:
        yield NO_DATA
        return
    plant = Plant(data / "moulding")
    for mould_hours, speed in ((4, 1.0), (8, 1.0), (4, 0.9), (4, 0.8)):
        fitted = lotloop.calibrate(plant.scenario("itemCode", mould_hours)).scenario.as_data()
        result = lotloop.run(_as_orders_came(plant, fitted, speed))
        served, changes = result.summary["service"]["fill_rate"], plant.mould_changes(result.operations)
        assumed = f"{mould_hours} hours for a mould, {speed:.0%} of the fitted rates"
        yield f"{assumed}: {served:.1%} on time, {changes} changes of mould, {result.summary['seconds']['total']:.0f} s"


def _as_orders_came(plant: Plant, fitted: dict[str, Any], speed: float) -> dict[str, Any]:
    data = {key: own for key, own in fitted.items() if key not in ("records", "start", "period")}
    for recipe in (recipe for machine in data["machines"].values() for recipe in machine["makes"].values()):
        recipe["rate"] *= speed
    for name in {*plant.orders.itemCode}:
        data["items"][name].pop("demand")
    lines = plant.orders.rename(columns={"poETA": "date", "poReceivedDate": "ordered", "itemCode": "item"})
    lines = lines.assign(quantity=lines.itemQuantity)[["date", "ordered", "item", "quantity"]]
    lines.loc[len(lines)] = [START, START, lines.item[0], 0]  # so that the history begins with the log
    history = {"file": lines, "period": "day", "warm_up": 0, "columns": {"date": "date", "ordered": "ordered"}}
    policy = {"horizon": 35, "replan_every": 5, "frozen": 0}
    return data | {"history": history, "forecast": [0] * (2 * DAYS), "rolling": policy}
