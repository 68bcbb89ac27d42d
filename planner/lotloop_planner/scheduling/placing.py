"""Finds the earliest hours at which one machine can get on with one task. Nothing is booked here."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from lotloop_planner.lot_sizing.rules.forward_loading import ForwardLoader
from lotloop_planner.model.ramps import Fit, Interval, fit
from lotloop_planner.model.resources import all_needs, crew
from lotloop_planner.model.rounding import DRIFT, GRACE, TICK, rounding_error, tolerance
from lotloop_planner.scheduling.parameters import MOST_TRIES
from lotloop_planner.scheduling.shared import Shared, without
from lotloop_planner.scheduling.tasks import PlannedStop, Task


class Placement(NamedTuple):
    """Intervals are on the plant's clock."""

    loader: ForwardLoader
    stops: tuple[PlannedStop, ...]  # that are still to come
    setup: list[Interval] | None  # None if the lot under way goes on
    setup_cost: float
    run: Fit


class Later(NamedTuple):
    """Where to try again, in working hours. Beyond the next outage's last moment, that comes first."""

    position: float


def last_moment(stops: tuple[PlannedStop, ...]) -> float:
    """When the first of these must start for all to fit."""
    moment = math.inf
    for stop in reversed(stops):
        moment = min(moment, stop.outage.latest) - stop.outage.hours
    return moment


def take_stop(loader: ForwardLoader, stops: tuple[PlannedStop, ...]) -> tuple[PlannedStop, ...]:
    """Gives those that are left."""
    loader.stop_for(stops[0].outage, max(loader.hour, stops[0].start))
    return stops[1:]


