"""Moves that change the order of one machine's entries, its stops and its outages."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import compiled
from lotloop_planner.engines.search.dice import below, uniform
from lotloop_planner.engines.search.setups.placing import (
    any_marker,
    beside,
    either_way,
    machine_of,
    nearby,
    place_for,
    state_before,
)
from lotloop_planner.engines.search.setups.sequences import edit, find, put, take, touch
from lotloop_planner.engines.search.setups.state import FIRST_OUTAGE, LATE_STOP, NONE, State


@compiled
def hop(s: State, number: int) -> None:
    """Where a lot lasts several spans: it passes its neighbours, and each of them keeps its length."""
    machine, passed = s.spans[number].machine, block_length(s, 8)
    first, middle = number, lots_on(s, machine, number, block_length(s, 3))
    end = lots_on(s, machine, middle, passed)
    if uniform(s) < 0.5:
        first, middle, end = lots_on(s, machine, number, -passed), first, middle
    for low, high in ((first, middle), (middle, end), (first, end)):  # three reversals make a rotation
        for k in range((high - low) // 2 * (first < middle < end)):
            exchange_entries(s, low + k, high - 1 - k)


@compiled
def lots_on(s: State, machine: int, number: int, count: int) -> int:
    """The span of the setup so many later, or earlier if negative; or else the edge of the part."""
    first, end = s.first_spans[machine, s.rules.first_period], s.first_spans[machine, s.rules.last_period + 1]
    direction, left = 1 if count > 0 else -1, abs(count)
    while left and first <= number + direction <= end:
        number += direction
        left -= number < end and s.spans[number].count > 0 and s.entries[number, s.spans[number].count - 1].code >= 0
    return number


@compiled
def exchange_entries(s: State, one: int, other: int) -> None:
    ours, theirs = s.spans[one].count, s.spans[other].count
    if ours:
        move_block(s, one, 0, ours, other, theirs)
    if theirs:
        move_block(s, other, 0, theirs, one, 0)


@compiled
def block_length(s: State, most: int) -> int:
    length = 1
    while length < most and uniform(s) < s.tuning.longer_block:
        length += 1
    return length


@compiled
def move_block(s: State, source: int, first: int, length: int, target: int, place: int) -> None:
    """`place` counts with the block taken out. If it is NONE, a good one is found."""
    for k in range(length):
        s.block[k] = s.entries[source, first]
        take(s, source, first)
    place = place_for(s, target, s.block[0].code, s.block[length - 1].code) if place == NONE else place
    for k in range(length):
        put(s, target, place + k, s.block[k].code, s.block[k].reach)


@compiled
def reorder(s: State, code: int, number: int) -> None:
    """Let an item be the one that carries over; or where order matters, move a block to a span nearby or its own."""
    machine, count, place = machine_of(s, number), s.spans[number].count, find(s, number, code)
    if not (machine.by_order or machine.has_markers or machine.has_leads) or uniform(s) < 0.15:
        if s.rules.resets or s.rules.small_buckets or place == count - 1:
            return
        if place != NONE:
            take(s, number, place)
        put(s, number, s.spans[number].count, code, 0)
    elif count:
        first = below(s, count)
        length, target = (
            block_length(s, count - first),
            number if uniform(s) < 0.6 else nearby(s, number, either_way(s)),
        )
        if target != NONE:
            anywhere = below(s, s.spans[target].count + 1 - length * (target == number))
            move_block(s, number, first, length, target, anywhere if target == number and uniform(s) < 0.5 else NONE)


@compiled
def slide(s: State, number: int) -> None:
    """Move the edge between spans through the sequence, which keeps its order. Several edges may move at once."""
    direction = either_way(s)
    while True:
        source = beside(s, number, -direction)
        if source == NONE:
            return
        count = s.spans[source].count
        if count:
            length = 1 if s.rules.small_buckets else block_length(s, count)
            first, place = (count - length, 0) if direction > 0 else (0, s.spans[number].count)
            move_block(s, source, first, length, number, place)
        if uniform(s) > (0.7 if s.rules.small_buckets else 0.3):
            return
        number = source


@compiled
def mark(s: State, number: int) -> None:
    """Add, drop or move an entry that closes a lot or stops the machine."""
    machine, count = machine_of(s, number), s.spans[number].count
    if not machine.has_markers:
        return
    place = below(s, count + 1)
    if place < count and LATE_STOP <= s.entries[number, place].code < 0:
        take(s, number, place)
        if uniform(s) < 0.5:
            return
        direction = either_way(s)
        number = nearby(s, number, direction) if uniform(s) < 0.7 else number
        place = 0 if direction > 0 or number == NONE else s.spans[number].count
    if number != NONE:
        put(s, number, place, any_marker(s, machine), 0)
        touch(s, number, state_before(s, number, place))


@compiled
def lead(s: State, number: int) -> None:
    """Let a setup or an outage begin a span earlier or later; or move an outage within its window."""
    machine, count = machine_of(s, number), s.spans[number].count
    if not machine.has_leads or not count:
        return
    place = below(s, count)
    edit(s, number)
    entry = s.entries[number, place]
    if entry.code > FIRST_OUTAGE or uniform(s) < 0.3:
        entry.reach = (
            max(0, number - max(entry.begins, 0) + either_way(s)) if entry.reach else 1 + (entry.code < 0) * below(s, 4)
        )
        return
    outage, reach = s.outages[machine.first_outage + FIRST_OUTAGE - entry.code], entry.reach
    target = outage.first_span + below(s, outage.last_span + 1 - outage.first_span)
    code, reach = take(s, number, place), reach if uniform(s) < 0.3 else below(s, target + 1 - outage.first_span)
    put(s, target, 0 if reach else below(s, s.spans[target].count + 1), code, reach)
    for covered in range(max(outage.first_span, target - reach + 1), target):
        for other in range(s.spans[covered].count - 1, -1, -1):
            if s.entries[covered, other].code > FIRST_OUTAGE:
                take(s, covered, other)
    # The outage leaves the machine idle, so the lot that it interrupts needs a new setup.
    interrupted, following = state_before(s, target, find(s, target, code)), beside(s, target, 1)
    if interrupted >= 0 and uniform(s) < 0.6:
        if s.spans[target].working and uniform(s) < 0.7:
            put(s, target, find(s, target, code) + 1, interrupted, 0)
        elif following != NONE:
            put(s, following, 0, interrupted, 0)


@compiled
def first_lot(s: State, number: int) -> None:
    """Pass over the lot that the machine starts in, or let it run after all."""
    machine = s.machines[number]
    if machine.lot_is_optional and s.rules.first_period <= s.spans[machine.first_span].period:
        machine.lot_runs ^= 1
        s.rules.flipped_lot, s.rules.period = number, s.spans[machine.first_span].period
        edit(s, machine.first_span)
        touch(s, machine.first_span, machine.setup)
        first = machine.first_span
        while first + 1 < machine.end_span and not s.spans[first].count:
            first += 1
        if machine.lot_runs and s.spans[first].count and s.entries[first, 0].code == machine.setup:
            take(s, first, 0)  # the setup that stood in for it
