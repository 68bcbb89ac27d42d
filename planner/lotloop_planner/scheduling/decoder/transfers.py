"""Sends the setting's transfers as far as the goods are there, by the rules of `model/transfers.py`.

What a transfer lacks goes with the next one on its way, as far as the lane has room.
"""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.scheduling.decoder.levels import add, lowest, raise_level
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import NONE


@compiled
def open_transfers(s: Scheduler, period: int) -> None:
    """Let each transfer that moves at once claim its goods, and take those that are there as the period opens."""
    opens = s.plant.starts[period]
    for index in range(s.plant.first_transfers[period], s.plant.first_transfers[period + 1]):
        row, state = s.plant.transfers[index], s.floor.transfers[index]
        state.owed = row.quantity
        if row.previous != NONE:
            state.owed += s.floor.transfers[row.previous].owed
        state.left = min(state.owed, row.most)
        if row.lead:
            continue
        profile = s.plant.stocks[row.origin].free
        there, unclaimed = lowest(s, profile, opens, opens), lowest(s, profile, opens, math.inf)
        if unclaimed < there or row.yields_to_frozen_work:
            state.left = max(0.0, min(state.left, unclaimed))
        add(s, profile, opens, opens, -state.left)
        _send(s, index, period, opens, opens, min(state.left, there), NONE)


@compiled
def forward(s: Scheduler, stock: int, start: float, end: float, quantity: float, lot: int) -> None:
    """Give output that comes free between two hours of this period to the transfers that wait for it."""
    period = s.floor.totals.period
    if period == s.plant.rules.periods or end > s.plant.starts[period + 1] + DRIFT or quantity <= 0:
        return
    start = max(start, s.plant.starts[period])
    hours_each = max(0.0, end - start) / quantity
    for index in range(s.plant.first_transfers[period], s.plant.first_transfers[period + 1]):
        row = s.plant.transfers[index]
        if row.origin == stock and not row.lead:
            sent = min(quantity, s.floor.transfers[index].left)
            _send(s, index, period, start, start + sent * hours_each, sent, lot)
            start += sent * hours_each
            quantity -= sent


@compiled
def close_transfers(s: Scheduler, period: int) -> None:
    """Send what the period's machines have left for its transfers."""
    opens, closes = s.plant.starts[period], s.plant.starts[period + 1]
    for index in range(s.plant.first_transfers[period], s.plant.first_transfers[period + 1]):
        row, state = s.plant.transfers[index], s.floor.transfers[index]
        origin = s.plant.stocks[row.origin]
        opening, cell = s.floor.cells[period, origin.column], s.floor.cells[period + 1, origin.column]
        quantity = min(state.left, opening.free + max(0.0, cell.released - opening.spoiled) - cell.drawn)
        if row.lead and origin.free != NONE:
            quantity = min(quantity, lowest(s, origin.free, closes, math.inf))
        if row.is_whole:
            quantity = math.floor(state.sent + quantity + 1e-5) - state.sent
        if row.lead and origin.free != NONE and quantity > 0:
            add(s, origin.free, closes, closes, -quantity)
        _send(s, index, period, closes, closes, quantity, s.floor.stocks[row.origin].last_lot)
        if not row.lead and state.left:
            add(s, origin.free, opens, opens, state.left)
        state.left = 0.0


@compiled
def _send(s: Scheduler, index: int, period: int, start: float, end: float, quantity: float, lot: int) -> None:
    """Book so much of a transfer, which leaves between two hours. Its origin's free stock allows for it already."""
    if quantity <= 0:
        return
    row, state = s.plant.transfers[index], s.floor.transfers[index]
    origin, destination = s.plant.stocks[row.origin], s.plant.stocks[row.destination]
    state.sent += quantity
    state.left -= quantity
    state.owed -= quantity
    s.floor.totals.cost += row.unit_cost * quantity
    s.floor.cells[period + 1, origin.column].drawn += quantity
    if origin.room != NONE:
        raise_level(s, origin.room, start, end, quantity, lot)
    if row.lead:
        start = end = s.plant.starts[period + row.lead]
    cell = s.floor.cells[period + row.lead + 1, destination.column]
    cell.arrives += quantity
    cell.released += quantity
    s.floor.stocks[row.destination].last_lot = lot
    if destination.free != NONE:
        raise_level(s, destination.free, start, end, quantity, lot)
    if destination.room != NONE:
        add(s, destination.room, start, end, -quantity)
