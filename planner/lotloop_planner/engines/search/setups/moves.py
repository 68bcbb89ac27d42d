"""The setup annealer's moves. Each edits some spans' entries, or leaves them all as they are."""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import compiled
from lotloop_planner.engines.search.dice import below, uniform
from lotloop_planner.engines.search.setups.families import follow
from lotloop_planner.engines.search.setups.placing import (
    any_marker,
    beside,
    either_way,
    is_free,
    machine_of,
    nearby,
    next_setup,
    place_for,
    set_up,
    span_in,
    state_before,
    unset,
)
from lotloop_planner.engines.search.setups.sequences import edit, find, put, take, touch
from lotloop_planner.engines.search.setups.state import FIRST_OUTAGE, LATE_STOP, NONE, State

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


@compiled
def item_of(s: State, number: int, code: int) -> int:
    return s.recipes[machine_of(s, number).first_recipe + code].item


@compiled
def is_ready(s: State, number: int, code: int) -> bool:
    """Whether another setup would add nothing here. One that ends a lot at its largest size does."""
    recipe = s.recipes[machine_of(s, number).first_recipe + code]
    if recipe.may_repeat and uniform(s) < recipe.may_repeat:
        return False
    return find(s, number, code) != NONE or (
        state_before(s, number, 0) == code and not machine_of(s, number).has_markers
    )


@compiled
def relocate(s: State, code: int, source: int, target: int, share: float) -> None:
    """Take a setup from one span and give it to another. Either may be NONE."""
    if source != NONE:
        unset(s, source, find(s, source, code))
    if target != NONE and not is_ready(s, target, code):
        set_up(s, target, code)
    was = s.spans[source].period if source != NONE else 0
    now = s.spans[target].period if target != NONE else 0
    if share and was != now:
        follow(s, item_of(s, max(source, target), code), was, now, share)


@compiled
def add(s: State, code: int, number: int, share: float) -> None:
    if not is_ready(s, number, code):
        set_up(s, number, code)
        follow(s, item_of(s, number, code), 0, s.spans[number].period, share)


@compiled
def shift(s: State, code: int, number: int, direction: int, share: float) -> None:
    target = nearby(s, number, direction)
    if target != NONE:
        relocate(s, code, number, target, share)


@compiled
def merge(s: State, code: int, number: int, share: float) -> None:
    """Drop a lot, and let a neighbour of the same item move towards the gap. Or move both the same way."""
    direction = either_way(s)
    other = next_setup(s, number, code, direction)
    if other == NONE:
        return
    if uniform(s) < 0.6:
        relocate(s, code, number, NONE, share)
    else:
        shift(s, code, number, -direction, share)
    if find(s, other, code) != NONE:
        shift(s, code, other, -direction, share)


@compiled
def split(s: State, code: int, number: int, share: float) -> None:
    """Put two lots in the place of one, on either side of it."""
    direction = either_way(s)
    other = nearby(s, number, -direction)
    if other != NONE:
        shift(s, code, number, direction, share)
        relocate(s, code, NONE, other, share)


@compiled
def transfer(s: State, recipe: int, number: int) -> None:
    """Give a lot to another machine, which may give one of its own back."""
    item, machine = s.items[s.recipes[recipe].item], machine_of(s, number)
    other = s.links[item.makers + below(s, item.components - item.makers)]
    target = span_in(s, s.recipes[other].machine, s.spans[number].period + (either_way(s) if uniform(s) < 0.3 else 0))
    if other == recipe or target == NONE:
        return
    unset(s, number, find(s, number, recipe - machine.first_recipe))
    place = below(s, s.spans[target].count)
    if s.spans[target].count and s.entries[target, place].code >= 0 and uniform(s) < 0.4:
        theirs = s.items[item_of(s, target, s.entries[target, place].code)]
        for link in range(theirs.makers, theirs.components):
            if s.recipes[s.links[link]].machine == s.spans[number].machine and s.recipes[s.links[link]].is_free:
                unset(s, target, place)
                relocate(s, s.links[link] - machine.first_recipe, NONE, number, 0.0)
    relocate(s, other - machine_of(s, target).first_recipe, NONE, target, 0.0)


