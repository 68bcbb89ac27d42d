"""Path relinking towards the last plan: whatever differs from it is put back, if that costs nothing.

Annealing keeps idle changes along with useful ones. Taking them out again steadies a plan for free, and settles ties
in favour of the machines, the order and the setups that people already know.
"""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.plant import FIRST_OUTAGE, NONE
from lotloop_planner.lot_sizing.annealing.schedule.entries import edit, find, put, take
from lotloop_planner.lot_sizing.annealing.schedule.lookup import recipe_of
from lotloop_planner.lot_sizing.annealing.simplex.variables import begin_change
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.acceptance import accept
from lotloop_planner.lot_sizing.annealing.walk.incumbent import save_if_best

ANY = NONE  # machine or item


@compiled
def relink(s: Search) -> None:
    """For all machines together, then for each one, then for each item, and last for the order within each span."""
    if s.scores.current == math.inf:
        return
    if len(s.machines) > 1:
        restore_stretches(s, ANY, ANY)
    for machine in range(len(s.machines)):
        restore_stretches(s, machine, ANY)
    for item in range(len(s.items)):
        restore_stretches(s, ANY, item)
    for number in range(len(s.spans)):
        if s.part.first_period <= s.spans[number].period <= s.part.last_period:
            begin_change(s.lp)
            restore_order(s, number)
            keep_if_free(s, s.spans[number].period)
    save_if_best(s, -s.parameters.tie * len(s.spans))


@compiled
def keep_if_free(s: Search, period: int) -> None:
    if s.move.edits and s.scores.current < math.inf:
        s.move.period = period
        accept(s, s.scores.current + s.parameters.tie * s.lp.status.cost_scale)


@compiled
def restore_stretches(s: Search, machine: int, item: int) -> None:
    """Each stretch of periods that begins and ends with a difference, the longest first."""
    for first in range(s.part.first_period, s.part.last_period + 1):
        longest = s.part.last_period if first == s.part.first_period else first + s.parameters.longest_stretch
        for last in range(min(longest, s.part.last_period), first - 1, -1):
            if restore_period(s, machine, item, first, False) and restore_period(s, machine, item, last, False):
                begin_change(s.lp)
                for period in range(first, last + 1):
                    restore_period(s, machine, item, period, True)
                keep_if_free(s, (first + last) // 2)


@compiled
def restore_period(s: Search, machine: int, item: int, period: int, edits: bool) -> bool:
    """Tells whether the machine's or the item's entries differ from the last plan's. With `edits`, they go back."""
    differs = False
    for own in range(len(s.machines)):
        if machine != ANY and own != machine:
            continue
        for number in range(s.first_spans[own, period], s.first_spans[own, period + 1]):
            if is_different(s, number, item):
                differs = True
                if edits:
                    restore_span(s, number, item)
    return differs


@compiled
def is_of(s: Search, number: int, code: int, item: int) -> bool:
    """An outage belongs to no item, and stays where it is."""
    if item == ANY:
        return code > FIRST_OUTAGE
    return code >= 0 and recipe_of(s, number, code).item == item


@compiled
def is_different(s: Search, number: int, item: int) -> bool:
    """For an item, in the number of its setups; and else in any entry."""
    span = s.spans[number]
    surplus = 0
    for place in range(span.count):
        code = s.entries[number, place].code
        if item == ANY and (place >= span.last_count or code != s.last_entries[number, place].code):
            return True
        surplus += is_of(s, number, code, item)
    for place in range(span.last_count):
        surplus -= is_of(s, number, s.last_entries[number, place].code, item)
    return surplus != 0


@compiled
def restore_span(s: Search, number: int, item: int) -> None:
    span = s.spans[number]
    for place in range(span.count - 1, -1, -1):
        if is_of(s, number, s.entries[number, place].code, item):
            take(s, number, place)
    for place in range(span.last_count):
        entry = s.last_entries[number, place]
        if is_of(s, number, entry.code, item):
            carried_over = place == span.last_count - 1
            put(s, number, span.count if carried_over else min(place, span.count), entry.code, entry.reach)


@compiled
def restore_order(s: Search, number: int) -> None:
    """The entries that both plans have in a span take their old order, in the places that they have now."""
    for earlier in range(s.spans[number].last_count):
        for later in range(earlier + 1, s.spans[number].last_count):
            one = find(s, number, s.last_entries[number, earlier].code)
            other = find(s, number, s.last_entries[number, later].code)
            if one > other >= 0:
                edit(s, number)
                s.block[0] = s.entries[number, one]
                s.entries[number, one] = s.entries[number, other]
                s.entries[number, other] = s.block[0]
