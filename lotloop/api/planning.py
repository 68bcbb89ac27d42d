"""`plan`, `promise` and `run`."""

from __future__ import annotations

import threading
import time
from datetime import date
from typing import Any

from lotloop.api import arguments
from lotloop.api.arguments import Settings, as_input_errors
from lotloop.api.loading import load, starting
from lotloop.api.measuring import rival
from lotloop.errors import InputError
from lotloop.files.load import Source
from lotloop.planning import Wait, load_engine, make_plan
from lotloop.refusals import refuse_unrunnable
from lotloop.reports.record import Record
from lotloop.results.plan import PlanResult
from lotloop.results.promise import PromiseResult
from lotloop.results.run import RunResult
from lotloop.studies.trials import Progress
from lotloop.weekly.further_order import Enquiry
from lotloop.weekly.results import plan_result, promise_result
from lotloop_simulator import limits
from lotloop_simulator.rolling.loop import cycles_from
from lotloop_simulator.scenario.plugin import OwnForecaster, OwnPolicy


def plan(
    scenario: Source,
    settings: Settings = None,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    asked_at: float | None = None,
    stop: threading.Event | None = None,
    next: bool = False,
    previous: Any = None,
    risk: int = 0,
    progress: Progress | None = None,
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
    next
        Plan from `today`, as a cycle of a run would.
    previous
        With `next`: the last plan, whose frozen zone stands. A folder that a plan was saved to, or a table of
        `date`, `item`, `quantity` and optionally `machine`, as a file or a DataFrame.
    risk
        With `next`: simulate so many futures, for the chance of each shortage.
    progress
        Called with the futures done and the futures in all.

    Examples
    --------
    >>> plan("three-items").summary["cost"]["total"]
    1710.0
    """
    if time_limit is not None and not arguments.number("time_limit", time_limit) > 0:
        raise InputError(f"time_limit is {time_limit}, and must be more than 0 seconds.")
    futures = arguments.whole("risk", risk, 0, limits.FUTURES)
    arguments.function("progress", progress)
    if not next and (previous is not None or futures):
        raise InputError(f"--{'risk' if futures else 'previous'} is for a plan from today. Add --next.")
    loaded = load(scenario, settings, seed=seed)
    wait = Wait(time_limit, stop, asked_at)
    with as_input_errors():
        return plan_result(loaded, previous, futures, wait, progress) if next else make_plan(loaded, wait)


def promise(
    scenario: Source,
    item: str,
    quantity: float,
    settings: Settings = None,
    *,
    by: date | str | int | None = None,
    site: str | None = None,
    customer: str | None = None,
    previous: Any = None,
    seed: int | None = None,
) -> PromiseResult:
    """Find when a further order can be delivered from `today`, with no other demand served later for it.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    item, quantity
        The order, which comes on top of the forecast.
    by
        The day by whose end it is wanted, or a time, or a period's number counted from today's.
    customer
        Who wants it, if that customer asks for a least life.
    site
        Where it is wanted, if the item is stocked at several.
    previous
        As in `plan`.

    Examples
    --------
    >>> promise("newsvendor", "part", 0).possible
    True
    """
    if not 0 <= arguments.number("quantity", quantity) <= limits.FIGURE:
        raise InputError(f"quantity is {quantity:g}, and must be from 0 to {limits.FIGURE:g}.")
    due = None if by is None else arguments.date_or_period("--by", by)
    with as_input_errors():
        loaded = load(scenario, settings, seed=seed)
        enquiry = Enquiry(loaded.stock_point(str(item), site), float(quantity), customer and str(customer))
        return promise_result(loaded, enquiry, due, previous)


def run(
    scenario: Source,
    settings: Settings = None,
    *,
    seed: int | None = None,
    policy: OwnPolicy | None = None,
    forecaster: OwnForecaster | None = None,
    from_today: bool = False,
    progress: Progress | None = None,
) -> RunResult:
    """Simulate the plant under the scenario's planning policy.

    Parameters
    ----------
    scenario, settings, seed, policy, forecaster
        As in `load`.
    from_today
        Start with the stock, orders and machines of `today`.
    progress
        Called after each cycle with the periods done and the periods in all.

    Examples
    --------
    >>> run("newsvendor", {"periods": 3}).periods["period"].tolist()
    [1, 2, 3]
    """
    loaded = load(scenario, settings, seed=seed, policy=policy, forecaster=forecaster)
    arguments.function("progress", progress)
    with as_input_errors():
        refuse_unrunnable(loaded)
        begin = starting(loaded, from_today)
        load_engine(loaded)
    actual = None if from_today else rival(loaded)
    began, done = time.perf_counter(), []
    with as_input_errors():
        for cycle in cycles_from(begin.scenario, begin.state):
            done.append(cycle)
            if progress:
                progress(begin.periods.index(cycle.periods[-1].number) + 1, len(begin.periods))
    return RunResult(
        loaded, Record(done, begin.scenario), time.perf_counter() - began, begin.scenario, begin.notices, actual
    )
