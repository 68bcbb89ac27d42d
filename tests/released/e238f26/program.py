"""A user's program, written against the second release (commit e238f26). It must run unchanged in every later one."""

import json
import sys
import threading
import time
from pathlib import Path

import pandas as pd

import lotloop
from lotloop import Advice, Situation, Stock

source, out = Path(sys.argv[1]), Path(sys.argv[2])
scenario = lotloop.load(source)
seen = {"names": set(lotloop.__all__), "identity": [scenario.fingerprint(), scenario.as_data()]}
FIELDS = "on_hand backlog under_way position forecast usage lead_time min_lot safety_stock".split()


def policy(now: Situation) -> dict[str, float]:
    assert now.period >= 1
    assert all(isinstance(item, Stock) and hasattr(item, field) for item in now.items.values() for field in FIELDS)
    return {name: max(0.0, 3 * item.usage - item.position) for name, item in now.items.items()}


steps = []
run = lotloop.run(scenario, progress=lambda done, total: steps.append((done, total)))
run.save(out / "run", excel=True, force=True)
seen["demand"] = run.periods["demand"].round(9).tolist()
seen["dates"] = [str(day)[:10] for day in run.costs["date"]]
seen["progress"] = steps[-1]

own = lotloop.run(source, {"rolling": {"frozen": 0}}, policy=policy, forecaster=lambda item, past, periods: 6.0)
seen["own"] = [own.summary["engines"], own.periods["demand"].round(9).tolist() == seen["demand"]]

weeks = pd.date_range("2026-01-05", periods=8, freq="7D")
orders = pd.DataFrame({"date": weeks, "item": "tea", "quantity": [5, 7, 6, 8, 5, 7, 6, 8]})
tea = {"items": {"tea": {"buy_cost": 2, "holding_cost": 1, "backlog_cost": 9}}, "period_hours": 40}
tea |= {"history": {"file": orders, "period": "week", "warm_up": 4}, "rolling": {"horizon": 3}}
plan = lotloop.plan(tea, next=True, time_limit=60, asked_at=time.monotonic(), stop=threading.Event())
plan.save(out / "plan", excel=True, force=True)
seen["next"] = [plan.summary["start"], plan.stocks["demand"].round(6).tolist()]

small = {"periods": 8, "planner.effort": 0.1, "rolling.horizon": 3}
options = {"seed": 1, "workers": 1, "warm_up": 0, "resample": False, "resume": out / "runs"}
named = {"today": {}, "mrp": {"planner.engine": "mrp"}}
comparison = lotloop.compare(source, None, small, policies=named, replications=2, **options)
comparison.save(out / "comparison", force=True)
tuning = lotloop.tune("newsvendor", "levels", small | {"planner.engine": "reorder_point"}, replications=2, **options)
tuning.save(out / "tuning" / "tuned.yaml", force=True)
advice = lotloop.advise("newsvendor", small, fill_rate=0.9, nervousness=0.5, budget=40, **options)
assert isinstance(advice, Advice) and isinstance(advice.scenario, lotloop.Scenario)
advice.save(out / "advice", force=True)

VARYING = ("engines", "planned_shortages", "shortages", "changes", "settings", "wasted")


def keys(data, prefix):
    for key, value in data.items() if isinstance(data, dict) else [("*", v) for v in data[:1]]:
        yield f"{prefix}.{key}"
        if isinstance(value, dict | list) and key not in VARYING:
            yield from keys(value, f"{prefix}.{key}")


for name, result, frames in (
    ("plan", plan, "operations purchases stocks shortages"),
    ("run", run, "periods operations purchases plans costs replans shortages"),
    ("comparison", comparison, "policies replications"),
    ("tuning", tuning, "items"),
    ("advice", advice, "changes policies"),
):
    assert isinstance(list(result.notices), list)
    seen["names"] |= set(keys(result.summary, name))
    seen["names"] |= {f"{name}.{frame}[{column}]" for frame in frames.split() for column in getattr(result, frame)}
    seen["names"] |= {f"{name}/{path.name}" for path in (out / name).iterdir()}
print(json.dumps(seen | {"names": sorted(seen["names"])}, default=str))
