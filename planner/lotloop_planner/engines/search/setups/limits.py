"""From a machine's entries to the limits of its variables. All of the plant's rules for machines meet here."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.setups.leads import changeover, find_leads, state_after
from lotloop_planner.engines.search.setups.sequences import edit
from lotloop_planner.engines.search.setups.simplex import note, set_limits
from lotloop_planner.engines.search.setups.state import (
    CLOSE,
    FIRST_OUTAGE,
    IDLE,
    LATE_STOP,
    MAY_PAUSE,
    MUST_PAUSE,
    NO_PAUSE,
    NONE,
    State,
)
from lotloop_planner.model.problem import SHORTEST_STOP


@compiled
def allow(s: State, number: int, least: float, most: float) -> None:
    """Set a variable's limits, in the plant's units. If they change, any rounding of it is forgotten."""
    if number != NONE:
        variable = s.variables[number]
        least, most = least * variable.scale, most * variable.scale
        if least != variable.least or most != variable.most:
            note(s, number)
            variable.least, variable.most = least, most
            set_limits(s, number, least, most)


@compiled
def derive(s: State, first: int, last: int) -> None:
    """Bring a machine's limits up to date, after the entries from one span to another have changed."""
    machine = s.machines[s.spans[first].machine]
    if machine.has_leads:
        first, last = machine.first_span, machine.end_span - 1
        find_leads(s, machine)
    number = s.spans[first].first_of_bucket
    allow(s, machine.lot_column, float(machine.lot_runs), float(machine.lot_runs))
    while number < machine.end_span:
        end = s.spans[s.spans[number].last_of_bucket]
        before = (end.state, end.is_open, end.is_first_lot, end.owes_pause)
        number = derive_bucket(s, machine, number)
        if number > last and before == (end.state, end.is_open, end.is_first_lot, end.owes_pause):
            return


@compiled
def derive_bucket(s: State, machine: Record, first: int) -> int:
    """Hold a bucket's entries to the period's rule, and derive its spans. Gives the span after it."""
    rules, last, only, changes, broken = s.rules, s.spans[first].last_of_bucket, IDLE, 0, 0
    rules.visit += 1
    for number in range(first, last + 1):
        span = s.spans[number]
        changes += span.outage_starts * (rules.counts_stops and span.working)
        for place in range(span.count):
            code = s.entries[number, place].code
            if code >= 0:
                recipe = s.recipes[machine.first_recipe + code]
                broken += not span.working or s.cells[span.first_cell + code].barred
                broken += rules.once_each and recipe.set_up_in == rules.visit
                changes, only, recipe.set_up_in = changes + 1, code, rules.visit
            elif rules.counts_stops and span.working and code != CLOSE:
                changes += code > FIRST_OUTAGE or not is_followed(s, number, place)
    broken += max(0, changes - s.spans[first].slots)
    for number in range(first, last + 1):
        derive_span(s, machine, number, only if rules.one_item else IDLE, broken * (number == first))
    return last + 1


@compiled
def is_followed(s: State, number: int, place: int) -> bool:
    """Whether other work comes next in the same span, so that an outage's end is no change of its own."""
    span = s.spans[number]
    return bool(span.lead_hours) if place + 1 == span.count else not LATE_STOP <= s.entries[number, place + 1].code < 0


