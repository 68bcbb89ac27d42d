"""A lot moves together with the lots of its components, and sometimes with those of its parents."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.annealing.plant import NONE
from lotloop_planner.lot_sizing.annealing.schedule.entries import find
from lotloop_planner.lot_sizing.annealing.schedule.lookup import has_run, state_before
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.moves.placing import add_setup, remove_setup, span_in


@compiled
def move_related(s: Search, item: int, was: int, now: int, share: float) -> None:
    """An item's lot has left period `was` for period `now`, where 0 is none. This share of the related items follow."""
    to_visit = s.to_visit
    with_parents = uniform(s) < s.parameters.parents_follow
    s.move.visit += 1
    s.items[item].visit = s.move.visit
    to_visit[0, 0], to_visit[0, 1] = item, 0
    waiting = 1
    while waiting:
        waiting -= 1
        own, offset = s.items[to_visit[waiting, 0]], to_visit[waiting, 1]
        for link in range(own.components, own.end if with_parents else own.parents):
            related = s.items[s.links[link]]
            is_parent = link >= own.parents
            there = offset + own.lead_time if is_parent else offset - related.lead_time
            if related.visit == s.move.visit or uniform(s) >= share:
                continue
            if follow(s, s.links[link], was + there if was else 0, now + there if now else 0, is_parent):
                related.visit = s.move.visit
                to_visit[waiting, 0], to_visit[waiting, 1] = s.links[link], there
                waiting += 1


@compiled
def follow(s: Search, item: int, was: int, now: int, is_parent: bool) -> bool:
    """Move one related item's lot. Tells whether anything changed."""
    own, parameters = s.items[item], s.parameters
    if own.makers == own.components or not s.recipes[s.links[own.makers]].is_free:
        return False
    recipe = NONE  # the one that had a lot to move
    changed = False
    for link in range(own.makers, own.components):
        number, place = setup_in(s, s.links[link], was)
        if number == NONE:
            continue
        recipe = s.links[link]
        if is_parent or uniform(s) < parameters.leave_other_parents or not feeds_others(s, item, was + own.lead_time):
            remove_setup(s, number, place)
            changed = True
        elif uniform(s) < parameters.live_on_stock:  # it stays for its other parents
            return False
    had_no_lot = was and recipe == NONE
    if not now or (had_no_lot and (is_parent or uniform(s) < parameters.live_on_stock)):
        return changed
    return add_lot(s, item, recipe, now) or changed


@compiled
def add_lot(s: Search, item: int, recipe: int, period: int) -> bool:
    """By this recipe, or by any if it is NONE, unless a machine is ready for the item anyway. Tells whether it did."""
    own = s.items[item]
    for link in range(own.makers, own.components):
        first, end, code = spans_of(s, s.links[link], period)
        if first < end and (state_before(s, first, 0) == code or setup_in(s, s.links[link], period)[0] != NONE):
            return False
    if recipe == NONE:
        recipe = s.links[own.makers + below(s, own.components - own.makers)]
    machine = s.recipes[recipe].machine
    number = span_in(s, machine, period)
    if number != NONE:
        add_setup(s, number, recipe - s.machines[machine].first_recipe)
    return number != NONE


@compiled
def spans_of(s: Search, recipe: int, period: int) -> tuple[int, int, int]:
    """The first span and the end of a recipe's machine in a period of the part, and the recipe's code there."""
    machine = s.recipes[recipe].machine
    code = recipe - s.machines[machine].first_recipe
    if not s.part.first_period <= period <= s.part.last_period:
        return 0, 0, code
    return s.first_spans[machine, period], s.first_spans[machine, period + 1], code


@compiled
def setup_in(s: Search, recipe: int, period: int) -> tuple[int, int]:
    """The span and the place of a setup for the recipe in this period, or NONE."""
    first, end, code = spans_of(s, recipe, period)
    for number in range(first, end):
        place = find(s, number, code)
        if place != NONE:
            return number, place
    return NONE, NONE


@compiled
def feeds_others(s: Search, item: int, period: int) -> bool:
    """Whether a parent that this move has not reached is made in the period."""
    own = s.items[item]
    for link in range(own.parents, own.end):
        parent = s.items[s.links[link]]
        if parent.visit == s.move.visit:
            continue
        for maker in range(parent.makers, parent.components):
            first, end, code = spans_of(s, s.links[maker], period)
            for number in range(first, end):
                if has_run(s, number, code):
                    return True
    return False
