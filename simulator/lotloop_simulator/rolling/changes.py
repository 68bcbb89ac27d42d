"""What to do differently since the last plan, as a planner's action messages."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.rounding import solver_noise
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.model import Scenario

Action = Literal["new", "cancel", "earlier", "later", "more", "less", "moved", "missing"]

# What it takes to tell one lot as a change of another. A different quantity adds its share of the larger.
ELSEWHERE = 0.3  # for another period or machine
A_PERIOD = 0.12
PERIODS_EXPONENT = 0.9  # below 1, so that one long move takes less than several short ones
UNMATCHED = 0.55  # for each of two lots
LEAST_SLIP = timedelta(hours=18)


class Lot(NamedTuple):
    """What one machine makes of an item in a period, or what arrives of it from its supplier."""

    period: int
    machine: str | None
    quantity: float
    is_shared: bool  # both plans cover it
    begins: int  # the period in which it is made or ordered
    supplier: str = ""  # or the lane
    origin: str = ""  # of a transfer
    starts_at: datetime | None = None  # these two where its machine has shifts, and its plan has hours
    ends_at: datetime | None = None

    @property
    def place(self) -> tuple[int, str | None]:
        return self.period, self.machine


class Change(NamedTuple):
    """One action message. A new lot has no `was`. One that is cancelled, or an order that is missing, has no `now`."""

    action: Action
    item: str
    now: Lot | None
    was: Lot | None

    @property
    def lot(self) -> Lot:
        """Return the lot as it is now, or as it was if it is cancelled."""
        lot = self.now or self.was
        assert lot
        return lot

    @property
    def soonest(self) -> int:
        """Return the first period in which someone must act on it."""
        return min(lot.begins for lot in (self.now, self.was) if lot)


def changes(scenario: Scenario, old: IssuedPlan, new: IssuedPlan, has_machines: bool = True) -> list[Change]:
    """Return the changes that are worth listing, soonest first. The old plan may not say its machines."""
    shared = range(new.made_in, min(old.through, new.through) + 1)
    before = _lots(scenario, old.as_listed(scenario).plan, shared)
    after = _lots(scenario, new.as_listed(scenario).plan, shared)
    policy = scenario.spec.rolling
    first_free = new.made_in + (min(policy.frozen, 1) if policy.freeze == "orders" else policy.frozen)
    listed = []
    for source in sorted(before.keys() | after.keys()):
        item = source[0]
        old_lots = before.get(source, [])
        new_lots = after.get(source, [])
        if not has_machines:
            old_lots = _on_any_machine(old_lots)
            new_lots = _on_any_machine(new_lots)
        for was, now in _matched(old_lots, new_lots):
            if action := _action(was, now, policy.tolerance, has_machines):
                listed.append(Change(action, item, now, was))
            elif was and now and now.period < first_free and _has_slipped(was, now):
                listed.append(Change("later", item, now, was))
    return sorted(listed, key=lambda change: (change.soonest, change.lot.machine or ""))


def _has_slipped(was: Lot, now: Lot) -> bool:
    """Return whether a lot ends on a later day than it did, and by more than what a night between shifts adds."""
    if not was.ends_at or not now.ends_at:
        return False
    return now.ends_at.date() > was.ends_at.date() and now.ends_at - was.ends_at >= LEAST_SLIP


def _times(scenario: Scenario, runs: Sequence[Operation]) -> dict[tuple[str, int, str], tuple[datetime, datetime]]:
    """Return when the runs of each item, period and machine start and end, where that is known."""
    times: dict[tuple[str, int, str], tuple[datetime, datetime]] = {}
    for run in scenario.on_the_clock([op for op in runs if op.machine in scenario.rotas and op.hours > 0]):
        key = run.item, run.period, run.machine
        times[key] = times.get(key, (scenario.local_time(run.start),))[0], scenario.local_time(run.end)
    return times


def _lots(scenario: Scenario, plan: Plan, shared: range) -> dict[tuple[str, bool, str], list[Lot]]:
    """Return a plan's lots by item, whether they are ordered, and from whom. Earlier ones are past."""
    quantities = defaultdict[tuple[str, Lot], float](float)
    runs = [op for op in plan.operations if op.kind == "run" and op.period >= shared.start]
    times = _times(scenario, runs)
    for op in runs:
        starts_at, ends_at = times.get((op.item, op.period, op.machine), (None, None))
        lot = Lot(op.period, op.machine, 0.0, op.period in shared, op.period, starts_at=starts_at, ends_at=ends_at)
        quantities[op.item, lot] += op.quantity
    for order in plan.purchases:
        if order.ordered_in >= shared.start and order.kind != "disposal":
            lot = Lot(
                order.period, None, 0.0, order.ordered_in in shared, order.ordered_in, order.supplier, order.origin
            )
            quantities[order.item, lot] += order.quantity
    lots = defaultdict(list)
    for (item, lot), quantity in quantities.items():
        if quantity > solver_noise(0):
            lots[item, lot.machine is None, lot.supplier].append(lot._replace(quantity=quantity))
    return lots


