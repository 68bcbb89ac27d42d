"""Steps that the moves share: choosing a span and a place in it, and adding or removing a setup there."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.annealing.plant import CLOSE, IDLE, LATE_STOP, NONE, STOP, Machine
from lotloop_planner.lot_sizing.annealing.schedule.entries import find, put, take
from lotloop_planner.lot_sizing.annealing.schedule.lookup import (
    beside,
    changeover,
    code_at,
    has_run,
    is_marker,
    machine_of,
    state_after,
    state_before,
)
from lotloop_planner.lot_sizing.annealing.state import Search


@compiled
def either_way(s: Search) -> int:
    return 1 if uniform(s) < 0.5 else -1


@compiled
def span_in(s: Search, machine: int, period: int) -> int:
    """One of a machine's working spans in a period of the part, or NONE."""
    if not s.part.first_period <= period <= s.part.last_period:
        return NONE
    first, end = s.first_spans[machine, period], s.first_spans[machine, period + 1]
    number = first + below(s, end - first) if end - first > 1 else first
    while first <= number < end and not s.spans[number].working:
        number -= 1
    return number if first <= number < end else NONE


@compiled
def nearby(s: Search, number: int, direction: int) -> int:
    """A working span of the part in one direction, most often the next; or NONE."""
    number = beside(s, number, direction)
    while number != NONE and uniform(s) < s.parameters.further:
        number = beside(s, number, direction)
    return number


@compiled
def place_for(s: Search, number: int, first: int, last: int) -> int:
    """Where in a span to put a block of setups that begins and ends with these. Mostly it is the cheapest insertion."""
    machine = machine_of(s, number)
    count = s.spans[number].count
    if not count or uniform(s) < s.parameters.any_place:
        return below(s, count + 1)
    if not machine.is_sequence_dependent or min(first, last) < 0:
        return count if uniform(s) < s.parameters.carry_over else below(s, count)
    state = state_before(s, number, 0)
    chosen = 0
    least = math.inf
    for place in range(count + 1):
        following = code_at(s, number, place)
        cost = arc_cost(s, machine, state, first) + arc_cost(s, machine, last, following)
        cost -= arc_cost(s, machine, state, following)
        cost += s.lp.status.cost_scale * s.parameters.insertion_noise * uniform(s)
        if cost < least:
            chosen, least = place, cost
        state = state_after(state, following)
    return chosen


@compiled
def arc_cost(s: Search, machine: Machine, state: int, code: int) -> float:
    """A changeover's cost, with a guess at what its hours are worth."""
    if code < 0 or code == state:
        return 0.0
    needs = changeover(s, machine, state, code)
    return needs.cost + needs.hours * machine.hour_price


@compiled
def add_setup(s: Search, number: int, code: int) -> None:
    """Where a bucket holds one change only, the one that is there moves aside or goes."""
    machine, span, parameters = machine_of(s, number), s.spans[number], s.parameters
    is_small_bucket = s.rule.is_small_bucket
    if is_small_bucket and span.count and uniform(s) < parameters.push_aside:
        push_aside(s, number, either_way(s))
    if is_small_bucket and span.count and s.entries[number, span.count - 1].code >= LATE_STOP:
        take(s, number, span.count - 1)
    place = place_for(s, number, code, code)
    put(s, number, place, code, machine.has_crossover and uniform(s) < parameters.with_crossover)
    if machine.has_markers and uniform(s) < parameters.with_marker:
        if uniform(s) < (parameters.marker_later_in_small_buckets if is_small_bucket else parameters.marker_later):
            number = nearby(s, number, 1)
            place = -1
        if number != NONE:
            put(s, number, place + 1, any_marker(s, machine), 0)


@compiled
def remove_setup(s: Search, number: int, place: int) -> None:
    """Now and then, the marker that ends its lot goes too."""
    take(s, number, place)
    machine = machine_of(s, number)
    if machine.has_markers and uniform(s) < s.parameters.with_marker:
        while place == s.spans[number].count and number + 1 < machine.end_span:
            number += 1
            place = 0
        if place < s.spans[number].count and is_marker(s.entries[number, place].code):
            take(s, number, place)


@compiled
def push_aside(s: Search, number: int, direction: int) -> None:
    """Empty a span, by moving its entries and those beyond them towards the nearest empty one."""
    gap = beside(s, number, direction)
    while gap != NONE and s.spans[gap].count:
        gap = beside(s, gap, direction)
    while gap != NONE and gap != number:
        source = beside(s, gap, -direction)
        for place in range(s.spans[source].count):
            reach = s.entries[source, 0].reach
            put(s, gap, place, take(s, source, 0), reach)
        gap = source


@compiled
def any_marker(s: Search, machine: Machine) -> int:
    draw = uniform(s)
    if not machine.loses_setup or draw < s.parameters.close_below:
        return CLOSE
    return LATE_STOP if draw < s.parameters.late_stop_below else STOP


@compiled
def repair_carry_over(s: Search, number: int) -> None:
    """If a span now ends on another item, the next one needs no setup for that, but one for the item that it lost."""
    was = s.spans[number].state
    now = state_before(s, number, s.spans[number].count)
    following = beside(s, number, 1)
    if was == now or following == NONE or s.spans[following].resets or s.rule.is_small_bucket:
        return
    if uniform(s) > s.parameters.repair_carry_over:
        return
    is_lacking = was != IDLE and find(s, following, was) == NONE and has_run(s, following, was)
    place = find(s, following, now) if now != IDLE else NONE
    if place != NONE:
        # The last setup of a span also decides what that span carries over, so it may be worth keeping.
        is_needless = place + 1 < s.spans[following].count or not (place or is_lacking)
        if is_needless or uniform(s) < s.parameters.drop_last_setup:
            take(s, following, place)
    if is_lacking:
        before_the_last = max(0, s.spans[following].count - 1)
        put(s, following, min(place_for(s, following, was, was), before_the_last), was, 0)
