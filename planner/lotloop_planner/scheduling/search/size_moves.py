"""Moves that change how much is made in which period. A change to a parent's lot may be passed on to its components."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.scheduling.search.lists import (
    IN_HAND,
    end_of,
    first_of,
    good_place,
    has_room,
    machine_of,
    nearest_lot,
    period_begins,
    product_of,
    put_in,
    set_mode,
    set_quantity,
    take_out,
)
from lotloop_planner.scheduling.search.order_moves import other_mode
from lotloop_planner.scheduling.search.routing_moves import any_need, merge_through_steps, split_through_steps
from lotloop_planner.scheduling.state import LOOSE, Scheduler
from lotloop_planner.scheduling.tables import NONE

EVEN_CHANCE = 0.3  # that a part of a lot is a half, a third or a quarter of it
LEAST_SHARE = 0.002
NEED_CHANCE = 0.8  # that it is what one order needs, or all but that
THROUGH_CHANCE = 0.5  # that a split for orders goes through all steps
FOLLOW_CHANCE = 0.8  # that components go the way of their parent


@compiled
def merge(s: Scheduler, lot: int) -> None:
    """Add all of a lot to the one of its process that comes before it, or to the one after."""
    other = _neighbour(s, lot, uniform(s) < 0.6)
    if other == NONE:
        return
    if s.plant.rules.has_orders and uniform(s) < FOLLOW_CHANCE:
        merge_through_steps(s, lot, other)
    else:
        _transfer(s, lot, other, s.lists.lots[lot].quantity)


@compiled
def transfer(s: Scheduler, lot: int) -> None:
    """Add part of a lot to the one of its process that comes before it, or to the one after."""
    is_earlier = uniform(s) < 0.5
    other = _neighbour(s, lot, is_earlier)
    quantity = _part_of(s, lot, is_earlier)
    if other != NONE and quantity:
        _transfer(s, lot, other, quantity)


@compiled
def _transfer(s: Scheduler, lot: int, other: int, quantity: float) -> None:
    mode, source, target = s.lists.lots[lot].mode, s.lists.lots[lot].period, s.lists.lots[other].period
    set_quantity(s, other, s.lists.lots[other].quantity + quantity)
    set_quantity(s, lot, s.lists.lots[lot].quantity - quantity)
    if source != target:
        _pass_on(s, mode, source, target, quantity)


@compiled
def split(s: Scheduler, lot: int) -> None:
    """Make a new lot of part of this one or of all, on any machine, in its own period or in another."""
    row = s.lists.lots[lot]
    mode, source = row.mode, row.period
    if s.plant.rules.has_orders and uniform(s) < THROUGH_CHANCE:
        delay = below(s, 1 + below(s, s.plant.rules.periods - source))
        split_through_steps(s, lot, _part_of(s, lot, False), delay)
        return
    target = source + below(s, 3) - 1
    if s.plant.rules.has_orders and target > source:
        target += below(s, s.plant.rules.periods - source)
    new_mode = other_mode(s, lot) if uniform(s) < 0.4 else NONE
    new_mode = mode if new_mode == NONE else new_mode
    quantity = row.quantity if target != source and uniform(s) < 0.3 else _part_of(s, lot, target < source)
    if not (quantity and 0 <= target < s.plant.rules.periods and has_room(s, s.plant.modes[new_mode].machine)):
        return
    s.in_hand[1] = row
    set_quantity(s, lot, row.quantity - quantity)
    _add_lot(s, 1, new_mode, target, quantity)
    if source != target:
        _pass_on(s, mode, source, target, quantity)


@compiled
def _add_lot(s: Scheduler, hand: int, mode: int, period: int, quantity: float) -> None:
    set_mode(s, hand, mode)
    s.in_hand[hand].period = period
    s.in_hand[hand].quantity = quantity
    put_in(s, hand, good_place(s, mode, period))


@compiled
def resize(s: Scheduler, lot: int) -> None:
    """Make more in a lot, or less, or drop it."""
    row = s.lists.lots[lot]
    mode, period = row.mode, row.period
    s.move.last_period = s.plant.rules.periods
    if row.quantity and uniform(s) < 0.4:
        quantity = _in_steps(s, mode, row.quantity * _any_share(s))
        set_quantity(s, lot, row.quantity + quantity)
        s.move.makes_more = True
        _pass_on(s, mode, NONE, period, quantity)
        return
    left_over = _stock_left(s, product_of(s, lot), period, s.plant.rules.periods) / s.plant.modes[mode].units
    choice = uniform(s)
    if choice < 0.2 or not row.quantity:
        quantity = row.quantity
    elif choice < 0.6 and left_over:
        quantity = min(row.quantity, _in_steps(s, mode, left_over))
    else:
        quantity = _part_of(s, lot, False)
    if quantity or not row.quantity:
        set_quantity(s, lot, row.quantity - quantity)
        _pass_on(s, mode, period, NONE, quantity)


@compiled
def cover_shortage(s: Scheduler) -> None:
    """Make what some stock point is short of, in a lot that there is or in a new one, in time or a little later."""
    stock, seen = NONE, 0
    for column in range(len(s.plant.closed_stocks)):
        candidate = s.plant.closed_stocks[column]
        if s.kept_floor.stocks[candidate].short > 0:
            seen += 1
            stock = candidate if below(s, seen) == 0 else stock
    if stock == NONE:
        return
    state = s.kept_floor.stocks[stock]
    period = state.short_in - s.plant.stocks[stock].lead_time + 1 - below(s, 4)
    period = min(max(0, period), s.plant.rules.periods - 1)
    quantity = state.short * (1.0 if uniform(s) < 0.7 else _any_share(s))
    mode, quantity = _give(s, stock, NONE, period, quantity)
    if mode != NONE:
        s.move.last_period = s.plant.rules.periods
        s.move.makes_more = True
        _pass_on(s, mode, NONE, period, quantity)


@compiled
def set_up_ahead(s: Scheduler, lot: int) -> None:
    """Make the setup for the first lot of a period at the end of the period before."""
    machine, period = machine_of(s, lot), s.lists.lots[lot].period
    lot = period_begins(s, machine, period)
    is_set_up = lot > first_of(s, machine) and s.lists.lots[lot - 1].mode == s.lists.lots[lot].mode
    if period and not is_set_up and has_room(s, machine):
        s.in_hand[IN_HAND] = s.lists.lots[lot]
        s.in_hand[IN_HAND].quantity = 0.0
        s.in_hand[IN_HAND].period = period - 1
        put_in(s, IN_HAND, lot)


@compiled
def _neighbour(s: Scheduler, lot: int, is_earlier: bool) -> int:
    """Return the lot of the same process that starts last before this one, or first after it, or NONE."""
    return nearest_lot(s, product_of(s, lot), lot, is_earlier)


@compiled
def _part_of(s: Scheduler, lot: int, is_for_earlier: bool) -> float:
    """Return a part of a lot that it may pay to move: what ran late, what is short or not yet needed, or any share."""
    row, job = s.lists.lots[lot], s.kept_floor.jobs[lot]
    stock = product_of(s, lot)
    quantity = 0.0
    choice = uniform(s)
    if choice < 0.3:
        quantity = job.late + job.left
    elif choice < 0.7 and is_for_earlier:
        quantity = s.kept_floor.stocks[stock].short / s.plant.modes[row.mode].units
    elif choice < 0.7:
        quantity = _stock_left(s, stock, row.period, row.period + 1) / s.plant.modes[row.mode].units
    if s.plant.rules.has_orders and not job.crumb < quantity < row.quantity - job.crumb and uniform(s) < NEED_CHANCE:
        quantity = any_need(s, stock)
        quantity = quantity if uniform(s) < 0.5 else row.quantity - quantity
    if not job.crumb < quantity < row.quantity - job.crumb:
        quantity = row.quantity * _any_share(s)
    quantity = _in_steps(s, row.mode, quantity)
    return quantity if quantity < row.quantity - job.crumb else 0.0


@compiled
def _any_share(s: Scheduler) -> float:
    """Return a share of a lot. None is so small that it could gain by what the judge allows for rounding."""
    if uniform(s) < EVEN_CHANCE:
        return 1 / (2 + below(s, 3))
    return LEAST_SHARE + (1 - 2 * LEAST_SHARE) * uniform(s) ** (1 + below(s, 3))


@compiled
def _stock_left(s: Scheduler, stock: int, first: int, end: int) -> float:
    """Return the least closing stock of these periods beyond the safety stock, where that is known."""
    row = s.plant.stocks[stock]
    if row.column == NONE:
        return max(0.0, s.kept_floor.stocks[stock].net) if end == s.plant.rules.periods else 0.0
    least = math.inf
    for period in range(first, end):
        cell = s.kept_floor.cells[period + 1, row.column]
        least = min(least, cell.free + cell.waiting - s.plant.terms[period, row.column].safety_stock)
    return max(0.0, least)


@compiled
def _in_steps(s: Scheduler, mode: int, quantity: float) -> float:
    """Return the nearest whole number of batches, and at least one."""
    size = s.plant.modes[mode].batch_size
    return max(1.0, math.floor(quantity / size + 0.5)) * size if size else quantity


@compiled
def _pass_on(s: Scheduler, mode: int, source: int, target: int, quantity: float) -> None:
    """Move the components of a quantity from one period to another, through all stages. Either period may be NONE."""
    if not quantity or uniform(s) > FOLLOW_CHANCE:
        return
    _note_components(s, mode, source, target, quantity)
    while s.move.pending:
        s.move.pending -= 1
        row = s.follow_ups[s.move.pending]
        stock, source, target, quantity = row.stock, row.source, row.target, row.quantity
        mode = NONE
        if source != NONE:
            mode, source, quantity = _take(s, stock, source, target, quantity)
        if target != NONE and quantity:
            in_stock_units = quantity if mode == NONE else quantity * s.plant.modes[mode].units
            mode, quantity = _give(s, stock, mode, target, in_stock_units)
        if mode != NONE and quantity:
            _note_components(s, mode, source, target, quantity)


@compiled
def _note_components(s: Scheduler, mode: int, source: int, target: int, quantity: float) -> None:
    for index in range(s.plant.modes[mode].first_draw, s.plant.modes[mode].first_yield):
        link = s.plant.links[index]
        stock = s.plant.stocks[link.target]
        if stock.first_maker == stock.makers_end or s.move.pending == len(s.follow_ups):
            continue
        row = s.follow_ups[s.move.pending]
        s.move.pending += 1
        row.stock = link.target
        row.source = source if source == NONE else max(0, source - stock.lead_time)
        row.target = target if target == NONE else max(0, target - stock.lead_time)
        row.quantity = link.units * quantity


@compiled
def _latest_lot(s: Scheduler, stock: int, period: int) -> int:
    """Return the last lot that fills a stock point in this period or before it, or NONE."""
    row = s.plant.stocks[stock]
    latest = NONE
    for index in range(row.first_maker, row.makers_end):
        mode = s.plant.mode_lists[index]
        machine = s.plant.modes[mode].machine
        for lot in range(first_of(s, machine), period_begins(s, machine, period + 1)):
            is_later = latest == NONE or s.lists.lots[lot].period >= s.lists.lots[latest].period
            if s.lists.lots[lot].mode == mode and s.lists.lots[lot].quantity and is_later:
                latest = lot
    return latest


@compiled
def _take(s: Scheduler, stock: int, period: int, target: int, quantity: float) -> tuple[int, int, float]:
    """Take up to this much off the lot that serves a period, unless that is early enough for an earlier target.

    Return its mode, its period and what was taken, in the units of its process.
    """
    lot = _latest_lot(s, stock, period)
    if lot == NONE or (target != NONE and s.lists.lots[lot].period <= target < period):
        return NONE, period, 0.0
    row = s.lists.lots[lot]
    mode, period = row.mode, row.period
    quantity = min(row.quantity, _in_steps(s, mode, quantity / s.plant.modes[mode].units))
    set_quantity(s, lot, row.quantity - quantity)
    return mode, period, quantity


@compiled
def _give(s: Scheduler, stock: int, mode: int, period: int, quantity: float) -> tuple[int, float]:
    """Add this much of a stock to a lot of the period, or make a new one.

    Return its mode and what was added in the units of its process, or NONE.
    """
    row = s.plant.stocks[stock]
    lot = _latest_lot(s, stock, period)
    if lot != NONE and (s.lists.lots[lot].period == period or (mode == NONE and uniform(s) < 0.4)):
        mode = s.lists.lots[lot].mode
        quantity = _in_steps(s, mode, quantity / s.plant.modes[mode].units)
        set_quantity(s, lot, s.lists.lots[lot].quantity + quantity)
        return mode, quantity
    if mode == NONE:
        if row.is_called or row.first_maker == row.makers_end:
            return NONE, 0.0
        mode = s.plant.mode_lists[row.first_maker + below(s, row.makers_end - row.first_maker)]
        quantity = max(_in_steps(s, mode, quantity / s.plant.modes[mode].units), s.plant.modes[mode].least)
    else:
        quantity /= s.plant.modes[mode].units
    if not has_room(s, s.plant.modes[mode].machine):
        return NONE, 0.0
    new = s.in_hand[1]
    new.patience = 0.0
    new.call_size = quantity
    new.calls_ahead = False
    new.hold = LOOSE
    _add_lot(s, 1, mode, period, quantity)
    return mode, quantity


@compiled
def cut_to_legal_sizes(s: Scheduler) -> bool:
    """Cut down the lots that the decoder has just found to break a rule, and return whether there were any."""
    has_cut = False
    for machine in range(len(s.lists.counts)):
        for lot in range(
            min(end_of(s, machine), s.floor.stations[machine].released_end) - 1, first_of(s, machine) - 1, -1
        ):
            legal = s.floor.jobs[lot].legal
            if legal == math.inf:
                continue
            has_cut = True
            if legal < s.lists.lots[lot].quantity - s.floor.jobs[lot].crumb:
                set_quantity(s, lot, legal)
            else:
                take_out(s, lot, IN_HAND)
    return has_cut