@compiled
def derive_span(s: State, machine: Record, number: int, only: int, broken: int) -> None:
    """Follow the machine through a span. `only` is the one item that may run, if its bucket has a setup for one."""
    rules, span, recipes, base = s.rules, edit(s, number), s.recipes, machine.first_recipe
    state, is_open, is_first_lot, owes_pause, leads_in = machine.setup, machine.lot_runs, True, False, False
    if number > machine.first_span:
        before = s.spans[number - 1]
        state, is_open, is_first_lot, owes_pause = before.state, before.is_open, before.is_first_lot, before.owes_pause
        leads_in = before.lead_hours > 0
    if span.resets:
        state, is_open, owes_pause = IDLE, False, False
    carried, carried_first = state if is_open else IDLE, is_first_lot
    carried_runs = not rules.whole_periods or only == IDLE or set_up_before(s, number)  # one run fills the period
    if carried != IDLE:
        recipes[base + carried].may_run = carried_runs

    cost, hours, pauses, may_pause, is_glued = 0.0, 0.0, 0, False, leads_in
    for place in range(span.count):
        entry = s.entries[number, place]
        code, entry.pause = entry.code, NO_PAUSE
        if is_open:
            recipes[base + state].finished += 1
        if not LATE_STOP <= code < 0:
            if state == IDLE and machine.loses_setup and not is_glued:
                entry.pause = MUST_PAUSE if owes_pause and span.working else MAY_PAUSE
            if code >= 0:
                needs = changeover(s, machine, state, code)
                cost, recipes[base + code].may_run = cost + needs.cost, True
                entry.hours = entry.hours if machine.has_leads else needs.hours
            hours, owes_pause = hours + entry.hours, False
        elif code != CLOSE and state != IDLE:
            owes_pause = machine.by_order
        broken += (not span.working and code > FIRST_OUTAGE) + (machine.has_leads and entry.begins == NONE)
        pauses, may_pause = pauses + (entry.pause == MUST_PAUSE), may_pause or entry.pause != NO_PAUSE
        is_glued = code <= FIRST_OUTAGE and rules.counts_stops and is_followed(s, number, place)
        state, is_open, is_first_lot = state_after(state, code), code >= 0, is_first_lot and code == CLOSE

    ends_lot = span.closes or span.lead_hours > 0 or (span.is_last and is_open and recipes[base + state].whole_lots)
    if is_open and ends_lot:
        recipes[base + state].finished += 1
        is_open = False
    is_covered = leads_in and span.count == 0
    span.pause = NO_PAUSE
    if not span.working:
        span.pause = MAY_PAUSE
    elif (
        not is_covered
        and not is_glued
        and (machine.keeps_setup or (machine.loses_setup and (state == IDLE or span.closes)))
    ):
        is_late = span.count > 0 and s.entries[number, span.count - 1].code == LATE_STOP and not span.lead_hours
        span.pause, owes_pause = MUST_PAUSE if owes_pause and not is_late else MAY_PAUSE, owes_pause and is_late
    pauses, may_pause = pauses + (span.pause == MUST_PAUSE), may_pause or span.pause != NO_PAUSE
    limit_hours(s, span, hours + pauses * SHORTEST_STOP, may_pause, is_covered)
    span.state, span.is_open, span.is_first_lot, span.owes_pause = state, is_open, is_first_lot, owes_pause

    for code in range(machine.recipes):
        recipe, cell = recipes[base + code], s.cells[span.first_cell + code]
        most = (
            recipe.rate
            * (span.hours + span.overtime)
            * (recipe.may_run and span.working and (only == IDLE or only == code))
        )
        allow(s, cell.run, 0.0, most)
        if cell.slow != NONE:
            allow(s, cell.slow, 0.0, most)
        if cell.finished != NONE:
            broken += cell.slow != NONE and recipe.finished > 1  # sums cannot tell the rates of two lots apart
            limit_lots(s, machine, span, code, code == carried, code == carried and carried_first)
            if code == carried and recipe.may_run and not carried_runs:  # only the new lot of that item may
                broken += recipe.finished > 1
                allow(s, cell.uncarried, 0.0, 0.0)
                allow(s, cell.slow_uncarried, 0.0, 0.0)
        recipe.may_run, recipe.finished = False, 0
    cost += span.count * s.tuning.entry_cost * rules.typical
    rules.setups, rules.broken = rules.setups + cost - span.cost, rules.broken + broken - span.broken
    span.cost, span.broken = cost, broken


@compiled
def set_up_before(s: State, number: int) -> bool:
    """Whether an earlier span of the same bucket has an entry."""
    for earlier in range(s.spans[number].first_of_bucket, number):
        if s.spans[earlier].count:
            return True
    return False


@compiled
def limit_hours(s: State, span: Record, taken: float, may_pause: bool, is_covered: bool) -> None:
    """Runs and leads fit into the hours that the span's entries leave, and fill them unless the machine may pause."""
    most = span.hours - taken
    setup_rests = not span.working and span.lead_hours > 0 and span.lead_code >= 0
    if setup_rests:
        most = -taken
    least = -taken - span.hours - span.overtime if may_pause and not is_covered else most
    allow(s, span.load, least, most)
    allow(s, span.lead, 0.0, span.lead_hours)
    if span.overtime:
        must_stop = span.pause == MUST_PAUSE and not span.lead_hours  # overtime that is not worked would be no stop
        allow(s, span.stretch, 0.0, span.overtime * (not setup_rests and not must_stop))
        allow(s, span.unmatched, -span.overtime * setup_rests, 0.0)


@compiled
def limit_lots(s: State, machine: Record, span: Record, code: int, is_carried: bool, is_first_lot: bool) -> None:
    """The lots that end in a span are of legal sizes, and the one that stays open is not yet too large."""
    recipe, cell = s.recipes[machine.first_recipe + code], s.cells[span.first_cell + code]
    ended, stays_open = recipe.finished, span.is_open and span.state == code
    new = ended - (is_carried and ended > 0)  # the lots that also began here
    least, least_hours = ended * recipe.least, ended * recipe.least_hours
    if is_first_lot and ended:
        least, least_hours = new * recipe.least + machine.lot_least, least_hours - machine.lot_hours
    allow(s, cell.finished, least, max(least, ended * recipe.most))
    most = (recipe.max_lot if span.is_last or not span.working else recipe.most) * stays_open
    allow(s, cell.carry, 0.0, max(most, machine.lot_quantity * (is_first_lot and not ended)))
    # What the open lot holds was made here, unless it is the one that came in.
    slack = recipe.max_lot + machine.lot_quantity
    least = new * recipe.least * (cell.slow == NONE) + recipe.last_run * is_carried if ended else -slack
    allow(s, cell.uncarried, least, slack * (1 + ended) + recipe.rate * (span.hours + span.overtime))
    if cell.slow != NONE:
        slack = recipe.rate * machine.hours + machine.lot_quantity
        allow(s, cell.slow_carry, 0.0, slack * stays_open)
        allow(s, cell.slow_uncarried, 0.0 if ended else -slack, slack)
        allow(s, cell.finished_hours, max(0.0, least_hours), max(least_hours, slack / recipe.rate * ended))
    if recipe.whole_lots:
        released = machine.lot_released * (stays_open and span.is_first_lot)
        allow(s, cell.released, released, released)
    else:
        allow(s, cell.released, 0.0, recipe.max_lot * stays_open)
