"""Moves that are aimed at what makes an order late: the chain of lots that each held up the next."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.scheduling.search.lists import (
    IN_HAND,
    loosen,
    machine_of,
    note_edit,
    period_begins,
    put_in,
    take_out,
)
from lotloop_planner.scheduling.search.order_moves import move_block
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import NONE


@compiled
def trace_chain(s: Scheduler) -> int:
    """Pick a late lot by its blame, and put it and its causes into `chain`, the last first. Return their number."""
    if not s.scores.suspects:
        return 0
    share = uniform(s) * s.scores.blame
    lot = NONE
    for index in range(s.scores.suspects):
        lot = s.suspects[index]
        share -= s.kept_floor.jobs[lot].blame
        if share < 0:
            break
    length = 0
    while lot != NONE and length < min(len(s.chain), s.scores.lots):
        s.chain[length] = lot
        length += 1
        lot = s.kept_floor.jobs[lot].cause
    return length


@compiled
def critical_lot(s: Scheduler) -> int:
    """Return any lot of a chain, or NONE if nothing is late."""
    length = trace_chain(s)
    return s.chain[below(s, length)] if length else NONE


@compiled
def reorder_block(s: Scheduler) -> None:
    """Reorder a *block*: lots of a chain that follow each other on one machine.

    Only a change at one of its two ends can shorten the chain (Nowicki and Smutnicki 1996), unless setups differ.
    """
    length = trace_chain(s)
    link, links = NONE, 0
    for index in range(length - 1):
        if s.kept_floor.jobs[s.chain[index]].follows_cause:
            links += 1
            link = index if below(s, links) == 0 else link
    if link == NONE:
        return
    latest, earliest = link, link + 1
    while latest > 0 and s.kept_floor.jobs[s.chain[latest - 1]].follows_cause:
        latest -= 1
    while earliest < length - 1 and s.kept_floor.jobs[s.chain[earliest]].follows_cause:
        earliest += 1
    front, back = s.chain[earliest], s.chain[latest]
    before, after = s.chain[link + 1], s.chain[link]
    choice = uniform(s)
    if choice < 0.25:
        _move(s, after, front)
    elif choice < 0.5:
        _move(s, before, back)
    elif choice < 0.65:
        _move(s, front, after)
    elif choice < 0.8:
        _move(s, back, before)
    elif choice < 0.9:
        _move(s, s.chain[earliest - 1], front)
    else:
        _move(s, back, s.chain[latest + 1])


@compiled
def _move(s: Scheduler, lot: int, place: int) -> None:
    if lot != place and not (s.scores.keeps_periods and s.lists.lots[lot].period != s.lists.lots[place].period):
        move_block(s, lot, 1, place, False)


@compiled
def release_sooner(s: Scheduler) -> None:
    """Let the lot with which a chain begins start in an earlier period, and perhaps all that it holds up."""
    length = trace_chain(s)
    if not length:
        return
    periods = 1 if uniform(s) < 0.7 else 2 + below(s, 3)
    for index in range(length - 1 if uniform(s) < 0.3 else 0, length):
        lot = s.chain[index]
        machine, period = machine_of(s, lot), max(0, s.kept.lots[lot].period - periods)
        for earlier in range(period_begins(s, machine, period + 1), lot + 1):
            s.lists.lots[earlier].period = period
            loosen(s, s.lists.lots[earlier])
            note_edit(s, machine, period)
    s.move.keeps_quantities = False
    s.move.last_period = s.plant.rules.periods


@compiled
def change_period(s: Scheduler, lot: int) -> None:
    """Move a lot to the end of the period before its own, or to the start of the one after."""
    machine, period = machine_of(s, lot), s.lists.lots[lot].period
    other = period - 1 if uniform(s) < 0.5 else period + 1
    if not 0 <= other < s.plant.rules.periods:
        return
    take_out(s, lot, IN_HAND)
    s.in_hand[IN_HAND].period = other
    put_in(s, IN_HAND, period_begins(s, machine, max(period, other)))
    s.move.keeps_quantities = False
