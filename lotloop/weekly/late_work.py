"""How far a machine is behind the last plan, or ahead of it, by what `today` says of its lot."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby

from lotloop.files.today import Today
from lotloop_planner.api import Lots
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import tolerance
from lotloop_simulator.plant.state import Plant, Station


def with_late_work(
    today: Today, name: str, lots: Lots, past: Sequence[Operation], opening: Station, foreseen: Plant, plant: Plant
) -> Lots:
    """Return the machine's lots from today on, so that none of the last plan's work is dropped or made twice.

    `past` is what the machine should have done since it stood as in `opening`. The rest of the lot under way comes
    first. Lots that should have followed it are late too, as far as the stock shows that they were not made.
    """
    given = today.scenario.spec.today.machines.get(name)
    item = plant.stations[name].setup
    if given is None or item is None or (given.setup is None and given.run_quantity is None):
        return lots
    past_lots = _as_lots([op for op in past if op.machine == name and op.kind == "run"])
    places = [place for place, (_, made, _) in enumerate(past_lots) if made == item]
    if not places:
        return lots
    (number, _, planned), *following = past_lots[places[-1] :]
    late = [(1, later, min(quantity, _missing(later, foreseen, plant))) for _, later, quantity in following]
    if given.run_quantity is not None:
        begun_before = opening.lot.quantity if opening.lot.number == number else 0.0
        rest = min(planned, begun_before + planned - given.run_quantity)
        if not given.run_quantity:  # which may also mean that the lot is finished, and no other begun
            rest = min(rest, _missing(item, foreseen, plant))
        if rest < 0 and not following:
            return _less(lots, item, -rest)
        late.insert(0, (1, item, rest))
    return [*(lot for lot in late if lot[2] > 100 * tolerance(planned)), *lots]


def _as_lots(runs: Sequence[Operation]) -> list[tuple[int, str, float]]:
    """Return the number, the item and the quantity of each lot that these runs belong to."""
    by_lot = groupby(runs, key=lambda op: (op.lot, op.item))
    return [(number, item, math.fsum(op.quantity for op in ops)) for (number, item), ops in by_lot]


def _missing(item: str, foreseen: Plant, plant: Plant) -> float:
    """Return by how much the item's net stock is below what the last plan foresaw for today."""
    return foreseen.shelves[item].net_stock - plant.shelves[item].net_stock


def _less(lots: Lots, item: str, made_early: float) -> Lots:
    """Return the lots without what has been made ahead of time of the first, if that is of this item."""
    left = list(lots)
    while left and left[0][1] == item and made_early > 100 * tolerance(left[0][2]):
        period, _, quantity = left.pop(0)
        if quantity > made_early:
            left.insert(0, (period, item, quantity - made_early))
        made_early -= quantity
    return left
