"""A lot moves together with the lots that feed it, and sometimes with those that it feeds."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import compiled
from lotloop_planner.engines.search.dice import below, uniform
from lotloop_planner.engines.search.setups.placing import has_run, set_up, span_in, state_before, unset
from lotloop_planner.engines.search.setups.sequences import find
from lotloop_planner.engines.search.setups.state import NONE, State


@compiled
def follow(s: State, item: int, was: int, now: int, share: float) -> None:
    """An item's lot has left period `was` for period `now`, where 0 is none. This share of its relatives do too."""
    family, waiting, upwards = s.family, 1, uniform(s) < s.tuning.parents_follow
    s.rules.visit += 1
    family[0, 0], family[0, 1], s.items[item].visit = item, 0, s.rules.visit
    while waiting:
        waiting -= 1
        own, offset = s.items[family[waiting, 0]], family[waiting, 1]
        for link in range(own.components, own.end if upwards else own.parents):
            relative, is_parent = s.items[s.links[link]], link >= own.parents
            there = offset + own.lead if is_parent else offset - relative.lead
            if relative.visit != s.rules.visit and uniform(s) < share:
                if imitate(s, s.links[link], was + there if was else 0, now + there if now else 0, is_parent):
                    family[waiting, 0], family[waiting, 1], relative.visit = s.links[link], there, s.rules.visit
                    waiting += 1


@compiled
def imitate(s: State, item: int, was: int, now: int, is_parent: bool) -> bool:
    """Tells whether anything changed."""
    own, recipe, changed = s.items[item], NONE, False
    if own.makers == own.components or not s.recipes[s.links[own.makers]].is_free:
        return False
    for link in range(own.makers, own.components if was else 0):
        number, place = setup_in(s, s.links[link], was)
        if number != NONE:
            recipe = s.links[link]
            if is_parent or uniform(s) < 0.3 or not feeds_others(s, item, was + own.lead):
                unset(s, number, place)
                changed = True
            elif uniform(s) < 0.5:  # it stays for its other parents, and this one lives on its stock
                return False
    if not now or (was and recipe == NONE and (is_parent or uniform(s) < 0.5)):
        return changed
    for link in range(own.makers, own.components):
        if is_ready_in(s, s.links[link], now):
            return changed
    recipe = s.links[own.makers + below(s, own.components - own.makers)] if recipe == NONE else recipe
    machine = s.recipes[recipe].machine
    number = span_in(s, machine, now)
    if number != NONE:
        set_up(s, number, recipe - s.machines[machine].first_recipe)
    return changed or number != NONE


@compiled
def spans_of(s: State, recipe: int, period: int) -> tuple[int, int, int]:
    """The first span and the end of a recipe's machine in a period of the part, and the recipe's code there."""
    machine = s.recipes[recipe].machine
    code = recipe - s.machines[machine].first_recipe
    if not s.rules.first_period <= period <= s.rules.last_period:
        return 0, 0, code
    return s.first_spans[machine, period], s.first_spans[machine, period + 1], code


@compiled
def setup_in(s: State, recipe: int, period: int) -> tuple[int, int]:
    first, end, code = spans_of(s, recipe, period)
    for number in range(first, end):
        place = find(s, number, code)
        if place != NONE:
            return number, place
    return NONE, NONE


@compiled
def is_ready_in(s: State, recipe: int, period: int) -> bool:
    first, end, code = spans_of(s, recipe, period)
    return first < end and (state_before(s, first, 0) == code or setup_in(s, recipe, period)[0] != NONE)


@compiled
def feeds_others(s: State, item: int, period: int) -> bool:
    """Whether a parent that this move has not reached is made in the period."""
    own = s.items[item]
    for link in range(own.parents, own.end):
        parent = s.items[s.links[link]]
        for maker in range(parent.makers, parent.components if parent.visit != s.rules.visit else 0):
            first, end, code = spans_of(s, s.links[maker], period)
            for number in range(first, end):
                if has_run(s, number, code):
                    return True
    return False
