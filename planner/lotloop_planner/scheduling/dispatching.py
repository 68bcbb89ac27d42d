"""The dispatching rules: whenever a machine is free, it takes the most urgent of the tasks that are ready for it.

They know shifts, setups and holds, and leave tanks, crews and tools to the decoder.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import accumulate, count, product
from statistics import fmean
from typing import Literal, NamedTuple, get_args

from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.holds import after_the_wait
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.scheduling.needs import Task, tasks_for
from lotloop_planner.scheduling.schedule import ListedLot, Lots, Setting, lots_of
from lotloop_planner.scheduling.windows import spans_of

Priority = Literal["due_date", "slack", "tardiness_cost"]
SLACK_SCALE, SETUP_SCALE = 3.0, 0.5  # of the apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997)
NEW_LOTS_LEADS = (0.0, 0.1)  # of the horizon, by which a lot that is added to the last plan may start before it must


class Rule(NamedTuple):
    priority: Priority
    reach: float  # the share of the horizon whose needs go into one lot
    lead: float  # the share of it by which a task may start before it must
    splits: bool = False  # a lot that one machine could not finish in time, among all that can make it


EARLIEST_DUE_DATE = Rule("due_date", 0.0, 1.0)
SPLITTING = Rule("due_date", 0.0, 1.0, splits=True)
FEW_RULES = (EARLIEST_DUE_DATE, SPLITTING, Rule("slack", 0.2, 0.25), Rule("tardiness_cost", 0.2, 0.25))
ALL_RULES = (*(Rule(*parts) for parts in product(get_args(Priority), (0.0, 0.2, 0.5), (1.0, 0.25, 0.1))), SPLITTING)


def dispatched(rest: Problem, setting: Setting, rules: Sequence[Rule]) -> Iterator[Lots]:
    """Yield each rule's lots for all of the demand. Rules that cannot differ on this plant are tried once."""
    has_repeats = any(
        len(item.demand.orders) > 1 or len(rest.parents[name]) > 1 for name, item in rest.stock_points.items()
    )
    is_timeless = rest.periods == 1 and not has_repeats
    horizon = rest.starts[-1]
    clocks = {name: _Clock(rest, machine, setting) for name, machine in rest.machines.items()}
    has_choices = any(len(makers) > 1 for makers in rest.makers.values())
    distinct = (
        Rule(priority, 0.0 if is_timeless else reach, lead if rest.periods > 1 else 1.0, splits and has_choices)
        for priority, reach, lead, splits in rules
    )
    for priority, reach, lead, splits in dict.fromkeys(distinct):
        tasks = tasks_for(rest, reach * horizon, splits=splits)
        yield _Dispatcher(rest, clocks, tasks, priority, lead * horizon).lots()


class _Clock:
    """A machine's regular working hours on the plant's clock. After the horizon it never stops."""

    def __init__(self, rest: Problem, machine: Machine, setting: Setting) -> None:
        spans = spans_of(rest, machine, setting.stops[machine.name])
        self.starts = [span.start for span in spans]
        self.ends = [*(span.end for span in spans[:-1]), math.inf]
        self.worked = list(accumulate((span.end - span.start for span in spans[:-1]), initial=0.0))

    def next_working(self, hour: float) -> float:
        return max(hour, self.starts[bisect_right(self.ends, hour)])

    def after(self, start: float, hours: float) -> float:
        """Return when work of so many hours ends, which may start at this hour."""
        index = bisect_right(self.ends, start)
        worked = self.worked[index] + max(0.0, start - self.starts[index]) + hours
        index = max(index, bisect_left(self.worked, worked) - 1)
        return self.starts[index] + worked - self.worked[index]


