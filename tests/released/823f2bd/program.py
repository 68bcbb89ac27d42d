"""A user's program, written against the third release (commit 823f2bd). It must run unchanged in every later one."""

import json
import sys
from pathlib import Path

import lotloop

source, out = Path(sys.argv[1]), Path(sys.argv[2])
scenario = lotloop.load(source)
seen = {"names": set(lotloop.__all__), "identity": [scenario.fingerprint(), scenario.as_data()]}

run = lotloop.run(scenario)
run.save(out / "run", force=True)
seen["demand"] = run.periods["demand"].round(9).tolist()

lotloop.plan(scenario, next=True).save(out / "first", force=True)
stock = [{"item": "mild", "quantity": 25}, {"item": "hot", "quantity": 14}, {"item": "jar", "quantity": 120}]
orders = [{"item": "hot", "date": "2027-03-19", "quantity": 30}]
today = {"today": {"date": "2027-03-08", "stock": stock, "orders": orders, "machines": {"filler": {"down_hours": 12}}}}
plan = lotloop.plan(scenario, today, next=True, previous=out / "first", risk=2)
plan.save(out / "plan", excel=True, force=True)
seen["next"] = [plan.summary["start"], plan.stocks["demand"].round(6).tolist()]
promise = lotloop.promise(scenario, "hot", 5, today, by="2027-04-02", previous=out / "first")
promise.save(out / "promise", force=True)
seen["possible"] = promise.possible

log = {"records.production": str((out / "run" / "operations.csv").resolve())}
measurement = lotloop.measure(scenario, log)
measurement.save(out / "measurement", force=True)
calibration = lotloop.calibrate(scenario, log, split="2027-04-12")
calibration.save(out / "calibration" / "fitted.yaml", force=True)

VARYING = ("engines", "methods", "planned_shortages", "shortages", "changes", "left_alone", "purchases")


def keys(data, prefix):
    for key, value in data.items() if isinstance(data, dict) else [("*", v) for v in data[:1]]:
        yield f"{prefix}.{key}"
        if isinstance(value, dict | list) and key not in VARYING:
            yield from keys(value, f"{prefix}.{key}")


for name, result, frames in (
    ("run", run, "periods operations purchases plans costs replans shortages stockouts"),
    ("plan", plan, "operations purchases stocks shortages changes risk orders"),
    ("promise", promise, "changes"),
    ("measurement", measurement, "periods costs counts"),
    ("calibration", calibration, "fitted"),
):
    seen["names"] |= set(keys({key: value for key, value in result.summary.items() if key != "notices"}, name))
    seen["names"] |= {f"{name}.{frame}[{column}]" for frame in frames.split() for column in getattr(result, frame)}
    seen["names"] |= {f"{name}/{path.name}" for path in (out / name).iterdir()}
print(json.dumps(seen | {"names": sorted(seen["names"])}, default=str))
