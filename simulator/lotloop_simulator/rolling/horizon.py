"""The periods that a plan covers: its horizon, which is issued, and the look-ahead, which is not."""

from __future__ import annotations

from collections.abc import Mapping

from lotloop_planner.model.plan import HEURISTICS
from lotloop_planner.model.supply import Supply
from lotloop_simulator.demand.forecast import is_replayed, last_foreseen
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Distribution

# The most periods of look-ahead, up to so many quantities in a horizon. A longer plan thins the search's work out.
LONGEST_CYCLES = {100: 6, 2_000: 4}
LONG_HORIZON = 6  # periods


def horizon(scenario: Scenario, first: int, length: int) -> range:
    """It shrinks where known figures run out."""
    return range(first, int(min(first + length - 1, last_foreseen(scenario))) + 1)


def with_look_ahead(scenario: Scenario, periods: range, cycle: int = 0) -> range:
    """An open horizon is planned further, so that its last lots are as well judged as its first.

    That takes the chain of lead times, for all that it starts to arrive, and for an optimiser a `cycle` of lots.
    """
    policy = scenario.spec.rolling
    if policy.horizon_end == "closed":
        return periods
    more = scenario.lead_chain
    if _has_targets(scenario):
        # A target belongs to the horizon's end, and moves only as far as it must for anything to be made.
        more = min(more, max(0, policy.frozen + policy.replan_every + more - policy.periods))
    elif scenario.spec.planner.engine not in HEURISTICS:
        more = max(more, cycle if policy.look_ahead is None else policy.look_ahead)
    return horizon(scenario, periods[0], len(periods) + more)


def cycle_to_look_ahead(scenario: Scenario, periods: range, supplies: Mapping[str, Supply]) -> int:
    """The periods that the longest of the cheapest lots lasts, as far as they are worth planning."""
    spec = scenario.spec
    if len(periods) >= LONG_HORIZON and _expects_surprises(scenario) and _has_even_hours(scenario, periods):
        return 0  # lots that far off will be planned anew, and the terminal value is as good a guide
    quantities = len(periods) * (len(scenario.suppliers) + sum(len(m.makes) for m in spec.machines.values()))
    longest = next((most for size, most in LONGEST_CYCLES.items() if quantities <= size), 0)
    cycle = max((supply.cycle for supply in supplies.values()), default=1)
    return min(cycle, max(longest, len(periods) // 3)) if longest and cycle > 1 else 0


def _expects_surprises(scenario: Scenario) -> bool:
    items = scenario.spec.items
    strays = (isinstance(item.demand, Distribution) or is_replayed(scenario, name) for name, item in items.items())
    return scenario.spec.planner.objective == "expected" and any(strays)


def _has_even_hours(scenario: Scenario, periods: range) -> bool:
    return all(len({scenario.capacity(name, period) for period in periods}) == 1 for name in scenario.machines)


def _has_targets(scenario: Scenario) -> bool:
    """One of nothing asks nothing where customers do not wait."""
    items = scenario.spec.items.values()
    return any(item.target_stock or (item.target_stock == 0 and item.lost_sale_cost is None) for item in items)
