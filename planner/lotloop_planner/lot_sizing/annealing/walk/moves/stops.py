"""Moves that change where lots end, where setups and outages begin, and whether the first lot goes on."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.annealing.plant import FIRST_OUTAGE, NONE
from lotloop_planner.lot_sizing.annealing.schedule.entries import edit, find, put, take, touch
from lotloop_planner.lot_sizing.annealing.schedule.lookup import beside, is_marker, machine_of, state_before
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.moves.placing import any_marker, either_way, nearby


@compiled
def mark(s: Search, number: int) -> None:
    """Add, drop or move an entry that closes a lot or stops the machine."""
    machine = machine_of(s, number)
    if not machine.has_markers:
        return
    count = s.spans[number].count
    place = below(s, count + 1)
    if place < count and is_marker(s.entries[number, place].code):
        take(s, number, place)
        if uniform(s) < s.parameters.marker_dropped:
            return
        direction = either_way(s)
        if uniform(s) < s.parameters.marker_moves_on:
            number = nearby(s, number, direction)
        place = 0 if direction > 0 or number == NONE else s.spans[number].count
    if number != NONE:
        put(s, number, place, any_marker(s, machine), 0)
        touch(s, number, state_before(s, number, place))


@compiled
def crossover(s: Search, number: int) -> None:
    """Let a setup or an outage begin a span earlier or later; or move an outage within its window."""
    count = s.spans[number].count
    if not machine_of(s, number).has_crossover or not count:
        return
    place = below(s, count)
    edit(s, number)
    entry = s.entries[number, place]
    if entry.code <= FIRST_OUTAGE and uniform(s) >= s.parameters.outage_stays:
        move_outage(s, number, place)
    elif entry.reach:
        entry.reach = max(0, number - max(entry.begins, 0) + either_way(s))
    else:
        further = below(s, s.parameters.longest_outage_reach)
        entry.reach = 1 + further if entry.code < 0 else 1


@compiled
def move_outage(s: Search, number: int, place: int) -> None:
    """Anywhere in its window. The work in the spans that it fills is dropped."""
    parameters = s.parameters
    reach = s.entries[number, place].reach
    outage = s.outages[machine_of(s, number).first_outage + FIRST_OUTAGE - s.entries[number, place].code]
    target = outage.first_span + below(s, outage.last_span + 1 - outage.first_span)
    code = take(s, number, place)
    if uniform(s) >= parameters.outage_keeps_reach:
        reach = below(s, target + 1 - outage.first_span)
    put(s, target, 0 if reach else below(s, s.spans[target].count + 1), code, reach)
    for filled in range(max(outage.first_span, target - reach + 1), target):
        for other in range(s.spans[filled].count - 1, -1, -1):
            if s.entries[filled, other].code > FIRST_OUTAGE:
                take(s, filled, other)
    # The outage leaves the machine idle, so the lot that it interrupts needs a new setup.
    place = find(s, target, code)
    interrupted = state_before(s, target, place)
    following = beside(s, target, 1)
    if interrupted >= 0 and uniform(s) < parameters.resume:
        if s.spans[target].working and uniform(s) < parameters.resume_at_once:
            put(s, target, place + 1, interrupted, 0)
        elif following != NONE:
            put(s, following, 0, interrupted, 0)


@compiled
def first_lot(s: Search, number: int) -> None:
    """Pass over the lot that the machine starts in, or let it run after all."""
    machine = machine_of(s, number)
    first = machine.first_span
    if not machine.lot_is_optional or s.spans[first].period < s.part.first_period:
        return
    machine.lot_runs = not machine.lot_runs
    s.move.flipped_lot = s.spans[number].machine
    s.move.period = s.spans[first].period
    edit(s, first)
    touch(s, first, machine.setup)
    while first + 1 < machine.end_span and not s.spans[first].count:
        first += 1
    if machine.lot_runs and s.spans[first].count and s.entries[first, 0].code == machine.setup:
        take(s, first, 0)  # the setup that stood in for it
