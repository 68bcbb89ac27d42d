"""Setup crossover: an entry stands in the span where it ends, and a setup or an outage may begin in one before."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.plant import FIRST_OUTAGE, IDLE, NONE, Entry, Machine
from lotloop_planner.lot_sizing.annealing.schedule.entries import edit
from lotloop_planner.lot_sizing.annealing.schedule.lookup import changeover, state_after
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.model.rounding import TICK


@compiled
def find_crossovers(s: Search, machine: Machine) -> None:
    """Give each entry its hours and the span in which it begins, and each span what is under way at its end."""
    state = machine.setup
    earliest = machine.first_span  # nothing begins before the span of the entry before it
    for number in range(machine.first_span, machine.end_span):
        span = edit(s, number)
        span.crossover_hours = 0.0
        span.outage_starts = 0
        if span.resets:
            state = IDLE
        for place in range(span.count):
            entry = s.entries[number, place]
            entry.hours = 0.0
            entry.begins = number
            if entry.code >= 0:
                entry.hours = changeover(s, machine, state, entry.code).hours
                place_setup(s, entry, number, max(earliest, span.earliest_setup))
            elif entry.code <= FIRST_OUTAGE:
                outage = s.outages[machine.first_outage + FIRST_OUTAGE - entry.code]
                entry.hours = outage.hours
                entry.begins = reach_back(s, entry, number, max(earliest, outage.first_span))
                s.spans[entry.begins].outage_starts += 1
                if not outage.first_span <= number <= outage.last_span:
                    entry.begins = NONE
            if entry.begins != NONE:
                for crossed in range(entry.begins, number):
                    s.spans[crossed].crossover_hours = entry.hours
                    s.spans[crossed].crossover_code = entry.code
            state = state_after(state, entry.code)
            earliest = number


@compiled
def place_setup(s: Search, entry: Entry, number: int, earliest: int) -> None:
    """Find where it begins. Where setups take whole buckets, its hours are rounded up to those."""
    needed = entry.hours
    if not needed:
        return
    if not s.rule.whole_periods:
        entry.begins = reach_back(s, entry, number, earliest)
        return
    begins = number + 1
    entry.hours = 0.0
    while begins > earliest and (entry.hours < needed - TICK or s.spans[begins].first_of_bucket != begins):
        begins -= 1
        if s.spans[begins].working:
            entry.hours += s.spans[begins].hours
    is_whole = s.spans[begins].first_of_bucket == begins and s.spans[number].last_of_bucket == number
    before_last = entry.hours  # where buckets differ in length, those before the last might do alone
    for own in range(s.spans[number].first_of_bucket, number + 1):
        if s.spans[own].working:
            before_last -= s.spans[own].hours
    entry.begins = begins if is_whole and before_last < needed - TICK <= entry.hours else NONE


@compiled
def reach_back(s: Search, entry: Entry, number: int, earliest: int) -> int:
    """The span to begin in: as far back as the entry would like, within what its length needs and allows."""
    is_outage = entry.code < 0
    begins = number
    wanted = entry.reach
    crossed = 0.0  # hours of the spans that it would fill
    room = s.spans[number].hours + (s.spans[number].overtime if s.spans[number].working else 0.0)
    for earlier in range(number - 1, earliest - 1, -1):
        if (wanted <= 0 and room >= entry.hours - TICK) or crossed > entry.hours + TICK:
            break
        span = s.spans[earlier]
        if is_outage or span.working:
            begins = earlier
            wanted -= 1
            room = room + span.hours + (0.0 if is_outage else span.overtime)
            crossed += span.hours
    return begins
