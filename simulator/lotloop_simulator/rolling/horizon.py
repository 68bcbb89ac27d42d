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
HORIZON_PER_LOOK_AHEAD = 3  # a horizon may also look one period ahead for every so many of its own


def horizon(scenario: Scenario, first: int, length: int) -> range:
    """Return so many periods from the first on, or fewer where known figures run out."""
    last = min(first + length - 1, last_foreseen(scenario))
    return range(first, int(last) + 1)


def with_look_ahead(scenario: Scenario, periods: range, cycle: int = 0) -> range:
    """Return the periods to plan. An open horizon is planned further, so that its last lots are judged as well.

    That takes the chain of lead times, for all that it starts to arrive, and for an optimiser a `cycle` of lots.
    """
    policy = scenario.spec.rolling
    if policy.horizon_end == "closed":
        return periods
    look_ahead = scenario.lead_chain
    if _has_targets(scenario):
        # A target belongs to the horizon's end, and moves only as far as it must for anything to be made.
        periods_lacking = policy.frozen + policy.replan_every + scenario.lead_chain - policy.periods
        look_ahead = min(look_ahead, max(0, periods_lacking))
    elif scenario.spec.planner.engine not in HEURISTICS:
        wanted = cycle if policy.look_ahead is None else policy.look_ahead
        look_ahead = max(look_ahead, wanted)
    return horizon(scenario, periods[0], len(periods) + look_ahead)


def cycle_to_look_ahead(scenario: Scenario, periods: range, supplies: Mapping[str, Supply]) -> int:
    """Return the periods that the longest of the cheapest lots lasts, as far as they are worth planning."""
    if len(periods) >= LONG_HORIZON and _expects_surprises(scenario) and _has_even_hours(scenario, periods):
        return 0  # lots that far off will be planned anew, and the terminal value is as good a guide
    sources = len(scenario.suppliers) + sum(len(machine.makes) for machine in scenario.spec.machines.values())
    quantities = len(periods) * sources
    longest = next((most for size, most in LONGEST_CYCLES.items() if quantities <= size), 0)
    cycle = max((supply.cycle for supply in supplies.values()), default=1)
    if not longest or cycle <= 1:
        return 0
    return min(cycle, max(longest, len(periods) // HORIZON_PER_LOOK_AHEAD))


def _expects_surprises(scenario: Scenario) -> bool:
    """Return whether plans are made on expected cost, and some demand may stray from its forecast."""
    if scenario.spec.planner.objective != "expected":
        return False
    items = scenario.spec.items
    return any(isinstance(item.demand, Distribution) or is_replayed(scenario, name) for name, item in items.items())


def _has_even_hours(scenario: Scenario, periods: range) -> bool:
    """Return whether each machine has the same capacity in all of these periods."""
    return all(len({scenario.capacity(name, period) for period in periods}) == 1 for name in scenario.machines)


def _has_targets(scenario: Scenario) -> bool:
    """Return whether any item has a target stock. A target of 0 asks nothing where customers do not wait."""
    items = scenario.spec.items.values()
    return any(item.target_stock or (item.target_stock == 0 and item.lost_sale_cost is None) for item in items)
