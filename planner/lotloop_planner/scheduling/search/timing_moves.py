"""Moves that leave the lots where they are, and change how they are timed."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.scheduling.search.lists import end_of, first_of, machine_of, note_edit
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import NONE


@compiled
def change_patience(s: Scheduler, lot: int) -> None:
    """Let a lot give other machines the first claim on a crew, a tool or a stock, or stop doing so."""
    row = s.lists.lots[lot]
    if not s.plant.modes[row.mode].competes:
        return
    length = s.plant.starts[row.period + 1] - s.plant.starts[row.period]
    row.patience = 0.0 if row.patience and uniform(s) < 0.5 else length * uniform(s) ** 3
    note_edit(s, machine_of(s, lot), row.period)


@compiled
def _called_component(s: Scheduler, mode: int) -> int:
    """Return the link to the first of a mode's components that is called off, or NONE."""
    row = s.plant.modes[mode]
    for index in range(row.first_draw, row.first_yield):
        if s.plant.stocks[s.plant.links[index].target].is_called:
            return index
    return NONE


@compiled
def change_calls(s: Scheduler, lot: int) -> None:
    """Change how much a lot calls off at a time, or how soon. Other lots of that component may change with it."""
    link = _called_component(s, s.lists.lots[lot].mode)
    if link == NONE:
        return
    stock = s.plant.links[link].target
    choice = uniform(s)
    if choice < 0.3:
        s.lists.lots[lot].calls_ahead = not s.lists.lots[lot].calls_ahead
        note_edit(s, machine_of(s, lot), s.lists.lots[lot].period)
        return
    quantity = _call_quantity(s, lot, link)
    period, here = s.lists.lots[lot].period, machine_of(s, lot)
    for machine in range(len(s.lists.counts)):
        if machine != here and choice < 0.95:
            continue
        for other in range(first_of(s, machine), end_of(s, machine)):
            row = s.lists.lots[other]
            if other == lot or choice > 0.95 or (choice > 0.65 and row.period == period):
                link = _called_component(s, row.mode)
                if link != NONE and s.plant.links[link].target == stock:
                    row.call_size = quantity / s.plant.links[link].units
                    note_edit(s, machine, row.period)


@compiled
def _call_quantity(s: Scheduler, lot: int, link: int) -> float:
    """Return a size for a call: some whole batches, a part of the tank, or a part or a multiple of the lot's need."""
    stock = s.plant.stocks[s.plant.links[link].target]
    need = s.plant.links[link].units * s.lists.lots[lot].quantity
    batch = s.plant.modes[s.plant.mode_lists[stock.first_maker]].batch_size
    most = min(stock.max_stock, 4 * need + batch)
    if batch and uniform(s) < 0.8:
        return batch * (1 + below(s, max(1, int(most / batch + 1e-9))))
    return need / (1 + below(s, 4)) if uniform(s) < 0.5 else most * uniform(s)


@compiled
def change_overtime(s: Scheduler, lot: int) -> None:
    """Allow a lot's machine more overtime or less, in the lot's period or in one next to it."""
    machine = machine_of(s, lot)
    if uniform(s) < 0.3:  # it may be one that only serves calls
        machine = below(s, len(s.lists.counts))
    period = s.lists.lots[lot].period + (below(s, 3) - 1 if uniform(s) < 0.4 else 0)
    if not 0 <= period < s.plant.rules.periods or not s.plant.most_overtime[machine, period]:
        return
    most, allowed = s.plant.most_overtime[machine, period], s.lists.overtime[machine, period]
    job = s.kept_floor.jobs[lot]
    choice = uniform(s)
    if choice < 0.25:
        hours = 0.0
    elif choice < 0.5:
        hours = most
    elif choice < 0.7 and job.late + job.left > 0:
        hours = min(most, allowed + (job.late + job.left) / job.rate)
    else:
        hours = most * uniform(s)
    if hours != allowed:
        s.lists.overtime[machine, period] = hours
        note_edit(s, machine, 0)  # an earlier lot may have been begun only because these hours would finish it
        note_edit(s, machine, period)
        s.move.keeps_quantities = False
