"""What holds a late order up: the longest delay on the way of its last unit, back through all stages."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lotloop_planner.judge.causes import Causes
from lotloop_planner.judge.loads import Cause, in_hours
from lotloop_planner.judge.pegging import LotKey, Pegging, Step
from lotloop_planner.model.edits import MINUTE, Pin
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import HEURISTICS, Operation
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import GRACE


class _Delay(NamedTuple):
    """A stretch of the way, in hours on the clock. Delays compare by their length."""

    hours: float
    cause: str
    detail: str


class HoldUps:
    """Reads off a plan why each of its orders is late or short."""

    def __init__(self, pegging: Pegging, pins: Collection[Pin] = ()) -> None:
        self.pegging, self.pins = pegging, pins
        self.problem, self.plan = pegging.problem, pegging.plan
        self.causes = Causes(self.problem, self.plan, pegging.stocks)

    def of(self, name: str, order: Order) -> Cause | None:
        """Return what holds an order up, or None if it is on time."""
        outcome = self.pegging.outcome(name, order)
        if outcome.ready is not None and not outcome.late_hours:
            return None
        item = self.problem.stock_points[name]
        if outcome.ready is None or not order.by_the_clock:
            return self.causes.of(item, max(1, order.period))
        way = self.pegging.way_of_last_unit(name, order)
        delays = list(self._delays([*way[:1], *map(self._as_soon_as_it_could, way[1:])]))
        if not delays:
            return "overdue", "it was due before the plan starts"
        longest = max(delays)
        return longest.cause, longest.detail

    def _as_soon_as_it_could(self, step: Step) -> Step:
        """Return a step, of which a purchase is as early as it might be. Its date only follows that of its lot."""
        item = self.problem.stock_points[step.source.stock_point]
        unlimited = (supplier for supplier in item.outside_suppliers if supplier.capacity == math.inf)
        first = min((period for supplier in unlimited for period in self.problem.deliveries(supplier)), default=None)
        if step.source.kind != "purchase" or first is None:
            return step
        return step._replace(usable=min(step.usable, self.problem.starts[first - 1]))

    def _delays(self, way: Sequence[Step]) -> Iterator[_Delay]:
        """Yield the stretches of a way, which is given from its last step back to its first.

        Goods that came sooner would help only as far as the machines after them stand meanwhile. So each delay counts
        by that share, and what is left of it is put down to those machines.
        """
        now = self.pegging.now
        share = 1.0
        for step, before in zip(way, [*way[1:], None]):
            name, kind, machine, lot = step.source
            since = max(now, before.usable if before else now)
            if machine and lot is not None and (pin := self._pin_of((machine, lot))):
                yield _Delay(share * (step.made - now), "edit", f"its lot of {pin.process} is pinned on {machine}")
                return
            if machine and lot is not None:
                delays = list(self._of_lot((machine, lot), step, since))
            elif step.usable > since + GRACE and kind != "stock":
                delays = [self._of_arrival(step, since)]
            else:
                hours = max(0.0, step.usable - since)
                delays = [_Delay(hours, "lead_time", f"{name} is held for another {in_hours(hours)}")]
            yield from (delay._replace(hours=share * delay.hours) for delay in delays if delay.hours > GRACE)
            if machine and since > now:
                idle_share = self._idle_share(self.problem.machines[machine], (now, since))
                busy = f"{machine} has other work for {1 - idle_share:.0%} of its hours until the parts for {name} come"
                yield _Delay(share * (1 - idle_share) * (since - now), "capacity", busy)
                share *= idle_share

    def _pin_of(self, key: LotKey) -> Pin | None:
        """Return the pin of a lot, if it has one and its item's lots were edited."""
        machine, number = key
        pins = (pin for pin in self.pins if pin.machine == machine and pin.process in self.problem.set_by_hand)
        for pin in pins:
            if any(op.lot == number and op.start - MINUTE <= pin.hour < op.end for op in self._work[machine]):
                return pin
        return None

    def _idle_share(self, machine: Machine, stretch: Interval) -> float:
        """Return the share of a machine's working hours within a stretch in which it stands. With none, that is all."""
        working = sum(_overlap(shift, stretch) for shift in self._shifts(machine))
        busy = sum(_overlap((op.start, op.end), stretch) for op in self._work[machine.name])
        return max(0.0, 1 - busy / working) if working > GRACE else 1.0

    def _of_arrival(self, step: Step, sendable: float) -> _Delay:
        """Return the wait for a receipt, a purchase or a transfer."""
        problem, name = self.problem, step.source.stock_point
        hours = step.usable - sendable
        what = {"receipt": "an open order", "purchase": "a purchase", "transfer": "a transfer"}[step.source.kind]
        detail = f"it waits {in_hours(hours)} for {what} of {name}"
        period = problem.period_at(step.usable)
        if step.source.kind == "receipt" or period == 1:
            return _Delay(hours, "lead_time", detail)
        cause, why = self.causes.of_earlier_order(problem.stock_points[name], period - 1)
        return _Delay(hours, cause, f"{detail}: {why}")

    def _of_lot(self, key: LotKey, step: Step, parts_are_there: float) -> Iterator[_Delay]:
        """Yield the wait before a lot, by what its machine does meanwhile, then its own hours, and then its hold."""
        machine = self.problem.machines[key[0]]
        work = [op for op in self._work[machine.name] if op.lot == key[1]]
        process, begins = work[-1].item, max(work[0].start, parts_are_there)
        yield from self._of_waiting(machine, process, (parts_are_there, begins))
        running = sum(_overlap((op.start, op.end), (begins, step.made)) for op in work)
        takes = f"{process} takes {in_hours(running)} of work on {machine.name}"
        yield _Delay(step.made - begins, "capacity", takes)
        if step.usable > step.made + GRACE:
            hours = step.usable - step.made
            yield _Delay(hours, "lead_time", f"{step.source.stock_point} is held or away for {in_hours(hours)}")

    def _of_waiting(self, machine: Machine, process: str, wait: Interval) -> Iterator[_Delay]:
        """Yield a wait for a machine, shared out by how the machine spends its working hours in it."""
        shifts = self._shifts(machine)
        working = sum(_overlap(shift, wait) for shift in shifts)
        length = wait[1] - wait[0]
        if length <= GRACE:
            return
        waits = f"{process} waits {in_hours(length)} for {machine.name}"
        if working <= GRACE:
            yield _Delay(length, "capacity", f"{waits}, which has no shift")
            return
        repaired, thawed = (self._on_the_clock(machine, hour) for hour in (machine.down_until, machine.free_from))
        spent = defaultdict[Cause, float](float)
        for op in self._work[machine.name]:
            what = f"which stops for {op.item}" if op.kind == "outage" else "which has other work"
            spent["capacity", what] += _overlap((op.start, op.end), wait)
        for shift in shifts:
            spent["capacity", "which is under repair"] += _overlap(shift, (wait[0], min(wait[1], repaired)))
            frozen = max(wait[0], repaired, shift[0]), min(wait[1], thawed, shift[1])
            busy = sum(_overlap((op.start, op.end), frozen) for op in self._work[machine.name])
            spent["frozen_zone", "whose work is frozen"] += max(0.0, frozen[1] - frozen[0]) - busy
        spent[self._why_it_stands(machine, process)] += max(0.0, working - sum(spent.values()))
        for (cause, what), hours in spent.items():
            yield _Delay(length * hours / working, cause, f"{waits}, {what}")

    def _why_it_stands(self, machine: Machine, process: str) -> Cause:
        if self.plan.engine in HEURISTICS:
            return "cost", "since the rule does not ask for it sooner"
        needs = sorted(machine.resources & self.problem.resources.keys())
        may_lack = f", or lacks {' or '.join(needs)}" if needs else ""
        return "unexplained", f"which stands for part of that time{may_lack}; no cheaper plan was found"

    @cached_property
    def _work(self) -> dict[str, list[Operation]]:
        """Return each machine's operations on the plant's clock."""
        work: dict[str, list[Operation]] = {name: [] for name in self.problem.machines}
        for op in self.problem.clock.on_the_clock(self.plan.operations):
            work[op.machine].append(op)
        return work

    def _shifts(self, machine: Machine) -> list[Interval]:
        """Return the machine's regular working hours that are not yet past."""
        periods = enumerate(zip(self.problem.starts, machine.capacity), 1)
        hours = ((period, max(opens, machine.opens), opens + capacity) for period, (opens, capacity) in periods)
        return [shift for stretch in hours for shift in self.problem.clock.intervals(machine.name, *stretch)]

    def _on_the_clock(self, machine: Machine, hour: float) -> float:
        return self.problem.clock.clock_hour(machine.name, self.problem.period_at(hour), hour, is_end=True)


def _overlap(one: Interval, other: Interval) -> float:
    return max(0.0, min(one[1], other[1]) - max(one[0], other[0]))
