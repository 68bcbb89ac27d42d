"""Loads one machine forward, lot by lot, within the model's rule for a period."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping
from copy import copy

from lotloop_planner.lot_sizing.layout import Step, lay_out
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.machine import SHORTEST_STOP, Machine, Outage
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK


class ForwardLoader:
    """Positions are on the axis of working hours. Methods that cannot finish inside the horizon do what fits."""

    def __init__(self, problem: Problem, machine: Machine, until: Mapping[int, float] | None = None) -> None:
        """`until` is as in `Calendar`."""
        self.problem, self.machine = problem, machine
        self._open_until(until or {})
        self.clock = 0.0
        self.setup = None if self.buckets and self.buckets[0].resets else machine.setup
        self.lot_is_open, self.lot_size = machine.lot.stage != "closed", machine.lot.quantity
        self.bucket, self.set_up, self.ran = 0, tuple[str, ...](), False  # the bucket so far
        self.left_behind = self.set_up, self.ran  # of the bucket before
        self.placed: tuple[tuple[float, int, Step], ...] = ()  # each with its hour on the clock and its period

    def _open_until(self, until: Mapping[int, float]) -> None:
        self.until, self.calendar = until, Calendar(self.problem, self.machine, until)
        self.buckets, self.edges = self.calendar.buckets, self.calendar.edges

    def work_overtime(self, period: int, hours: float) -> None:
        """Up to so many hours, unless the loading has passed the period's capacity."""
        index = bisect_right(self.buckets, period, key=lambda bucket: bucket.period) - 1
        is_begun = self.placed and self.placed[-1][1] >= period + (not self.problem.rule.whole_periods)
        if index < 0 or self.buckets[index].period != period or is_begun:
            return
        if self.hour <= self.buckets[index].end + TICK and self.clock <= self.edges[index + 1] + TICK:
            self._open_until({**self.until, period: self.buckets[index].end + hours})
            if self.bucket > index:  # it had no hours left, and was passed over
                self.bucket, self.set_up, self.ran = index, *self.left_behind

    def _give_back_overtime(self) -> float:
        """What is left of the bucket's. Gives its hours."""
        bucket = self.buckets[self.bucket] if self.buckets else None
        if not bucket or (unused := min(bucket.stretch, self.edges[self.bucket + 1] - self.clock)) <= 0:
            return 0.0
        self._open_until({**self.until, bucket.period: bucket.end - unused})
        return unused

    def _cancel_overtime_ahead(self, hours: float) -> bool:
        """That of the first later bucket which a setup of these hours would reach. Tells whether there was any."""
        for bucket, edge in zip(self.buckets[self.bucket + 1 :], self.edges[self.bucket + 1 :]):
            if bucket.stretch > TICK and edge < self.clock + hours - TICK:
                self._open_until({**self.until, bucket.period: bucket.end - bucket.stretch})
                return True
        return False

    def hours_left(self, period: int) -> float:
        """Until its end."""
        return max(0.0, self.calendar.worked(self.problem.starts[period]) - self.clock)

    def fork(self) -> ForwardLoader:
        return copy(self)

    @property
    def is_full(self) -> bool:
        return self.clock >= self.edges[-1] - TICK

    @property
    def hour(self) -> float:
        """The clock hour at which the last step ended."""
        return self.placed[-1][0] + self.placed[-1][2].hours if self.placed else self.machine.free_from

    @property
    def period(self) -> int:
        """That of the next working hour."""
        return self.buckets[self._next_bucket()].period

    @property
    def room(self) -> float:
        """What is left of that hour's bucket."""
        return self.edges[self._next_bucket() + 1] - self.clock

    def is_ready_for(self, item: str) -> bool:
        self._enter_bucket()
        return self.setup == item and self.lot_is_open

    def _next_bucket(self) -> int:
        return min(bisect_right(self.edges, self.clock + TICK), len(self.buckets)) - 1

    def wait_until(self, position: float) -> None:
        position = min(position, self.edges[-1])
        if self.until and self.buckets and position >= self.edges[self.bucket + 1] - TICK:
            self._enter_bucket()
            position -= self._give_back_overtime() if position >= self.edges[self.bucket + 1] - TICK else 0.0
        if position > self.clock + TICK:
            if self.machine.idle != "keep_setup":
                self.setup, position = None, max(position, self.clock + SHORTEST_STOP)
            self.clock = position
        self._enter_bucket()

    def _enter_bucket(self) -> None:
        if (index := self._next_bucket()) > self.bucket:
            self.left_behind = self.set_up, self.ran
            self.bucket, self.set_up, self.ran = index, (), False
            self.setup = None if self.buckets[index].resets else self.setup

    def _spend(self, step: Step) -> None:
        bucket = self.buckets[self.bucket]
        self.placed += ((bucket.start + self.clock - self.edges[self.bucket], bucket.period, step),)
        self.clock += step.hours

    def change_over(self, item: str, then_run: float = 0.0) -> bool:
        """Set up for a new lot as soon as the rule allows. In clsp, only where `then_run` hours fit behind it."""
        rule = self.problem.rule
        while not self.is_full:
            self._enter_bucket()
            hours = self.machine.changeovers.between(self.setup, item).hours
            if rule.whole_periods and hours and (self._give_back_overtime() or self._cancel_overtime_ahead(hours)):
                continue
            if rule.whole_periods and hours:
                hours = next((edge for edge in self.edges if edge >= self.clock + hours - TICK), math.inf) - self.clock
            if self._can_begin(item, hours, then_run):
                return self._set_up(item, hours)
            self.wait_until(self.edges[self.bucket + 1])
        return False

    def _can_begin(self, item: str, hours: float, then_run: float) -> bool:
        """Whether the bucket's rule lets a setup of so many hours begin now."""
        rule, bucket, end = self.problem.rule, self.buckets[self.bucket], self.edges[self.bucket + 1]
        if rule.whole_periods and self.clock > self.edges[self.bucket] + TICK:
            return False
        if self.clock + hours > end + TICK:
            return self.problem.overlap_setups or rule.whole_periods
        if len(self.set_up) >= bucket.slots or item in bucket.barred:
            return False
        if (rule.once_each and item in self.set_up) or (rule.one_item and self.ran):
            return False
        return not rule.resets or self.clock + hours + then_run <= end + TICK

    def _set_up(self, item: str, hours: float) -> bool:
        """Tells whether it ends within the horizon."""
        if self.clock + hours > self.edges[-1] + TICK:
            return False
        while hours > (room := self.edges[self.bucket + 1] - self.clock) + TICK:
            self._spend(Step("setup", item, room, completes=False))
            hours -= room
            self._enter_bucket()
        self._spend(Step("setup", item, hours))
        self.setup = item
        self.set_up = (*self.set_up, item)
        self.lot_is_open = True
        self.lot_size = 0.0
        return True

    def run(self, quantity: float) -> float:
        """Run the item that is set up, for as long as it stays so. Gives what was made."""
        item, made = self.setup, 0.0
        while made < quantity - 1e-9 and not self.is_full:
            self._enter_bucket()
            if item is None or self.setup != item:
                break
            rate, room = self.machine.makes[item].rate, self.edges[self.bucket + 1] - self.clock
            part = rate * room if self.problem.rule.whole_periods else min(quantity - made, rate * room)
            self._spend(Step("run", item, part / rate, part))
            made, self.lot_size, self.ran = made + part, self.lot_size + part, True
        return made

    def stop_for(self, outage: Outage, start: float) -> None:
        self._give_back_overtime()
        end = min(start + outage.hours, self.problem.starts[-1])
        for span in self.calendar.around_the_clock():
            if (hours := min(end, span.end) - max(start, span.start)) > TICK:
                self.placed += ((max(start, span.start), span.period, Step("outage", outage.name, hours)),)
        self.clock, self.setup = max(self.clock, self.calendar.worked(end)), None
        self._enter_bucket()

    def operations(self) -> list[Operation]:
        contents, waiting = [], list(reversed(self.placed))
        for span in self.calendar.around_the_clock():
            steps, clock = [], span.start
            while waiting and waiting[-1][0] < span.end - TICK:
                hour, _, step = waiting.pop()
                steps += [Step("pause", "", max(0.0, hour - clock)), step]
                clock = hour + step.hours
            contents.append((span, [*steps, Step("pause", "", span.end - clock)]))
        return lay_out(self.machine, contents)
