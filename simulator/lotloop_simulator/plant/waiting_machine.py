"""A machine that shares a clock with others. It waits for crews and tools, for components, and for room."""

from __future__ import annotations

import math
from collections.abc import Generator

import simpy

from lotloop_planner.model.movements import releases
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.ramps import Ramp, fit, runs_out
from lotloop_planner.model.resources import all_needs
from lotloop_planner.model.rounding import GRACE, TICK, rounding_error, solver_noise
from lotloop_simulator.plant.floor import Floor
from lotloop_simulator.plant.machine import MachineAtWork, Process
from lotloop_simulator.plant.shared import Booking, Limit, Shared


class WaitingMachine(MachineAtWork):
    def __init__(self, floor: Floor, name: str, shared: Shared) -> None:
        self.shared = shared
        self.ran_out = False  # of a component or of room, in the last run
        super().__init__(floor, name, shared.stations[name])

    def _sleep(self, hour: float) -> Generator[simpy.Event, None, bool]:
        """Until this hour of the plant's clock, or a change on the floor. Tells whether it is still in order."""
        env = self.floor.env
        try:
            yield env.timeout(max(0.0, hour - env.now)) | self.shared.changed
        except simpy.Interrupt:
            return False
        return True

    def _catch_up(self, limit: float) -> None:
        """With the plant's clock, after waiting."""
        if self.floor.env.now > self._clock_hour(self.clock) + GRACE:
            self.clock = max(self.clock, min(self._machine_hour(self.floor.env.now), limit))

    def _end_of_shift(self) -> float:
        """In the machine's own hours."""
        if not self.timetable:
            return math.inf
        start = self.clock - self.floor.start
        first, last = [*self.timetable.intervals(start + TICK, self.timetable.length), (0.0, math.inf)][0]
        return self.clock + TICK + last - first

    def _work(self, task: Operation, limit: float) -> Process:
        """A shift at a time, since a crew is free between two."""
        if task.hours <= TICK:
            if (yield from self._get_tools(task)):
                yield from super()._work(task, self.clock)
                self._let_go(task)
            return
        limit = min(limit, self._end_of_shift())
        if (yield from self._get_resources(task, limit)):
            yield from super()._work(task, limit)
            self._let_go(task)
        if self.ran_out:
            self.ran_out = False
            yield from self._wait_for_stock(limit)

    def _get_tools(self, task: Operation) -> Generator[simpy.Event, None, bool]:
        """For a task that takes no time, and so no crew. Without them, the machine does no more in this period."""
        env, tools = self.floor.env, self.machine.makes[task.item].needs
        limit = max(self.clock, min(self.closes, self._next_outage()[1]))
        opens = self._clock_hour(self.clock, is_end=self.clock > self.floor.start)
        closes = max(opens, self._clock_hour(limit, is_end=True)) + GRACE
        while tools and (env.now < opens - TICK or not self.shared.resources.begin(self.name, tools)):
            if env.now >= closes - TICK:
                self.starved = True
                return False
            is_in_order = yield from self._sleep(opens if env.now < opens - TICK else closes)
            self._catch_up(limit)
            if not is_in_order:
                return False
        return True

    def _get_resources(self, task: Operation, limit: float) -> Generator[simpy.Event, None, bool]:
        """Tells whether the task can start."""
        env, needs = self.floor.env, all_needs(self.machine, task.kind, task.item)
        opens, closes = self._clock_hour(self.clock), self._clock_hour(limit, is_end=True)
        while env.now < opens - TICK or not self.shared.resources.begin(self.name, needs):
            is_in_order = yield from self._sleep(opens if env.now < opens - TICK else closes)
            self._catch_up(limit)
            if env.now >= closes - TICK:
                self.clock = max(self.clock, limit)
            if not is_in_order or self.clock >= limit - TICK:
                return False
        return True

    def _let_go(self, task: Operation) -> None:
        """Of the crew, and of the tools too if the lot has no more work."""
        self.shared.stocks.under_way.pop(self.name, None)
        self.shared.resources.take(self.name, self.machine.makes[task.item].needs if self._lot_goes_on() else ())
        self.shared.tell_of_change()

    def _limits(self, task: Operation) -> list[Limit]:
        stocks, item = self.shared.stocks, self.scenario.spec.items[task.item]
        draws = self.scenario.postings(self.name, task.item).draws
        limits = [Limit(name, units) for name, units in draws.items() if name in stocks.free]
        luck = self.floor.disturbances.luck(self.name, task.item, self.floor.period)
        if item.max_stock is not None and task.item in stocks.free and not item.lead_time and luck:
            limits.append(Limit(task.item, luck, is_room=True))
        return limits

    def _left_of(self, component: str, task: Operation) -> float:
        """A batch that stood half made would block the machine. Other runs find out by the hour what is missing."""
        floor, stocks, mode = self.floor, self.shared.stocks, self.machine.makes[task.item]
        if component not in stocks.free or not mode.has_batches or component in self._due_elsewhere():
            return super()._left_of(component, task)
        return stocks.levels(Limit(component, 1.0), [floor.env.now, floor.end + GRACE])[-1][1]

    def _due_elsewhere(self) -> set[str]:
        """The items that other machines have yet to run in this period."""
        others = (station for name, station in self.shared.stations.items() if name != self.name)
        ops = (op for station in others for op in station.queue)
        return {op.item for op in ops if op.kind == "run" and op.period <= self.floor.period}

    def _booking(self, piece: Operation) -> Booking:
        """For a run that the machine is yet to book."""
        stocks, item, mode = self.shared.stocks, self.scenario.spec.items[piece.item], self.machine.makes[piece.item]
        run = piece._replace(start=self._clock_hour(piece.start), end=self._clock_hour(piece.end, is_end=True))
        run = run._replace(end=max(run.start, run.end))
        draws = self.scenario.postings(self.name, piece.item).draws
        taken = {name: [Ramp(run.start, run.end, units * run.quantity)] for name, units in draws.items()}
        if piece.item not in stocks.free:
            return Booking(taken)
        good, released, _ = self._yield_of(piece)
        ramps = releases(run, self.station.lot, mode, self.scenario.availability[piece.item])
        planned = sum(ramp.quantity for ramp in ramps)
        ramps = [ramp.times(released / planned) for ramp in ramps] if planned else [Ramp(run.end, run.end, released)]
        arrives = {} if item.lead_time else {piece.item: [Ramp(run.start, run.end, good)]}
        return Booking(taken, arrives, {piece.item: stocks.held(piece.item, ramps)})

    def _carry_out(self, task: Operation, until: float) -> Process:
        """A run stops where a component or the room runs out."""
        if task.kind != "run" or task.hours <= TICK or until <= self.clock or not self.shared.stocks.free:
            yield from self._until(until)
            return
        env, stocks, start = self.floor.env, self.shared.stocks, self.clock
        is_whole = until - start >= task.hours - 2 * TICK
        quantity = task.quantity * min(1.0, (until - start) / task.hours)
        piece = task._replace(start=start, end=until, quantity=quantity, completes=task.completes and is_whole)
        stocks.under_way[self.name] = self._booking(piece)
        self.shared.tell_of_change()
        opens, closes = self._clock_hour(start), self._clock_hour(until, is_end=True)
        slack = 2 * GRACE * task.quantity / task.hours + rounding_error(task.quantity)
        limits = self._limits(task)
        while True:
            found = (runs_out(stocks.levels(limit, [opens, closes]), opens, slack) for limit in limits)
            empty = min(found, default=math.inf)
            # What is needed at a moment may be booked only just after it.
            wakes = empty + GRACE if empty < closes - GRACE else closes
            if env.now >= wakes - 1e-3 * TICK:
                self.ran_out = wakes < closes
                self.clock = start + (empty - opens) if self.ran_out else until
                return
            if not (yield from self._sleep(wakes)):
                self.clock = max(start, min(until, start + (min(env.now, empty) - opens)))
                return

    def _book_run(self, piece: Operation) -> Operation:
        if self.shared.stocks.free:
            self._add(self._booking(piece))
        return super()._book_run(piece)

    def _add(self, booking: Booking) -> None:
        self.shared.stocks.add(booking)
        for name, ramps in booking.released.items():
            self.floor.tally.on_hold[name] += ramps

    def _end_lot(self, next_number: int | None = None) -> None:
        station, stocks = self.station, self.shared.stocks
        if station.setup in stocks.free and station.setup and station.held:
            hour = self._clock_hour(self.clock)
            self._add(Booking(released={station.setup: stocks.held(station.setup, [Ramp(hour, hour, station.held)])}))
        super()._end_lot(next_number)

    def _stand(self, task: Operation) -> Process:
        self.shared.resources.take(self.name, ())
        self.shared.tell_of_change()
        yield from super()._stand(task)

    def _wait_for_stock(self, limit: float) -> Process:
        """Until it can go on without another pause, as far as can be told. If nothing more will come, it starves."""
        env, task = self.floor.env, self.station.queue[0] if self.station.queue else None
        if task is None or task.kind != "run" or task.hours <= TICK:
            return
        closes, limits = self._clock_hour(limit, is_end=True), self._limits(task)
        rate = task.quantity / task.hours
        while env.now < closes - GRACE:
            found = [self.shared.stocks.levels(own, [env.now, closes]) for own in limits]
            quantity, intervals = fit(found, [(env.now, closes)], rate, task.quantity)
            is_worth_it = quantity > 10 * GRACE * rate + solver_noise(task.quantity)
            if is_worth_it and intervals[0][0] <= env.now + TICK:
                self.clock = max(self.clock, self._machine_hour(env.now))
                return
            if not is_worth_it and any(map(self._is_exhausted, limits)):
                self.starved = not self._gives_way(task)
                self._let_go(task)
                self._catch_up(limit)
                return
            if not (yield from self._sleep(intervals[0][0] if is_worth_it else closes)):
                self._catch_up(limit)
                return
        self.clock = max(self.clock, limit)

    def _is_exhausted(self, limit: Limit) -> bool:
        """For the rest of the period: none is left, and no other machine is to make or draw any more."""
        floor, scenario = self.floor, self.scenario
        task = self.station.queue[0]
        left = self.shared.stocks.levels(limit, [floor.env.now, floor.end + GRACE])[-1][1]
        if left > 10 * GRACE * task.quantity / task.hours + solver_noise(task.quantity):
            return False
        due = self._due_elsewhere()
        return (
            not any(limit.item in scenario.processes[name].inputs for name in due)
            if limit.is_room
            else limit.item not in due
        )

    def _gives_way(self, task: Operation) -> bool:
        """It also does so to the lots that would empty its tank."""
        station, components = self.station, self.scenario.processes
        behind = (
            op for op in station.queue if op.lot != task.lot and op.kind == "run" and op.period <= self.floor.period
        )
        if any(task.item in components[op.item].inputs for op in behind):
            station.queue = [op for op in station.queue if op.lot != task.lot]
            return True
        return super()._gives_way(task)

    def _record(self, op: Operation) -> None:
        """What only the end of a shift has cut in two is one operation in the machine's own hours."""
        operations = self.floor.tally.operations
        place = next(
            (place for place in reversed(range(len(operations))) if operations[place].machine == self.name), None
        )
        if place is not None and operations[place][:5] == op[:5] and abs(operations[place].end - op.start) <= TICK:
            last = operations[place]
            operations[place] = op._replace(start=last.start, quantity=last.quantity + op.quantity)
        else:
            operations.append(op)
