"""Where in a machine's spans an item is set up, and where it could be."""

from __future__ import annotations

import math

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.dice import below, uniform
from lotloop_planner.engines.search.setups.leads import changeover, state_after
from lotloop_planner.engines.search.setups.sequences import find, put, take
from lotloop_planner.engines.search.setups.simplex import value_of
from lotloop_planner.engines.search.setups.state import CLOSE, IDLE, LATE_STOP, NONE, SLIVER, STOP, State


@compiled
def machine_of(s: State, number: int) -> Record:
    return s.machines[s.spans[number].machine]


@compiled
def is_free(s: State, number: int, code: int) -> bool:
    """Whether the part that is being improved includes this entry's item."""
    return code < 0 or s.recipes[machine_of(s, number).first_recipe + code].is_free != 0


@compiled
def span_in(s: State, machine: int, period: int) -> int:
    """One of a machine's working spans in a period of the part, or NONE."""
    if not s.rules.first_period <= period <= s.rules.last_period:
        return NONE
    first, end = s.first_spans[machine, period], s.first_spans[machine, period + 1]
    number = first + below(s, end - first) if end - first > 1 else first
    while first <= number < end and not s.spans[number].working:
        number -= 1
    return number if first <= number < end else NONE


@compiled
def beside(s: State, number: int, direction: int) -> int:
    """The next working span of the part in one direction, or NONE."""
    machine = s.spans[number].machine
    first, end = s.first_spans[machine, s.rules.first_period], s.first_spans[machine, s.rules.last_period + 1]
    number += direction
    while first <= number < end and not s.spans[number].working:
        number += direction
    return number if first <= number < end else NONE


@compiled
def either_way(s: State) -> int:
    return 1 if uniform(s) < 0.5 else -1


@compiled
def nearby(s: State, number: int, direction: int) -> int:
    number = beside(s, number, direction)
    while number != NONE and uniform(s) < s.tuning.further:
        number = beside(s, number, direction)
    return number


@compiled
def next_setup(s: State, number: int, code: int, direction: int) -> int:
    """The nearest other span of the part, in one direction, that sets this recipe up; or NONE."""
    number = beside(s, number, direction)
    while number != NONE and find(s, number, code) == NONE:
        number = beside(s, number, direction)
    return number


@compiled
def state_before(s: State, number: int, place: int) -> int:
    """The machine's state before an entry, as the lists stand now."""
    machine = machine_of(s, number)
    while True:
        for earlier in range(place - 1, -1, -1):
            if s.entries[number, earlier].code != CLOSE:
                return state_after(IDLE, s.entries[number, earlier].code)
        if s.spans[number].resets or number == machine.first_span:
            return IDLE if s.spans[number].resets else machine.setup
        number -= 1
        place = s.spans[number].count


@compiled
def code_at(s: State, number: int, place: int) -> int:
    """The entry at this place, or else the first of the next span. Negative if it is no setup that follows on."""
    if place < s.spans[number].count:
        return s.entries[number, place].code
    if number + 1 < machine_of(s, number).end_span and s.spans[number + 1].count and not s.spans[number + 1].resets:
        return s.entries[number + 1, 0].code
    return NONE


@compiled
def place_for(s: State, number: int, first: int, last: int) -> int:
    """Where in a span to put a block of setups that begins and ends with these."""
    machine, count = machine_of(s, number), s.spans[number].count
    if not count or uniform(s) < s.tuning.any_place:
        return below(s, count + 1)
    if not machine.by_order or min(first, last) < 0:
        return count if uniform(s) < s.tuning.carry_on else below(s, count)
    state, chosen, least = state_before(s, number, 0), 0, math.inf
    for place in range(count + 1):
        following = code_at(s, number, place)
        cost = (
            effort(s, machine, state, first)
            + effort(s, machine, last, following)
            - effort(s, machine, state, following)
        )
        cost += s.rules.typical * 0.1 * uniform(s)  # so that near ties go either way
        if cost < least:
            chosen, least = place, cost
        state = state_after(state, following)
    return chosen


@compiled
def effort(s: State, machine: Record, state: int, code: int) -> float:
    if code < 0 or code == state:
        return 0.0
    needs = changeover(s, machine, state, code)
    return needs.cost + needs.hours * machine.hour_price


@compiled
def set_up(s: State, number: int, code: int) -> None:
    """Add a setup to a span. Where a period holds one change only, the one that is there moves aside or goes."""
    machine, span, tuning = machine_of(s, number), s.spans[number], s.tuning
    if s.rules.small_buckets and span.count and uniform(s) < tuning.push_aside:
        push_aside(s, number, either_way(s))
    if s.rules.small_buckets and span.count and s.entries[number, span.count - 1].code >= LATE_STOP:
        take(s, number, span.count - 1)
    place = place_for(s, number, code, code)
    put(s, number, place, code, machine.has_leads and uniform(s) < tuning.with_lead)
    if machine.has_markers and uniform(s) < tuning.with_marker:
        if uniform(s) < (0.7 if s.rules.small_buckets else 0.2):
            number, place = nearby(s, number, 1), -1
        if number != NONE:
            put(s, number, place + 1, any_marker(s, machine), 0)


@compiled
def push_aside(s: State, number: int, direction: int) -> None:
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
def any_marker(s: State, machine: Record) -> int:
    draw = uniform(s)
    return CLOSE if not machine.loses_setup or draw < 0.1 else LATE_STOP if draw < 0.25 else STOP


@compiled
def unset(s: State, number: int, place: int) -> None:
    """Remove a setup, and now and then the marker that ends its lot."""
    take(s, number, place)
    machine = machine_of(s, number)
    if machine.has_markers and uniform(s) < s.tuning.with_marker:
        while place == s.spans[number].count and number + 1 < machine.end_span:
            number, place = number + 1, 0
        if place < s.spans[number].count and LATE_STOP <= s.entries[number, place].code < 0:
            take(s, number, place)


@compiled
def has_run(s: State, number: int, code: int) -> bool:
    """Whether the recipe made anything in this span before the move."""
    cell = s.cells[s.spans[number].first_cell + code]
    return value_of(s, cell.run) > SLIVER or (cell.slow != NONE and value_of(s, cell.slow) > SLIVER)


@compiled
def mend_carry(s: State, number: int) -> None:
    """If a span now ends on another item, the next one needs no setup for that, but one for the item that it lost."""
    was, now = s.spans[number].state, state_before(s, number, s.spans[number].count)
    following = beside(s, number, 1)
    if was == now or following == NONE or s.spans[following].resets or s.rules.small_buckets:
        return
    if uniform(s) > s.tuning.mend_carry:
        return
    place = find(s, following, now) if now != IDLE else NONE
    is_lacking = was != IDLE and find(s, following, was) == NONE and has_run(s, following, was)
    if (place != NONE and (place + 1 < s.spans[following].count or not (place or is_lacking))) or (
        place != NONE and uniform(s) < 0.5
    ):
        take(s, following, place)
    if is_lacking:
        put(s, following, min(place_for(s, following, was, was), max(0, s.spans[following].count - 1)), was, 0)
