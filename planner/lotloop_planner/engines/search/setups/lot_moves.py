"""Moves that change where an item is set up, with its relatives."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import compiled
from lotloop_planner.engines.search.dice import below, uniform
from lotloop_planner.engines.search.setups.families import follow
from lotloop_planner.engines.search.setups.placing import (
    beside,
    either_way,
    is_free,
    machine_of,
    nearby,
    next_setup,
    set_up,
    span_in,
    state_before,
    unset,
)
from lotloop_planner.engines.search.setups.sequences import edit, find, touch
from lotloop_planner.engines.search.setups.state import NONE, State


@compiled
def item_of(s: State, number: int, code: int) -> int:
    return s.recipes[machine_of(s, number).first_recipe + code].item


@compiled
def is_ready(s: State, number: int, code: int) -> bool:
    """Whether another setup would add nothing here. One that ends a lot at its largest size does."""
    recipe = s.recipes[machine_of(s, number).first_recipe + code]
    if recipe.may_repeat and uniform(s) < recipe.may_repeat:
        return False
    return find(s, number, code) != NONE or (
        state_before(s, number, 0) == code and not machine_of(s, number).has_markers
    )


@compiled
def relocate(s: State, code: int, source: int, target: int, share: float) -> None:
    """Take a setup from one span and give it to another. Either may be NONE."""
    if source != NONE:
        unset(s, source, find(s, source, code))
    if target != NONE and not is_ready(s, target, code):
        set_up(s, target, code)
    was = s.spans[source].period if source != NONE else 0
    now = s.spans[target].period if target != NONE else 0
    if share and was != now:
        follow(s, item_of(s, max(source, target), code), was, now, share)


@compiled
def add(s: State, code: int, number: int, share: float) -> None:
    if not is_ready(s, number, code):
        set_up(s, number, code)
        follow(s, item_of(s, number, code), 0, s.spans[number].period, share)


@compiled
def shift(s: State, code: int, number: int, direction: int, share: float) -> None:
    target = nearby(s, number, direction)
    if target != NONE:
        relocate(s, code, number, target, share)


@compiled
def merge(s: State, code: int, number: int, share: float) -> None:
    """Drop a lot, and let a neighbour of the same item move towards the gap. Or move both the same way."""
    direction = either_way(s)
    other = next_setup(s, number, code, direction)
    if other == NONE:
        return
    if uniform(s) < 0.6:
        relocate(s, code, number, NONE, share)
    else:
        shift(s, code, number, -direction, share)
    if find(s, other, code) != NONE:
        shift(s, code, other, -direction, share)


@compiled
def split(s: State, code: int, number: int, share: float) -> None:
    """Put two lots in the place of one, on either side of it."""
    direction = either_way(s)
    other = nearby(s, number, -direction)
    if other != NONE:
        shift(s, code, number, direction, share)
        relocate(s, code, NONE, other, share)


@compiled
def transfer(s: State, recipe: int, number: int) -> None:
    """Give a lot to another machine, which may give one of its own back."""
    item, machine = s.items[s.recipes[recipe].item], machine_of(s, number)
    other = s.links[item.makers + below(s, item.components - item.makers)]
    target = span_in(s, s.recipes[other].machine, s.spans[number].period + (either_way(s) if uniform(s) < 0.3 else 0))
    if other == recipe or target == NONE:
        return
    unset(s, number, find(s, number, recipe - machine.first_recipe))
    place = below(s, s.spans[target].count)
    if s.spans[target].count and s.entries[target, place].code >= 0 and uniform(s) < 0.4:
        theirs = s.items[item_of(s, target, s.entries[target, place].code)]
        for link in range(theirs.makers, theirs.components):
            if s.recipes[s.links[link]].machine == s.spans[number].machine and s.recipes[s.links[link]].is_free:
                unset(s, target, place)
                relocate(s, s.links[link] - machine.first_recipe, NONE, number, 0.0)
    relocate(s, other - machine_of(s, target).first_recipe, NONE, target, 0.0)


@compiled
def swap(s: State, code: int, number: int, share: float) -> None:
    """Two items exchange spans."""
    direction = either_way(s)
    other = nearby(s, number, direction)
    while other != NONE and not s.spans[other].count:
        other = beside(s, other, direction)
    if other == NONE:
        return
    place = below(s, s.spans[other].count)
    theirs = s.entries[other, place].code
    if theirs < 0 or theirs == code or not is_free(s, other, theirs):
        return
    if s.rules.small_buckets or uniform(s) < 0.2:
        recode(s, number, find(s, number, code), theirs)
        recode(s, other, place, code)
        return
    relocate(s, theirs, other, number, share)
    if find(s, number, code) != NONE:
        relocate(s, code, number, other, share)


@compiled
def recode(s: State, number: int, place: int, code: int) -> None:
    edit(s, number)
    entry = s.entries[number, place]
    touch(s, number, entry.code)
    touch(s, number, code)
    entry.code = code


@compiled
def replace(s: State, code: int, number: int) -> None:
    other = below(s, machine_of(s, number).recipes)
    if other != code and is_free(s, number, other):
        recode(s, number, find(s, number, code), other)
