"""How far a machine is behind the last plan, or ahead of it, by what `today` says of its lot."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from lotloop.files.previous import Previous
from lotloop.files.today import Today
from lotloop_planner.api import Lots
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import solver_noise
from lotloop_simulator.plant.state import Plant, Station


class PlannedLot(NamedTuple):
    """The runs of one lot, added up."""

    number: int
    item: str
    quantity: float


# What a machine has yet to make of each lot that was due by today, in order. What it made ahead of time is negative.
Slippage = list[tuple[str, float]]


def slippage(
    today: Today, name: str, plan: Sequence[Operation], opening: Station, foreseen: Plant, plant: Plant
) -> Slippage:
    """Return how the machine's work differs from the last plan, which began with the machine as in `opening`.

    The lot under way may be an old one that is late, or the item's next one, begun early. The stock tells which.
    Of the lots in between, only what the stock shows to be missing or extra is counted.
    """
    given = today.scenario.spec.today.machines.get(name)
    item = plant.stations[name].setup
    if given is None or item is None or (given.setup is None and given.run_quantity is None):
        return []
    runs = [op for op in plan if op.machine == name and op.kind == "run"]
    past = _as_lots([op for op in runs if op.period < today.period])
    future = _as_lots([op for op in runs if op.period >= today.period])
    missing = {lot.item: _missing(today, lot.item, foreseen, plant) for lot in past + future}
    behind = _if_behind(item, given.run_quantity, past, opening)
    ahead = _if_ahead(item, given.run_quantity, past, future)
    if ahead and (not behind or _mismatch(ahead, missing) < _mismatch(behind, missing)):
        return _as_far_as_shown(ahead, missing)
    if behind and given.run_quantity:  # 0 may also mean that the lot is finished, and no other begun
        return [behind[0], *_as_far_as_shown(behind[1:], missing)]
    return _as_far_as_shown(behind, missing)


def _missing(today: Today, process: str, foreseen: Plant, plant: Plant) -> float:
    """Return how many units of a process would explain by how much its product's stock is below what was foreseen."""
    product = today.scenario.spec.product_of(process)
    return (foreseen.shelves[product].net_stock - plant.shelves[product].net_stock) / today.scenario.yield_of(process)


def slippage_from_a_table(today: Today, name: str, previous: Previous) -> Slippage:
    """Return the rest of the last period's lot, if it is under way. A table does not say what should have followed."""
    given = today.scenario.spec.today.machines.get(name)
    if given is None or not given.run_quantity or not given.setup:
        return []
    last_lot = (name, given.setup, today.period - 1)
    planned = sum(row.quantity for row in previous.rows if (row.machine, row.item, row.period) == last_lot)
    return [(given.setup, max(0.0, planned - given.run_quantity))]


def caught_up(lots: Lots, slipped: Slippage) -> Lots:
    """Return the lots from today on, with the late work first, and without what has been made ahead of time."""
    noise = solver_noise(max((abs(quantity) for _, quantity in slipped), default=0.0))
    early = made_early(slipped)
    lots_left = [(1, item, quantity) for item, quantity in slipped if quantity > noise]
    for period, item, quantity in lots:
        done = min(quantity, early.get(item, 0.0))
        if done <= noise:
            lots_left.append((period, item, quantity))
            continue
        early[item] -= done
        if quantity - done > noise:
            lots_left.append((period, item, quantity - done))
    return lots_left


def made_early(slipped: Slippage) -> dict[str, float]:
    """Return, by item, what has been made ahead of time."""
    return _totals([(item, -quantity) for item, quantity in slipped if quantity < 0])


def _as_lots(runs: Sequence[Operation]) -> list[PlannedLot]:
    by_lot = groupby(runs, key=lambda op: (op.lot, op.item))
    return [PlannedLot(number, item, math.fsum(op.quantity for op in ops)) for (number, item), ops in by_lot]


def _if_behind(item: str, made: float | None, past: Sequence[PlannedLot], opening: Station) -> Slippage:
    """Return the slippage if the machine is still on the item's last lot before today. That lot comes first."""
    places = [place for place, lot in enumerate(past) if lot.item == item]
    if not places:
        return []
    lot, *following = past[places[-1] :]
    begun_before = opening.lot.quantity if opening.lot.number == lot.number else 0.0
    unmade = 0.0 if made is None else min(lot.quantity, begun_before + lot.quantity - made)
    if following:  # what it made beyond its lot has held those up, and is no part of a later one
        unmade = max(0.0, unmade)
    return [(item, unmade), *((later.item, later.quantity) for later in following)]


def _if_ahead(item: str, made: float | None, past: Sequence[PlannedLot], future: Sequence[PlannedLot]) -> Slippage:
    """Return the slippage if the machine has reached the item's first lot that was to begin from today on."""
    begun = {(lot.number, lot.item) for lot in past}
    for place, lot in enumerate(future):
        if lot.item == item and (lot.number, item) not in begun:
            earlier = [(other.item, -other.quantity) for other in future[:place]]
            return [*earlier, (item, -min(made or 0.0, lot.quantity))]
    return []


def _mismatch(slipped: Slippage, missing: Mapping[str, float]) -> float:
    """Return the units of stock, missing or extra, that this slippage would leave unexplained."""
    explained = _totals(slipped)
    return sum(abs(quantity - explained.get(item, 0.0)) for item, quantity in missing.items())


def _as_far_as_shown(slipped: Slippage, missing: Mapping[str, float]) -> Slippage:
    """Return the slippage without any part that the stock does not bear out."""
    unexplained = dict(missing)
    shown = []
    for item, quantity in slipped:
        least, most = sorted((0.0, quantity))
        part = min(max(unexplained[item], least), most)
        unexplained[item] -= part
        shown.append((item, part))
    return shown


def _totals(slipped: Slippage) -> dict[str, float]:
    return {item: math.fsum(quantity for other, quantity in slipped if other == item) for item, _ in slipped}
