"""The public functions. Each command is one of these, with its arguments read and its result printed."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lotloop.errors import InputError
from lotloop.files import load as loading
from lotloop.files.load import Source
from lotloop.files.scenario import Scenario
from lotloop.planning import load_engine, make_plan
from lotloop.refusals import refuse_unrunnable
from lotloop.reports.record import Record
from lotloop.results.comparison import Comparison
from lotloop.results.plan import PlanResult
from lotloop.results.run import RunResult
from lotloop.results.tuning import Tuning
from lotloop.studies import compare as comparing
from lotloop.studies import tune as tuning
from lotloop.studies.trials import Progress, Study
from lotloop.studies.workers import Workers
from lotloop_planner.model.problem import Unsupported
from lotloop_simulator import limits
from lotloop_simulator.rolling.loop import cycles

Settings = Mapping[str, Any] | None


def load(scenario: Source, settings: Settings = None, *, seed: int | None = None) -> Scenario:
    """Read and check a scenario. `InputError` lists everything that is wrong with it.

    Parameters
    ----------
    scenario
        A path, the name of a bundled scenario, a dict, or the result of `load`.
    settings
        Overrides by dotted key, such as ``{"rolling.frozen": 2}``. ``*`` matches every name at its level.
    seed
        Takes the place of the scenario's own.

    Examples
    --------
    >>> load("weekly-lines", {"periods": 8}).periods
    8
    """
    return loading.load(scenario, (settings or {}).items(), seed)


def plan(
    scenario: Source,
    settings: Settings = None,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    asked_at: float | None = None,
    stop: threading.Event | None = None,
) -> PlanResult:
    """Make one plan, on the forecast. Where there is none, `status` and `shortages` say why.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    time_limit
        Seconds to use, unless a proof comes sooner. Without it, work is counted and a seed always gives one plan.
    asked_at
        When the wait began, by `time.monotonic`. Up to a fifth of the time limit then goes to starting up.
    stop
        Set it, from another thread, to get the best plan so far.

    Examples
    --------
    >>> plan("three-items").summary["cost"]["total"]
    1710.0
    """
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"time_limit is {time_limit}, and must be more than 0 seconds.")
    with _refusals():
        return make_plan(load(scenario, settings, seed=seed), time_limit, stop, asked_at)


def run(
    scenario: Source, settings: Settings = None, *, seed: int | None = None, progress: Progress | None = None
) -> RunResult:
    """Simulate the plant under the scenario's planning policy.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    progress
        Called after each cycle with the periods done and the periods in all.

    Examples
    --------
    >>> run("newsvendor", {"periods": 3}).periods["period"].tolist()
    [1, 2, 3]
    """
    loaded = load(scenario, settings, seed=seed)
    refuse_unrunnable(loaded)
    with _refusals():
        load_engine(loaded)
    began, done = time.perf_counter(), []
    with _refusals():
        for cycle in cycles(loaded):
            done.append(cycle)
            if progress:
                progress(cycle.periods[-1].number, loaded.periods)
    return RunResult(loaded, Record(done, loaded.dates), time.perf_counter() - began)


def compare(
    scenario: Source,
    vary: Mapping[str, Sequence[Any]],
    settings: Settings = None,
    *,
    seed: int | None = None,
    replications: int = 10,
    warm_up: int = 0,
    hindsight: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: str | Path | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run every combination of the values in `vary`, on the same random demand.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    vary
        The values to try for each dotted key.
    replications
        Runs of each policy, each on its own demand.
    warm_up
        Periods at the start of each run that are not measured.
    hindsight
        Add the cost of planning with the true demand known.
    workers
        Processes to use. By default, one for each core.
    scheduler
        The address of a Dask cluster to use in their place.
    resume
        A folder that keeps each finished run, so that an interrupted study goes on from there.
    progress
        Called after each run with the runs done and the runs known of so far.

    Examples
    --------
    >>> found = compare("newsvendor", {"items.*.safety_stock": [0, 25]}, {"periods": 20}, replications=2, workers=1)
    >>> len(found.policies)
    2
    """
    loaded = load(scenario, settings, seed=seed)
    policies = comparing.policies(loaded, {key: list(values) for key, values in vary.items()}, warm_up, hindsight)
    with _study(replications, workers, scheduler, resume, progress) as study:
        return comparing.compare(loaded, policies, study, replications, warm_up, hindsight)


def tune(
    scenario: Source,
    what: tuning.What,
    settings: Settings = None,
    *,
    seed: int | None = None,
    fill_rate: float | None = None,
    replications: int = 10,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: str | Path | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Search for better safety or target stocks, and judge them on demand that the search never saw.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    what
        ``"safety_stock"`` or ``"target_stock"``.
    fill_rate
        For safety stocks: serve at least this share of demand on time.
    replications, workers, scheduler, resume, progress
        As in `compare`.

    Examples
    --------
    >>> tuned = tune("newsvendor", "safety_stock", {"periods": 20}, replications=2, workers=1)
    >>> list(tuned.items.columns)
    ['item', 'was', 'safety_stock']
    """
    loaded = load(scenario, settings, seed=seed)
    tuning.refuse_untunable(loaded, what, fill_rate)
    with _study(replications, workers, scheduler, resume, progress) as study:
        return tuning.tune(loaded, what, study, replications, fill_rate)


@contextmanager
def _study(
    replications: int, workers: int | None, scheduler: str | None, resume: str | Path | None, progress: Progress | None
) -> Iterator[Study]:
    if not 1 <= replications <= limits.REPLICATIONS:
        raise InputError(f"replications is {replications}, and must be from 1 to {limits.REPLICATIONS:,}.")
    with _refusals(), Workers(workers, scheduler) as pool:
        yield Study(pool, Path(resume) if resume else None, progress)


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except Unsupported as refusal:
        raise InputError(str(refusal)) from None
