"""Moves that change where a lot is made, and after which other. One that is not possible edits nothing."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.scheduling.search.lists import (
    IN_HAND,
    effort_of,
    end_of,
    first_of,
    good_place,
    has_room,
    machine_of,
    mode_before,
    period_begins,
    product_of,
    put_in,
    set_mode,
    take_out,
)
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import NONE

LONGEST_BLOCK = 24  # lots that are moved together
SPEED_BIAS = 1.5  # the power of the ratio of two rates that is the chance of trying the slower
PLACES_SAMPLED = 4  # of which a block is given the one that suits its changeovers best


@compiled
def move_block(s: Scheduler, lot: int, length: int, place: int, reverses: bool) -> None:
    """Move so many lots from this one on. `place` is where they begin afterwards."""
    for hand in range(length):
        take_out(s, lot, hand)
    for hand in range(length):
        put_in(s, length - 1 - hand if reverses else hand, place + hand)


@compiled
def _distance(s: Scheduler, most: int) -> int:
    """Return a number from 1 to the most, of which each doubling is as likely as any other."""
    return min(most, int(math.exp(uniform(s) * math.log(most + 1.0))))


@compiled
def _reach(s: Scheduler, lot: int) -> tuple[int, int]:
    """Return the part of its list in which a lot may move: mostly its own period, and sometimes all."""
    machine, period = machine_of(s, lot), s.lists.lots[lot].period
    if s.scores.keeps_periods or uniform(s) < (0.3 if s.plant.rules.has_orders else 0.9):
        return period_begins(s, machine, period), period_begins(s, machine, period + 1)
    return first_of(s, machine), end_of(s, machine)


@compiled
def _other_place(s: Scheduler, lot: int, first: int, last: int) -> int:
    """Return another place than the lot's from the first to the last, more often a near one."""
    if below(s, last - first) < lot - first:
        return lot - _distance(s, lot - first)
    return lot + _distance(s, last - lot)


@compiled
def shift(s: Scheduler, lot: int) -> None:
    """Move a lot, or a block that begins with it, to another place in its list."""
    first, end = _reach(s, lot)
    length = 1 if uniform(s) < 0.3 else _distance(s, min(LONGEST_BLOCK, end - lot))
    if end - first == length:
        return
    best, least = NONE, math.inf
    for _ in range(1 + below(s, PLACES_SAMPLED)):
        place = _other_place(s, lot, first, end - length)
        effort = _effort_at(s, lot, length, place if place < lot else place + length)
        if effort < least:
            best, least = place, effort
    move_block(s, lot, length, best, False)


@compiled
def _effort_at(s: Scheduler, lot: int, length: int, place: int) -> float:
    """Return what a block would add to the changeovers, if it stood before this place."""
    machine = machine_of(s, lot)
    before = mode_before(s, machine, place)
    after = s.lists.lots[place].mode if place < end_of(s, machine) else NONE
    head, tail = s.lists.lots[lot].mode, s.lists.lots[lot + length - 1].mode
    return effort_of(s, before, head) + effort_of(s, tail, after) - effort_of(s, before, after)


@compiled
def swap(s: Scheduler, lot: int) -> None:
    """Let a lot change places with another of its list."""
    first, end = _reach(s, lot)
    if end - first < 2:
        return
    other = _other_place(s, lot, first, end - 1)
    earlier, later = min(lot, other), max(lot, other)
    take_out(s, later, 1)
    take_out(s, earlier, 0)
    put_in(s, 1, earlier)
    put_in(s, 0, later)


@compiled
def reverse(s: Scheduler, lot: int) -> None:
    """Turn round a block of lots of one period, which begins with this one or is all of them."""
    machine, period = machine_of(s, lot), s.lists.lots[lot].period
    if uniform(s) < 0.3:
        lot = period_begins(s, machine, period)
    most = min(LONGEST_BLOCK, period_begins(s, machine, period + 1) - lot)
    if most > 1:
        move_block(s, lot, most if uniform(s) < 0.3 else 2 + below(s, most - 1), lot, True)


@compiled
def other_mode(s: Scheduler, lot: int) -> int:
    """Return the mode of another machine for the lot's process, or NONE. A slower one is taken less often.

    Hours that are wasted cost nothing until they are missed, so the search would otherwise drift to slow machines.
    """
    stock = s.plant.stocks[product_of(s, lot)]
    if stock.makers_end - stock.first_maker < 2:
        return NONE
    mode = s.plant.mode_lists[stock.first_maker + below(s, stock.makers_end - stock.first_maker - 1)]
    if mode == s.lists.lots[lot].mode:
        mode = s.plant.mode_lists[stock.makers_end - 1]
    if s.plant.modes[mode].process != s.plant.modes[s.lists.lots[lot].mode].process:
        return NONE
    if uniform(s) > (s.plant.modes[mode].rate / s.lists.lots[lot].rate) ** SPEED_BIAS:
        return NONE
    return mode if has_room(s, s.plant.modes[mode].machine) else NONE


@compiled
def change_machine(s: Scheduler, lot: int) -> None:
    """Give a lot to another machine, at about the same hour or where it suits the changeovers."""
    mode = other_mode(s, lot)
    if mode == NONE:
        return
    machine = s.plant.modes[mode].machine
    if s.plant.machines[machine].changeover_stride and uniform(s) < 0.5:
        place = good_place(s, mode, s.lists.lots[lot].period)
    else:
        place = _place_by_hour(s, machine, lot)
    take_out(s, lot, IN_HAND)
    set_mode(s, IN_HAND, mode)
    put_in(s, IN_HAND, place)


@compiled
def _place_by_hour(s: Scheduler, machine: int, lot: int) -> int:
    """Return the place in an unedited list at which a lot would start no later than it does now, or nearly."""
    job = s.kept_floor.jobs[lot]
    earliest = max(job.supplied_at, s.plant.starts[s.lists.lots[lot].period])
    latest = min(job.end, s.plant.starts[s.plant.rules.periods])
    hour = earliest + uniform(s) * (latest - earliest)
    place = first_of(s, machine)
    while place < end_of(s, machine) and s.kept_floor.jobs[place].start < hour:
        place += 1
    if place > first_of(s, machine) and s.kept_floor.jobs[place - 1].end > hour and uniform(s) < 0.5:
        place -= 1
    return place


@compiled
def exchange_machines(s: Scheduler, lot: int) -> None:
    """Let a lot change places with one that another machine makes at about the same hour."""
    mode = other_mode(s, lot)
    if mode == NONE:
        return
    machine = s.plant.modes[mode].machine
    other = _place_by_hour(s, machine, lot)
    if other == end_of(s, machine):
        return
    stock = s.plant.stocks[product_of(s, other)]
    for index in range(stock.first_maker, stock.makers_end):
        mode_here = s.plant.mode_lists[index]
        is_alike = s.plant.modes[mode_here].process == s.plant.modes[s.lists.lots[other].mode].process
        if is_alike and s.plant.modes[mode_here].machine == machine_of(s, lot):
            take_out(s, lot, 0)
            take_out(s, other, 1)
            set_mode(s, 0, mode)
            set_mode(s, 1, mode_here)
            put_in(s, 0, other)
            put_in(s, 1, lot)
            return
