"""A simulated run as a plant's records, for the tests and the benchmarks."""

from datetime import date, timedelta
from itertools import groupby

import lotloop

TRUE_PLANT = {
    "start": "2027-01-04",
    "period": "week",
    "period_hours": 80,
    "periods": 104,
    "items": {
        "a": {"demand": {"distribution": "gamma", "mean": 300, "sd": 60}, "components": {"film": 1}},
        "b": {"demand": {"distribution": "gamma", "mean": 200, "sd": 50}},
        "film": {"supplier": {"price": 1, "lead_time": 2, "late": {"chance": 0.25, "periods": 1}}},
    },
    "machines": {
        "line": {
            "capacity": 80,
            "breakdowns": {"mean_hours_between": 150, "mean_repair_hours": 4},
            "makes": {
                "a": {"rate": 12, "setup_hours": 2, "setup_cost": 20, "scrap": 0.05},
                "b": {"rate": 10, "setup_hours": 3, "setup_cost": 20, "scrap": 0.1},
            },
        }
    },
    "rolling": {"horizon": 5},
    "planner": {"engine": "mrp"},
}
for own in TRUE_PLANT["items"].values():
    own |= {"holding_cost": 0.5, "backlog_cost": 5, "initial_stock": 900, "safety_stock": 200}
WRONG_GUESSES = {
    "machines.line.makes.*.rate": 30,
    "machines.line.makes.*.setup_hours": 0.5,
    "machines.line.makes.*.scrap": 0,
    "machines.line.breakdowns": None,
    "items.film.supplier": {"price": 1, "lead_time": 4},
}


def day_of(week, day=0):
    """Return a date in a run that starts on Monday, 2027-01-04."""
    return str(date(2027, 1, 4) + timedelta(7 * (week - 1) + day))


def logged(week, quantity, day=0, **cells):
    """Return a row of `weekly_press`'s log, made at 10 an hour."""
    row = {"date": day_of(week, day), "machine": "press", "item": "a", "quantity": quantity, "hours": quantity / 10}
    return row | cells


def weekly_press(log, periods=6, **other_records):
    """Return a plant that sells 100 a week, with this production log."""
    return {
        "start": day_of(1),
        "period": "week",
        "period_hours": 40,
        "periods": periods,
        "items": {"a": {"demand": 100, "holding_cost": 1, "backlog_cost": 5}},
        "machines": {"press": {"makes": {"a": {"rate": 10}}}},
        "rolling": {"horizon": 3},
        "planner": {"engine": "mrp"},
        "records": {"production": log, **other_records},
    }


def records_of(result, folder):
    """Its own tables, as they are written."""
    result.save(folder)
    tables = {"production": "operations.csv", "stops": "operations.csv", "plans": "plans.csv"}
    records = {kind: str(folder / name) for kind, name in tables.items()}
    if len(result.purchases):
        columns = {"ordered": "order_date", "arrived": "date"}
        records["deliveries"] = {"file": str(folder / "purchases.csv"), "columns": columns}
    return records


def as_records(result):
    """As a plant would log them, with scrap."""
    machines, production, stops, last = result.scenario.spec.machines, [], [], None
    rows = result.operations.assign(date=lambda own: own.date.astype(str)).itertuples()
    for (machine, day, kind, item), group in groupby(rows, key=lambda op: (op.machine, op.date, op.kind, op.item)):
        ops = list(group)
        hours, good = sum(op.end - op.start for op in ops), sum(op.quantity for op in ops)
        row = {"date": day, "machine": machine, "item": item, "quantity": good}
        if kind == "run":
            scrap = max(0.0, hours * machines[machine].makes[item].rate - good)
            production.append(row | {"hours": hours, "scrap": scrap})
        elif kind == "setup":
            production.append(row | {"setup_hours": hours})
        elif last and last.kind == "breakdown" and abs(last.end - ops[0].start) < 1e-6:
            stops[-1]["hours"] += hours
        else:
            stops.append({"date": day, "machine": machine, "hours": hours})
        last = ops[-1]
    deliveries = [
        {
            "item": own.item,
            "ordered": str(own.order_date.date()),
            "arrived": str(own.date.date()),
            "quantity": own.quantity,
        }
        for own in result.purchases.itertuples()
    ]
    return {"production": production, "stops": stops, "deliveries": deliveries}


def holds_the_truth(summary):
    """For each fitted figure, whether its interval does."""
    hits = []
    for row in summary["fitted"]:
        truth = lotloop.load(TRUE_PLANT).spec.model_dump()
        for part in row["key"].split("."):
            truth = truth[part]
        hits.append(row["low"] - 1e-9 <= truth <= row["high"] + 1e-9)
    return hits
