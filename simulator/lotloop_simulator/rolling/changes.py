"""What to do differently since the last plan, as a planner's action messages."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from lotloop_planner.model.plan import Plan
from lotloop_planner.model.rounding import solver_noise
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.model import Scenario

Action = Literal["new", "cancel", "earlier", "later", "more", "less", "moved"]

# What it takes to tell one lot as a change of another. A different quantity adds its share of the larger.
ELSEWHERE = 0.3
A_PERIOD = 0.12
UNMATCHED = 0.55  # for each of two lots


class Lot(NamedTuple):
    """What one machine makes of an item in a period, or what arrives of it from its supplier."""

    period: int
    machine: str | None
    quantity: float
    is_shared: bool  # both plans cover it
    begins: int  # the period in which it is made or ordered


class Change(NamedTuple):
    action: Action
    item: str
    now: Lot | None
    was: Lot | None

    @property
    def lot(self) -> Lot:
        lot = self.now or self.was
        assert lot
        return lot

    @property
    def soonest(self) -> int:
        """Return the first period in which someone must act on it."""
        return min(lot.begins for lot in (self.now, self.was) if lot)


def changes(scenario: Scenario, old: IssuedPlan, new: IssuedPlan, has_machines: bool = True) -> list[Change]:
    """Return the changes that are worth listing, soonest first. The old plan may not say its machines."""
    old, new, share = old.as_listed(scenario), new.as_listed(scenario), scenario.spec.rolling.tolerance
    shared = range(new.made_in, min(old.through, new.through) + 1)
    before, after = _lots(old.plan, shared), _lots(new.plan, shared)
    found = []
    for key in sorted(before.keys() | after.keys()):
        was, now = before.get(key, []), after.get(key, [])
        if not has_machines:
            was, now = _on_any_machine(was), _on_any_machine(now)
        for one, other in _matched(was, now):
            if action := _action(one, other, share, has_machines):
                found.append(Change(action, key[0], other, one))
    return sorted(found, key=lambda change: (change.soonest, change.lot.machine or ""))


def _lots(plan: Plan, shared: range) -> dict[tuple[str, bool], list[Lot]]:
    """By item, and whether it is bought. Those before the shared periods are past."""
    quantities = defaultdict[tuple[str, int, str | None, int], float](float)
    for op in plan.operations:
        if op.kind == "run" and op.period >= shared.start:
            quantities[op.item, op.period, op.machine, op.period] += op.quantity
    for purchase in plan.purchases:
        if purchase.ordered_in >= shared.start:
            quantities[purchase.item, purchase.period, None, purchase.ordered_in] += purchase.quantity
    lots = defaultdict(list)
    for (item, period, machine, begins), quantity in quantities.items():
        if quantity > solver_noise(0):
            lots[item, machine is None].append(Lot(period, machine, quantity, begins in shared, begins))
    return lots


def _on_any_machine(lots: Sequence[Lot]) -> list[Lot]:
    """One for each period, under the machine that makes most of it."""
    by_period = defaultdict(list)
    for lot in lots:
        by_period[lot.period].append(lot)
    return [
        max(own, key=lambda lot: lot.quantity)._replace(quantity=sum(lot.quantity for lot in own))
        for own in by_period.values()
    ]


def _matched(was: Sequence[Lot], now: Sequence[Lot]) -> Iterator[tuple[Lot | None, Lot | None]]:
    """The pairing that tells the least change."""
    from scipy.optimize import linear_sum_assignment

    places = {lot[:2] for lot in now}
    gains = [[_gain(one, other, one[:2] in places) for other in now] for one in was]
    pairs = {}
    if was and now:
        pairs = {row: column for row, column in zip(*linear_sum_assignment(gains, maximize=True)) if gains[row][column]}
    yield from ((one, now[pairs[row]] if row in pairs else None) for row, one in enumerate(was))
    yield from ((None, other) for column, other in enumerate(now) if column not in pairs.values())


def _gain(was: Lot, now: Lot, keeps_its_place: bool) -> float:
    """From telling one as a change of the other. A lot has not left a machine that still makes some of it then."""
    if keeps_its_place and was.period == now.period and was.machine != now.machine:
        return 0.0
    return max(0.0, _alone(was) + _alone(now) - _distance(was, now))


def _alone(lot: Lot) -> float:
    """A lot that only one plan covers needs no telling."""
    return UNMATCHED if lot.is_shared else 0.0


def _distance(one: Lot, other: Lot) -> float:
    apart = abs(one.quantity - other.quantity) / max(one.quantity, other.quantity)
    if one[:2] == other[:2]:
        return apart
    return apart + ELSEWHERE + A_PERIOD * abs(one.period - other.period) ** 0.9


def _action(was: Lot | None, now: Lot | None, share: float, has_machines: bool) -> Action | None:
    if not was or not now:
        return "new" if now and now.is_shared else "cancel" if was and was.is_shared else None
    if was.period != now.period:
        return "earlier" if now.period < was.period else "later"
    if was.machine != now.machine and has_machines:
        return "moved"
    if abs(now.quantity - was.quantity) < max(share * was.quantity, solver_noise(was.quantity)):
        return None
    return "more" if now.quantity > was.quantity else "less"
