"""Changes to a scenario whose effect on a run is known beforehand. The laws of runs are stated with them."""

from __future__ import annotations

import random
from collections.abc import Iterator
from copy import deepcopy
from statistics import fmean
from typing import Any

Data = dict[str, Any]

# The powers of the units of quantity and of money in each key's figure
QUANTITY, MONEY, PRICE = (1, 0), (0, 1), (-1, 1)
DIMENSIONS = {
    **dict.fromkeys(("demand", "mean", "sd", "initial_stock", "safety_stock", "target_stock", "quantity"), QUANTITY),
    **dict.fromkeys(("rate", "min_rate", "min_lot", "max_lot", "batch_size", "initial_run_quantity"), QUANTITY),
    **dict.fromkeys(("min_order", "multiple", "storage_capacity", "max_stock"), QUANTITY),
    **dict.fromkeys(("setup_cost", "order_cost", "cost"), MONEY),
    **dict.fromkeys(("holding_cost", "backlog_cost", "lost_sale_cost", "safety_cost", "waste_cost"), PRICE),
    **dict.fromkeys(("unit_cost", "buy_cost", "price", "change_cost"), PRICE),
}
SERIES = ("holding_cost", "backlog_cost", "safety_stock", "safety_cost", "capacity", "mean", "period_hours", "split")


def without_news(given: Data) -> Data:
    """Constant, known demand, with no chance, no target stocks and nothing frozen."""
    data = deepcopy(given)
    data.pop("forecast", None)
    data.setdefault("rolling", {})["frozen"] = 0
    for section in _sections(data):
        for key in ("target_stock", "forecast", "late", "breakdowns", "scrap"):
            section.pop(key, None)
        if isinstance(demand := section.get("demand"), dict):
            section["demand"] = fmean(demand["mean"]) if isinstance(demand["mean"], list) else demand["mean"]
    return data


def reordered(data: Any, dice: random.Random) -> Any:
    """With the keys of every section, and the rows of every table but a routing, in another order."""
    if isinstance(data, dict):
        return {key: reordered(data[key], dice) for key in dice.sample(list(data), len(data))}
    if isinstance(data, list) and all(isinstance(row, dict) and "step" in row for row in data):
        return [reordered(step, dice) for step in data]
    if isinstance(data, list) and all(isinstance(row, dict) for row in data):
        return [reordered(row, dice) for row in dice.sample(data, len(data))]
    return data


def respelt(given: Data) -> Data:
    """Each series that is one figure becomes a list of it, and each pattern of hours is written out twice."""
    data = deepcopy(given)
    for section in (section for section in _sections(data) if "quantity" not in section):  # an order has no series
        overtime = section.get("overtime") or {}
        for owner, key in (*((section, key) for key in SERIES), (overtime, "hours")):
            if isinstance(owner.get(key), int | float):
                owner[key] = [owner[key]] * data["periods"]
            elif key in ("capacity", "hours") and key in owner:
                owner[key] = owner[key] * 2
    return data


def rescaled(given: Data, quantity: float, money: float) -> Data:
    """In other units. Whole units and Poisson demand are not the same in any other, so the plant must have none."""
    data = deepcopy(given)
    for section in _sections(data):
        for key in section.keys() & DIMENSIONS.keys():
            factor = quantity ** DIMENSIONS[key][0] * money ** DIMENSIONS[key][1]
            if isinstance(section[key], list):
                section[key] = [figure * factor for figure in section[key]]
            elif isinstance(section[key], int | float):
                section[key] *= factor
    return data


def with_one_more_option(given: Data) -> Data:
    """Each item that has no supplier can also be bought, at more than it costs to make."""
    data = deepcopy(given)
    for item in data["items"].values():
        if not item.get("supplier") and item.get("buy_cost") is None:
            item["buy_cost"] = 30
    return data


def _sections(data: Any) -> Iterator[Data]:
    if isinstance(data, dict):
        yield data
    for part in list(data.values()) if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from _sections(part)
