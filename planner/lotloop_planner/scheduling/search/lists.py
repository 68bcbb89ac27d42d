"""Edits the machines' lists of lots, and keeps or undoes the edits of a move."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.scheduling.decoder.setups import changeover_at
from lotloop_planner.scheduling.state import KEPT, LOOSE, Lists, Lot, Scheduler
from lotloop_planner.scheduling.tables import NONE

IN_HAND = 0  # the place in `in_hand` of the one lot that most moves carry


@compiled
def first_of(s: Scheduler, machine: int) -> int:
    return s.plant.machines[machine].first_lot


@compiled
def end_of(s: Scheduler, machine: int) -> int:
    return s.plant.machines[machine].first_lot + s.lists.counts[machine]


@compiled
def machine_of(s: Scheduler, lot: int) -> int:
    return s.plant.modes[s.lists.lots[lot].mode].machine


@compiled
def product_of(s: Scheduler, lot: int) -> int:
    return s.plant.modes[s.lists.lots[lot].mode].product


@compiled
def has_room(s: Scheduler, machine: int) -> bool:
    return end_of(s, machine) < s.plant.machines[machine].call_slot


@compiled
def any_lot(s: Scheduler) -> int:
    """Return a random lot, or NONE if there is none. Where only the near periods will be run, those are likelier."""
    lot = _uniform_lot(s)
    if lot != NONE and s.lists.lots[lot].period >= s.scores.near_periods:
        lot = _uniform_lot(s)
    return lot


@compiled
def _uniform_lot(s: Scheduler) -> int:
    place = below(s, s.scores.lots)
    for machine in range(len(s.lists.counts)):
        if place < s.lists.counts[machine]:
            return first_of(s, machine) + place
        place -= s.lists.counts[machine]
    return NONE


@compiled
def nearest_lot(s: Scheduler, product: int, lot: int, is_earlier: bool) -> int:
    """Return the lot of a product that starts last before this lot, or first after it, or NONE."""
    stock = s.plant.stocks[product]
    horizon = s.plant.starts[s.plant.rules.periods]
    hour = min(s.kept_floor.jobs[lot].start, horizon)
    best, nearest = NONE, math.inf
    for index in range(stock.first_maker, stock.makers_end):
        mode = s.plant.mode_lists[index]
        machine = s.plant.modes[mode].machine
        for other in range(first_of(s, machine), end_of(s, machine)):
            if s.lists.lots[other].mode != mode or other == lot:
                continue
            distance = min(s.kept_floor.jobs[other].start, horizon) - hour
            distance = -distance if is_earlier else distance
            if 0 <= distance < nearest:
                best, nearest = other, distance
    return best


@compiled
def note_edit(s: Scheduler, machine: int, period: int) -> None:
    """Note that the move changes what a machine does in this period."""
    move = s.move
    move.first_period = min(move.first_period, period)
    move.last_period = max(move.last_period, period + 1)
    if not s.is_edited[machine]:
        s.is_edited[machine] = True
        s.edited[move.edited] = machine
        move.edited += 1


@compiled
def is_kept(s: Scheduler, lot: Lot) -> bool:
    """Return whether the search must leave a lot as it is."""
    return lot.hold >= KEPT or s.plant.modes[lot.mode].is_kept != 0


@compiled
def loosen(s: Scheduler, lot: Lot) -> None:
    """Let a lot that is changed start as soon as it can. If it was to be kept, the move is void."""
    if is_kept(s, lot):
        s.move.is_void = True
    else:
        lot.hold = LOOSE
        lot.goes_on = False


@compiled
def take_out(s: Scheduler, lot: int, hand: int) -> None:
    """Take a lot off its list, into this place in hand."""
    machine = machine_of(s, lot)
    s.in_hand[hand] = s.lists.lots[lot]
    loosen(s, s.in_hand[hand])
    note_edit(s, machine, s.lists.lots[lot].period)
    for place in range(lot, end_of(s, machine) - 1):
        s.lists.lots[place] = s.lists.lots[place + 1]
    s.lists.counts[machine] -= 1


@compiled
def put_in(s: Scheduler, hand: int, place: int) -> None:
    """Put a lot from the hand before this place of its machine's list, in the nearest period that is possible there."""
    lot = s.in_hand[hand]
    machine = s.plant.modes[lot.mode].machine
    loosen(s, lot)
    period = lot.period
    if place > first_of(s, machine):
        period = max(period, s.lists.lots[place - 1].period)
    if place < end_of(s, machine):
        period = min(period, s.lists.lots[place].period)
    if period != lot.period:
        s.move.keeps_quantities = False
        lot.period = period
    for later in range(end_of(s, machine), place, -1):
        s.lists.lots[later] = s.lists.lots[later - 1]
    s.lists.lots[place] = lot
    s.lists.counts[machine] += 1
    note_edit(s, machine, period)


