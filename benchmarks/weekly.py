"""The weekly commands: how long they take, and whether the stated risks come true."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import lotloop
from benchmarks.harness import NO_DATA, Lines, command
from lotloop_planner.model.problem import Unsupported
from lotloop_simulator.rolling.loop import cycles
from tests.random_plants import rolling_plant
from tests.replay import replayed

BANDS = (0.1, 0.3, 0.5, 0.7, 0.9)
PLANTS, FUTURES = 60, 40


def mondays(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    oil = data / "oil"
    item = next(name for name, own in lotloop.load(oil).spec.items.items() if own.demand is None and own.components)
    with TemporaryDirectory() as folder:
        yield f"the first plan: {command('plan', oil, '--next', '--out', folder)}"
        yield f"a replan: {command('plan', oil, '--next', '--previous', folder)}"
        for quantity in (500, 10**7):
            found = command("promise", oil, item, quantity, "--previous", folder)
            yield f"a promise of {quantity:,}, which is {'' if found.result['possible'] else 'not '}possible: {found}"
        yield f"--risk 50: {command('plan', oil, '--next', '--previous', folder, '--risk', 50)}"


def stated_risks(data: Path | None) -> Lines:
    """Each week's chances, from the plant's state as an ERP would export it, against the run's own next weeks."""
    bands = defaultdict[int, list[tuple[float, bool]]](list)
    for seed in range(PLANTS):
        plant = {"start": "2027-01-04", "period": "week"} | rolling_plant(seed, disturbed=True)
        plant["planner"]["engine"] = "mrp"
        try:
            scenario = lotloop.load(plant)
            rows = [row for cycle in cycles(scenario) for period in cycle.periods for row in period.items]
            with TemporaryDirectory() as folder:
                weeks = list(replayed(scenario, Path(folder), risk=FUTURES))
        except (lotloop.InputError, Unsupported):  # a rule does not cover every plant
            continue
        was_short = {(row.item, row.period): row.served_on_time < row.demand - 1e-6 for row in rows}
        for state, _, plan in weeks:
            for row in plan.summary["risk"]:
                if (key := (row["item"], state.plant.period - 1 + row["period"])) in was_short:
                    bands[bisect_right(BANDS, row["chance"])].append((row["chance"], was_short[key]))
    for _, own in sorted(bands.items()):
        stated, happened = (fmean(column) for column in zip(*own))
        yield f"{len(own):,} chances of {stated:.1%} on average: {happened:.1%} happened"
