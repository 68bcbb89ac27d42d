"""A user's program, written against the first release (commit 1f4b10b). It must run unchanged in every later one."""

import json
import sys
from pathlib import Path

import lotloop
from lotloop import Comparison, InputError, PlanResult, RunResult, Scenario, Tuning

source, out = Path(sys.argv[1]), Path(sys.argv[2])
scenario = lotloop.load(source, {"planner.effort": 0.3}, seed=7)
assert isinstance(scenario, Scenario)
seen = {"names": set(lotloop.__all__), "scenario": [scenario.name, scenario.periods, list(scenario.notices)]}
seen["identity"] = [scenario.fingerprint(), scenario.as_data(), scenario.with_settings([("periods", 3)]).periods]

plan = lotloop.plan("three-items", {"planner.model": "cslp"}, seed=1, time_limit=60)
assert isinstance(plan, PlanResult)
plan.save(out / "plan", excel=True, force=True)
seen["plan"] = [plan.status, plan.summary["cost"]["total"], plan.scenario.name]

run = lotloop.run(scenario, {"periods": 10}, seed=7)
assert isinstance(run, RunResult)
run.save(out / "run", excel=True, force=True)
seen["demand"] = run.periods["demand"].round(9).tolist()
seen["breakdowns"] = run.operations.query("kind == 'breakdown'")[["start", "end"]].round(6).values.tolist()

options = {"seed": 1, "replications": 2, "workers": 1, "scheduler": None}
vary = {"rolling.frozen": [0, 1]}
comparison = lotloop.compare("one-item-poisson", vary, {"periods": 8}, warm_up=0, hindsight=True, **options)
assert isinstance(comparison, Comparison)
comparison.save(out / "comparison", excel=True, force=True)

tuning = lotloop.tune("newsvendor", "safety_stock", {"periods": 20}, fill_rate=0.9, **options)
assert isinstance(tuning, Tuning) and isinstance(tuning.scenario, Scenario)
tuning.save(out / "tuning" / "tuned.yaml", force=True)

try:
    lotloop.load({"periods": -1})
except InputError as error:
    seen["refused"] = isinstance(error, ValueError) and bool(error.problems)


def keys(data, prefix):
    for key, value in data.items() if isinstance(data, dict) else [("*", v) for v in data[:1]]:
        yield f"{prefix}.{key}"
        if isinstance(value, dict | list) and key not in ("engines", "planned_shortages", "shortages", "purchases"):
            yield from keys(value, f"{prefix}.{key}")


for name, result, frames in (
    ("plan", plan, "operations purchases stocks shortages"),
    ("run", run, "periods operations plans costs replans shortages"),
    ("comparison", comparison, "policies replications"),
    ("tuning", tuning, "items"),
):
    seen["names"] |= set(keys(result.summary, name))
    seen["names"] |= {f"{name}.{frame}[{column}]" for frame in frames.split() for column in getattr(result, frame)}
    seen["names"] |= {f"{name}/{path.name}" for path in (out / name).iterdir()}
print(json.dumps(seen | {"names": sorted(seen["names"])}))
