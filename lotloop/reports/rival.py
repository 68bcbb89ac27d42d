"""The real plant beside a simulated one, always over the same periods."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.actual import Actual, covered_data
from lotloop_simulator.demand.forecast import starts_without_a_past
from lotloop_simulator.rolling.measures import Cycle, Totals, rounded


def measures_over(cycles: Iterable[Cycle], periods: range) -> dict[str, Any]:
    """Return net cost, fill rate and nervousness over these periods. No later cycle is asked for."""
    totals = Totals()
    for cycle in cycles:
        within = [period for period in cycle.periods if period.number < periods.stop]
        totals.add(cycle._replace(periods=within), periods.start - 1)
        if within and within[-1].number == periods[-1]:
            break
    return {
        "net_cost": rounded(totals.net_cost),
        "fill_rate": totals.fill_rate,
        "nervousness": totals.churn["quantity"].ratio,
    }


def side_by_side(actual: Actual, measured: range, runs: Mapping[str, Iterable[Cycle]]) -> dict[str, Any] | None:
    """Return the measures of the real plant and of each run, over the measured periods that the log covers."""
    shared = actual.covered_part(measured)
    if not shared:
        return None
    real = measures_over(actual.record.cycles, shared)
    if not actual.has_plans:
        real["nervousness"] = None
    return real | {
        "notices": len(actual.notices),
        "covered": covered_data(actual.record.scenario.dates, shared),
        "covers_all": shared == measured,
        "simulated": [{"policy": name} | measures_over(cycles, shared) for name, cycles in runs.items()],
    }


def rival_sentence(scenario: Scenario, real: dict[str, Any], is_same_demand: bool = True) -> str:
    """Put into words what `side_by_side` gives."""
    opening = "On the same demand" if is_same_demand else "On the demand as it really came"
    if not real["covers_all"]:
        first, last = real["covered"]["first_period"], real["covered"]["last_period"]
        opening = f"The log covers only {sentences.span(scenario, last + 1 - first, first)}. In that time"
    said = [f"{opening}, the real plant {_performance(scenario, real)}."]
    for run in real["simulated"]:
        said.append(f"In one run of the same time and demand, {run['policy']} {_performance(scenario, run)}.")
    if real["notices"]:
        said.append(f"The records have {sentences.count(real['notices'], 'notice')}, which measure lists.")
    if any(starts_without_a_past(scenario, name) for name in scenario.spec.items):
        said.append(
            "The simulated planner started with no past to forecast from, which is unfair: set history.warm_up."
        )
    return " ".join(said)


def _performance(scenario: Scenario, measures: dict[str, Any]) -> str:
    cost = sentences.rough(measures["net_cost"], scenario)
    steady = "" if measures["nervousness"] is None else f", with nervousness of {measures['nervousness']:.1%}"
    return f"had a net cost of {cost} and served {measures['fill_rate']:.1%} on time{steady}"


def rival_row(summary: dict[str, Any]) -> list[tuple[str, ...]]:
    """Return the real plant's row for a study's table, if its log covers all the periods of the other rows."""
    real = summary.get("actual_as_measured")
    if not real or not real["covers_all"]:
        return []
    steady = "" if real["nervousness"] is None else f"{real['nervousness']:.1%}"
    return [("The real plant", sentences.rough(real["net_cost"]), f"{real['fill_rate']:.1%}", steady)]
