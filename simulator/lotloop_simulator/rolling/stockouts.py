"""What was really short in a run, and why. No cause is given more than the plant would have saved without it.

A shortage grows from plan to plan, from what the first one to see its period foresaw to what really happened. Each
growth is put down to a disturbance of that cycle, as far as running the plant again without it shows. What is left
has the cause that the next plan gives it, or none.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import solver_noise, tolerance
from lotloop_simulator.plant.period import ItemPeriod, Period
from lotloop_simulator.rolling.measures import Cycle
from lotloop_simulator.rolling.second_look import SecondLook
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.model import Scenario

NOTICEABLE = 0.01  # of the usual tolerance: any larger shortfall is a stockout
NO_SINGLE_CAUSE = "unexplained", "no one thing that went wrong accounts for it"


class Stockout(NamedTuple):
    """The part of one period's shortage of an item that has one cause."""

    period: int
    item: str
    quantity: float
    cause: str
    detail: str


class Share(NamedTuple):
    """A part of a shortage. Shares compare by their quantity first."""

    quantity: float
    cause: str
    detail: str


class Hindsight:
    """A run's plans beside what happened."""

    def __init__(self, scenario: Scenario, cycles: Sequence[Cycle]) -> None:
        self.scenario = scenario
        self.plans = [cycle.issued for cycle in cycles if cycle.issued]
        self.rows = [row for cycle in cycles for period in cycle.periods for row in period.items]
        self._looks = [
            SecondLook(scenario, cycle.opening, cycle.issued, cycle.periods)
            for cycle in cycles
            if cycle.issued and cycle.opening
        ]
        for look, following in pairwise(self._looks):
            look.next = following
        self._made_in = [issued.made_in for issued in self.plans]
        self._shares: dict[tuple[str, int], list[Share]] = {}

    def _named(self, period: int) -> str:
        dates = self.scenario.dates
        return f"the {dates.period} of {dates.first_day(period)}" if dates else f"period {period}"

    def _in_force(self, period: int) -> int:
        """Return the index of the latest plan made by this period, or of the first plan if none was."""
        return max(0, bisect_right(self._made_in, period) - 1)

    def committed_forecast(self, item: str, period: int) -> float | None:
        """Return the forecast of the last plan that was still free to supply the period."""
        if not self.plans:
            return None
        spec = self.scenario.spec
        frozen = spec.rolling.frozen if spec.rolling.freeze == "all" else 0
        supplier = self.scenario.usual_suppliers.get(item)
        lead_time = supplier.lead_time if supplier and not self.scenario.makers[item] else spec.items[item].lead_time
        last_free = self._in_force(period - frozen - lead_time)
        return _first_forecast(self.plans[last_free : self._in_force(period) + 1], item, period)

    def stockouts(self) -> Iterator[Stockout]:
        """Yield all demand that was not served on time, split by its causes."""
        for row in self.rows:
            short = row.demand - row.served_on_time
            if short > NOTICEABLE * tolerance(row.demand):
                shares = self._shares[row.item, row.period] = _by_cause(self._split(row, short), short)
                yield from (Stockout(row.period, row.item, *share) for share in shares)

    def _split(self, row: ItemPeriod, short: float) -> list[Share]:
        """Return the parts of a shortage, from the last cycle in which it grew back to the first."""
        shares: list[Share] = []
        item, period = row.item, row.period
        noise = solver_noise(row.demand)
        later: SecondLook | None = None
        for index in reversed(range(self._in_force(period) + 1 if self._looks else 0)):
            look = self._looks[index]
            if period > look.issued.through:
                break
            foreseen = min(short, look.foreseen_shortage(item, period))
            foreseen = foreseen if foreseen > noise else 0.0
            if short - foreseen > noise or not foreseen:
                explained = list(self._of_disturbances(look, row, short, short - foreseen))
                left = short - foreseen - sum(share.quantity for share in explained)
                shares += (*explained, *self._as_foreseen(later, row, left))
                short = foreseen
            if not short:
                return shares
            later = look
        from_the_first = list(self._as_foreseen(later, row, short))
        # Where even the first forecast was not to be served, a truer one would not have been either.
        _, cause, detail = max(from_the_first)
        surprises = (Share(part.quantity, cause, detail) if part.cause == "demand" else part for part in shares)
        return [*surprises, *from_the_first]

    def _of_disturbances(self, look: SecondLook, row: ItemPeriod, short: float, growth: float) -> Iterator[Share]:
        """Yield what each of a cycle's disturbances has added to a shortage, which was so large after the cycle."""
        item, period = row.item, row.period
        if not look.disturbances:
            return
        is_past = period < look.issued.made_in + len(look.periods)
        with_all = short if is_past else min(short, look.shortage_without(None, item, period))
        if with_all <= short - growth:
            return
        savings = [(with_all - look.shortage_without(cause, item, period), cause) for cause in look.disturbances]
        for saving, cause in sorted(savings, reverse=True):
            if (quantity := min(saving, growth)) > 0:
                beyond_reach = max(0.0, quantity - self._room(item, period)) if cause == "demand" else 0.0
                yield Share(quantity - beyond_reach, cause, self._what_happened(look, cause, row))
                yield Share(beyond_reach, "capacity", "there were no hours for more, even with a true forecast")
                growth -= quantity

    def _room(self, item: str, period: int) -> float:
        """Return the most that could have been added by a period, in the idle hours of a horizon before it."""
        scenario = self.scenario
        spec = scenario.spec.items[item]
        last = period - spec.lead_time
        if item in scenario.suppliers or not scenario.makers[item]:
            return math.inf
        periods = range(last + 1 - min(scenario.spec.rolling.periods, spec.shelf_life or last), last + 1)
        room = 0.0
        for machine, process in scenario.makers[item]:
            rate = scenario.machines[machine].makes[process].rate * scenario.processes[process].outputs[item]
            room += rate * sum(self._idle_hours.get((machine, earlier), 0.0) for earlier in periods)
        for part, units in scenario.materials.usage[item].items():
            if units and (part, last) in self._stocks and room:
                room = min(room, (self._stocks[part, last] + self._room(part, last)) / units)
        return room

    @cached_property
    def _stocks(self) -> dict[tuple[str, int], float]:
        return {(row.item, row.period): row.stock for row in self.rows}

    @cached_property
    def _idle_hours(self) -> dict[tuple[str, int], float]:
        """Return, by machine and period, the hours that were not worked, with all the overtime."""
        scenario = self.scenario
        idle = {}
        for period in (period for look in self._looks for period in look.periods):
            number = period.number
            for name in scenario.machines:
                hours = scenario.capacity(name, number) + scenario.overtime(name, number)
                idle[name, number] = hours - scenario.hours_gone(name, number)
            for op in period.operations:
                idle[op.machine, number] = max(0.0, idle[op.machine, number] - op.hours)
        return idle

    def _as_foreseen(self, look: SecondLook | None, row: ItemPeriod, quantity: float) -> Iterator[Share]:
        """Yield a part of a shortage with the cause that a plan gives it.

        A backlog that the plan had no hours to make up for keeps the causes that it had before.
        """
        if quantity <= 0 or not look:
            yield Share(max(0.0, quantity), *NO_SINGLE_CAUSE)
            return
        (cause, detail), most_saved = look.why_foreseen(row.item, row.period)
        if quantity > most_saved:
            yield Share(most_saved, cause, detail)
            quantity, cause, detail = quantity - most_saved, "capacity", "its machines had no more hours to spare"
        before = self._shares.get((row.item, look.issued.made_in - 1), ())
        if cause == "capacity" and before:
            inherited = min(quantity, look.state.plant.shelves[row.item].backlog)
            total = sum(share.quantity for share in before)
            yield from (share._replace(quantity=inherited * share.quantity / total) for share in before)
            quantity -= inherited
        yield Share(quantity, cause, detail)

    def _what_happened(self, look: SecondLook, cause: str, row: ItemPeriod) -> str:
        """Return the words for a cycle's disturbance, by what lies nearest to the item."""
        when = self._named(look.issued.made_in)
        stages = self._stages(row.item)
        if cause == "breakdown":
            return self._worst_breakdown(look, stages)
        if cause == "scrap":
            numbers = [period.number for period in look.periods]
            when = self._during(numbers[0], numbers[-1])
            scrapped = self._scrap_beyond_usual(look.periods)
            name = next((name for name in stages if scrapped.get(name, 0.0) > 0), None)
            return f"more {name} was scrapped than usual {when}" if name else f"scrap was not as usual {when}"
        if cause == "late_supplier":
            late = self._late_orders(look)
            name = next((name for name in stages if name in late), next(iter(late), None))
            if not name:
                return f"an order came late in {when}"
            return f"{name} that was due in {self._named(late[name][0])} came in {self._named(late[name][1])}"
        periods = range(look.issued.made_in, row.period + 1)
        excess = sum(look.demand_as_learnt(period)[row.item] - look.forecast(row.item, period) for period in periods)
        if excess <= 0:
            return f"other demand was above its forecast of {when}, and took the goods"
        since = f"since {when}" if len(periods) > 1 else "in the period"
        return f"demand was {_plain(excess)} above its forecast {since}"

    def _worst_breakdown(self, look: SecondLook, stages: Sequence[str]) -> str:
        """Return the words for the machine of these stages that lost most hours in which it was to work."""
        breakdowns = defaultdict[str, list[Operation]](list)
        for op in (op for period in look.periods for op in period.operations if op.kind == "breakdown"):
            breakdowns[op.machine].append(op)
        lost = defaultdict[str, float](float)
        for work in (op for op in look.issued.plan.operations if op.kind != "outage"):
            for op in breakdowns.get(work.machine, ()):
                lost[op.machine] += max(0.0, min(work.end, op.end) - max(work.start, op.start))
        own = {machine for name in stages for machine, _ in self.scenario.makers[name]}
        machine = max(breakdowns, key=lambda name: (lost[name] > 0, name in own, lost[name]))
        ops = breakdowns[machine]
        hours = _plain(sum(op.hours for op in ops))
        return f"{machine} was broken down for {hours} hours {self._during(ops[0].period, ops[-1].period)}"

    def _during(self, first: int, last: int) -> str:
        return f"in {self._named(first)}" if first == last else f"between {self._named(first)} and {self._named(last)}"

    def _stages(self, item: str) -> list[str]:
        """Return the item and all that goes into it, the nearest first."""
        stages = [item]
        for name in stages:  # the list grows as it is walked
            stages += [part for part in self.scenario.materials.usage[name] if part not in stages]
        return stages

    def _scrap_beyond_usual(self, periods: Sequence[Period]) -> dict[str, float]:
        """Return, by item, by how much the runs that can have scrap fell short of their usual good output."""
        scrapped = defaultdict[str, float](float)
        for run in (op for period in periods for op in period.operations if op.kind == "run"):
            mode = self.scenario.machines[run.machine].makes[run.item]
            if mode.scrap and not mode.batch_hours:
                scrapped[self.scenario.spec.product_of(run.item)] += run.hours * mode.rate - run.quantity
        return scrapped

    def _late_orders(self, look: SecondLook) -> dict[str, tuple[int, int]]:
        """Return, by item, when an order that was due in the cycle was due and when it came."""
        shelves = look.state.plant.shelves
        orders = [(name, order.due, order.arrives) for name, shelf in shelves.items() for order in shelf.orders]
        for order in (order for period in look.periods for order in period.purchases if order.kind == "purchase"):
            due = self.scenario.arrival(order.item, order.supplier, order.ordered_in)
            orders.append((order.item, due or order.period, order.period))
        numbers = [period.number for period in look.periods]
        return {name: (due, came) for name, due, came in orders if due in numbers and came > due}


