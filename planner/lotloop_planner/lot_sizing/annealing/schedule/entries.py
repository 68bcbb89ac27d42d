"""Edits to the spans' lists of entries, and the journal that undoes them."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.plant import NONE, Span
from lotloop_planner.lot_sizing.annealing.state import Search


@compiled
def edit(s: Search, number: int) -> Span:
    """The span, entered in the journal with its entries if this move has not yet changed it."""
    span, status = s.spans[number], s.lp.status
    if span.stamp != status.stamp and not status.is_loading:
        edits = s.move.edits
        s.edited[edits] = number
        s.old_spans[edits] = span
        for place in range(span.count):
            s.old_entries[edits, place] = s.entries[number, place]
        s.move.edits = edits + 1
        span.stamp = status.stamp
    return span


@compiled
def end_edits(s: Search, keep: bool) -> None:
    """Keep the edits of the move under way, or undo them."""
    move = s.move
    if not keep:
        for k in range(move.edits):
            number = s.edited[k]
            s.spans[number] = s.old_spans[k]
            for place in range(s.spans[number].count):
                s.entries[number, place] = s.old_entries[k, place]
        if move.flipped_lot != NONE:
            machine = s.machines[move.flipped_lot]
            machine.lot_runs = not machine.lot_runs
    move.edits = 0
    move.flipped_lot = NONE


@compiled
def find(s: Search, number: int, code: int) -> int:
    """The place of a span's last entry with this code, or NONE."""
    place = s.spans[number].count - 1
    while place >= 0 and s.entries[number, place].code != code:
        place -= 1
    return place


@compiled
def touch(s: Search, number: int, code: int) -> None:
    """Note that the move has reached this recipe's item, whose lots are then rounded anew."""
    if code >= 0:
        recipe = s.recipes[s.machines[s.spans[number].machine].first_recipe + code]
        s.items[recipe.item].stamp = s.lp.status.stamp


@compiled
def take(s: Search, number: int, place: int) -> int:
    """Remove an entry, and give its code."""
    span = edit(s, number)
    code = s.entries[number, place].code
    span.count -= 1
    for later in range(place, span.count):
        s.entries[number, later] = s.entries[number, later + 1]
    touch(s, number, code)
    return code


@compiled
def put(s: Search, number: int, place: int, code: int, reach: int) -> None:
    """Insert an entry. A span that is full blocks the move."""
    span = edit(s, number)
    if span.count == s.entries.shape[1]:
        s.lp.status.is_blocked = True
        return
    for later in range(span.count, place, -1):
        s.entries[number, later] = s.entries[number, later - 1]
    entry = s.entries[number, place]
    entry.code = code
    entry.reach = reach
    span.count += 1
    touch(s, number, code)


@compiled
def recode(s: Search, number: int, place: int, code: int) -> None:
    """Let a setup be for another recipe."""
    edit(s, number)
    entry = s.entries[number, place]
    touch(s, number, entry.code)
    touch(s, number, code)
    entry.code = code
