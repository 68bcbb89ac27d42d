"""What was really short in a run, traced back to what went otherwise than planned."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from lotloop_planner.model.plan import Shortage
from lotloop_planner.model.rounding import solver_noise, tolerance
from lotloop_simulator.plant.period import ItemPeriod
from lotloop_simulator.rolling.measures import Cycle, planned
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.model import Scenario

LONGEST_TRAIL = 4  # horizons, beyond which no shortage is traced back
FULL = 0.99  # of a machine's hours


class Stockout(NamedTuple):
    period: int
    item: str
    quantity: float
    cause: str
    detail: str


class Loss(NamedTuple):
    """Of an item's supply, or of its stock, against the plan."""

    quantity: float
    cause: str
    detail: str


class Hindsight:
    """A run's plans beside what happened."""

    def __init__(self, scenario: Scenario, cycles: Sequence[Cycle]) -> None:
        self.scenario = scenario
        self.plans = [cycle.issued for cycle in cycles if cycle.issued]
        self.periods = {period.number: period for cycle in cycles for period in cycle.periods}
        self.rows = {(row.item, row.period): row for period in self.periods.values() for row in period.items}
        self._made_in = [issued.made_in for issued in self.plans]
        self._losses = cache(self._supply_losses)
        self._planned = cache(lambda place: planned(self.plans[place].plan).quantity)

    def _named(self, period: int) -> str:
        dates = self.scenario.dates
        return f"the {dates.period} of {dates.first_day(period)}" if dates else f"period {period}"

    def _in_force(self, period: int) -> int:
        """The place of the latest plan, or of the first."""
        return max(0, bisect_right(self._made_in, period) - 1)

    def committed_forecast(self, item: str, period: int) -> float | None:
        """That of the last plan which was still free to supply the period."""
        if not self.plans:
            return None
        spec = self.scenario.spec
        frozen = spec.rolling.frozen if spec.rolling.freeze == "all" else 0
        own = spec.items[item]
        is_made = any(item in machine.makes for machine in spec.machines.values())
        lead_time = own.supplier.lead_time if own.supplier and not is_made else own.lead_time
        places = range(self._in_force(period - frozen - lead_time), self._in_force(period) + 1)
        return self._forecast(places, item, period)

    def _forecast(self, places: range, item: str, period: int) -> float | None:
        """By the first of these plans that reaches the period."""
        for issued in map(self.plans.__getitem__, places):
            if (foreseen := issued.foreseen.get(item)) and 0 <= period - issued.made_in < len(foreseen.demand):
                return foreseen.demand[period - issued.made_in]
        return None

    def stockouts(self) -> Iterator[Stockout]:
        for row in self.rows.values():
            if (short := row.demand - row.served_on_time) > 0.01 * tolerance(row.demand):
                yield from (Stockout(row.period, row.item, *part) for part in self._shared_out(row, short))

    def _shared_out(self, row: ItemPeriod, short: float) -> list[Loss]:
        """The largest losses since the last plan that saw no shortage take it first. With none, plans give it."""
        latest = self._in_force(row.period)
        since, foreseen = self._last_without_shortage(latest, row)
        parts = []
        for loss in self._losses_since(since, row, foreseen) if since is not None else ():
            if short > 0:
                part = short if loss.quantity > short - solver_noise(short) else loss.quantity
                parts.append(loss._replace(quantity=part))
                short -= part
        if short > 0 and foreseen and (foreseen.cause == "cost" or not parts):
            parts.append(self._as_plans_gave_it(foreseen, row)._replace(quantity=short))
        elif short > 0 and parts:
            parts[0] = parts[0]._replace(quantity=parts[0].quantity + short)
        elif short > 0:
            parts.append(Loss(short, "capacity", "less was ready in time than the plan counted on"))
        return parts

    def _as_plans_gave_it(self, foreseen: Shortage, row: ItemPeriod) -> Loss:
        """But freezing is not to blame where the machines were full."""
        makers = [name for name, machine in self.scenario.machines.items() if row.item in machine.makes]
        busy = sum(op.hours for op in self.periods[row.period].operations if op.machine in makers)
        hours = sum(self.scenario.capacity(name, row.period) for name in makers)
        if foreseen.cause == "frozen_zone" and busy >= FULL * hours > 0:
            return Loss(foreseen.quantity, "capacity", f"{' and '.join(makers)} had no hours to spare")
        return Loss(foreseen.quantity, foreseen.cause, foreseen.detail)

    def _last_without_shortage(self, latest: int, row: ItemPeriod) -> tuple[int | None, Shortage | None]:
        """That plan's place, unless the shortage was there as soon as it came into view; and how it was first seen."""
        foreseen = None
        for place in range(latest, -1, -1) if self.plans else ():
            issued = self.plans[place]
            if row.period - issued.made_in > LONGEST_TRAIL * self.scenario.spec.rolling.periods:
                break
            if not (own := _shortage_by(issued, row)):
                return (place if not foreseen or foreseen.period <= issued.through else None), foreseen
            foreseen = own
        return None, foreseen

    def _losses_since(self, place: int, row: ItemPeriod, foreseen: Shortage | None) -> list[Loss]:
        """One for each cause, the largest first."""
        periods = range(self.plans[place].made_in, row.period + 1)
        found = [loss for period in periods for loss in self._losses(row.item, period)]
        if foreseen and foreseen.cause != "cost":  # a plan that knows of a component's loss makes less at once
            found += (loss for period in periods for loss in self._losses_of_parts(row.item, period))
        places = range(place, self._in_force(row.period) + 1)
        came = [self.rows[row.item, period].demand for period in periods]
        told = [self._forecast(places, row.item, period) for period in periods]
        excess = sum(own - forecast for own, forecast in zip(came, told) if forecast is not None)
        since = f"since {self._named(periods[0])}" if len(periods) > 1 else "in the period"
        found.append(Loss(excess, "demand", f"demand was {_plain(excess)} above its forecast {since}"))
        by_cause = defaultdict[str, list[Loss]](list)
        for loss in (loss for loss in found if loss.quantity > solver_noise(row.demand)):
            by_cause[loss.cause].append(loss)
        sums = (max(own)._replace(quantity=sum(loss.quantity for loss in own)) for own in by_cause.values())
        return sorted(sums, reverse=True)

    def _losses_of_parts(self, item: str, period: int) -> Iterator[Loss]:
        """In units of the item."""
        for part, units in self.scenario.spec.items[item].components.items():
            for loss in (*self._losses(part, period), *self._losses_of_parts(part, period)) if units else ():
                yield loss._replace(quantity=loss.quantity / units)

    def _supply_losses(self, item: str, period: int) -> list[Loss]:
        return [*self._late_deliveries(item, period), *self._lost_output(item, period)]

    def _late_deliveries(self, item: str, period: int) -> Iterator[Loss]:
        """Those that were due in the period."""
        lead_times = range(self.scenario.longest_lead_time(item) + 1) if item in self.scenario.suppliers else ()
        for ordered in (period - lead for lead in lead_times if period - lead in self.periods):
            for order in self.periods[ordered].purchases:
                if order.item == item and self.scenario.arrival(item, ordered) == period < order.period:
                    detail = f"{item} that was due in {self._named(period)} came in {self._named(order.period)}"
                    yield Loss(order.quantity, "late_supplier", detail)

    def _lost_output(self, item: str, period: int) -> Iterator[Loss]:
        """Against the plan in force."""
        machines, operations = self.scenario.machines, self.periods[period].operations
        lacking = self._planned(self._in_force(period)).get((item, period), 0.0) - self.rows[item, period].produced
        runs = [(op, machines[op.machine].makes[item]) for op in operations if (op.kind, op.item) == ("run", item)]
        scrapped = min(lacking, sum(op.hours * own.rate - op.quantity for op, own in runs if own.scrap))
        if scrapped > 0:
            yield Loss(scrapped, "scrap", f"more {item} was scrapped than usual in {self._named(period)}")
            lacking -= scrapped
        down = defaultdict[str, float](float)
        for op in (op for op in operations if op.kind == "breakdown"):
            down[op.machine] += op.hours
        when = self._named(period)
        repairs = {
            name: Loss(hours, "breakdown", f"{name} was broken down for {_plain(hours)} hours in {when}")
            for name, hours in down.items()
        }
        suspects = [loss for name, loss in repairs.items() if item in machines[name].makes]
        suspects = suspects or list(self._losses_of_parts(item, period))
        suspects = suspects or (list(repairs.values()) if self.scenario.machines_interact else [])
        if lacking > 0 and suspects:
            yield max(suspects)._replace(quantity=lacking)


def _shortage_by(issued: IssuedPlan, row: ItemPeriod) -> Shortage | None:
    own = (found for found in issued.plan.shortages if found.item == row.item and found.cause != "target")
    return next((found for found in own if found.period <= row.period), None)


def _plain(figure: float) -> str:
    """Three digits or more, and no exponent."""
    return f"{figure:,.0f}" if abs(figure) >= 100 else f"{round(figure, 3):.3g}"
