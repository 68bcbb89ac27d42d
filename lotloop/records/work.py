"""From the production log to what the machines did in each period, as the simulated plant tallies it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import ceil, floor, isnan
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from lotloop.files.records.columns import Columns
from lotloop.files.scenario import Scenario
from lotloop.records.log import Log, periods_of
from lotloop_planner.model.changeovers import Changeover
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.movements import releases
from lotloop_planner.model.plan import Kind, Operation
from lotloop_planner.model.process import Mode, Postings
from lotloop_planner.model.ramps import Ramp
from lotloop_simulator.plant.tally import Tally
from lotloop_simulator.scenario.schema import at

CLOSE = 1e-3  # hours
UNLISTED = Mode(np.inf, np.inf)  # for an item that the scenario does not let its machine make


class Entry(NamedTuple):
    """A row of the log. What is not recorded is not a number."""

    period: int
    item: str
    good: float
    gross: float
    hours: float
    setup_hours: float
    begins_lot: bool
    is_outage: bool
    start: float
    ends_lot: float


class Setup(NamedTuple):
    machine: str
    before: str | None
    item: str
    hours: float
    place: int  # of its first row in the log


class Work:
    """Where the log has no hours of the day, a machine's work follows on from the period's start."""

    def __init__(
        self, scenario: Scenario, log: Log | None, stops: Columns | None, cleans: Columns | None, covered: range
    ) -> None:
        self.scenario = scenario
        self.has_cleans_logged = bool(cleans)
        self.covered = covered
        self.estimated: set[Operation] = set()  # the log lacks their hours, so those follow from the scenario
        self.tallies = defaultdict[int, Tally](Tally)
        self.setups: list[Setup] = []  # those whose hours are recorded
        self.last_items: dict[tuple[str, int], str] = {}  # by machine and period
        self.clocks: dict[tuple[str, int], float] = {}
        if stops:
            self._add_stops(stops, "breakdown")
        if cleans:
            self._add_stops(cleans, "cleaning")
            self._pay_for_cleans(cleans)
        if not log:
            return
        ends_are_marked = "ends_lot" in log.rows.figures
        lines = {name: _Line(self, machine, ends_are_marked) for name, machine in scenario.machines.items()}
        for name, entries in groupby(_entries(log), key=itemgetter(0)):
            line = lines.pop(name)
            for _, place, *entry in entries:
                line.add(Entry._make(entry), place)
            line.finish()
        for line in lines.values():  # an opening lot ends, though its machine never works
            line.finish()

    def _add_stops(self, stops: Columns, kind: Kind) -> None:
        hours = stops.figure("hours") if "hours" in stops.figures else stops.figure("end") - stops.figure("start")
        periods = periods_of(self.scenario, stops.days["date"]).tolist()
        for name, period, own, start in zip(
            stops.text("machine"), periods, hours.tolist(), stops.figure("start").tolist()
        ):
            if period >= 1:
                cleaning = self.scenario.machines[name].cleaning if kind == "cleaning" else None
                usual = cleaning.hours if cleaning else 0.0
                start, end = self.placed(name, period, usual if isnan(own) else own, start)
                self.tallies[period].operations.append(Operation(name, period, kind, 0, "", start, end))

    def _pay_for_cleans(self, cleans: Columns) -> None:
        """Each row is a clean, but for those of a run's own table, which cuts one up where it is broken off."""
        so_far = defaultdict[str, float](float)
        hours = (cleans.figure("end") - cleans.figure("start")).tolist()
        periods = periods_of(self.scenario, cleans.days["date"]).tolist()
        for name, period, own in zip(cleans.text("machine"), periods, hours):
            so_far[name] += own
            cleaning = self.scenario.machines[name].cleaning
            if cleaning and (isnan(own) or so_far[name] > cleaning.hours - CLOSE):
                self.tallies[period].setup_cost += cleaning.cost
                so_far[name] = 0.0

    def without_estimates(self, operations: Sequence[Operation]) -> list[Operation]:
        """Return one period's operations as if those whose hours are estimated had taken none."""
        skipped = defaultdict[str, float](float)
        timed = []
        for op in operations:
            if op in self.estimated:
                skipped[op.machine] += op.hours
            else:
                timed.append(op._replace(start=op.start - skipped[op.machine], end=op.end - skipped[op.machine]))
        return timed

    def placed(self, machine: str, period: int, hours: float, start: float) -> tuple[float, float]:
        """In the machine's own hours, and within the period."""
        scenario = self.scenario
        if not isnan(start):
            start = scenario.machine_hour(machine, start)
            return start, start + hours
        if (machine, period) not in self.clocks:
            self.clocks[machine, period] = scenario.opening(period)
        start = self.clocks[machine, period]
        self.clocks[machine, period] = start + hours
        return start, start + hours