class _Dispatcher:
    def __init__(
        self, rest: Problem, clocks: dict[str, _Clock], tasks: list[Task], priority: Priority, lead: float
    ) -> None:
        self.rest, self.clocks, self.priority, self.lead = rest, clocks, priority, lead
        self.missing = Counter(user for task in tasks for user in task.feeds)
        self.waiting: dict[str, list[Task]] = {name: [] for name in rest.machines}
        self.free = {name: clock.starts[0] for name, clock in clocks.items()}
        self.setups = {name: machine.setup for name, machine in rest.machines.items()}
        self.started: dict[str, list[tuple[Task, float]]] = {name: [] for name in rest.machines}
        self.events: list[tuple[float, int, Task | None]] = []  # a task gets ready, or else a machine gets free
        self.numbers = count()
        for hour in set(self.free.values()):
            self._note(hour, None)
        for task in tasks:
            if not self.missing[task]:
                self._note(max(task.ready, task.latest_start - lead), task)
        firsts = [(task.makers(rest)[0], task) for task in tasks]
        self.usual_hours = fmean([self._hours(*pair) for pair in firsts] or [1.0])
        self.usual_setup = fmean([machine.changeovers.mean_to(task.process).hours for machine, task in firsts] or [0.0])

    def _note(self, hour: float, task: Task | None) -> None:
        heappush(self.events, (hour, next(self.numbers), task))

    def lots(self) -> Lots:
        while self.events:
            now = self.events[0][0]
            while self.events and self.events[0][0] <= now:
                if task := heappop(self.events)[2]:
                    for machine in task.makers(self.rest):
                        self.waiting[machine.name].append(task)
            for name, machine in self.rest.machines.items():
                if self.waiting[name] and self.free[name] <= now:
                    self._take_a_task(machine, now)
        return {name: self._listed(started) for name, started in self.started.items()}

    def _take_a_task(self, machine: Machine, now: float) -> None:
        """Start the most urgent task, but for those that another machine would finish sooner."""
        opens = self.clocks[machine.name].next_working(now)
        if opens > now:
            self.free[machine.name] = opens
            self._note(opens, None)
            return
        for task in sorted(self.waiting[machine.name], key=lambda task: self._urgency(machine, task, now)):
            end = self._end_on(machine, task, now)
            if all(end <= self._end_on(other, task, now) for other in task.makers(self.rest)):
                self._start(machine, task, now, end)
                return

    def _hours(self, machine: Machine, task: Task) -> float:
        return task.quantity / machine.makes[task.process].rate

    def _setup_hours(self, machine: Machine, task: Task) -> float:
        before = self.setups[machine.name]
        goes_on = before == task.process and self.rest.product(task.process).availability != "lot"
        return 0.0 if goes_on else machine.changeovers.between(before, task.process).hours

    def _end_on(self, machine: Machine, task: Task, now: float) -> float:
        hours = self._setup_hours(machine, task) + self._hours(machine, task)
        return self.clocks[machine.name].after(max(now, self.free[machine.name]), hours)

    def _urgency(self, machine: Machine, task: Task, now: float) -> tuple[float, float]:
        """Return the task's rank on a machine: the lowest goes first."""
        if self.priority == "due_date":
            return task.order_due, task.latest_start
        if self.priority == "slack":
            return task.latest_start, task.order_due
        slack = max(0.0, task.latest_start - now) / (SLACK_SCALE * self.usual_hours)
        setup = self._setup_hours(machine, task) / (SETUP_SCALE * self.usual_setup) if self.usual_setup else 0.0
        return slack + setup - math.log(1e-12 + task.weight / self._hours(machine, task)), task.latest_start

    def _start(self, machine: Machine, task: Task, now: float, end: float) -> None:
        for maker in task.makers(self.rest):
            self.waiting[maker.name].remove(task)
        self.started[machine.name].append((task, now))
        self.free[machine.name], self.setups[machine.name] = end, task.process
        self._note(end, None)
        self._note(now, None)  # a machine that has left a task to this one may now be the sooner
        item, starts = self.rest.product(task.process), self.rest.starts
        arrival = starts[min(self.rest.period_at(end) + item.lead_time, len(starts)) - 1] if item.lead_time else None
        releases = after_the_wait(Ramp(end, end, 1.0), arrival, item.hold_hours, item.returns)
        for user in task.feeds:
            user.ready = max(user.ready, releases[0].end if releases else starts[-1])
            self.missing[user] -= 1
            if not self.missing[user]:
                self._note(max(user.ready, user.latest_start - self.lead), user)

    def _listed(self, started: Sequence[tuple[Task, float]]) -> list[ListedLot]:
        """Return a machine's lots, each from the period in which its task was let go, or a later one was."""
        hours = (min(start, task.latest_start - self.lead) for task, start in reversed(started))
        periods = reversed([self.rest.period_at(hour) for hour in accumulate(hours, min)])
        return [ListedLot(task.process, period, task.quantity) for (task, _), period in zip(started, periods)]


def extended(rest: Problem, last: Draft, lead: float) -> Lots:
    """Return the last plan's lots, with new ones for what they leave uncovered. Those have this `lead`."""
    flows = item_flows(rest, last.operations or (), ())
    drawing = {
        name: replace(item, booked=flows[name]._replace(arrives=item.booked.arrives))
        for name, item in rest.stock_points.items()
    }
    made = {name: sum(flows[name].made) - sum(item.booked.made) for name, item in rest.stock_points.items()}
    lots = {name: list(listed) for name, listed in lots_of(rest, last).items()}
    load = {
        name: sum(lot.quantity / rest.machines[name].makes[lot.process].rate for lot in lots[name]) for name in lots
    }
    for task in reversed(tasks_for(replace(rest, stock_points=drawing), 0.0, made)):
        hours = {machine.name: task.quantity / machine.makes[task.process].rate for machine in task.makers(rest)}
        name = min(hours, key=lambda name: load[name] + hours[name])
        load[name] += hours[name]
        period = rest.period_at(max(task.ready, task.latest_start - lead * rest.starts[-1]))
        place = bisect_right(lots[name], period, key=lambda lot: lot.period)
        lots[name].insert(place, ListedLot(task.process, period, task.quantity))
    return lots
