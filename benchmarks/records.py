"""`measure` and `calibrate`, on records whose truth is known."""

from __future__ import annotations

import math
import random
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import lotloop
from benchmarks.harness import Lines, command
from lotloop.files.writing.resolved import as_yaml
from tests.random_plants import rolling_plant
from tests.recorded import TRUE_PLANT, WRONG_GUESSES, as_records, holds_the_truth, records_of


def read_back(data: Path | None) -> Lines:
    """Every other plant has breakdowns, scrap and late suppliers."""
    differing = []
    for seed in range(100):
        plant = {"start": "2027-01-04", "period": "week"} | rolling_plant(seed, disturbed=seed % 2)
        plant["planner"]["effort"] = 0.1
        ran = lotloop.run(plant)
        with TemporaryDirectory() as folder:
            measured = lotloop.measure(plant | {"records": records_of(ran, Path(folder))}).summary
        keys = (("cost", "total"), ("service", "fill_rate"), ("nervousness", "quantity"))
        if not all(math.isclose(measured[a][b] or 0, ran.summary[a][b], rel_tol=1e-6, abs_tol=1e-5) for a, b in keys):
            differing.append(seed)
    yield f"of 100 random plants, {len(differing)} differ in cost, fill rate or nervousness: {differing}"


def coverage(data: Path | None) -> Lines:
    hits = []
    for seed in range(30):
        records = as_records(lotloop.run(TRUE_PLANT, seed=seed))
        hits += holds_the_truth(lotloop.calibrate(TRUE_PLANT | {"records": records}, WRONG_GUESSES, seed=seed).summary)
    yield f"{sum(hits)} of {len(hits)} intervals hold the truth"


def long_log(data: Path | None) -> Lines:
    """Three years of 50 machines and 200 items, with a row for each hour or so."""
    dice, days = random.Random(1), [date(2024, 1, 1) + timedelta(day) for day in range(7 * 156)]
    recipe = {"rate": 100, "setup_cost": 50}
    plant = {"start": days[0].isoformat(), "period": "week", "periods": 156, "period_hours": 168}
    plant["items"] = {f"i{n}": {"demand": 3000, "holding_cost": 0.1, "backlog_cost": 1} for n in range(200)}
    plant["machines"] = {f"m{m}": {"makes": {f"i{4 * m + n}": recipe for n in range(4)}} for m in range(50)}
    with TemporaryDirectory() as folder:
        Path(folder, "scenario.yaml").write_text(as_yaml(plant | {"records": {"production": "log.csv"}}))
        with Path(folder, "log.csv").open("w") as file:
            file.write("date,machine,item,quantity,scrap,hours\n")
            for row in range(1_000_000):
                machine, day = row % 50, days[row * len(days) // 1_000_000]
                item = 4 * machine + row // 500 % 4
                file.write(f"{day},m{machine},i{item},{dice.randint(80, 120)},{dice.randint(0, 5)},1.05\n")
        yield f"a million rows are measured in {command('measure', folder)}"
