"""The choice of a move. Each edits some spans' entries, or leaves them all as they are."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import compiled
from lotloop_planner.engines.search.dice import below, uniform
from lotloop_planner.engines.search.setups.lot_moves import add, merge, relocate, replace, shift, split, swap, transfer
from lotloop_planner.engines.search.setups.order_moves import first_lot, hop, lead, mark, reorder, slide
from lotloop_planner.engines.search.setups.placing import either_way, next_setup
from lotloop_planner.engines.search.setups.sequences import edit, find, touch
from lotloop_planner.engines.search.setups.state import NONE, State

KINDS = (
    *("drop", "shift", "merge", "split", "transfer", "swap", "replace", "hop"),  # these start from a setup
    *("add", "reorder", "slide", "mark", "lead", "first_lot", "reround"),
)
DROP, SHIFT, MERGE, SPLIT, TRANSFER, SWAP, REPLACE, HOP, ADD, REORDER, SLIDE, MARK, LEAD, FIRST_LOT, REROUND = range(15)


@compiled
def propose(s: State) -> int:
    """Make a random move, from a random recipe and span of the part, and give its kind."""
    rules, kind, draw = s.rules, 0, uniform(s)
    while draw > s.odds[kind]:
        kind += 1
    recipe = s.focus[below(s, rules.focus)]
    machine = s.recipes[recipe].machine
    code = recipe - s.machines[machine].first_recipe
    first, end = s.first_spans[machine, rules.first_period], s.first_spans[machine, rules.last_period + 1]
    number = first + below(s, end - first)
    if first == end or not (s.spans[number].working or kind == LEAD):
        return kind
    if kind < ADD and find(s, number, code) == NONE:
        number = next_setup(s, number, code, either_way(s))
        if number == NONE:
            return kind
    rules.period = s.spans[number].period
    share = 0.0 if uniform(s) < s.tuning.alone else 1.0 if uniform(s) < s.tuning.all_follow else s.tuning.some_follow
    if kind == DROP:
        relocate(s, code, number, NONE, share)
    elif kind == ADD:
        add(s, code, number, share)
    elif kind == SHIFT:
        shift(s, code, number, either_way(s), share)
    elif kind == MERGE:
        merge(s, code, number, share)
    elif kind == SPLIT:
        split(s, code, number, share)
    elif kind == TRANSFER:
        transfer(s, recipe, number)
    elif kind == SWAP:
        swap(s, code, number, share)
    elif kind == REPLACE:
        replace(s, code, number)
    elif kind == HOP:
        hop(s, number)
    elif kind == REORDER:
        reorder(s, code, number)
    elif kind == SLIDE:
        slide(s, number)
    elif kind == MARK:
        mark(s, number)
    elif kind == LEAD:
        lead(s, number)
    elif kind == FIRST_LOT:
        first_lot(s, machine)
    else:
        edit(s, number)
        touch(s, number, code)
    return kind
