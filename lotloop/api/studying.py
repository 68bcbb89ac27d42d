"""`compare`, `tune` and `advise`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from lotloop.api import arguments
from lotloop.api.arguments import Settings, as_input_errors
from lotloop.api.loading import load, starting
from lotloop.api.measuring import beside_advice, beside_comparison, rival
from lotloop.errors import InputError
from lotloop.files.load import Source
from lotloop.files.scenario import Scenario
from lotloop.results.advice import Advice
from lotloop.results.comparison import Comparison
from lotloop.results.tuning import Tuning
from lotloop.studies import compare as comparing
from lotloop.studies import tune as tuning
from lotloop.studies.trials import Progress, Study, Terms
from lotloop.studies.workers import Workers
from lotloop_simulator import limits


def compare(
    scenario: Source,
    vary: Mapping[str, Sequence[Any]] | None = None,
    settings: Settings = None,
    *,
    seed: int | None = None,
    replications: int = 10,
    policies: Mapping[str, Mapping[str, Any]] | None = None,
    warm_up: int = 0,
    resample: bool | None = None,
    from_today: bool = False,
    hindsight: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: str | Path | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run each of `policies`, and every combination of the values in `vary`, on the same random demand.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    vary
        The values to try for each dotted key.
    policies
        Settings by name, such as ``{"today": {}, "steady": {"rolling.frozen": 3}}``.
    replications
        Runs of each policy, each on its own demand.
    warm_up
        Periods at the start of each run that are not measured.
    resample
        Replay a new draw of the history in each replication. That is the default where there is one.
    from_today
        Start each run with the stock, orders and machines of `today`.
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
    grid = {key: arguments.values(key, own) for key, own in arguments.settings("vary", vary).items()}
    named = {name: arguments.settings(name, own) for name, own in arguments.settings("policies", policies).items()}
    terms = _terms(loaded, resample, from_today)._replace(warm_up=_warm_up(warm_up) or 0)
    with _study(workers, scheduler, resume, progress) as study:
        chosen = comparing.policies(loaded, grid, named, terms, hindsight)
        actual = None if from_today else rival(loaded)
        found = comparing.compare(loaded, chosen, study, _replications(replications), terms, hindsight)
    return replace(
        found, summary=found.summary | beside_comparison(actual, found.summary, [policy.scenario for policy in chosen])
    )


def tune(
    scenario: Source,
    what: tuning.What,
    settings: Settings = None,
    *,
    seed: int | None = None,
    fill_rate: float | None = None,
    replications: int = 10,
    warm_up: int | None = None,
    resample: bool = False,
    from_today: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: str | Path | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Search for better stocks, and judge them on demand that the search never saw.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    what
        ``"safety_stock"``, ``"target_stock"``, or the ``"levels"`` of the reorder point or the wheel.
    fill_rate
        Serve at least this share of demand on time.
    warm_up
        As in `compare`. By default, one is found.
    resample
        Replay a new draw of the history in each replication.
    replications, from_today, workers, scheduler, resume, progress
        As in `compare`.

    Examples
    --------
    >>> quick = {"periods": 20, "planner.engine": "mrp", "rolling.horizon": 1}
    >>> tuned = tune("newsvendor", "safety_stock", quick, replications=2, workers=1)
    >>> list(tuned.items.columns)
    ['item', 'was', 'safety_stock']
    """
    loaded = load(scenario, settings, seed=seed)
    fill_rate, terms = _share("fill_rate", fill_rate), _terms(loaded, resample, from_today)
    with _study(workers, scheduler, resume, progress) as study:
        tuning.refuse_untunable(loaded, what, fill_rate)
        return tuning.tune(loaded, what, study, _replications(replications), fill_rate, _warm_up(warm_up), terms)


def advise(
    scenario: Source,
    settings: Settings = None,
    *,
    seed: int | None = None,
    fill_rate: float | None = None,
    nervousness: float | None = None,
    budget: int = 200,
    warm_up: int | None = None,
    resample: bool | None = None,
    from_today: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: str | Path | None = None,
    progress: Progress | None = None,
) -> Advice:
    """Search for the policy with the least net cost, and judge it on demand that the search never saw.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    fill_rate
        Serve at least this share of demand on time.
    nervousness
        Change no more than this share of each plan.
    budget
        The most runs, those that judge the result included.
    resample
        As in `compare`.
    warm_up, from_today, workers, scheduler, resume, progress
        As in `tune`.

    Examples
    --------
    >>> advise("newsvendor", {"periods": 8}, budget=12, workers=1).summary["met"]
    True
    """
    from lotloop.studies.advice import advise as advising  # its search needs scipy, which is slow to load
    from lotloop.studies.advice.search import Limits

    loaded = load(scenario, settings, seed=seed)
    asked = Limits(_share("fill_rate", fill_rate), _share("nervousness", nervousness))
    budget = arguments.whole("budget", budget, advising.LEAST_BUDGET, limits.ADVICE_RUNS)
    terms = _terms(loaded, resample, from_today)
    with _study(workers, scheduler, resume, progress) as study:
        advising.refuse_unadvisable(loaded)
        actual = None if from_today else rival(loaded)
        found = advising.advise(loaded, study, asked, budget, _warm_up(warm_up), terms)
    return replace(found, summary=found.summary | beside_advice(actual, found.summary, loaded, found.scenario))


def _replications(given: int) -> int:
    return arguments.whole("replications", given, 1, limits.REPLICATIONS)


def _share(name: str, given: float | None) -> float | None:
    if given is not None and not 0 <= arguments.number(name, given) <= 1:
        raise InputError(
            f"--{name.replace('_', '-')} is {given:g}, and must be a share from 0 to 1, such as 0.95 for 95%."
        )
    return None if given is None else float(given)


def _terms(scenario: Scenario, resample: bool | None, from_today: bool) -> Terms:
    """Return how the runs are made, once it is sure that they can start."""
    if resample and not scenario.history:
        raise InputError(f"--resample draws from a history, and {scenario.document.source} has none. Leave it out.")
    if resample and from_today:
        raise InputError("--from-today draws its demand from the forecasts, and replays none. Leave --resample out.")
    with as_input_errors():
        starting(scenario, from_today)
    if resample is None:
        resample = bool(scenario.history) and not from_today
    return Terms(resample=bool(resample), from_today=bool(from_today))


def _warm_up(given: int | None) -> int | None:
    return None if given is None else arguments.whole("warm_up", given, 0, limits.PERIODS)


@contextmanager
def _study(
    workers: int | None, scheduler: str | None, resume: str | Path | None, progress: Progress | None
) -> Iterator[Study]:
    arguments.function("progress", progress)
    count = arguments.whole("workers", workers, 1, 1024) if workers else None
    with as_input_errors(), Workers(count, scheduler) as pool:
        yield Study(pool, arguments.path("resume", resume) if resume else None, progress)
