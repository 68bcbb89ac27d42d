"""Setups and outages that span: an entry stands in the span where it ends, and its *lead* lies in those before."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.setups.sequences import edit
from lotloop_planner.engines.search.setups.state import CLOSE, FIRST_OUTAGE, IDLE, LATE_STOP, NONE, State
from lotloop_planner.model.problem import TICK


@compiled
def changeover(s: State, machine: Record, state: int, code: int) -> Record:
    return s.changeovers[machine.first_changeover + (state + 1) * machine.recipes * machine.by_order + code]


@compiled
def state_after(state: int, code: int) -> int:
    return state if code == CLOSE else max(code, IDLE)


@compiled
def find_leads(s: State, machine: Record) -> None:
    """Give each entry its hours and the span in which it begins, and each span what is under way at its end."""
    state, floor = machine.setup, machine.first_span  # nothing begins before the span of the entry before it
    for number in range(machine.first_span, machine.end_span):
        span = edit(s, number)
        span.lead_hours, span.outage_starts = 0.0, 0
        state = IDLE if span.resets else state
        for place in range(span.count):
            entry = s.entries[number, place]
            entry.hours, entry.begins = 0.0, number
            if entry.code >= 0:
                place_setup(
                    s, entry, number, max(floor, span.earliest_setup), changeover(s, machine, state, entry.code).hours
                )
            elif entry.code < LATE_STOP:
                outage = s.outages[machine.first_outage + FIRST_OUTAGE - entry.code]
                entry.hours = outage.hours
                entry.begins = reach_back(s, entry, number, max(floor, outage.first_span))
                s.spans[entry.begins].outage_starts += 1
                if not outage.first_span <= number <= outage.last_span:
                    entry.begins = NONE
            for earlier in range(number if entry.begins == NONE else entry.begins, number):
                s.spans[earlier].lead_hours, s.spans[earlier].lead_code = entry.hours, entry.code
            state, floor = state_after(state, entry.code), number


@compiled
def place_setup(s: State, entry: Record, number: int, floor: int, hours: float) -> None:
    entry.hours = hours
    if not hours:
        return
    if not s.rules.whole_periods:
        entry.begins = reach_back(s, entry, number, floor)
        return
    begins, entry.hours = number + 1, 0.0
    while begins > floor and (entry.hours < hours - TICK or s.spans[begins].first_of_bucket != begins):
        begins -= 1
        entry.hours += s.spans[begins].hours * s.spans[begins].working
    is_whole = s.spans[begins].first_of_bucket == begins and s.spans[number].last_of_bucket == number
    before_last = entry.hours  # where buckets differ in length, those before the last might do alone
    for own in range(s.spans[number].first_of_bucket, number + 1):
        before_last -= s.spans[own].hours * s.spans[own].working
    entry.begins = begins if is_whole and before_last < hours - TICK <= entry.hours else NONE


@compiled
def reach_back(s: State, entry: Record, number: int, floor: int) -> int:
    """The span to begin in: as far back as the entry would like, within what its length needs and allows."""
    is_outage, begins, between, wanted = entry.code < 0, number, 0.0, entry.reach
    room = s.spans[number].hours + s.spans[number].overtime * s.spans[number].working
    for earlier in range(number - 1, floor - 1, -1):
        if (wanted <= 0 and room >= entry.hours - TICK) or between > entry.hours + TICK:
            break
        if is_outage or s.spans[earlier].working:
            begins, wanted = earlier, wanted - 1
            span = s.spans[earlier]
            room, between = room + span.hours + span.overtime * (not is_outage), between + span.hours
    return begins
