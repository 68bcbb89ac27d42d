"""Moves that merge or split the lots of an order through all the steps that feed it."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below
from lotloop_planner.scheduling.search.lists import (
    IN_HAND,
    end_of,
    first_of,
    has_room,
    machine_of,
    nearest_lot,
    period_begins,
    put_in,
    set_quantity,
    take_out,
)
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import NONE


@compiled
def merge_through_steps(s: Scheduler, lot: int, other: int) -> None:
    """Merge two lots, and then the two that feed them, for as long as each has one of its own."""
    pairs = 0
    while lot != other and lot != NONE and other != NONE and pairs < len(s.chain):
        s.chain[pairs] = lot
        pairs += 1
        set_quantity(s, other, s.lists.lots[other].quantity + s.lists.lots[lot].quantity)
        lot, other = _feeder(s, lot), _feeder(s, other)
    for _ in range(pairs):
        take_out(s, _pop_last(s, pairs), IN_HAND)


@compiled
def split_through_steps(s: Scheduler, lot: int, quantity: float, delay: int) -> None:
    """Make this much of a lot in one of its own, so many periods later. Do the same with each lot that feeds it."""
    steps = 0
    while lot != NONE and 0 < quantity < s.lists.lots[lot].quantity - s.kept_floor.jobs[lot].crumb:
        mode = s.plant.modes[s.lists.lots[lot].mode]
        s.chain[steps] = lot
        steps += 1
        set_quantity(s, lot, s.lists.lots[lot].quantity - quantity)
        lot = _feeder(s, lot)
        quantity *= s.plant.links[mode.first_draw].units if lot != NONE else 0.0
    for _ in range(steps):
        lot = _pop_last(s, steps)
        machine = machine_of(s, lot)
        quantity = s.kept.lots[lot].quantity - s.lists.lots[lot].quantity
        if not has_room(s, machine):
            set_quantity(s, lot, s.kept.lots[lot].quantity)
            continue
        s.in_hand[IN_HAND] = s.lists.lots[lot]
        rest = s.in_hand[IN_HAND]
        rest.quantity = quantity
        rest.period = min(rest.period + delay, s.plant.rules.periods - 1)
        put_in(s, IN_HAND, period_begins(s, machine, rest.period + 1))


@compiled
def _pop_last(s: Scheduler, length: int) -> int:
    """Take the lot that is furthest back off the chain. A change to its list there leaves the others their places."""
    last = 0
    for index in range(length):
        last = index if s.chain[index] > s.chain[last] else last
    lot = s.chain[last]
    s.chain[last] = NONE
    return lot


@compiled
def _feeder(s: Scheduler, lot: int) -> int:
    """Return the lot of its first component that was the last to start before this one, or NONE."""
    mode = s.plant.modes[s.lists.lots[lot].mode]
    if mode.first_draw == mode.first_yield:
        return NONE
    return nearest_lot(s, s.plant.links[mode.first_draw].target, lot, True)


@compiled
def any_need(s: Scheduler, stock: int) -> float:
    """Return what any one order takes of a stock point, or else what any one lot draws of it. That may be nothing."""
    column = s.plant.stocks[stock].column
    if column != NONE:
        first = s.kept_floor.cells[0, column].next_order
        end = s.plant.terms[s.plant.rules.periods - 1, column].orders_end
        if first < end:
            return s.plant.orders[first + below(s, end - first)].quantity
    need, seen = 0.0, 0
    for machine in range(len(s.lists.counts)):
        for lot in range(first_of(s, machine), end_of(s, machine)):
            mode = s.plant.modes[s.lists.lots[lot].mode]
            if mode.first_draw < mode.first_yield and s.plant.links[mode.first_draw].target == stock:
                seen += 1
                if below(s, seen) == 0:
                    need = s.plant.links[mode.first_draw].units * s.lists.lots[lot].quantity
    return need
