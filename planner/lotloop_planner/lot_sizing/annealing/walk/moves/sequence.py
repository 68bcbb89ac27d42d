"""Moves that change the order of one machine's entries."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.annealing.plant import NONE
from lotloop_planner.lot_sizing.annealing.schedule.entries import find, put, take
from lotloop_planner.lot_sizing.annealing.schedule.lookup import beside, machine_of, spans_in_part
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.moves.placing import either_way, nearby, place_for


@compiled
def reorder(s: Search, code: int, number: int) -> None:
    """Let an item be the one that carries over; or where order matters, move a block in its span or to another."""
    machine, parameters = machine_of(s, number), s.parameters
    count = s.spans[number].count
    order_matters = machine.is_sequence_dependent or machine.has_markers or machine.has_crossover
    if not order_matters or uniform(s) < parameters.reorder_to_last:
        place = find(s, number, code)
        if s.rule.resets or s.rule.is_small_bucket or place == count - 1:
            return
        if place != NONE:
            take(s, number, place)
        put(s, number, s.spans[number].count, code, 0)
    elif count:
        first = below(s, count)
        length = block_length(s, count - first)
        stays = uniform(s) < parameters.reorder_within
        target = number if stays else nearby(s, number, either_way(s))
        if target != NONE:
            anywhere = below(s, s.spans[target].count + 1 - (length if stays else 0))
            place = anywhere if stays and uniform(s) < parameters.reorder_anywhere else NONE
            move_block(s, number, first, length, target, place)


@compiled
def slide(s: Search, number: int) -> None:
    """Move the edge between spans through the sequence, which keeps its order. Several edges may move at once."""
    direction = either_way(s)
    goes_on = s.parameters.slide_on_in_small_buckets if s.rule.is_small_bucket else s.parameters.slide_on
    while True:
        source = beside(s, number, -direction)
        if source == NONE:
            return
        count = s.spans[source].count
        if count:
            length = 1 if s.rule.is_small_bucket else block_length(s, count)
            if direction > 0:
                move_block(s, source, count - length, length, number, 0)
            else:
                move_block(s, source, 0, length, number, s.spans[number].count)
        if uniform(s) > goes_on:
            return
        number = source


@compiled
def or_opt(s: Search, number: int) -> None:
    """Where a lot lasts several spans: a few lots pass their neighbours, and each of them keeps its length."""
    machine = s.spans[number].machine
    passed = block_length(s, s.parameters.most_lots_passed)
    first = number
    middle = lots_on(s, machine, number, block_length(s, s.parameters.most_lots_moved))
    end = lots_on(s, machine, middle, passed)
    if either_way(s) > 0:
        first, middle, end = lots_on(s, machine, number, -passed), first, middle
    if first < middle < end:
        for low, high in ((first, middle), (middle, end), (first, end)):  # three reversals make a rotation
            for k in range((high - low) // 2):
                exchange_entries(s, low + k, high - 1 - k)


@compiled
def lots_on(s: Search, machine: int, number: int, count: int) -> int:
    """The span of the setup so many later, or earlier if negative; or else the edge of the part."""
    first, end = spans_in_part(s, machine)
    direction = 1 if count > 0 else -1
    left = abs(count)
    while left and first <= number + direction <= end:
        number += direction
        if number < end and s.spans[number].count and s.entries[number, s.spans[number].count - 1].code >= 0:
            left -= 1
    return number


@compiled
def exchange_entries(s: Search, one: int, other: int) -> None:
    ours, theirs = s.spans[one].count, s.spans[other].count
    if ours:
        move_block(s, one, 0, ours, other, theirs)
    if theirs:
        move_block(s, other, 0, theirs, one, 0)


@compiled
def block_length(s: Search, most: int) -> int:
    length = 1
    while length < most and uniform(s) < s.parameters.longer_block:
        length += 1
    return length


@compiled
def move_block(s: Search, source: int, first: int, length: int, target: int, place: int) -> None:
    """`place` counts with the block taken out. If it is NONE, a good one is found."""
    for k in range(length):
        s.block[k] = s.entries[source, first]
        take(s, source, first)
    if place == NONE:
        place = place_for(s, target, s.block[0].code, s.block[length - 1].code)
    for k in range(length):
        put(s, target, place + k, s.block[k].code, s.block[k].reach)
