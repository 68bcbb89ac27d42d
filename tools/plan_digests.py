"""Prints a digest of the plans made for each bundled scenario and for many random plants.

Run it before and after a change that should alter no plan, and compare what it prints.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import logging
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from pandas import DataFrame

import lotloop
from lotloop.files import bundled
from tests import random_plants

ENGINES = ("auto", "auto", "mrp", "auto", "mip", "reorder_point", "auto", "wheel", "auto", "windows")
Case = tuple[str, str, Any, dict[str, Any]]  # a name, a command, a scenario and its settings


def cases(count: int) -> Iterator[Case]:
    for name in bundled.scenarios():
        scenario = lotloop.load(name)
        if scenario.spec.rolling.horizon:
            yield name, "run", name, {"periods": min(scenario.periods, 6 * scenario.spec.rolling.replan_every)}
        else:
            yield name, "plan", name, {"planner.effort": 0.2}
    for seed in range(count):
        settings = {"planner.engine": ENGINES[seed % len(ENGINES)], "planner.effort": 0.3}
        to_plan, to_run = random_plants.real_plant(seed), random_plants.rolling_plant(seed, disturbed=seed % 3 > 0)
        if seed % 4 == 3:
            to_plan, to_run = (random_plants.with_a_clock(plant, seed) for plant in (to_plan, to_run))
        yield f"random {seed}", "plan", to_plan, settings
        yield f"random {seed}", "run", to_run, settings


def digest(command: str, scenario: Any, settings: dict[str, Any]) -> str:
    try:
        result = getattr(lotloop, command)(scenario, settings)
    except lotloop.InputError:
        return "refused"
    tables = [_by_lot(result.operations), result.purchases, result.shortages]
    tables += [result.plans, result.periods] if command == "run" else [result.stocks]
    rounded = [table.select_dtypes(exclude="datetime").round(5).to_csv(float_format="%.5f") for table in tables]
    text = json.dumps(rounded).replace("-0.00000", "0.00000")
    return f"{hashlib.sha256(text.encode()).hexdigest()[:12]} {result.summary.get('status', '')}"


def _by_lot(operations: DataFrame) -> DataFrame:
    """Return a row for each lot's setup and its runs in each period, since their pieces are no part of a plan."""
    lots = operations.groupby(["machine", "period", "kind", "lot", "item"], dropna=False, sort=False)
    return lots.agg(start=("start", "min"), end=("end", "max"), quantity=("quantity", "sum")).reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.plan_digests", description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=100, help="of random plants")
    with ProcessPoolExecutor(initializer=logging.disable, initargs=(logging.WARNING,)) as pool:
        names, commands, scenarios, settings = zip(*cases(parser.parse_args().count))
        for name, command, result in zip(names, commands, pool.map(digest, commands, scenarios, settings)):
            print(f"{name}, {command}: {result}", flush=True)


if __name__ == "__main__":
    main()
