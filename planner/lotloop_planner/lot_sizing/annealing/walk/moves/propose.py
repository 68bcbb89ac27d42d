"""The choice of a move. Each edits some spans' entries, or leaves them all as they are."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.annealing.plant import NONE
from lotloop_planner.lot_sizing.annealing.schedule.entries import edit, find, touch
from lotloop_planner.lot_sizing.annealing.schedule.lookup import next_setup, spans_in_part
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.moves.lots import (
    add,
    merge,
    relocate,
    replace,
    shift,
    split,
    swap,
    transfer,
)
from lotloop_planner.lot_sizing.annealing.walk.moves.placing import either_way
from lotloop_planner.lot_sizing.annealing.walk.moves.sequence import or_opt, reorder, slide
from lotloop_planner.lot_sizing.annealing.walk.moves.stops import crossover, first_lot, mark

FROM_A_SETUP = ("drop", "shift", "merge", "split", "transfer", "swap", "replace", "or_opt")
FROM_A_SPAN = ("add", "reorder", "slide", "mark", "crossover", "first_lot", "reround")
KINDS = (*FROM_A_SETUP, *FROM_A_SPAN)  # each has its odds in `SetupParameters`, under the same name
FIRST_FROM_A_SPAN = len(FROM_A_SETUP)
DROP, SHIFT, MERGE, SPLIT, TRANSFER, SWAP, REPLACE, OR_OPT = range(FIRST_FROM_A_SPAN)
ADD, REORDER, SLIDE, MARK, CROSSOVER, FIRST_LOT, REROUND = range(FIRST_FROM_A_SPAN, len(KINDS))


@compiled
def propose(s: Search) -> int:
    """Make a random move, from a random recipe and span of the part, and give its kind."""
    draw = uniform(s)
    kind = 0
    while draw > s.odds[kind]:
        kind += 1
    recipe = s.free_recipes[below(s, s.part.recipes)]
    machine = s.recipes[recipe].machine
    code = recipe - s.machines[machine].first_recipe
    first, end = spans_in_part(s, machine)
    number = first + below(s, end - first)
    if first == end or not (s.spans[number].working or kind == CROSSOVER):
        return kind
    if kind < FIRST_FROM_A_SPAN and find(s, number, code) == NONE:
        number = next_setup(s, number, code, either_way(s))
        if number == NONE:
            return kind
    s.move.period = s.spans[number].period
    share = 0.0  # of the related items that follow
    if uniform(s) >= s.parameters.alone:
        share = 1.0 if uniform(s) < s.parameters.all_follow else s.parameters.some_follow
    make_move(s, kind, code, number, share)
    return kind


@compiled
def make_move(s: Search, kind: int, code: int, number: int, share: float) -> None:
    if kind == DROP:
        relocate(s, code, number, NONE, share)
    elif kind == SHIFT:
        shift(s, code, number, either_way(s), share)
    elif kind == MERGE:
        merge(s, code, number, share)
    elif kind == SPLIT:
        split(s, code, number, share)
    elif kind == TRANSFER:
        transfer(s, code, number)
    elif kind == SWAP:
        swap(s, code, number, share)
    elif kind == REPLACE:
        replace(s, code, number)
    elif kind == OR_OPT:
        or_opt(s, number)
    elif kind == ADD:
        add(s, code, number, share)
    elif kind == REORDER:
        reorder(s, code, number)
    elif kind == SLIDE:
        slide(s, number)
    elif kind == MARK:
        mark(s, number)
    elif kind == CROSSOVER:
        crossover(s, number)
    elif kind == FIRST_LOT:
        first_lot(s, number)
    elif kind == REROUND:  # the same setups, with the item's batches rounded anew
        edit(s, number)
        touch(s, number, code)
