"""Follows a machine through its entries, to its state, costs and broken rules. All rules for machines meet here."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.plant import (
    CLOSE,
    FIRST_OUTAGE,
    IDLE,
    LATE_STOP,
    MAY_PAUSE,
    MUST_PAUSE,
    NO_PAUSE,
    NONE,
    Machine,
    Span,
)
from lotloop_planner.lot_sizing.annealing.schedule.bounds import bound, bound_hours, bound_runs
from lotloop_planner.lot_sizing.annealing.schedule.crossover import find_crossovers
from lotloop_planner.lot_sizing.annealing.schedule.entries import edit
from lotloop_planner.lot_sizing.annealing.schedule.lookup import changeover, is_marker, state_after
from lotloop_planner.lot_sizing.annealing.state import Search


@compiled
def derive(s: Search, first: int, last: int) -> None:
    """Bring a machine up to date, after the entries from one span to another have changed."""
    machine = s.machines[s.spans[first].machine]
    if machine.has_crossover:
        first, last = machine.first_span, machine.end_span - 1
        find_crossovers(s, machine)
    bound(s, machine.lot_column, float(machine.lot_runs), float(machine.lot_runs))
    number = s.spans[first].first_of_bucket
    while number < machine.end_span:
        end = s.spans[s.spans[number].last_of_bucket]
        before = (end.state, end.is_open, end.is_first_lot, end.owes_pause)
        number = derive_bucket(s, machine, number)
        if number > last and before == (end.state, end.is_open, end.is_first_lot, end.owes_pause):
            return


@compiled
def derive_bucket(s: Search, machine: Machine, first: int) -> int:
    """Hold a bucket's entries to the model's rule, and derive its spans. Gives the span after it."""
    last = s.spans[first].last_of_bucket
    last_setup = IDLE
    changes = violations = 0
    s.move.visit += 1
    for number in range(first, last + 1):
        span = s.spans[number]
        counts_stops = s.rule.counts_stops and span.working
        if counts_stops:
            changes += span.outage_starts
        for place in range(span.count):
            code = s.entries[number, place].code
            if code >= 0:
                recipe = s.recipes[machine.first_recipe + code]
                violations += not span.working or s.cells[span.first_cell + code].barred
                violations += s.rule.once_each and recipe.set_up_in == s.move.visit
                recipe.set_up_in = s.move.visit
                last_setup = code
                changes += 1
            elif counts_stops and code != CLOSE:
                changes += code > FIRST_OUTAGE or not is_followed(s, number, place)
    violations += max(0, changes - s.spans[first].slots)
    for number in range(first, last + 1):
        s.walk.violations = violations if number == first else 0
        derive_span(s, machine, number, last_setup if s.rule.one_item else IDLE)
    return last + 1


@compiled
def is_followed(s: Search, number: int, place: int) -> bool:
    """Whether other work comes next in the same span, so that an outage's end is no change of its own."""
    span = s.spans[number]
    if place + 1 == span.count:
        return span.crossover_hours > 0
    return not is_marker(s.entries[number, place + 1].code)


@compiled
def derive_span(s: Search, machine: Machine, number: int, only: int) -> None:
    """Turn a span's sequence of entries into bounds. `only` is the one recipe that may run, or IDLE for any."""
    span, walk, scores = edit(s, number), s.walk, s.scores
    enter_span(s, machine, number, only)
    for place in range(span.count):
        pass_entry(s, machine, number, place)
    leave_span(s, machine, number)
    bound_hours(s, span)
    bound_runs(s, machine, span, only)
    cost = walk.cost + span.count * s.parameters.entry_cost * s.lp.status.cost_scale
    scores.setups = scores.setups + cost - span.cost
    scores.violations += walk.violations - span.violations
    span.cost = cost
    span.violations = walk.violations