def _by_cause(shares: Iterable[Share], short: float) -> list[Share]:
    """Return one share for each cause, the largest first. Rounding error goes to that one."""
    alike = defaultdict[str, list[Share]](list)
    for share in shares:
        alike[share.cause].append(share)
    totals = [_joined(same) for same in alike.values()]
    largest, *others = sorted(totals, reverse=True)
    others = [share for share in others if share.quantity > solver_noise(short)]
    return [largest._replace(quantity=short - sum(share.quantity for share in others)), *others]


def _joined(shares: Sequence[Share]) -> Share:
    """Return shares of one cause as one, in the words of the largest."""
    largest = max(shares)
    total = sum(share.quantity for share in shares)
    others = sum(share.quantity for share in shares if share.detail != largest.detail)
    has_others = others > solver_noise(total)
    return Share(total, largest.cause, f"{largest.detail}, and more of the kind" if has_others else largest.detail)


def _first_forecast(plans: Sequence[IssuedPlan], item: str, period: int) -> float | None:
    """Return the item's forecast for a period, by the first of these plans that reaches it."""
    for issued in plans:
        foreseen = issued.foreseen.get(item)
        index = period - issued.made_in
        if foreseen and 0 <= index < len(foreseen.demand):
            return foreseen.demand[index]
    return None


def _plain(figure: float) -> str:
    """Return the figure with three digits or more, and no exponent."""
    return f"{figure:,.0f}" if abs(figure) >= 100 else f"{round(figure, 3):.3g}"
