"""How long a run takes to forget how it began."""

from __future__ import annotations

import numpy as np

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.studies.trials import FOR_SEARCHING, Study, Terms
from lotloop_planner.model.expected_cost import Figures

LONGEST = 0.25  # of the run
CLEAR = 3.0  # standard errors by which the start must differ from the rest


def find_warm_up(scenario: Scenario, study: Study, resample: bool, pilots: int) -> int:
    """At least until what the first free plan starts has come, and for as long as cost or service look unusual."""
    policy, numbers = scenario.spec.rolling, range(FOR_SEARCHING, FOR_SEARCHING + pilots)
    (outcomes,) = study.replicate([scenario], numbers, Terms(resample=resample, detail="periods"))
    costs, late = np.mean([outcome["periods"] for outcome in outcomes], axis=0).T
    longest = int(LONGEST * scenario.periods)
    found = [scenario.lead_chain + policy.frozen * (policy.freeze != "orders")]
    # What is unusual at the start of a history is its demand, which is what is to be measured.
    found += [] if scenario.history and not resample else [_settles_after(own, longest) for own in (costs, late)]
    return min(max(found), longest)


def _settles_after(series: Figures, longest: int) -> int:
    """The cut that leaves the surest mean (White's MSER), if what it cuts off is clearly unlike the rest."""
    counts, backwards = np.arange(1, len(series) + 1), series[::-1] - series.mean()
    squares = np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / counts
    cut = int(np.argmin(np.round((squares / counts**2)[::-1][: longest + 1] / (series.var() or 1.0), 12)))
    if not cut:
        return 0
    start, rest = series[:cut], series[cut:]
    return cut if abs(start.mean() - rest.mean()) > CLEAR * rest.std() / cut**0.5 else 0


def refuse_bad_warm_up(periods: int, warm_up: int | None) -> None:
    if warm_up is not None and warm_up >= periods:
        raise InputError(f"--warm-up {warm_up} leaves nothing of a run of {periods} periods.")
