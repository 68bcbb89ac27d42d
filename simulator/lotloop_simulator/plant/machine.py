"""One machine through one period, as a SimPy process.

It works through its queue in order, and starts nothing before its planned hour. A failure interrupts it, and the work
resumes after the repair. A run waits for components. Only an outage's window goes before the queue's order.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import simpy

from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot, Outage
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import DRIFT, TICK, tolerance
from lotloop_simulator.plant.floor import Floor
from lotloop_simulator.plant.state import Station

Process = Generator[simpy.Event, None, None]


class Yield(NamedTuple):
    """What comes of a run."""

    good: float
    released: float
    lot: Lot


class MachineAtWork:
    def __init__(self, floor: Floor, name: str, station: Station) -> None:
        self.floor, self.name, self.station = floor, name, station
        self.scenario = floor.disturbances.scenario
        self.machine = self.scenario.machines[name]
        rota = self.scenario.rotas.get(name)
        self.timetable = rota.timetable(floor.period) if rota else None
        capacity = self.scenario.capacity(name, floor.period)
        hours = capacity + self._overtime(floor.start + capacity)
        self.clock, self.closes = floor.start, floor.start + hours
        self.failures = list(floor.disturbances.failures(name, floor.period, hours))
        self.starved = False

    def start(self) -> None:
        """Puts its processes into the environment."""
        if self.scenario.period_rule.resets and not self._is_late() and not self._lot_goes_on():
            self._end_lot()
        self.process = self.floor.env.process(self._operate())
        if self.failures:
            self.floor.env.process(self._fail())

    def _overtime(self, begins: float) -> float:
        """As much as is planned. Late work gets no more, unless the machine has no other hours at all."""
        if not (most := self.scenario.overtime(self.name, self.floor.period)):
            return 0.0
        capacity = self.scenario.spec.machines[self.name].capacity
        has_no_hours = not any(capacity) if isinstance(capacity, list) else capacity == 0
        if has_no_hours and self._is_late():
            return most
        return min(max(work_ends(self.station.queue).get(self.floor.period, begins) - begins, 0.0), most)

    def _fail(self) -> Process:
        env, station = self.floor.env, self.station
        for hours, repair in self.failures:
            hour = self.floor.start + hours
            yield env.timeout(max(0.0, self._clock_hour(hour) - env.now))
            if station.down_until <= self._machine_hour(env.now) and not station.outage_left and self.process.is_alive:
                station.down_until = self._machine_hour(env.now + repair)
                self.process.interrupt()

    def _clock_hour(self, hour: float, is_end: bool = False) -> float:
        """SimPy keeps the plant's clock, which is the machine's own unless it has shifts."""
        if not self.timetable:
            return hour
        return self.floor.start + self.timetable.clock_hour(hour - self.floor.start, is_end)

    def _machine_hour(self, hour: float) -> float:
        return self.scenario.rotas[self.name].machine_hour(hour) if self.timetable else hour

    def _operate(self) -> Process:
        station = self.station
        while True:
            outage, deadline = self._next_outage()
            if outage and self.clock >= deadline - TICK and not station.outage_left and not self._last_instant():
                self._make_way(outage)
                deadline = -math.inf
            task = station.queue[0] if station.queue else None
            if task and self._last_instant():
                yield from self._work(task, self.clock)
            elif self.clock >= self.floor.end - TICK:
                return
            else:
                yield from self._next_activity(task, deadline)

    def _next_activity(self, task: Operation | None, deadline: float) -> Process:
        """An outage, a repair, work or waiting, in that order of precedence. None goes beyond the deadline."""
        station, floor = self.station, self.floor
        is_due = task is not None and task.period <= floor.period and task.start <= self.clock + TICK
        is_down = station.down_until > self.clock + TICK
        if task and task.kind == "outage" and (station.outage_left or deadline < 0 or (is_due and not is_down)):
            yield from self._stand(task)
        elif is_down:
            start = self.clock
            yield from self._until(min(station.down_until, floor.end, deadline))
            self._record(Operation(self.name, floor.period, "breakdown", station.lot.number, "", start, self.clock))
        elif task and is_due and self.clock < self.closes - TICK and not self.starved:
            yield from self._work(task, min(self.closes, deadline))
        else:
            yield from self._wait(task, deadline)

    def _until(self, hour: float) -> Process:
        env = self.floor.env
        try:
            yield env.timeout(max(0.0, self._clock_hour(hour, is_end=True) - env.now))
            self.clock = max(self.clock, hour)
        except simpy.Interrupt:
            self.clock = max(self.clock, self._machine_hour(env.now))

    def _carry_out(self, task: Operation, until: float) -> Process:
        yield from self._until(until)

    def _is_late(self) -> bool:
        return bool(self.station.queue) and self.station.queue[0].period < self.floor.period

    def _lot_goes_on(self) -> bool:
        return bool(self.station.queue) and self.station.queue[0].lot == self.station.lot.number

    def _last_instant(self) -> bool:
        """Whether the next task takes no time, and so still fits."""
        task = self.station.queue[0] if self.station.queue else None
        if task is None or task.kind == "outage" or task.hours > TICK or self.starved:
            return False
        is_due = task.period <= self.floor.period and task.start <= self.clock + TICK
        return is_due and self.clock <= self.closes + TICK and self.station.down_until <= self.clock + TICK

    def _wait(self, task: Operation | None, deadline: float) -> Process:
        start = self.clock
        is_ahead = task is not None and task.period <= self.floor.period and task.start > start + TICK
        yield from self._until(min(task.start if task and is_ahead else math.inf, self.floor.end, deadline))
        stopped = min(self.clock, self.closes) - start > DRIFT
        if stopped and self.machine.idle != "keep_setup" and not self._lot_goes_on():
            self._end_lot()

    def _work(self, task: Operation, limit: float) -> Process:
        """Carry out as much of a setup or a run as time and components allow."""
        station, start = self.station, self.clock
        if task.lot != station.lot.number:
            self._end_lot(task.lot)
        in_time = 1.0 if task.hours <= max(0.0, limit - start) + TICK else (limit - start) / task.hours
        possible = self._draw(task, self._with_room(task, in_time))
        self.floor.tally.begun[task.item] += possible * task.quantity
        on_time = abs(start - task.start) <= TICK and possible == 1
        yield from self._carry_out(task, task.end if on_time else min(start + possible * task.hours, limit))
        self.floor.tally.begun[task.item] -= possible * task.quantity
        spent = self.clock - start
        reached = possible if spent >= possible * task.hours - 2 * TICK else 1 - (task.hours - spent) / task.hours
        done = self._in_whole_units(task, reached)
        self._draw(task, done - possible)
        piece = task._replace(period=self.floor.period, start=start, end=self.clock, quantity=done * task.quantity)
        if done == 1:
            station.queue.pop(0)
        else:
            piece = piece._replace(completes=False)
            left = task.hours - spent + (reached - done) * task.hours
            station.queue[0] = task._replace(
                start=self.clock, end=self.clock + left, quantity=(1 - done) * task.quantity
            )
        if done:
            self._record(self._book_run(piece) if task.kind == "run" else self._book_setup(piece))
        if self.starved and (reached < possible or self._gives_way(task)):
            self.starved = False

    def _in_whole_units(self, task: Operation, share: float) -> float:
        """Where no lot outlasts its period, a run that is cut short must begin its unfinished unit again."""
        may_be_cut = share < 1 and task.quantity and self.scenario.period_rule.resets
        if not may_be_cut or not self.machine.makes[task.item].whole_units:
            return share
        so_far = self.station.lot.quantity
        whole = math.floor(so_far + share * task.quantity + tolerance(so_far + task.quantity))
        return min(max(0.0, whole - so_far) / task.quantity, share)

    def _with_room(self, task: Operation, share: float) -> float:
        """The share of a run that `max_stock` leaves room for at the period's end."""
        floor = self.floor
        if task.item not in floor.room or not task.quantity:
            return share
        good = task.quantity * floor.disturbances.luck(self.name, task.item, floor.period)
        room = max(0.0, floor.room[task.item] - floor.tally.made[task.item] - floor.tally.begun[task.item])
        if room < share * good - 5 * tolerance(good):
            share, self.starved = room / good, True
        return share

    def _draw(self, task: Operation, share: float) -> float:
        """Take the components for a share of a run, or give them back. Gives the share that they suffice for."""
        components = self.scenario.processes[task.item].inputs if task.quantity else None
        if not components:
            return share
        consumed, gross = self.floor.tally.consumed, task.quantity / (1 - self.machine.makes[task.item].scrap)
        for name, units in components.items():
            there = self._left_of(name, task)
            if there < share * gross * units - 5 * tolerance(gross * units):
                share = self._to_a_legal_size(task, there / (gross * units)) if there > tolerance(0) else 0.0
                self.starved = True
        for name, units in components.items():
            consumed[name] += share * gross * units
        return share

    def _left_of(self, component: str, task: Operation) -> float:
        """The most that the task may count on in this period."""
        return self.floor.allowance.get(component, math.inf) - self.floor.tally.consumed[component]

    def _to_a_legal_size(self, task: Operation, share: float) -> float:
        """No lot or batch is begun that the components do not suffice for, since it would block the machine."""
        lot, mode = self.station.lot, self.machine.makes[task.item]
        size = lot.quantity + share * task.quantity
        size -= mode.unfinished_batch(size) if mode.batch_size else 0.0
        legal = max(0.0, size - lot.quantity) / task.quantity
        return 0.0 if not lot.quantity and mode.fault(size, legal * task.hours) else legal

    def _gives_way(self, task: Operation) -> bool:
        """A starved run leaves its rest to the next plan, where waiting would only hold up other lots."""
        station = self.station
        if station.lot.stage == "under_way" and not station.lot.quantity:
            station.lot = replace(station.lot, stage="ready")
        behind = [op for op in station.queue if op.lot != task.lot and op.period <= self.floor.period]
        may_end = not self.machine.makes[task.item].is_in_mid_batch(station.lot.quantity)
        feeds_it = any(op.item in self.scenario.spec.items[task.item].components for op in behind)
        if feeds_it or (behind and may_end and self.machine.idle == "keep_setup"):
            station.queue = [op for op in station.queue if op.lot != task.lot]
            return True
        return False

    def _book_setup(self, piece: Operation) -> Operation:
        if piece.completes:
            self.station.setup, self.station.lot = piece.item, Lot(piece.lot, "under_way")
            self.floor.tally.setup_cost += self.machine.changeovers.between(piece.after, piece.item).cost
        return piece

    def _yield_of(self, piece: Operation) -> Yield:
        """Return what the run adds to the stock, and how much then comes free. Only finished units count."""
        scenario, before, mode = self.scenario, self.station.lot, self.machine.makes[piece.item]
        # The plant counts periods from the run's start, and a plan that finds this lot counts them from its own.
        after = replace(after_run(before, piece, mode, scenario.availability[piece.item]), last_period=1)
        finished = piece.quantity
        if mode.whole_units:
            finished = round(finished + mode.unfinished_unit(before.quantity) - mode.unfinished_unit(after.quantity), 0)
        good = self.floor.disturbances.good_units(self.name, piece.item, self.floor.period, finished)
        # What still waits has lost its share of the scrap.
        on_the_machine = self.station.held + good
        as_planned = scenario.finished_part(self.name, piece.item, before) + finished
        waiting = scenario.finished_part(self.name, piece.item, after)
        held = on_the_machine * waiting / as_planned if waiting and as_planned else 0.0
        if mode.whole_units:
            held = round(held, 0)
        return Yield(good, on_the_machine - held, after)

    def _book_run(self, piece: Operation) -> Operation:
        station, tally = self.station, self.floor.tally
        good, released, station.lot = self._yield_of(piece)
        tally.made[piece.item] += good
        tally.released[piece.item] += released
        tally.production_cost += piece.quantity * self.machine.makes[piece.item].unit_cost
        station.held = station.held + good - released if station.lot.waiting else 0.0
        is_rehearsal = self.floor.disturbances.chance is None  # its runs become part of a plan
        return piece if is_rehearsal else piece._replace(quantity=good)

    def _end_lot(self, next_number: int | None = None) -> None:
        station = self.station
        if station.setup and station.held:
            self.floor.tally.released[station.setup] += station.held
        station.setup, station.held = None, 0.0
        station.lot = Lot(station.lot.number if next_number is None else next_number)

    def _next_outage(self) -> tuple[Outage | None, float]:
        """The next outage, planned or not, and when it must start for all to keep their windows."""
        waiting = [outage for outage in self.machine.outages if outage.name not in self.station.served]
        if not waiting:
            return None, math.inf
        planned = [op.item for op in self.station.queue if op.kind == "outage"]
        waiting.sort(key=lambda outage: planned.index(outage.name) if outage.name in planned else len(planned))
        deadline = math.inf
        for outage in reversed(waiting):
            deadline = min(deadline, outage.latest) - outage.hours
        agreed = next(
            (op.start for op in self.station.queue if op.kind == "outage" and op.item == waiting[0].name), 0.0
        )
        return waiting[0], max(deadline, waiting[0].earliest, agreed)

    def _make_way(self, outage: Outage) -> None:
        """Work that would push an outage out of its window goes back to the planner."""
        queue = self.station.queue
        first = next((k for k, op in enumerate(queue) if (op.kind, op.item) == ("outage", outage.name)), len(queue))
        number, self.starved = self.station.lot.number + 1, False
        unplanned = Operation(self.name, self.floor.period, "outage", number, outage.name, self.clock, self.clock)
        self.station.queue = queue[first:] or [unplanned]

    def _stand(self, task: Operation) -> Process:
        """An outage takes its hours in one stretch, however the plan cut it into periods."""
        station, start = self.station, self.clock
        if task.item not in station.served:
            self._end_lot(task.lot)
            station.served += (task.item,)
            station.outage_left = next(outage.hours for outage in self.machine.outages if outage.name == task.item)
        yield from self._until(min(start + station.outage_left, self.floor.end))
        self._record(task._replace(period=self.floor.period, start=start, end=self.clock))
        left = station.outage_left - (self.clock - start)
        station.outage_left = left if left > TICK else 0.0
        rest = [task._replace(period=self.floor.period + 1, start=self.clock, end=self.clock + left)]
        station.queue = rest * (left > TICK) + [op for op in station.queue if op.lot != task.lot]

    def _record(self, op: Operation) -> None:
        self.floor.tally.operations.append(op)


def close_abandoned_lot(station: Station, availability: str) -> float:
    """A whole lot ends if a new plan has no more runs for it, and any lot if it lost a tool. Gives what is freed."""
    ends = availability == "lot" or station.lot.stage == "closed"
    if not ends or not station.lot.waiting or any(op.lot == station.lot.number for op in station.queue):
        return 0.0
    released, station.held = station.held, 0.0
    station.lot = replace(station.lot, stage="closed", waiting=0.0)
    return released
