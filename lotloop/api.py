"""The commands, as functions. Each takes a path, a bundled name, a dict or a `Scenario`, and `--set` as a dict."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from planner.problem import Unsupported
from simulator import limits
from simulator.errors import InputError
from simulator.experiments import compare as comparing
from simulator.experiments import tune as tuning
from simulator.experiments.trials import Study
from simulator.experiments.workers import Workers
from simulator.results.plan import PlanResult, make_plan
from simulator.results.run import RunResult, simulate
from simulator.scenario import load as loading
from simulator.scenario.load import Source
from simulator.scenario.model import Scenario

Settings = Mapping[str, Any] | None


def load(scenario: Source, settings: Settings = None, *, seed: int | None = None) -> Scenario:
    """Read and check a scenario. `InputError` lists everything that is wrong with it."""
    return loading.load(scenario, (settings or {}).items(), seed)


def plan(
    scenario: Source, settings: Settings = None, *, seed: int | None = None, time_limit: float | None = None
) -> PlanResult:
    """One plan on the forecast. Where there is none, `status` and `shortages` say why."""
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"time_limit is {time_limit}, and must be more than 0 seconds.")
    with _refusals():
        return make_plan(load(scenario, settings, seed=seed), time_limit)


def run(scenario: Source, settings: Settings = None, *, seed: int | None = None) -> RunResult:
    """The rolling simulation."""
    with _refusals():
        return simulate(load(scenario, settings, seed=seed))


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
) -> comparing.Comparison:
    """Every combination of the values in `vary`, on the same random demand."""
    loaded = load(scenario, settings, seed=seed)
    policies = comparing.policies(loaded, {key: list(values) for key, values in vary.items()}, warm_up, hindsight)
    with _study(replications, workers, scheduler) as study:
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
) -> tuning.Tuning:
    """Search for better safety or target stocks."""
    loaded = load(scenario, settings, seed=seed)
    tuning.refuse_untunable(loaded, what, fill_rate)
    with _study(replications, workers, scheduler) as study:
        return tuning.tune(loaded, what, study, replications, fill_rate)


@contextmanager
def _study(replications: int, workers: int | None, scheduler: str | None) -> Iterator[Study]:
    if not 1 <= replications <= limits.REPLICATIONS:
        raise InputError(f"replications is {replications}, and must be from 1 to {limits.REPLICATIONS:,}.")
    with _refusals(), Workers(workers, scheduler) as pool:
        yield Study(pool)


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except Unsupported as refusal:
        raise InputError(str(refusal)) from None
