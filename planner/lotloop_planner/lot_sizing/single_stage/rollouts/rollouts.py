"""What a period's work comes to once the rule has run every path, and the entry point into compiled code."""

from __future__ import annotations

from typing import Any

from lotloop_planner.compiled.compiling import compiled, entry_point, fingerprint
from lotloop_planner.compiled.references import by_reference
from lotloop_planner.lot_sizing.single_stage.rollouts.line import SOMETIME, Line, read
from lotloop_planner.lot_sizing.single_stage.rollouts.rule import dispatch
from lotloop_planner.lot_sizing.single_stage.rollouts.values import work_out_values

VALUE, PROPOSE, FOLLOW = range(3)  # the tasks


@compiled
def follow(s: Line, setup: int) -> float:
    """The cost to come, from the stocks in `start`.

    The items' own values have the mean over demand in them already. So a path adds only what sharing the line costs
    beyond those, and its luck in demand cancels out. Each step hands part of its weight to the rule's own estimate of
    the rest (as in Sutton's TD(lambda)), since far steps add more noise than knowledge.
    """
    items, context, fading, total = s.items, s.context, s.context.fading, 0.0
    for path in range(len(s.demand)):
        last, weight = setup, 1.0
        for number in range(len(items)):
            items[number].stock = s.start[number]
        for step in range(1, len(s.guides)):
            alone, closing = 0.0, 0.0
            for number in range(len(items)):
                item = items[number]
                item.stock = max(item.stock - s.demand[path, step - 1, number], item.floor)
                alone += read(s.opening[step, number, int(number == last)], item.stock)
            dispatch(s, step, last)
            last = context.last
            for number in range(len(items)):
                items[number].stock += items[number].best_made
                closing += read(s.closing[step, SOMETIME, number, int(number == last)], items[number].stock)
            total += weight * (context.setups + fading * closing + (1 - fading) * context.worth - alone)
            weight *= fading
    total /= len(s.demand)
    for number in range(len(items)):
        total += read(s.closing[0, SOMETIME, number, int(number == setup)], s.start[number])
    return total


@compiled
def run(s: Line, task: int, setup: int) -> None:
    if task == VALUE:
        work_out_values(s)
    elif task == PROPOSE:
        dispatch(s, 0, setup)
    else:
        s.context.worth = follow(s, setup)


def _entry() -> Any:
    key = fingerprint(run)

    def run_the_line(s: Line, task: int, setup: int) -> int:
        run(by_reference(s), task, setup)
        return key

    return entry_point(run_the_line)


run_the_line = _entry()
