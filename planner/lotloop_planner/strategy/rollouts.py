"""The lines on which sample paths decide a period better than a plan does."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from lotloop_planner.model.features import Feature, features
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.supply import Supply

MOST_SETUPS = 3.0  # in a usual period. With more, their order matters more than their timing.
LEAST_DOUBT = 0.6  # periods, in when a lot will run out. With less, the plan's own timing holds good.
FEWEST_STEPS, MOST_STEPS = 3, 12  # that a path is followed for
MOST_ITEMS = 30
COVERS = {
    Feature.BACKLOG,
    Feature.LOST_SALES,
    Feature.SAFETY_STOCK,
    Feature.LEAD_TIMES,
    Feature.CHANGEOVERS,
    Feature.CHANGE_COST,
    Feature.TERMINAL_VALUE,
    Feature.EXPECTED_COST,
}


def suits_rollout(problem: Problem, machine: Machine) -> bool:
    """Return whether the machine has only rules that rollouts cover, and nothing else makes or draws its items."""
    if not all(map(problem.is_own_recipe, machine.makes)):
        return False
    items, rule = {name: problem.stock_points[name] for name in machine.makes}, problem.rule
    has_plain_periods = not (rule.is_small_bucket or rule.resets or max(problem.split, default=1) > 1)
    if not has_plain_periods or not 1 < len(items) <= MOST_ITEMS:
        return False
    has_stages = any(
        len(problem.linked[name]) > 1 or problem.parents[name] or problem.processes[name].inputs for name in items
    )
    has_other_makers = any(len(problem.sources[name]) > 1 for name in items)
    return not has_stages and not has_other_makers and features(problem.part(items, {machine.name: machine})) <= COVERS


def is_ruled_by_chance(
    problem: Problem, machine: Machine, supplies: Mapping[str, Supply], spreads: Mapping[str, float]
) -> bool:
    """Chance sets the timing of its lots, and its hours ask for no foresight beyond that of a path.

    `spreads` has the standard deviation of each item's surprise from one plan to the next.
    """
    if not all(supplies[name].rate and spreads[name] for name in machine.makes):
        return False
    work, doubt, variance, setups = np.zeros(problem.periods), 0.0, 0.0, 0.0
    for name, mode in machine.makes.items():
        item, supply, hours = problem.stock_points[name], supplies[name], spreads[name] / mode.rate
        work += np.divide(item.demand.quantities, mode.rate) + machine.changeovers.mean_to(name).hours / supply.cycle
        doubt, setups = doubt + hours * math.sqrt(supply.cycle), setups + 1 / supply.cycle
        variance += hours**2 * (item.demand.lost_sale_cost is None)
    behind = np.cumsum(work - machine.capacity)
    built_ahead, spare = (behind - np.minimum.accumulate(np.minimum(behind, 0.0))).max(), -behind[-1] / len(behind)
    recovers = spare > 0 and variance / spare**2 <= MOST_STEPS  # about the periods in which a queue forgets its past
    return bool(
        setups <= MOST_SETUPS and doubt >= LEAST_DOUBT * work.mean() and built_ahead <= work.mean() and recovers
    )
