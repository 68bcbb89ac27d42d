"""The weekly commands: how long they take, and whether the stated risks come true."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import lotloop
from benchmarks.harness import NO_DATA, Lines, command
from lotloop_planner.model.errors import Unsupported
from lotloop_simulator.rolling.loop import cycles
from tests.random_plants import rolling_plant
from tests.replay import as_exported, replayed

BANDS = (0.1, 0.3, 0.5, 0.7, 0.9)
PLANTS, FUTURES = 800, 40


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
    """One week of each plant, since the weeks of one run share their luck."""
    bands = defaultdict[int, list[tuple[float, bool]]](list)
    for seed in range(PLANTS):
        with suppress(lotloop.InputError, Unsupported):  # a rule does not cover every plant
            for chance, was_short in _stated_and_seen(seed):
                bands[bisect_right(BANDS, chance)].append((chance, was_short))
    for _, own in sorted(bands.items()):
        stated, happened = (fmean(column) for column in zip(*own))
        yield f"{len(own):,} chances of {stated:.1%} on average: {happened:.1%} happened"


def _stated_and_seen(seed: int) -> list[tuple[float, bool]]:
    """The chances, from the plant's state as an ERP would export it, against the run's own next weeks."""
    plant = {"start": "2027-01-04", "period": "week"} | rolling_plant(seed, disturbed=True)
    plant["planner"]["engine"] = "mrp"
    scenario = lotloop.load(plant)
    rows = [row for cycle in cycles(scenario) for period in cycle.periods for row in period.items]
    was_short = {(row.item, row.period): row.served_on_time < row.demand - 1e-6 for row in rows}
    with TemporaryDirectory() as folder:
        *_, (state, _, _) = islice(replayed(scenario, Path(folder)), 1 + seed % 3)
        now, today = state.plant.period, {"today": as_exported(scenario, state.plant)}
        previous = Path(folder, str(now)) if now > 1 else None
        stated = lotloop.plan(scenario, today, next=True, previous=previous, risk=FUTURES).summary["risk"]
    keys = [(row["item"], now - 1 + row["period"]) for row in stated]
    return [(row["chance"], was_short[key]) for row, key in zip(stated, keys) if key in was_short]
