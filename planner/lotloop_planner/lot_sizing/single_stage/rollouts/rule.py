"""The dispatching rule: go on with the item that is set up, then add the setup that gains most while any gains."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.single_stage.rollouts.line import COST, HOLDS, HOURS, WAITS, Line, read
from lotloop_planner.model.expected_cost import Figures

SPLITS = 4  # steps in which two items share hours that are too few for both


@compiled
def dispatch(s: Line, step: int, setup: int) -> None:
    """The period's work, from the items' stocks, for whichever period of the next changeover comes cheapest."""
    context, items, best = s.context, s.items, math.inf
    for change in range(s.guides.shape[1]):
        rows, worth, bias = s.guides[step, change], 0.0, 0.0
        last, setups = _fill_the_period(s, rows, s.aims[step, change], s.hours[step], setup)
        for number in range(len(items)):
            worth += read(rows[number, int(number == last)], items[number].stock + items[number].made)
            bias += items[number].bias * (items[number].turn > 0)
        if setups + worth + bias < best:
            best, context.last, context.setups, context.worth = setups + worth + bias, last, setups, worth
            for number in range(len(items)):
                items[number].best_made, items[number].best_turn = items[number].made, items[number].turn


@compiled
def _fill_the_period(s: Line, rows: Figures, levels: Figures, hours: float, setup: int) -> tuple[int, float]:
    """Gives the item that the line ends on, and what its setups cost. `hours` are those left to that item."""
    items, last, setups = s.items, setup, 0.0
    for number in range(len(items)):
        items[number].made, items[number].turn = 0.0, 0
    items[last].made = items[last].rate * _wanted(s, last, levels[last, HOLDS], hours)
    for turn in range(1, s.context.slots + 1):
        before, waits = items[last], rows[last, WAITS]
        to_beat = read(rows[last, HOLDS], before.stock + before.made)
        at_best = read(waits, max(before.stock, levels[last, WAITS]))
        chosen, chosen_own, chosen_next = -1, 0.0, 0.0
        for number in range(len(items) - 1):
            item, holds, room = items[number], rows[number, HOLDS], hours - s.changeovers[last, number, HOURS]
            if number == setup or item.turn or room < 0:
                continue
            fixed = s.changeovers[last, number, COST] + item.bias - read(rows[number, WAITS], item.stock)
            if fixed + at_best + read(holds, max(item.stock, levels[number, HOLDS])) >= to_beat:
                continue
            own, wanted = _wanted(s, last, levels[last, WAITS], room), _wanted(s, number, levels[number, HOLDS], room)
            lacking = max(0.0, own + wanted - room)
            for split in range(SPLITS + 1 if lacking else 1):
                first, second = own - lacking * split / SPLITS, wanted - lacking * (SPLITS - split) / SPLITS
                cost = read(waits, before.stock + before.rate * first) + read(holds, item.stock + item.rate * second)
                if fixed + cost < to_beat:
                    to_beat, chosen, chosen_own, chosen_next = fixed + cost, number, first, second
        if chosen < 0:
            break
        before.made, items[chosen].made = before.rate * chosen_own, items[chosen].rate * chosen_next
        hours -= chosen_own + s.changeovers[last, chosen, HOURS]
        items[chosen].turn, setups, last = turn, setups + s.changeovers[last, chosen, COST], chosen
    return last, setups


@compiled
def _wanted(s: Line, item: int, level: float, hours: float) -> float:
    """The hours that bring its stock to a level, if there are so many."""
    return min(hours, max(0.0, level - s.items[item].stock) / s.items[item].rate)