def _on_any_machine(lots: Sequence[Lot]) -> list[Lot]:
    """Return one lot for each period, under the machine that makes most of it."""
    by_period = defaultdict(list)
    for lot in lots:
        by_period[lot.period].append(lot)
    merged = []
    for period_lots in by_period.values():
        largest = max(period_lots, key=lambda lot: lot.quantity)
        merged.append(largest._replace(quantity=sum(lot.quantity for lot in period_lots)))
    return merged


def _matched(old_lots: Sequence[Lot], new_lots: Sequence[Lot]) -> Iterator[tuple[Lot | None, Lot | None]]:
    """Yield the pairs of an old and a new lot that tell the least change. A lot with no partner is paired with None."""
    from scipy.optimize import linear_sum_assignment

    partners = {}
    if old_lots and new_lots:
        new_places = {lot.place for lot in new_lots}
        gains = [[_gain(was, now, was.place in new_places) for now in new_lots] for was in old_lots]
        rows, columns = linear_sum_assignment(gains, maximize=True)
        partners = {row: column for row, column in zip(rows, columns) if gains[row][column]}
    for row, was in enumerate(old_lots):
        partner = new_lots[partners[row]] if row in partners else None
        yield was, partner
    for column, now in enumerate(new_lots):
        if column not in partners.values():
            yield None, now


def _gain(was: Lot, now: Lot, keeps_its_place: bool) -> float:
    """Return what is saved by telling one lot as a change of the other.

    A lot has not left a machine that still makes some of it in that period.
    """
    if keeps_its_place and was.period == now.period and was.machine != now.machine:
        return 0.0
    return max(0.0, _cost_unmatched(was) + _cost_unmatched(now) - _distance(was, now))


def _cost_unmatched(lot: Lot) -> float:
    """Return what it takes to tell a lot as new or cancelled. One that only one plan covers needs no telling."""
    return UNMATCHED if lot.is_shared else 0.0


def _distance(was: Lot, now: Lot) -> float:
    """Return what it takes to tell one lot as a change of the other."""
    relative_difference = abs(was.quantity - now.quantity) / max(was.quantity, now.quantity)
    if was.place == now.place:
        return relative_difference
    return relative_difference + ELSEWHERE + A_PERIOD * abs(was.period - now.period) ** PERIODS_EXPONENT


def _action(was: Lot | None, now: Lot | None, tolerated_share: float, has_machines: bool) -> Action | None:
    """Return the action that turns the old lot into the new one, or None if there is nothing worth telling."""
    if was is None:
        return "new" if now and now.is_shared else None
    if now is None:
        return "cancel" if was.is_shared else None
    if was.period != now.period:
        return "earlier" if now.period < was.period else "later"
    if was.machine != now.machine and has_machines:
        return "moved"
    if abs(now.quantity - was.quantity) < max(tolerated_share * was.quantity, solver_noise(was.quantity)):
        return None
    return "more" if now.quantity > was.quantity else "less"