@dataclass
class Placing:
    shared: Shared
    loader: ForwardLoader
    stops: tuple[PlannedStop, ...]
    task: Task
    held_until: float  # the hour up to which the lot under way has had its tools

    def __post_init__(self) -> None:
        self.loader = self.loader.fork()
        self.problem, self.machine = self.loader.problem, self.loader.machine
        self.mode = self.machine.makes[self.task.item]
        self.period = self.shared.period
        self.possible = min(
            self.shared.room_at_the_end(self.task.item), self.shared.can_make(self.machine, self.task.item)
        )
        wanted = self.task.quantity
        self.most = wanted if self.possible >= wanted - tolerance(wanted) else self.possible

    def earliest(self) -> Placement | None:
        """None if nothing of it can be done in this period, as things stand."""
        loader = self.loader
        if self.task.quantity and self.most <= rounding_error(self.task.quantity):
            return None
        while self.stops and self.stops[0].hour < self.task.hour:
            self.stops = take_stop(loader, self.stops)
        for _ in range(MOST_TRIES):
            if loader.hours_left(self.period) <= TICK:
                return None
            found = self._try()
            if not isinstance(found, Later):
                return found
            if self.stops and found.position >= loader.calendar.worked(last_moment(self.stops)) - TICK:
                self.stops = take_stop(loader, self.stops)
            else:
                loader.wait_until(max(found.position, loader.clock + DRIFT))
        return None

    def _try(self) -> Placement | Later | None:
        trial = self.loader.fork()
        setup, cost = None, 0.0
        if not self._goes_on(trial):
            steps = len(trial.placed)
            least = max(self.mode.lot_range[0], self.mode.batch_size) / self.mode.rate
            cost = self.machine.changeovers.between(trial.setup, self.task.item).cost
            if not trial.change_over(self.task.item, least) or trial.placed[steps][1] > self.period:
                return None
            setup = self._on_the_clock(trial, steps)
            if obstacle := self._obstacle_to(setup, trial):
                return obstacle
        run = self._run(trial, setup) if self.task.quantity else Fit(0.0, [])
        return run if isinstance(run, Later) else Placement(trial, self.stops, setup, cost, run)

    def _goes_on(self, loader: ForwardLoader) -> bool:
        """Whether the lot under way can take the task on. Another machine may have had its tools meanwhile."""
        if not loader.is_ready_for(self.task.item):
            return False
        if self.task.quantity and loader.lot_size >= self.mode.lot_range[1] - rounding_error(loader.lot_size):
            return False
        return not self.mode.needs or not self.shared.lacks(self.mode.needs, self.held_until, self._now(loader) + GRACE)

    def _now(self, loader: ForwardLoader) -> float:
        """On the plant's clock."""
        return self.problem.clock.clock_hour(self.machine.name, loader.period, loader.next_hour)

    def _position(self, loader: ForwardLoader, hour: float) -> float:
        """Of an hour on the plant's clock. Any after this period is its end."""
        hour = min(hour, self.problem.starts[self.period])
        return loader.calendar.worked(self.problem.clock.machine_hour(self.machine.name, self.period, hour))

    def _on_the_clock(self, loader: ForwardLoader, since: int) -> list[Interval]:
        clock, name = self.problem.clock, self.machine.name
        steps = loader.placed[since:]
        return [own for hour, period, step in steps for own in clock.intervals(name, period, hour, hour + step.hours)]

    def _obstacle_to(self, setup: list[Interval], trial: ForwardLoader) -> Later | None:
        if trial.hour > last_moment(self.stops) + TICK:
            return Later(math.inf)
        if not setup:
            return None
        needs = all_needs(self.machine, "setup", self.task.item)
        gaps = [gap for own in setup for gap in self.shared.lacks(needs, *own)]
        gaps += self.shared.lacks(self.mode.needs, setup[0][0], setup[-1][1])
        if not gaps:
            return None
        # The gap may go on beyond the hours that were asked about.
        return Later(self._position(trial, self._end_of_gap(needs, max(gaps)[0])))

    def _end_of_gap(self, needs: tuple[tuple[str, float], ...], hour: float) -> float:
        for start, end in self.shared.lacks(needs, hour, self.problem.starts[self.period]):
            if start <= hour + GRACE:
                hour = max(hour, end)
        return hour

    def _run(self, trial: ForwardLoader, setup: list[Interval] | None) -> Fit | Later:
        """In the bucket that has the machine's next working hour."""
        item, mode = self.task.item, self.mode
        may_wait = setup is not None and not self.problem.rule.resets and not mode.needs
        if trial.hours_left(self.period) <= TICK:
            return Fit(0.0, []) if may_wait else Later(trial.edges[-1])
        if not trial.is_ready_for(item):
            return Later(trial.clock)
        windows, next_chance = self._windows(trial, setup)
        wanted = min(self.most, mode.lot_range[1] - trial.lot_size)
        if self.problem.rule.whole_periods:
            wanted = mode.rate * trial.room
        hours = [hour for window in windows for hour in window]
        found = Fit(0.0, [])
        if windows:
            limits = list(self.shared.limits(self.machine, item, hours))
            found = fit(limits, windows, mode.rate, wanted)
            if (legal := self._rounded(trial, found.quantity, wanted)) < found.quantity:
                found = fit(limits, windows, mode.rate, legal)
        if found.quantity <= max(rounding_error(wanted), DRIFT * mode.rate):
            is_kept = may_wait and self.problem.rule.whole_periods and self.machine.idle == "keep_setup"
            return Fit(0.0, []) if is_kept else next_chance
        return self._loaded(trial, found)

    def _windows(self, trial: ForwardLoader, setup: list[Interval] | None) -> tuple[list[Interval], Later]:
        """The hours in which it may run, and where to try if they are of no use. A lot never lets go of its tools."""
        bucket, name = trial.buckets[trial.bucket], self.machine.name
        last = min(bucket.end, last_moment(self.stops))
        windows = self.problem.clock.intervals(name, self.period, trial.next_hour, last)
        next_chance = Later(trial.calendar.worked(last))
        if not windows:
            return [], next_chance
        since = setup[-1][1] if setup else windows[0][0]
        if gaps := self.shared.lacks(self.mode.needs, since, windows[-1][1]):
            next_chance = Later(self._position(trial, self._end_of_gap(self.mode.needs, gaps[0][0])))
            windows = without(windows, [(gaps[0][0], math.inf)])
        if windows and crew(self.machine, "run"):
            needs = all_needs(self.machine, "run", self.task.item)
            windows = without(windows, self.shared.lacks(needs, windows[0][0], windows[-1][1]))
        return windows, next_chance

    def _rounded(self, trial: ForwardLoader, quantity: float, wanted: float) -> float:
        """A run fills its period where it must. A lot that may have to end here does so with a whole batch."""
        rule, size = self.problem.rule, self.mode.batch_size
        if rule.whole_periods:
            return quantity if min(quantity, self.possible) >= wanted - tolerance(wanted) else 0.0
        is_cut = quantity < self.task.quantity - rounding_error(quantity)
        may_end = rule.resets or quantity >= self.most or self.period == self.problem.periods
        if not size or not is_cut or not may_end:
            return quantity
        whole = quantity - self.mode.unfinished_batch(trial.lot_size + quantity)
        return whole if whole > tolerance(quantity) else quantity

    def _loaded(self, trial: ForwardLoader, found: Fit) -> Fit | Later:
        """A machine that would lose its setup starts later, so as not to pause."""
        done: list[Interval] = []
        pending = 0.0  # hours that follow each other in the machine's own time
        for start, end in found.intervals:
            position = self._position(trial, start)
            if position > trial.clock + pending + DRIFT:
                if self.machine.idle != "keep_setup":
                    if done:
                        break
                    return Later(self.loader.clock + position - trial.clock)
                self._run_for(trial, pending)
                trial.wait_until(position)
                pending = 0.0
            pending += end - start
            done.append((start, end))
        self._run_for(trial, pending)
        return Fit(self.mode.rate * sum(end - start for start, end in done), done)

    def _run_for(self, trial: ForwardLoader, hours: float) -> None:
        if hours and trial.hours_left(self.period) > TICK:
            trial.run(self.mode.rate * min(hours, trial.room))
