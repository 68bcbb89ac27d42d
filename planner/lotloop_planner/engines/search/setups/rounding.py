"""Whole batches, full periods and either-or rules, by branching on the LP's answer until it keeps them.

The tightened limits stay from one move to the next. A move loosens only those near what it changed.
"""

from __future__ import annotations

import math

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.dice import uniform
from lotloop_planner.engines.search.setups.simplex import optimise, set_limits, value_of
from lotloop_planner.engines.search.setups.state import NONE, SLIVER, State

LOOSE = 5 * SLIVER


@compiled
def loosen(s: State, choice: Record) -> None:
    for number in (choice.variable, choice.other):
        if number != NONE:
            set_limits(s, number, s.variables[number].least, s.variables[number].most)


@compiled
def loosen_near_the_move(s: State) -> None:
    rules = s.rules
    reach = 1 - s.tuning.loosened_periods * math.log(1.0 - uniform(s)) if rules.choices else 0.0
    for k in range(rules.choices):
        choice = s.choices[k]
        if abs(choice.period - rules.period) <= reach and (
            choice.item == NONE or s.items[choice.item].stamp == rules.stamp
        ):
            loosen(s, choice)


@compiled
def keep_as_in_the_best_plan(s: State, choice: Record) -> None:
    """Make the choice that lies nearest to that plan. If the plan does not keep it, that shows as a fault."""
    variable = s.variables[choice.variable]
    loosen(s, choice)
    if choice.other != NONE:
        branch(s, choice, 0.0, variable.value < s.variables[choice.other].value)
    else:
        whole = math.floor(variable.value / variable.step + 0.5) * variable.step
        if variable.least - LOOSE <= whole <= variable.most + LOOSE:
            set_limits(s, choice.variable, whole, whole)


@compiled
def loosen_what_is_not_kept(s: State) -> None:
    for k in range(s.rules.choices):
        for number in (s.choices[k].variable, s.choices[k].other):
            variable = s.variables[max(number, 0)]
            low, high = s.pieces[variable.first + 1].start, s.pieces[variable.first + 2].start
            if not low - 1e-6 < variable.value < high + 1e-6:
                loosen(s, s.choices[k])


@compiled
def leaning(s: State, choice: Record) -> float:
    """From 0 to 1, how near the LP's answer is to the second branch. Negative if the choice needs no branching."""
    value, variable = value_of(s, choice.variable), s.variables[choice.variable]
    if choice.other != NONE:
        other = value_of(s, choice.other)
        is_decided = s.pieces[variable.first + 1].start == 0 or s.pieces[s.variables[choice.other].first + 1].start == 0
        return value / (value + other) if max(value, other) < -LOOSE and not is_decided else -1.0
    # Beyond its limits it is a fault already, which no branch can mend.
    if not s.pieces[variable.first + 1].start < value < s.pieces[variable.first + 2].start:
        return -1.0
    rest = value - math.floor(value / variable.step) * variable.step
    return rest / variable.step if LOOSE < rest < variable.step - LOOSE else -1.0


@compiled
def branch(s: State, choice: Record, value: float, second: bool) -> None:
    """Round down or up from this value; or hold the first row or the second to its rule."""
    number = choice.other if second and choice.other != NONE else choice.variable
    variable = s.variables[number]
    low, high = s.pieces[variable.first + 1].start, s.pieces[variable.first + 2].start
    if choice.other != NONE:
        set_limits(s, number, 0.0, high)
    elif second:
        low = math.ceil(value / variable.step) * variable.step
        set_limits(s, number, low, max(low, high))
    else:
        high = math.floor(value / variable.step) * variable.step
        set_limits(s, number, min(low, high), high)


@compiled
def decide(s: State, choice: Record, lean: float, limit: float) -> bool:
    """Try the likelier branch, and mostly the other too. Tells whether one of them stays within the limit."""
    value, first = value_of(s, choice.variable), s.variables[choice.variable].first
    low, high = s.pieces[first + 1].start, s.pieces[first + 2].start
    second, cost = uniform(s) < lean, math.inf
    for attempt in range(3):  # one branch, the other, and back to the first if that was the better
        branch(s, choice, value, second != (attempt == 1))
        if optimise(s, min(limit, cost) if attempt == 1 else limit):
            if attempt or (uniform(s) < s.tuning.hasty_rounding and not s.rules.is_loading):
                return True
            cost = s.rules.bound
        elif attempt and (attempt == 2 or cost == math.inf):
            return False
        if choice.other != NONE:
            loosen(s, choice)
        else:
            set_limits(s, choice.variable, low, high)
    return False


@compiled
def round_off(s: State, limit: float) -> bool:
    """Branch, from the first period on, until every choice is made."""
    k = settled = 0
    for _ in range(20 * s.rules.choices):
        if settled == s.rules.choices:
            return True
        lean = leaning(s, s.choices[k])
        if lean >= 0 and not decide(s, s.choices[k], lean, limit):
            return False
        settled, k = 1 if lean >= 0 else settled + 1, (k + 1) % s.rules.choices
    return settled == s.rules.choices