@compiled
def enter_span(s: Search, machine: Machine, number: int, only: int) -> None:
    """Take over the state in which the span before ends. The span's own fields then follow the machine along."""
    span, walk = s.spans[number], s.walk
    if number == machine.first_span:
        span.state = machine.setup
        span.is_open = machine.lot_runs
        span.is_first_lot = True
        span.owes_pause = walk.is_entered = False
    else:
        before = s.spans[number - 1]
        span.state = before.state
        span.is_open = before.is_open
        span.is_first_lot = before.is_first_lot
        span.owes_pause = before.owes_pause
        walk.is_entered = before.crossover_hours > 0
    if span.resets:
        span.state = IDLE
        span.is_open = span.owes_pause = False
    walk.carried = span.state if span.is_open else IDLE
    walk.carried_is_first = span.is_first_lot
    walk.carried_runs = not s.rule.whole_periods or only == IDLE  # else the new lot's run fills the bucket
    for earlier in range(span.first_of_bucket, number):
        if s.spans[earlier].count:
            walk.carried_runs = True
    if walk.carried != IDLE:
        s.recipes[machine.first_recipe + walk.carried].may_run = walk.carried_runs
    walk.is_joined = walk.is_entered
    walk.cost = walk.hours = 0.0
    walk.pauses = 0
    walk.may_pause = False


@compiled
def pass_entry(s: Search, machine: Machine, number: int, place: int) -> None:
    """Every entry ends the open lot. A setup also begins one."""
    span, entry, walk = s.spans[number], s.entries[number, place], s.walk
    code = entry.code
    entry.pause = NO_PAUSE
    if span.is_open:
        s.recipes[machine.first_recipe + span.state].finished += 1
    if not is_marker(code):
        if span.state == IDLE and machine.loses_setup and not walk.is_joined:
            entry.pause = MUST_PAUSE if span.owes_pause and span.working else MAY_PAUSE
            walk.pauses += entry.pause == MUST_PAUSE
            walk.may_pause = True
        if code >= 0:
            needs = changeover(s, machine, span.state, code)
            walk.cost += needs.cost
            s.recipes[machine.first_recipe + code].may_run = True
            if not machine.has_crossover:
                entry.hours = needs.hours
        walk.hours += entry.hours
        span.owes_pause = False
    elif code != CLOSE and span.state != IDLE:
        span.owes_pause = machine.is_sequence_dependent
    walk.violations += not span.working and code > FIRST_OUTAGE
    walk.violations += machine.has_crossover and entry.begins == NONE
    walk.is_joined = code <= FIRST_OUTAGE and s.rule.counts_stops and is_followed(s, number, place)
    span.state = state_after(span.state, code)
    span.is_open = code >= 0
    span.is_first_lot &= code == CLOSE


@compiled
def leave_span(s: Search, machine: Machine, number: int) -> None:
    """End the open lot if it cannot go on, and find whether the machine may stand still after its last entry."""
    span, walk = s.spans[number], s.walk
    if span.is_open:
        recipe = s.recipes[machine.first_recipe + span.state]
        if span.closes or span.crossover_hours > 0 or (span.is_last and recipe.whole_lots):
            recipe.finished += 1
            span.is_open = False
    span.pause = NO_PAUSE
    if not span.working:
        span.pause = MAY_PAUSE
    elif may_stand_still(s, machine, span):
        stops_late = span.count > 0 and s.entries[number, span.count - 1].code == LATE_STOP and not span.crossover_hours
        span.pause = MUST_PAUSE if span.owes_pause and not stops_late else MAY_PAUSE
        span.owes_pause &= stops_late
    walk.pauses += span.pause == MUST_PAUSE
    walk.may_pause |= span.pause != NO_PAUSE


@compiled
def may_stand_still(s: Search, machine: Machine, span: Span) -> bool:
    if s.walk.is_joined:  # to a crossover that fills the span, or to what follows an outage
        return False
    return bool(machine.keeps_setup or (machine.loses_setup and (span.state == IDLE or span.closes)))
