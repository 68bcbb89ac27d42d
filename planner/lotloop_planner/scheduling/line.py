"""One machine while its tasks are timed: its queue, the lot under way, and what it has booked."""

from __future__ import annotations

import math
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from lotloop_planner.lot_sizing.rules.forward_loading import ForwardLoader
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.resources import crew
from lotloop_planner.model.rounding import TICK, rounding_error
from lotloop_planner.scheduling.placing import Placement, Placing, take_stop
from lotloop_planner.scheduling.shared import Shared
from lotloop_planner.scheduling.tasks import Task, Tasks, Work

Key = tuple[int, int]  # of a task: its period, and its place in that


class Waiting(NamedTuple):
    key: Key
    task: Task  # with the quantity that is left
    made: float = 0.0


class Share(NamedTuple):
    """A task's part in a lot."""

    key: Key
    quantity: float
    made: float  # of the task so far, in whichever lots


class Line:
    def __init__(self, rest: Problem, machine: Machine, tasks: Tasks, shared: Shared) -> None:
        self.machine = machine
        self.loader = ForwardLoader(rest, machine)
        self.stops = tasks.stops[machine.name]
        self.queue: tuple[Waiting, ...] = ()
        self.item = machine.setup
        self.lot = machine.lot
        self.is_first_lot = machine.lot.stage == "under_way"
        self.shares: tuple[Share, ...] = ()
        self.ran_until = shared.ran_until[machine.name]  # on the plant's clock, and so is the next
        frozen = rest.clock.on_the_clock(shared.problem.machines[machine.name].frozen)
        self.held_until = frozen[-1].end if frozen else 0.0
        self.trims: dict[Key, float] = {}  # the quantities at which tasks would leave their lots legal
        self.setup_cost = 0.0  # of this period, and so is the next
        self.held_over: dict[str, float] = {}  # output that is released only after it
        if machine.name in tasks.closed:
            self._end_lot(shared)

    def fork(self) -> Line:
        other = copy(self)
        other.loader = self.loader.fork()
        return other

    def open_period(self, period: int, work: Work) -> None:
        """Work that is left over comes first."""
        loader = self.loader
        opens = loader.problem.starts[period - 1]
        self.queue += tuple(Waiting((period, place), task) for place, task in enumerate(work.tasks))
        if self.must_go_on:
            self.queue = tuple(sorted(self.queue, key=lambda waiting: waiting is not self._next_of_lot()))
        self.setup_cost = 0.0
        self.held_over = {}
        if work.overtime > TICK:
            loader.work_overtime(period, work.overtime)
        while self.stops and self.stops[0].start < opens:
            self.stops = take_stop(loader, self.stops)
        if loader.buckets:
            loader.wait_until(loader.calendar.worked(opens))

    @property
    def must_go_on(self) -> bool:
        """Whether the lot that the machine started in is yet to reach a legal size. It cannot be cut down."""
        lot = self.lot
        return bool(self.item and self.is_first_lot and self.machine.makes[self.item].fault(lot.quantity, lot.hours))

    def _next_of_lot(self) -> Waiting | None:
        return next((waiting for waiting in self.queue if waiting.task.item == self.item), None)

    def can_work(self, period: int) -> bool:
        return bool(self.queue) and self.loader.hours_left(period) > TICK

    def has_components(self, shared: Shared) -> bool:
        """For all of its next task."""
        task = self.queue[0].task
        return shared.can_make(self.machine, task.item) >= task.quantity - rounding_error(task.quantity)

    def advance(self, shared: Shared, place: int = 0) -> bool:
        """Do what can be done of the task at this place in the queue. Tells whether that was anything."""
        waiting = self.queue[place]
        if place and self.must_go_on and self.loader.setup and self.queue[0].task.item == self.item:
            return False
        placement = Placing(shared, self.loader, self.stops, waiting.task, self.held_until).earliest()
        if placement is None:
            return False
        self._book(shared, waiting, placement)
        made = placement.run.quantity
        left = waiting.task.quantity - made
        others = self.queue[:place] + self.queue[place + 1 :]
        if left > rounding_error(made):
            self.queue = (Waiting(waiting.key, waiting.task._replace(quantity=left), waiting.made + made), *others)
        else:
            self.queue = others
            if waiting.task.ends_lot:
                self._end_lot(shared)
        return True

    def _book(self, shared: Shared, waiting: Waiting, placement: Placement) -> None:
        machine, item, run = self.machine, waiting.task.item, placement.run
        mode = machine.makes[item]
        intervals = [*(placement.setup or ()), *run.intervals]
        if placement.setup is not None:
            self._end_lot(shared)
            self.item, self.lot = item, Lot(stage="under_way")
            self.setup_cost += placement.setup_cost
            self.held_until = intervals[0][0] if intervals else shared.problem.starts[shared.period - 1]
        self.loader, self.stops = placement.loader, placement.stops
        shared.take(machine.name, crew(machine, "setup"), placement.setup or ())
        shared.take(machine.name, crew(machine, "run"), run.intervals)
        if intervals:
            shared.take(machine.name, mode.needs, [(self.held_until, intervals[-1][1])])
            self.held_until = intervals[-1][1]
        for start, end in run.intervals:
            piece = Operation(machine.name, shared.period, "run", 0, item, start, end, mode.rate * (end - start))
            self.lot = shared.moved.add_run(machine, piece, self.lot)
            self.ran_until = end
            self._note_hold(shared, piece)
        self.shares += (Share(waiting.key, run.quantity, waiting.made + run.quantity),)

    def _note_hold(self, shared: Shared, run: Operation) -> None:
        cutoff = shared.problem.starts[run.period] - shared.problem.stock_points[run.item].hold_hours
        if run.end > cutoff + TICK:
            late = run.quantity * min(1.0, (run.end - cutoff) / run.hours)
            self.held_over = self.held_over | {run.item: self.held_over.get(run.item, 0.0) + late}

    def _end_lot(self, shared: Shared, is_whole: bool = True) -> None:
        """Unless it `is_whole`, the next plan can go on with it."""
        if self.item and self.lot.stage == "under_way":
            mode = self.machine.makes[self.item]
            if mode.fault(self.lot.quantity, self.lot.hours, is_whole):
                self._trim(self.lot.quantity - _largest_legal(mode, self.lot.quantity, is_whole))
            if is_whole:
                shared.moved.end_lot(self.item, self.lot, self.ran_until)
        self.lot = Lot(stage="closed")
        self.is_first_lot = False
        self.shares = ()
        self.loader.lot_is_open = False

    def _trim(self, excess: float) -> None:
        """The lot's last tasks give this much up, and all that is left of them."""
        trims: dict[Key, float] = {}
        is_dropped = excess >= sum(share.quantity for share in self.shares)
        for key, quantity, made in reversed(self.shares):
            if excess > 0 or is_dropped:
                trims[key] = trims.get(key, made) - min(excess, quantity)
                excess -= quantity
        self.trims = self.trims | trims

    def finish(self, shared: Shared) -> list[Operation]:
        """Once the last period is closed."""
        loader = self.loader
        while self.stops:
            self.stops = take_stop(loader, self.stops)
        stays_set_up = bool(loader.setup) and (self.machine.idle == "keep_setup" or loader.is_full)
        self._end_lot(shared, not self.item or is_finished(loader.problem, self.item, stays_set_up))
        return _joined(loader.operations())


def _largest_legal(mode: Mode, quantity: float, is_whole: bool) -> float:
    if not is_whole:
        return min(math.floor(quantity), mode.max_lot)
    quantity = min(quantity, mode.lot_range[1])
    quantity -= mode.unfinished_batch(quantity) if mode.batch_size else 0.0
    least = replace(mode, batch_size=0.0).lot_range[0]
    return quantity if quantity >= least - rounding_error(quantity) else 0.0


def _joined(operations: list[Operation]) -> list[Operation]:
    """One run for those that were timed in steps, with no pause between them."""
    joined: list[Operation] = []
    for op in operations:
        last = joined[-1] if joined else op._replace(kind="setup")
        if op.kind == "run" and last[:4] == op[:4] and 0 < op.start - last.end < 1e-3 * TICK:
            joined[-1] = last._replace(end=op.end, quantity=last.quantity + op.quantity)
        else:
            joined.append(op)
    return joined
