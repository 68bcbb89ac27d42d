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
from lotloop_simulator.rolling.measures import Cycle, brought_in
from lotloop_simulator.rolling.state import IssuedPlan
from lotloop_simulator.scenario.model import Scenario

LONGEST_TRAIL = 4  # horizons, beyond which no shortage is traced back
FULL = 0.99  # of a machine's hours
NOTICEABLE = 0.01  # of the usual tolerance: any larger shortfall is a stockout


class Stockout(NamedTuple):
    """The part of one period's shortage of an item that has one cause."""

    period: int
    item: str
    quantity: float
    cause: str
    detail: str


class Loss(NamedTuple):
    """What an item's supply, or its stock, lost against the plan. Losses compare by their quantity first."""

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
        self._planned_output = cache(lambda index: brought_in(self.plans[index].plan, scenario.processes)[0])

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
        for row in self.rows.values():
            short = row.demand - row.served_on_time
            if short > NOTICEABLE * tolerance(row.demand):
                for part in self._split_by_cause(row, short):
                    yield Stockout(row.period, row.item, part.quantity, part.cause, part.detail)

    def _split_by_cause(self, row: ItemPeriod, short: float) -> list[Loss]:
        """Share a shortage out among the losses since the last plan that saw none, the largest first.

        Where there are no losses, it has the cause that the plans gave it.
        """
        sound_plan, foreseen = self._last_plan_without_shortage(row)
        losses = [] if sound_plan is None else self._losses_since(sound_plan, row, foreseen)
        parts = []
        unexplained = short
        for loss in losses:
            explains_all = loss.quantity > unexplained - solver_noise(unexplained)
            quantity = unexplained if explains_all else loss.quantity
            parts.append(loss._replace(quantity=quantity))
            unexplained -= quantity
            if unexplained <= 0:
                return parts
        if foreseen and (foreseen.cause == "cost" or not parts):
            parts.append(self._as_plans_gave_it(foreseen, row, unexplained))
        elif parts:
            parts[0] = parts[0]._replace(quantity=parts[0].quantity + unexplained)
        else:
            parts.append(Loss(unexplained, "capacity", "less was ready in time than the plan counted on"))
        return parts

    def _as_plans_gave_it(self, foreseen: Shortage, row: ItemPeriod, quantity: float) -> Loss:
        """Return a loss with the cause that plans foresaw. But freezing is not to blame where machines were full."""
        makers = list(dict(self.scenario.makers[row.item]))
        busy_hours = sum(op.hours for op in self.periods[row.period].operations if op.machine in makers)
        capacity = sum(self.scenario.capacity(name, row.period) for name in makers)
        if foreseen.cause == "frozen_zone" and busy_hours >= FULL * capacity > 0:
            return Loss(quantity, "capacity", f"{' and '.join(makers)} had no hours to spare")
        return Loss(quantity, foreseen.cause, foreseen.detail)

    def _last_plan_without_shortage(self, row: ItemPeriod) -> tuple[int | None, Shortage | None]:
        """Return the index of the last plan that did not foresee this shortage, and the shortage as first foreseen.

        There is no such plan if the shortage was there as soon as it came into view.
        """
        if not self.plans:
            return None, None
        first_seen: Shortage | None = None
        for index in range(self._in_force(row.period), -1, -1):
            issued = self.plans[index]
            if row.period - issued.made_in > LONGEST_TRAIL * self.scenario.spec.rolling.periods:
                break
            if shortage := _foreseen_shortage(issued, row):
                first_seen = shortage
            elif first_seen and first_seen.period > issued.through:
                break
            else:
                return index, first_seen
        return None, first_seen

    def _losses_since(self, plan_index: int, row: ItemPeriod, foreseen: Shortage | None) -> list[Loss]:
        """Return what the item has lost since this plan was made: one loss for each cause, the largest first."""
        periods = range(self.plans[plan_index].made_in, row.period + 1)
        losses = [loss for period in periods for loss in self._losses(row.item, period)]
        if foreseen and foreseen.cause != "cost":  # a plan that knows of a component's loss makes less at once
            losses += [loss for period in periods for loss in self._losses_of_parts(row.item, period)]
        losses.append(self._excess_demand(plan_index, row.item, periods))

        by_cause = defaultdict[str, list[Loss]](list)
        for loss in losses:
            if loss.quantity > solver_noise(row.demand):
                by_cause[loss.cause].append(loss)
        totals = [max(alike)._replace(quantity=sum(loss.quantity for loss in alike)) for alike in by_cause.values()]
        return sorted(totals, reverse=True)

    def _excess_demand(self, plan_index: int, item: str, periods: range) -> Loss:
        """Return by how much demand in these periods exceeded what was first forecast, from this plan on."""
        demands = [self.rows[item, period].demand for period in periods]
        plans = self.plans[plan_index : self._in_force(periods[-1]) + 1]
        forecasts = [_first_forecast(plans, item, period) for period in periods]
        excess = sum(demand - forecast for demand, forecast in zip(demands, forecasts) if forecast is not None)
        since = f"since {self._named(periods[0])}" if len(periods) > 1 else "in the period"
        return Loss(excess, "demand", f"demand was {_plain(excess)} above its forecast {since}")

    def _losses_of_parts(self, item: str, period: int) -> Iterator[Loss]:
        """Yield the losses of the item's components at every level, in units of the item."""
        for part, units in self.scenario.materials.usage[item].items():
            if not units:
                continue
            for loss in (*self._losses(part, period), *self._losses_of_parts(part, period)):
                yield loss._replace(quantity=loss.quantity / units)

    def _supply_losses(self, item: str, period: int) -> list[Loss]:
        losses = (
            self._late_deliveries(item, period),
            self._lost_output(item, period),
            self._short_transfers(item, period),
        )
        return [loss for of_one_kind in losses for loss in of_one_kind]

    def _short_transfers(self, item: str, period: int) -> Iterator[Loss]:
        """Yield what the period's transfers lacked against the plan under which they left, if their origin says why."""
        for lane in self.scenario.suppliers.get(item, ()):
            sent_in = period - lane.lead_time
            if not lane.origin or sent_in not in self.periods:
                continue
            planned, sent = (
                sum(order.quantity for order in orders if (*order[:2], order.supplier) == (item, period, lane.name))
                for orders in (self.plans[self._in_force(sent_in)].plan.purchases, self.periods[sent_in].purchases)
            )
            since = range(max(1, sent_in - self.scenario.spec.rolling.frozen), sent_in + 1)
            lost = (self._lost_output(lane.origin, earlier) for earlier in since if earlier in self.periods)
            suspects = [loss for losses in (*lost, self._late_deliveries(lane.origin, sent_in)) for loss in losses]
            if planned > sent and suspects:
                yield max(suspects)._replace(quantity=planned - sent)

    def _late_deliveries(self, item: str, period: int) -> Iterator[Loss]:
        """Yield the orders of the item that were due in the period, and came later."""
        suppliers = self.scenario.suppliers.get(item, ())
        longest = max((self.scenario.longest_lead_time(item, supplier) for supplier in suppliers), default=-1)
        for ordered_in in reversed(range(period - longest, period + 1)):
            for order in self.periods[ordered_in].purchases if ordered_in in self.periods else ():
                if (
                    order.item == item
                    and self.scenario.arrival(item, order.supplier, ordered_in) == period < order.period
                ):
                    detail = f"{item} that was due in {self._named(period)} came in {self._named(order.period)}"
                    yield Loss(order.quantity, "late_supplier", detail)

    def _lost_output(self, item: str, period: int) -> Iterator[Loss]:
        """Yield what the period's output lacked against the plan in force: first by scrap, then by a stoppage."""
        planned_output = self._planned_output(self._in_force(period)).get((item, period), 0.0)
        lacking = planned_output - self.rows[item, period].produced
        scrapped = min(lacking, self._scrap_beyond_usual(item, period))
        if scrapped > 0:
            yield Loss(scrapped, "scrap", f"more {item} was scrapped than usual in {self._named(period)}")
            lacking -= scrapped
        if lacking > 0 and (suspects := self._causes_of_stoppage(item, period)):
            yield max(suspects)._replace(quantity=lacking)

    def _scrap_beyond_usual(self, item: str, period: int) -> float:
        """Return by how much the runs that can have scrap fell short of their usual good output."""
        scrapped = 0.0
        for run in (op for op in self.periods[period].operations if op.kind == "run"):
            mode = self.scenario.machines[run.machine].makes[run.item]
            units = self.scenario.processes[run.item].outputs.get(item, 0.0)
            scrapped += units * (run.hours * mode.rate - run.quantity) if mode.scrap and not mode.batch_hours else 0.0
        return scrapped

    def _causes_of_stoppage(self, item: str, period: int) -> list[Loss]:
        """Return what may have held the item up: its machines' breakdowns, or else its parts' losses, or any breakdown.

        The quantity of a breakdown is its hours.
        """
        hours_down = defaultdict[str, float](float)
        for op in self.periods[period].operations:
            if op.kind == "breakdown":
                hours_down[op.machine] += op.hours
        when = self._named(period)
        breakdowns = {
            name: Loss(hours, "breakdown", f"{name} was broken down for {_plain(hours)} hours in {when}")
            for name, hours in hours_down.items()
        }
        if of_its_makers := [loss for name, loss in breakdowns.items() if name in dict(self.scenario.makers[item])]:
            return of_its_makers
        if of_its_parts := list(self._losses_of_parts(item, period)):
            return of_its_parts
        return list(breakdowns.values()) if self.scenario.machines_interact else []


def _first_forecast(plans: Sequence[IssuedPlan], item: str, period: int) -> float | None:
    """Return the item's forecast for a period, by the first of these plans that reaches it."""
    for issued in plans:
        foreseen = issued.foreseen.get(item)
        index = period - issued.made_in
        if foreseen and 0 <= index < len(foreseen.demand):
            return foreseen.demand[index]
    return None


def _foreseen_shortage(issued: IssuedPlan, row: ItemPeriod) -> Shortage | None:
    """Return the plan's first shortage of the row's item that begins by the row's period. A missed target is none."""
    for shortage in issued.plan.shortages:
        if shortage.item == row.item and shortage.cause != "target" and shortage.period <= row.period:
            return shortage
    return None


def _plain(figure: float) -> str:
    """Return the figure with three digits or more, and no exponent."""
    return f"{figure:,.0f}" if abs(figure) >= 100 else f"{round(figure, 3):.3g}"