@compiled
def set_mode(s: Scheduler, hand: int, mode: int) -> None:
    """Let another of its process's modes make the lot in hand."""
    s.in_hand[hand].mode = mode
    s.in_hand[hand].rate = s.plant.modes[mode].rate
    s.move.keeps_quantities = False


@compiled
def set_quantity(s: Scheduler, lot: int, quantity: float) -> None:
    """Give a lot another quantity. With none, it is taken off its list."""
    s.move.keeps_quantities = False
    if quantity <= 1e-5 + 1e-7 * s.lists.lots[lot].quantity:
        take_out(s, lot, IN_HAND)
        return
    s.lists.lots[lot].quantity = quantity
    loosen(s, s.lists.lots[lot])
    note_edit(s, machine_of(s, lot), s.lists.lots[lot].period)


@compiled
def period_begins(s: Scheduler, machine: int, period: int) -> int:
    """Return the place of the machine's first lot of this period or a later one."""
    place = first_of(s, machine)
    while place < end_of(s, machine) and s.lists.lots[place].period < period:
        place += 1
    return place


@compiled
def effort_of(s: Scheduler, before: int, mode: int) -> float:
    """Return the cost of a changeover, with a little for its hours. To go on with the same mode takes none."""
    if mode in (before, NONE):
        return 0.0
    changeover = s.plant.changeovers[changeover_at(s, before, mode)]
    return changeover.cost + s.plant.rules.tie_break * changeover.hours


@compiled
def mode_before(s: Scheduler, machine: int, place: int) -> int:
    return s.lists.lots[place - 1].mode if place > first_of(s, machine) else s.plant.machines[machine].initial_mode


@compiled
def good_place(s: Scheduler, mode: int, period: int) -> int:
    """Return a place in a period for a lot of this mode: mostly one that adds least to the changeovers."""
    machine = s.plant.modes[mode].machine
    first, last = period_begins(s, machine, period), period_begins(s, machine, period + 1)
    if uniform(s) < 0.2:
        return first + below(s, last - first + 1)
    best, least, ties = first, math.inf, 0
    for place in range(first, last + 1):
        before = mode_before(s, machine, place)
        after = s.lists.lots[place].mode if place < end_of(s, machine) else NONE
        added = effort_of(s, before, mode) + effort_of(s, mode, after) - effort_of(s, before, after)
        if added < least:
            least, ties = added, 0
        if added == least:
            ties += 1
            best = place if below(s, ties) == 0 else best
    return best


@compiled
def changeover_cost(s: Scheduler, lists: Lists, machine: int) -> float:
    """Return what a list's changeovers cost, if none of its lots is interrupted."""
    cost = 0.0
    before = s.plant.machines[machine].initial_mode
    for lot in range(first_of(s, machine), first_of(s, machine) + lists.counts[machine]):
        mode = lists.lots[lot].mode
        if mode != before:
            cost += s.plant.changeovers[changeover_at(s, before, mode)].cost
        before = mode
    return cost


@compiled
def copy_list(s: Scheduler, source: Lists, target: Lists, machine: int) -> None:
    target.counts[machine] = source.counts[machine]
    for lot in range(first_of(s, machine), first_of(s, machine) + source.counts[machine]):
        target.lots[lot] = source.lots[lot]
    for period in range(s.plant.rules.periods):
        target.overtime[machine, period] = source.overtime[machine, period]


@compiled
def end_move(s: Scheduler, is_kept: bool) -> None:
    """Keep the move's edits or undo them, and make ready for the next."""
    move = s.move
    for index in range(move.edited):
        machine = s.edited[index]
        s.is_edited[machine] = False
        if is_kept:
            copy_list(s, s.lists, s.kept, machine)
        else:
            copy_list(s, s.kept, s.lists, machine)
    move.edited = move.pending = move.last_period = 0
    move.first_period = s.plant.rules.periods
    move.keeps_quantities = True
    move.makes_more = move.is_void = False
