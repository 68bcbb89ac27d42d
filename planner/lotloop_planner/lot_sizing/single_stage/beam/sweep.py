"""One sweep from the last bucket to the first, which keeps the most promising endings of a plan.

Backwards, there is no dead end to foresee: the runs that are left fit if they are no more than the buckets.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotloop_planner.lot_sizing.single_stage.beam.relaxation import OFF, ON, Relaxation
from lotloop_planner.lot_sizing.single_stage.beam.tables import NEVER, Floats, Integers, Sequenced, Tables
from lotloop_planner.strategy.budget import Budget


class Endings(NamedTuple):
    """A row for each ending, as it stands after a step."""

    runs: Integers  # of each item, up to that step
    state: Integers
    cost: Floats  # of all that follows
    parent: Integers  # the row of the ending that is one step shorter
    ran: NDArray[np.bool_]  # in the step between them


class Outcome(NamedTuple):
    cost: float
    sequence: Sequenced | None  # None where nothing beat the cost given
    is_complete: bool  # no ending was dropped for want of room


def sweep(tables: Tables, r: Relaxation, width: int, to_beat: float, budget: Budget) -> Outcome:
    states, is_complete = np.arange(tables.idle + 1), True
    endings = Endings(np.tile(tables.runs, (len(states), 1)), states, np.zeros(len(states)), states, states < 0)
    trail = []
    for step in range(len(tables.buckets), 0, -1):
        states = endings.state.astype(np.int16)
        endings, had_room = _longer(tables, r, endings, step, width, to_beat)
        is_complete &= had_room
        if budget.spent or not len(endings.state):
            return Outcome(to_beat, None, is_complete)
        trail.append((states, endings.parent.astype(np.int32), endings.ran))
    row, sequence = 0, []  # the bound has left only the true start
    for states, parents, ran in reversed(trail):
        sequence.append((int(states[parents[row]]), bool(ran[row])))
        row = parents[row]
    return Outcome(float(endings.cost[0] + tables.stock_costs[:, 0, 0].sum()), sequence, is_complete)


def _longer(
    tables: Tables, r: Relaxation, endings: Endings, step: int, width: int, to_beat: float
) -> tuple[Endings, bool]:
    """Put each possible bucket in front of each ending. Gives the best of them, and whether those are all."""
    items, count = np.arange(tables.idle), len(endings.state)
    cost = endings.cost + tables.stock_costs[items, step, endings.runs].sum(axis=1)
    own = endings.state[:, None] == items
    runners = np.flatnonzero((own & (endings.runs > 0)).any(axis=1))
    pausers = np.flatnonzero((tables.keeps_setup | (endings.state == tables.idle)) & (endings.runs.sum(axis=1) < step))
    parents, ran = np.concatenate([runners, pausers]), np.arange(len(runners) + len(pausers)) < len(runners)
    runs, after = endings.runs[parents] - own[parents] * ran[:, None], endings.state[parents]

    # A column for each state before the bucket
    stays = after[:, None] == np.arange(tables.idle + 1)
    changes = np.column_stack([tables.changeovers, np.full(tables.idle + 1, NEVER * tables.keeps_setup)]).T[after]
    changes[~ran & (after < tables.idle)] = NEVER
    costs = cost[parents, None] + np.where(stays, 0.0, changes)
    hopes = (costs + r.machine[step - 1] + _items_before(r, step - 1, runs)).ravel()

    kept = np.flatnonzero(hopes < to_beat)
    if not (had_room := len(kept) <= width):
        kept = kept[np.argpartition(hopes[kept], width)[:width]]
    rows, states = np.divmod(kept[np.argsort(hopes[kept], kind="stable")], tables.idle + 1)
    marks = np.random.default_rng(count).integers(2**62, size=tables.idle)  # sums wrap around, and serve as hashes
    _, first = np.unique(runs[rows] @ marks + states, return_index=True)
    rows, states = rows[first], states[first]
    return Endings(runs[rows], states, costs[rows, states], parents[rows], ran[rows]), had_room


def _items_before(r: Relaxation, step: int, runs: Integers) -> Floats:
    """The items' part of the bound, with a column for each state."""
    items = np.arange(runs.shape[1])
    off, on = r.items[items, step, runs, OFF], r.items[items, step, runs, ON]
    barred = off > NEVER / 2  # counted apart, since a sum with NEVER in it has lost its small parts
    off[barred] = 0.0
    total, count = off.sum(axis=1, keepdims=True), barred.sum(axis=1, keepdims=True)
    return np.hstack([total - off + on + NEVER * (count - barred), total + NEVER * count])
