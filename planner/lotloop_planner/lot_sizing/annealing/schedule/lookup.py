"""Questions about the schedule as it stands. Nothing here changes it, or draws a random number."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.plant import CLOSE, IDLE, LATE_STOP, NONE, Changeover, Machine, Recipe
from lotloop_planner.lot_sizing.annealing.schedule.entries import find
from lotloop_planner.lot_sizing.annealing.simplex.state import TOLERANCE
from lotloop_planner.lot_sizing.annealing.simplex.variables import value_of
from lotloop_planner.lot_sizing.annealing.state import Search


@compiled
def machine_of(s: Search, number: int) -> Machine:
    return s.machines[s.spans[number].machine]


@compiled
def recipe_of(s: Search, number: int, code: int) -> Recipe:
    return s.recipes[machine_of(s, number).first_recipe + code]


@compiled
def changeover(s: Search, machine: Machine, state: int, code: int) -> Changeover:
    row = state + 1 if machine.is_sequence_dependent else 0
    return s.changeovers[machine.first_changeover + row * machine.recipes + code]


@compiled
def is_marker(code: int) -> bool:
    """Whether an entry only ends a lot, and takes no time."""
    return LATE_STOP <= code < 0


@compiled
def spans_in_part(s: Search, machine: int) -> tuple[int, int]:
    """The machine's first, and one past its last."""
    return s.first_spans[machine, s.part.first_period], s.first_spans[machine, s.part.last_period + 1]


@compiled
def beside(s: Search, number: int, direction: int) -> int:
    """The next working span of the part in one direction, or NONE."""
    first, end = spans_in_part(s, s.spans[number].machine)
    number += direction
    while first <= number < end and not s.spans[number].working:
        number += direction
    return number if first <= number < end else NONE


@compiled
def next_setup(s: Search, number: int, code: int, direction: int) -> int:
    """The nearest other span of the part, in one direction, that sets this recipe up; or NONE."""
    number = beside(s, number, direction)
    while number != NONE and find(s, number, code) == NONE:
        number = beside(s, number, direction)
    return number


@compiled
def state_after(state: int, code: int) -> int:
    return state if code == CLOSE else max(code, IDLE)


@compiled
def state_before(s: Search, number: int, place: int) -> int:
    """The machine's state before an entry."""
    machine = machine_of(s, number)
    while True:
        for earlier in range(place - 1, -1, -1):
            if s.entries[number, earlier].code != CLOSE:
                return state_after(IDLE, s.entries[number, earlier].code)
        if s.spans[number].resets:
            return IDLE
        if number == machine.first_span:
            return machine.setup
        number -= 1
        place = s.spans[number].count


@compiled
def code_at(s: Search, number: int, place: int) -> int:
    """The entry at this place, or else the first of the next span. Negative if it is no setup that follows on."""
    if place < s.spans[number].count:
        return s.entries[number, place].code
    if number + 1 < machine_of(s, number).end_span and s.spans[number + 1].count and not s.spans[number + 1].resets:
        return s.entries[number + 1, 0].code
    return NONE


@compiled
def has_run(s: Search, number: int, code: int) -> bool:
    """Whether the recipe makes anything in this span, by the last answer of the LP."""
    cell = s.cells[s.spans[number].first_cell + code]
    return value_of(s.lp, cell.run) > TOLERANCE or (cell.slow != NONE and value_of(s.lp, cell.slow) > TOLERANCE)
