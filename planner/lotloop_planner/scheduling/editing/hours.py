"""Counts a machine's working hours forwards and backwards on the plant's clock."""

from __future__ import annotations

import math

from lotloop_planner.model.edits import MINUTE
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.scheduling.schedule import Setting
from lotloop_planner.scheduling.windows import spans_of


class WorkingHours:
    """The hours in which a machine is free to work: its shifts and its planned overtime, less its stops."""

    def __init__(self, rest: Problem, machine: Machine, setting: Setting) -> None:
        self.starts_with_buckets = rest.rule.whole_periods
        self.stretches = []
        for span in spans_of(rest, machine, setting.stops[machine.name])[:-1]:
            overtime = min(span.overtime, setting.overtime.get((machine.name, span.period + 1), 0.0))
            if span.end + overtime > span.start:
                self.stretches.append((span.start, span.end + overtime))

    def opening(self, hour: float) -> float:
        """Return the first hour from this one on at which a lot can begin, which is infinite if there is none."""
        for start, end in self.stretches:
            if hour < end - MINUTE:
                return start if self.starts_with_buckets or hour < start + MINUTE else hour
        return math.inf

    def after(self, hour: float, hours: float) -> float:
        """Return when the machine is next open once it has worked so long from an hour on, or else infinity."""
        for start, end in self.stretches:
            start = max(start, hour)
            if start + hours < end:
                return start + hours
            hours -= max(0.0, end - start)
        return math.inf

    def before(self, hour: float, hours: float) -> float:
        """Return when work of so many hours must begin to end by this one, or the machine's first hour if sooner."""
        for start, end in reversed(self.stretches):
            end = min(end, hour)
            if end - hours >= start:
                return end - hours
            hours -= max(0.0, end - start)
        return self.stretches[0][0] if self.stretches else hour

    def between(self, first: float, last: float) -> float:
        """Return the working hours from one hour to another."""
        return sum(max(0.0, min(end, last) - max(start, first)) for start, end in self.stretches)