@compiled
def swap(s: State, code: int, number: int, share: float) -> None:
    """Two items exchange spans."""
    direction = either_way(s)
    other = nearby(s, number, direction)
    while other != NONE and not s.spans[other].count:
        other = beside(s, other, direction)
    if other == NONE:
        return
    place = below(s, s.spans[other].count)
    theirs = s.entries[other, place].code
    if theirs < 0 or theirs == code or not is_free(s, other, theirs):
        return
    if s.rules.small_buckets or uniform(s) < 0.2:
        recode(s, number, find(s, number, code), theirs)
        recode(s, other, place, code)
        return
    relocate(s, theirs, other, number, share)
    if find(s, number, code) != NONE:
        relocate(s, code, number, other, share)


@compiled
def recode(s: State, number: int, place: int, code: int) -> None:
    edit(s, number)
    entry = s.entries[number, place]
    touch(s, number, entry.code)
    touch(s, number, code)
    entry.code = code


@compiled
def replace(s: State, code: int, number: int) -> None:
    other = below(s, machine_of(s, number).recipes)
    if other != code and is_free(s, number, other):
        recode(s, number, find(s, number, code), other)


@compiled
def hop(s: State, number: int) -> None:
    """Where a lot lasts several spans: it passes its neighbours, and each of them keeps its length."""
    machine, passed = s.spans[number].machine, block_length(s, 8)
    first, middle = number, lots_on(s, machine, number, block_length(s, 3))
    end = lots_on(s, machine, middle, passed)
    if uniform(s) < 0.5:
        first, middle, end = lots_on(s, machine, number, -passed), first, middle
    for low, high in ((first, middle), (middle, end), (first, end)):  # three reversals make a rotation
        for k in range((high - low) // 2 * (first < middle < end)):
            exchange_entries(s, low + k, high - 1 - k)


@compiled
def lots_on(s: State, machine: int, number: int, count: int) -> int:
    """The span of the setup so many later, or earlier if negative; or else the edge of the part."""
    first, end = s.first_spans[machine, s.rules.first_period], s.first_spans[machine, s.rules.last_period + 1]
    direction, left = 1 if count > 0 else -1, abs(count)
    while left and first <= number + direction <= end:
        number += direction
        left -= number < end and s.spans[number].count > 0 and s.entries[number, s.spans[number].count - 1].code >= 0
    return number


@compiled
def exchange_entries(s: State, one: int, other: int) -> None:
    ours, theirs = s.spans[one].count, s.spans[other].count
    if ours:
        move_block(s, one, 0, ours, other, theirs)
    if theirs:
        move_block(s, other, 0, theirs, one, 0)


@compiled
def block_length(s: State, most: int) -> int:
    length = 1
    while length < most and uniform(s) < s.tuning.longer_block:
        length += 1
    return length


@compiled
def move_block(s: State, source: int, first: int, length: int, target: int, place: int) -> None:
    """`place` counts with the block taken out. If it is NONE, a good one is found."""
    for k in range(length):
        s.block[k] = s.entries[source, first]
        take(s, source, first)
    place = place_for(s, target, s.block[0].code, s.block[length - 1].code) if place == NONE else place
    for k in range(length):
        put(s, target, place + k, s.block[k].code, s.block[k].reach)


@compiled
def reorder(s: State, code: int, number: int) -> None:
    """Let an item be the one that carries over; or where order matters, move a block to a span nearby or its own."""
    machine, count, place = machine_of(s, number), s.spans[number].count, find(s, number, code)
    if not (machine.by_order or machine.has_markers or machine.has_leads) or uniform(s) < 0.15:
        if s.rules.resets or s.rules.small_buckets or place == count - 1:
            return
        if place != NONE:
            take(s, number, place)
        put(s, number, s.spans[number].count, code, 0)
    elif count:
        first = below(s, count)
        length, target = (
            block_length(s, count - first),
            number if uniform(s) < 0.6 else nearby(s, number, either_way(s)),
        )
        if target != NONE:
            anywhere = below(s, s.spans[target].count + 1 - length * (target == number))
            move_block(s, number, first, length, target, anywhere if target == number and uniform(s) < 0.5 else NONE)


@compiled
def slide(s: State, number: int) -> None:
    """Move the edge between spans through the sequence, which keeps its order. Several edges may move at once."""
    direction = either_way(s)
    while True:
        source = beside(s, number, -direction)
        if source == NONE:
            return
        count = s.spans[source].count
        if count:
            length = 1 if s.rules.small_buckets else block_length(s, count)
            first, place = (count - length, 0) if direction > 0 else (0, s.spans[number].count)
            move_block(s, source, first, length, number, place)
        if uniform(s) > (0.7 if s.rules.small_buckets else 0.3):
            return
        number = source


@compiled
def mark(s: State, number: int) -> None:
    """Add, drop or move an entry that closes a lot or stops the machine."""
    machine, count = machine_of(s, number), s.spans[number].count
    if not machine.has_markers:
        return
    place = below(s, count + 1)
    if place < count and LATE_STOP <= s.entries[number, place].code < 0:
        take(s, number, place)
        if uniform(s) < 0.5:
            return
        direction = either_way(s)
        number = nearby(s, number, direction) if uniform(s) < 0.7 else number
        place = 0 if direction > 0 or number == NONE else s.spans[number].count
    if number != NONE:
        put(s, number, place, any_marker(s, machine), 0)
        touch(s, number, state_before(s, number, place))


@compiled
def lead(s: State, number: int) -> None:
    """Let a setup or an outage begin a span earlier or later; or move an outage within its window."""
    machine, count = machine_of(s, number), s.spans[number].count
    if not machine.has_leads or not count:
        return
    place = below(s, count)
    edit(s, number)
    entry = s.entries[number, place]
    if entry.code > FIRST_OUTAGE or uniform(s) < 0.3:
        entry.reach = (
            max(0, number - max(entry.begins, 0) + either_way(s)) if entry.reach else 1 + (entry.code < 0) * below(s, 4)
        )
        return
    outage, reach = s.outages[machine.first_outage + FIRST_OUTAGE - entry.code], entry.reach
    target = outage.first_span + below(s, outage.last_span + 1 - outage.first_span)
    code, reach = take(s, number, place), reach if uniform(s) < 0.3 else below(s, target + 1 - outage.first_span)
    put(s, target, 0 if reach else below(s, s.spans[target].count + 1), code, reach)
    for covered in range(max(outage.first_span, target - reach + 1), target):
        for other in range(s.spans[covered].count - 1, -1, -1):
            if s.entries[covered, other].code > FIRST_OUTAGE:
                take(s, covered, other)
    # The outage leaves the machine idle, so the lot that it interrupts needs a new setup.
    interrupted, following = state_before(s, target, find(s, target, code)), beside(s, target, 1)
    if interrupted >= 0 and uniform(s) < 0.6:
        if s.spans[target].working and uniform(s) < 0.7:
            put(s, target, find(s, target, code) + 1, interrupted, 0)
        elif following != NONE:
            put(s, following, 0, interrupted, 0)


@compiled
def first_lot(s: State, number: int) -> None:
    """Pass over the lot that the machine starts in, or let it run after all."""
    machine = s.machines[number]
    if machine.lot_is_optional and s.rules.first_period <= s.spans[machine.first_span].period:
        machine.lot_runs ^= 1
        s.rules.flipped_lot, s.rules.period = number, s.spans[machine.first_span].period
        edit(s, machine.first_span)
        touch(s, machine.first_span, machine.setup)
        first = machine.first_span
        while first + 1 < machine.end_span and not s.spans[first].count:
            first += 1
        if machine.lot_runs and s.spans[first].count and s.entries[first, 0].code == machine.setup:
            take(s, first, 0)  # the setup that stood in for it
