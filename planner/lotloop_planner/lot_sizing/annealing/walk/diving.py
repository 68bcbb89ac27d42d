"""Whole batches, full periods and either-or rules, by diving: branching on the LP's answer until it keeps them all.

The branches stay from one move to the next. A move relaxes only those near what it changed.
"""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import uniform
from lotloop_planner.lot_sizing.annealing.plant import NONE, Disjunction
from lotloop_planner.lot_sizing.annealing.simplex.dual import optimise
from lotloop_planner.lot_sizing.annealing.simplex.state import TOLERANCE, Simplex
from lotloop_planner.lot_sizing.annealing.simplex.variables import bounds_of, set_bounds, value_of
from lotloop_planner.lot_sizing.annealing.state import Search

INTEGRALITY = 5 * TOLERANCE
FINE_STEP = 0.02  # of what a period takes of the item
SATISFIED = -1.0  # in place of a fractionality
OUT_OF_BOUNDS = 1e-6  # from which the incumbent does not keep to a branch


@compiled
def relax(lp: Simplex, disjunction: Disjunction) -> None:
    """Take back its branch."""
    for number in (disjunction.variable, disjunction.other):
        if number != NONE:
            set_bounds(lp, number, lp.variables[number].lower, lp.variables[number].upper)


@compiled
def relax_near_the_move(s: Search) -> None:
    """Those of the items that it touched, and of all machines' hours, within a random number of periods."""
    if not s.part.disjunctions:
        return
    reach = 1 - s.parameters.relaxed_periods * math.log(1.0 - uniform(s))
    for k in range(s.part.disjunctions):
        own = s.disjunctions[k]
        if abs(own.period - s.move.period) <= reach:
            if own.item == NONE or s.items[own.item].stamp == s.lp.status.stamp:
                relax(s.lp, own)


@compiled
def branch_as_the_incumbent(lp: Simplex, disjunction: Disjunction) -> None:
    """Take the branch that lies nearest to it. If it keeps neither, that shows as a fault."""
    variable = lp.variables[disjunction.variable]
    relax(lp, disjunction)
    if disjunction.other != NONE:
        branch(lp, disjunction, 0.0, variable.value < lp.variables[disjunction.other].value, True)
    else:
        whole = math.floor(variable.value / variable.step + 0.5) * variable.step
        if variable.lower - INTEGRALITY <= whole <= variable.upper + INTEGRALITY:
            set_bounds(lp, disjunction.variable, whole, whole)


@compiled
def relax_what_the_incumbent_breaks(s: Search) -> None:
    """A plan that breaks a rule, such as one just encoded, is no guide to which side of an either-or is right."""
    for k in range(s.part.disjunctions):
        if s.scores.faults and s.disjunctions[k].other != NONE:
            relax(s.lp, s.disjunctions[k])
        for number in (s.disjunctions[k].variable, s.disjunctions[k].other):
            if number != NONE:
                variable = s.lp.variables[number]
                low, high = bounds_of(s.lp, variable)
                if not low - OUT_OF_BOUNDS < variable.value < high + OUT_OF_BOUNDS:
                    relax(s.lp, s.disjunctions[k])


@compiled
def fractionality(lp: Simplex, disjunction: Disjunction) -> float:
    """From 0 to 1, how near the LP's answer is to the second branch; or SATISFIED."""
    value = value_of(lp, disjunction.variable)
    variable = lp.variables[disjunction.variable]
    low, high = bounds_of(lp, variable)
    if disjunction.other != NONE:
        other = value_of(lp, disjunction.other)
        is_decided = low == 0 or bounds_of(lp, lp.variables[disjunction.other])[0] == 0
        return value / (value + other) if max(value, other) < -INTEGRALITY and not is_decided else SATISFIED
    if not low < value < high:  # beyond its bounds it is a fault already, which no branch can mend
        return SATISFIED
    rest = value - math.floor(value / variable.step) * variable.step
    return rest / variable.step if INTEGRALITY < rest < variable.step - INTEGRALITY else SATISFIED


@compiled
def branch(lp: Simplex, disjunction: Disjunction, value: float, second: bool, fixes: bool) -> None:
    """Round down or up from this value; or hold the first row or the second to its rule.

    A mere bound can send the LP on to the next fraction, and the next. A branch that `fixes` the value ends that.
    """
    number = disjunction.other if second and disjunction.other != NONE else disjunction.variable
    variable = lp.variables[number]
    low, high = bounds_of(lp, variable)
    if disjunction.other != NONE:
        set_bounds(lp, number, 0.0, high)
    elif fixes or variable.step < FINE_STEP:
        whole = (math.floor(value / variable.step) + second) * variable.step
        set_bounds(lp, number, whole, whole)
    elif second:
        low = math.ceil(value / variable.step) * variable.step
        set_bounds(lp, number, low, max(low, high))
    else:
        high = math.floor(value / variable.step) * variable.step
        set_bounds(lp, number, min(low, high), high)


@compiled
def choose_branch(s: Search, disjunction: Disjunction, fraction: float, cutoff: float, fixes: bool) -> bool:
    """Try the likelier branch, and mostly the other too. Tells whether one of them stays within the cutoff."""
    lp = s.lp
    value = value_of(lp, disjunction.variable)
    low, high = bounds_of(lp, lp.variables[disjunction.variable])
    second = uniform(s) < fraction
    first_cost = math.inf
    for attempt in range(3):  # one branch, the other, and back to the first if that was the better
        branch(lp, disjunction, value, second != (attempt == 1), fixes)
        if optimise(lp, min(cutoff, first_cost) if attempt == 1 else cutoff):
            if attempt or (uniform(s) < s.parameters.first_branch_suffices and not lp.status.is_loading):
                return True
            first_cost = lp.status.objective
        elif attempt and (attempt == 2 or first_cost == math.inf):
            return False
        if disjunction.other != NONE:
            relax(lp, disjunction)
        else:
            set_bounds(lp, disjunction.variable, low, high)
    return False


@compiled
def change_sides(lp: Simplex, disjunction: Disjunction) -> bool:
    """Where an either-or is held to a row that cannot keep its rule while the other does. Tells whether it was."""
    if disjunction.other == NONE:
        return False
    first, second = value_of(lp, disjunction.variable), value_of(lp, disjunction.other)
    broken = disjunction.variable if first < second else disjunction.other
    if not min(first, second) < -INTEGRALITY <= max(first, second) or bounds_of(lp, lp.variables[broken])[0] != 0:
        return False
    relax(lp, disjunction)
    branch(lp, disjunction, 0.0, first < second, True)
    return True


@compiled
def dive(s: Search, cutoff: float) -> bool:
    """Branch, from the first period on, until every disjunction is satisfied."""
    count = s.part.disjunctions
    k = satisfied = 0  # in a row, up to the one at k
    for turn in range(s.parameters.diving_rounds * count):
        if satisfied == count:
            return True
        if change_sides(s.lp, s.disjunctions[k]):
            satisfied = 0
            if not optimise(s.lp, cutoff):
                return False
        fraction = fractionality(s.lp, s.disjunctions[k])
        if fraction < 0:
            satisfied += 1
        elif choose_branch(s, s.disjunctions[k], fraction, cutoff, turn >= s.parameters.bounding_rounds * count):
            satisfied = 1
        else:
            return False
        k = (k + 1) % count
    return satisfied == count
