"""Which plants the exact model can plan on a grid of time, and how fine that must be."""

from __future__ import annotations

import math
from fractions import Fraction

from lotloop_planner.model.features import Feature, features
from lotloop_planner.model.problem import Problem

FINEST = 3600  # parts of an hour
UNKNOWN_TO_THE_GRID = {
    Feature.CHANGEOVERS,
    Feature.CLEANING,
    Feature.FIRM_LOTS,
    Feature.HOLD,
    Feature.LANES,
    Feature.LOST_SETUPS,
    Feature.NO_STOPS,
    Feature.OUTAGES,
    Feature.OVERTIME,
    Feature.RESOURCES,
    Feature.WHOLE_LOTS,
}


def grid_step(rest: Problem, most_choices: float) -> float | None:
    """Return the longest step that divides all durations, if the grid can say all the rules in so many choices."""
    machines = rest.machines.values()
    modes = [mode for machine in machines for mode in machine.makes.values()]
    is_plain = all(mode.batch_hours and not (mode.min_lot or mode.min_run_hours) for mode in modes)
    is_plain = is_plain and all(mode.max_lot == math.inf for mode in modes)
    has_free_periods = rest.rule.takes_slots and rest.slots is None and max(rest.split, default=1) == 1
    if not (modes and is_plain and has_free_periods) or rest.timing != "exact" or rest.has_orders:
        return None
    if features(rest) & UNKNOWN_TO_THE_GRID or any(machine.timetables for machine in machines):
        return None
    hours = {*rest.period_hours, *(mode.batch_hours for mode in modes)}
    for machine in machines:
        hours |= {*machine.capacity, machine.free_from, *(setup.hours for setup in machine.changeovers.setups.values())}
    fractions = [Fraction(figure).limit_denominator(FINEST) for figure in hours]
    if any(abs(fraction - figure) > 1e-9 for fraction, figure in zip(fractions, hours)):
        return None
    step = math.gcd(*(part.numerator for part in fractions)) / math.lcm(*(part.denominator for part in fractions))
    return step if len(modes) * rest.starts[-1] / step <= most_choices else None
