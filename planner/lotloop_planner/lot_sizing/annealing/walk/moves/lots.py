"""Moves that change where an item is set up.

Each starts from a recipe's `code` in span `number`. `share` is that of the related items which follow it.
"""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.annealing.plant import NONE
from lotloop_planner.lot_sizing.annealing.schedule.entries import find, recode
from lotloop_planner.lot_sizing.annealing.schedule.lookup import beside, machine_of, next_setup, recipe_of, state_before
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.moves.placing import add_setup, either_way, nearby, remove_setup, span_in
from lotloop_planner.lot_sizing.annealing.walk.moves.related import move_related


@compiled
def is_ready(s: Search, number: int, code: int) -> bool:
    """Whether another setup would add nothing here. One that ends a lot at its largest size does."""
    may_repeat = recipe_of(s, number, code).may_repeat
    if may_repeat and uniform(s) < may_repeat:
        return False
    if find(s, number, code) != NONE:
        return True
    return state_before(s, number, 0) == code and not machine_of(s, number).has_markers


@compiled
def relocate(s: Search, code: int, source: int, target: int, share: float) -> None:
    """Take a setup from one span and give it to another. Either may be NONE."""
    if source != NONE:
        remove_setup(s, source, find(s, source, code))
    if target != NONE and not is_ready(s, target, code):
        add_setup(s, target, code)
    was = s.spans[source].period if source != NONE else 0
    now = s.spans[target].period if target != NONE else 0
    if share and was != now:
        move_related(s, recipe_of(s, max(source, target), code).item, was, now, share)


@compiled
def add(s: Search, code: int, number: int, share: float) -> None:
    """Begin a new lot."""
    if not is_ready(s, number, code):
        add_setup(s, number, code)
        move_related(s, recipe_of(s, number, code).item, 0, s.spans[number].period, share)


@compiled
def shift(s: Search, code: int, number: int, direction: int, share: float) -> None:
    """Make a lot a little earlier or later."""
    target = nearby(s, number, direction)
    if target != NONE:
        relocate(s, code, number, target, share)


@compiled
def merge(s: Search, code: int, number: int, share: float) -> None:
    """Drop a lot, and let a neighbour of the same item move towards the gap. Or move both the same way."""
    direction = either_way(s)
    other = next_setup(s, number, code, direction)
    if other == NONE:
        return
    if uniform(s) < s.parameters.merge_drops:
        relocate(s, code, number, NONE, share)
    else:
        shift(s, code, number, -direction, share)
    if find(s, other, code) != NONE:
        shift(s, code, other, -direction, share)


@compiled
def split(s: Search, code: int, number: int, share: float) -> None:
    """Put two lots in the place of one, on either side of it."""
    direction = either_way(s)
    other = nearby(s, number, -direction)
    if other != NONE:
        shift(s, code, number, direction, share)
        relocate(s, code, NONE, other, share)


@compiled
def transfer(s: Search, code: int, number: int) -> None:
    """Give a lot to another machine, which may give one of its own back."""
    item = s.items[recipe_of(s, number, code).item]
    machine = machine_of(s, number)
    other = s.links[item.makers + below(s, item.components - item.makers)]
    period = s.spans[number].period
    if uniform(s) < s.parameters.transfer_shifts:
        period += either_way(s)
    target = span_in(s, s.recipes[other].machine, period)
    if other == machine.first_recipe + code or target == NONE:
        return
    remove_setup(s, number, find(s, number, code))
    place = below(s, s.spans[target].count)
    if s.spans[target].count and s.entries[target, place].code >= 0 and uniform(s) < s.parameters.transfer_back:
        theirs = s.items[recipe_of(s, target, s.entries[target, place].code).item]
        for link in range(theirs.makers, theirs.components):
            recipe = s.recipes[s.links[link]]
            if recipe.machine == s.spans[number].machine and recipe.is_free:
                remove_setup(s, target, place)
                relocate(s, s.links[link] - machine.first_recipe, NONE, number, 0.0)
                break
    relocate(s, other - machine_of(s, target).first_recipe, NONE, target, 0.0)


@compiled
def swap(s: Search, code: int, number: int, share: float) -> None:
    """Two items exchange spans."""
    direction = either_way(s)
    other = nearby(s, number, direction)
    while other != NONE and not s.spans[other].count:
        other = beside(s, other, direction)
    if other == NONE:
        return
    place = below(s, s.spans[other].count)
    theirs = s.entries[other, place].code
    if theirs < 0 or theirs == code or not recipe_of(s, other, theirs).is_free:
        return
    if s.rule.is_small_bucket or uniform(s) < s.parameters.swap_in_place:
        recode(s, number, find(s, number, code), theirs)
        recode(s, other, place, code)
        return
    relocate(s, theirs, other, number, share)
    if find(s, number, code) != NONE:
        relocate(s, code, number, other, share)


@compiled
def replace(s: Search, code: int, number: int) -> None:
    """Give a lot's turn to another item."""
    other = below(s, machine_of(s, number).recipes)
    if other != code and recipe_of(s, number, other).is_free:
        recode(s, number, find(s, number, code), other)