def _entries(log: Log) -> Iterator[tuple[Any, ...]]:
    """Each after its machine and its place in the log. Rows that only go on with a period's run are added up."""
    starts, ends_lot = log.rows.figure("start"), log.rows.figure("ends_lot")
    is_new = log.is_first | log.begins_lot | log.is_outage | (log.setup_hours > 0) | ~np.isnan(starts)
    is_new |= (ends_lot > 0) | np.roll(ends_lot > 0, 1)
    is_new |= (np.diff(log.periods, prepend=0) != 0) | np.diff(np.isnan(log.hours), prepend=False)
    places = np.flatnonzero(is_new)
    firsts = log.rows[places]
    sums = (np.add.reduceat(column, places).tolist() for column in (log.good, log.gross, log.hours))
    others = (column[places].tolist() for column in (log.setup_hours, log.begins_lot, log.is_outage, starts, ends_lot))
    return zip(
        firsts.text("machine"), places.tolist(), log.periods[places].tolist(), firsts.text("item"), *sums, *others
    )


def _usual_hours(mode: Mode, quantity: float) -> float:
    if mode.batch_hours:
        return ceil(quantity / mode.max_batch - CLOSE) * mode.batch_hours
    return quantity / mode.rate


class _Line:
    """One machine's rows, in order."""

    def __init__(self, work: Work, machine: Machine, ends_are_marked: bool) -> None:
        self.work, self.machine, self.scenario = work, machine, work.scenario
        self.ends_are_marked = ends_are_marked
        self.item, self.lot, self.held = machine.setup, machine.lot, machine.lot.waiting
        self.number = 0
        self.since_cleaning = 0.0
        self.last: Operation | None = None
        self.last_run: Operation | None = None
        self.last_setup: Operation | None = None
        self.unpaid: tuple[int, float] | None = None  # a setup's last period so far, and its cost

    def add(self, entry: Entry, place: int) -> None:
        name = self.machine.name
        if entry.is_outage:
            self._end_lot(entry.period)
            self.item = self.last = None
            return
        if entry.begins_lot:
            self._begin_lot(entry, place)
        elif entry.setup_hours > 0 and self.unpaid and self.last:  # the setup goes on
            self.work.setups[-1] = self.work.setups[-1]._replace(hours=self.work.setups[-1].hours + entry.setup_hours)
            operations = self.work.tallies[self.last.period].operations
            operations[operations.index(self.last)] = self.last._replace(completes=False)
            self._record(entry, "setup", entry.setup_hours, 0.0, self.last.after)
            self.unpaid = entry.period, self.unpaid[1]
        if entry.gross or entry.hours > 0:
            self._pay_setup()
            self._run(entry)
        self.work.last_items[name, entry.period] = entry.item

    def _begin_lot(self, entry: Entry, place: int) -> None:
        self._end_lot(entry.period)
        before = self._state_before(entry)
        changeover = self._changeover(before, entry.item)
        self.number += 1
        self.item = entry.item
        self.unpaid = entry.period, changeover.cost
        is_recorded = not isnan(entry.setup_hours)
        if is_recorded:
            self.work.setups.append(Setup(self.machine.name, before, entry.item, entry.setup_hours, place))
        usual = 0.0 if not isnan(entry.hours) else changeover.hours  # recorded hours of running may hold it
        self.last_setup = self._record(entry, "setup", entry.setup_hours if is_recorded else usual, 0.0, before)
        if usual and not is_recorded:
            self.work.estimated.add(self.last_setup)

    def _changeover(self, before: str | None, item: str) -> Changeover:
        makes = self.machine.makes
        return (
            self.machine.changeovers.between(before if before in makes else None, item)
            if item in makes
            else Changeover()
        )

    def _state_before(self, entry: Entry) -> str | None:
        """What the machine was set up for, as far as the log and the scenario tell."""
        machine, last = self.machine, self.last_setup  # a lot that runs late still belongs to its own bucket
        if self.item is None or not machine.changeovers.depend_on_order:
            return self.item
        if self.scenario.period_rule.resets and (last is None or self._is_in_a_new_bucket(last, entry)):
            return None
        from_item, from_idle = (self._changeover(own, entry.item).hours for own in (self.item, None))
        if abs(entry.setup_hours - from_idle) < CLOSE < abs(entry.setup_hours - from_item):
            return None
        has_waited = self.last is not None and self.last is last  # for the components of a run that never began
        return None if machine.idle != "keep_setup" and not has_waited and self._has_stopped(entry) else self.item

    def _is_in_a_new_bucket(self, last: Operation, entry: Entry) -> bool:
        """A period is one, unless `planner.split` cuts it up."""
        scenario, name, period = self.scenario, self.machine.name, entry.period
        split = scenario.spec.planner.split
        if last.period < period or isnan(entry.start) or not split:
            return last.period < period
        hours = scenario.capacity(name, period) / at(split, period)
        starts = last.start, scenario.machine_hour(name, entry.start)
        before, now = ((start + CLOSE - scenario.opening(period)) // (hours or 1) for start in starts)
        return before < now < at(split, period)

    def _has_stopped(self, entry: Entry) -> bool:
        scenario, name, last = self.scenario, self.machine.name, self.last
        periods = range(last.period if last else 1, entry.period + 1)
        hours = [(scenario.opening(t), scenario.opening(t) + scenario.capacity(name, t)) for t in periods]
        if isnan(entry.start):
            return entry.item == self.item or any(end > start for start, end in hours[1:-1])
        since, until = last.end if last else 0.0, self.work.placed(name, entry.period, 0.0, entry.start)[0]
        return any(min(end, until) - max(start, since) > CLOSE for start, end in hours)

    def _record(self, entry: Entry, kind: Kind, hours: float, quantity: float, after: str | None = None) -> Operation:
        name, period = self.machine.name, entry.period
        start, end = self.work.placed(name, period, hours, entry.start) if period >= 1 else (0.0, hours)
        op = Operation(name, period, kind, self.number, entry.item, start, end, quantity, after)
        self.work.tallies[period].operations.append(op)
        self.last = op
        return op

    def _pay_setup(self) -> None:
        if self.unpaid:
            self.work.tallies[self.unpaid[0]].setup_cost += self.unpaid[1]
            self.unpaid = None

    def _run(self, entry: Entry) -> None:
        mode, item = self.machine.makes.get(entry.item, UNLISTED), self.scenario.product(entry.item)
        planned = entry.gross * (1 - mode.scrap)  # lots and batches are counted as planned, whatever scrap took
        run = self._record(entry, "run", _usual_hours(mode, planned) if isnan(entry.hours) else entry.hours, entry.good)
        self._pay_for_cleans(run)
        mode = replace(mode, batch_hours=0.0) if mode.batch_hours else mode  # the log has what came out, and when
        if isnan(entry.hours):
            self.work.estimated.add(run)
        tally = self.work.tallies[entry.period]
        postings = self._postings(entry.item)
        tally.post_draws(postings, entry.gross)
        tally.production_cost += planned * mode.unit_cost
        self.last_run = run
        if item.availability == "immediate" or mode is UNLISTED:
            tally.post_yields(postings, made=entry.good, released=entry.good)
            self._hold(run, [Ramp(run.start, run.end, entry.good)])
            return
        as_planned = run._replace(quantity=planned, completes=entry.ends_lot > 0)
        ramps = releases(as_planned, self.lot, mode, item.availability)
        after = after_run(self.lot, as_planned, mode, item.availability)
        held = (self.held + entry.good) * after.waiting / (self.lot.waiting + planned) if after.waiting else 0.0
        if mode.whole_units:  # a half-made unit is no part of what waits
            held = float(floor(held + 1e-6))
        released = self.held + entry.good - held
        self.lot, self.held = after, held
        tally.post_yields(postings, made=entry.good, released=released)
        self._hold(run, [ramp.times(released / sum(own.quantity for own in ramps)) for ramp in ramps])

    def _pay_for_cleans(self, run: Operation) -> None:
        """Where the log does not list its cleans, the machine is taken to have had each that fell due."""
        cleaning = self.machine.cleaning
        if cleaning and not self.work.has_cleans_logged:
            self.since_cleaning += run.hours
            due = max(0, ceil((self.since_cleaning - CLOSE) / cleaning.every_hours) - 1)
            self.since_cleaning -= due * cleaning.every_hours
            self.work.tallies[run.period].setup_cost += due * cleaning.cost

    def _postings(self, process: str) -> Postings:
        """Return a unit's postings with no allowance for scrap, since the log says how much was really begun."""
        return self.scenario.processes[process].postings(scrap=0.0)

    def _hold(self, run: Operation, ramps: list[Ramp]) -> None:
        scenario = self.scenario
        for name, units in self._postings(run.item).yields.items():
            item = scenario.spec.items[name]
            if run.period < 1 or not (item.hold_hours or name in scenario.orders_with_terms):
                continue
            clock = scenario.plant_clock(range(run.period, run.period + 1), scenario.opening(run.period))
            arrival = scenario.opening(run.period + item.lead_time) if item.lead_time else None
            for start, end, quantity in ramps:
                hours = (clock.clock_hour(run.machine, run.period, hour, hour == end) for hour in (start, end))
                ramp = Ramp(next(hours), next(hours), units * quantity)
                self.work.tallies[run.period].on_hold[name] += scenario.after_the_wait(name, ramp, arrival)

    def _end_lot(self, period: int) -> None:
        """What still waits is released by the lot's last run; or in this period, if that run did not end it."""
        self._drop_abandoned_setup()
        self._pay_setup()
        if self.held and self.item:
            run = self.last_run or Operation(self.machine.name, self.work.covered.start, "run", 0, self.item, 0.0, 0.0)
            if self.ends_are_marked and self.last_run and period > run.period:
                run = run._replace(period=period, end=self.scenario.opening(period))
            self.work.tallies[run.period].post_yields(self._postings(self.item), made=0.0, released=self.held)
            self._hold(run, [Ramp(run.end, run.end, self.held)])
        if self.lot.quantity:
            self.lot, self.held = Lot(stage="under_way"), 0.0

    def finish(self) -> None:
        """A lot that is still running when the log ends is not finished."""
        covered, last = self.work.covered, self.last
        is_open = False
        if last and last.period >= covered[-1]:
            is_open = self.ends_are_marked or last.end >= self._closes() - CLOSE
        if self.item and self.scenario.product(self.item).availability == "lot" and not is_open:
            self._end_lot(last.period + 1 if last else covered.start)
        self._drop_abandoned_setup()
        self._pay_setup()

    def _drop_abandoned_setup(self) -> None:
        """One that no run follows, and that is short of its hours, was given up. As in a run, it costs nothing."""
        setup = self.work.setups[-1] if self.unpaid and self.work.setups else None
        if not setup or (setup.machine, setup.item) != (self.machine.name, self.item):
            return
        if setup.hours < self._changeover(setup.before, setup.item).hours - CLOSE:
            self.work.setups.pop()
            self.unpaid = None

    def _closes(self) -> float:
        last = self.work.covered[-1]
        return self.scenario.opening(last) + self.scenario.capacity(self.machine.name, last)
