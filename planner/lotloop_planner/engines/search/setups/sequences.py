"""Surgery on the spans' lists of entries, and the journal that undoes it."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.setups.state import NONE, State


@compiled
def edit(s: State, number: int) -> Record:
    """The span, entered in the journal with its entries if this move has not yet changed it."""
    span, rules = s.spans[number], s.rules
    if span.stamp != rules.stamp and not rules.is_loading:
        s.edited[rules.edits] = number
        s.old_spans[rules.edits] = span
        for place in range(span.count):
            s.old_entries[rules.edits, place] = s.entries[number, place]
        rules.edits += 1
        span.stamp = rules.stamp
    return span


@compiled
def close_edits(s: State, keep: bool) -> None:
    rules = s.rules
    for k in range(0 if keep else rules.edits):
        number = s.edited[k]
        s.spans[number] = s.old_spans[k]
        for place in range(s.spans[number].count):
            s.entries[number, place] = s.old_entries[k, place]
    if not keep and rules.flipped_lot != NONE:
        s.machines[rules.flipped_lot].lot_runs ^= 1
    rules.edits, rules.flipped_lot = 0, NONE


@compiled
def find(s: State, number: int, code: int) -> int:
    """The place of a span's last entry with this code, or NONE."""
    place = s.spans[number].count - 1
    while place >= 0 and s.entries[number, place].code != code:
        place -= 1
    return place


@compiled
def touch(s: State, number: int, code: int) -> None:
    if code >= 0:
        recipe = s.recipes[s.machines[s.spans[number].machine].first_recipe + code]
        s.items[recipe.item].stamp = s.rules.stamp


@compiled
def take(s: State, number: int, place: int) -> int:
    """Remove an entry, and give its code."""
    span, code = edit(s, number), s.entries[number, place].code
    span.count -= 1
    for later in range(place, span.count):
        s.entries[number, later] = s.entries[number, later + 1]
    touch(s, number, code)
    return code


@compiled
def put(s: State, number: int, place: int, code: int, reach: int) -> None:
    span = edit(s, number)
    if span.count == s.entries.shape[1]:
        s.rules.is_blocked = True
        return
    for later in range(span.count, place, -1):
        s.entries[number, later] = s.entries[number, later - 1]
    entry = s.entries[number, place]
    entry.code, entry.reach = code, reach
    span.count += 1
    touch(s, number, code)
