"""The plan around one edit: a few ways to rearrange what it needs, and a short search among the lots that it upsets."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import chain

from lotloop_planner.judge.cost import price
from lotloop_planner.judge.verdict import mark_last_runs
from lotloop_planner.model.edits import (
    MINUTE,
    Edit,
    Edited,
    ImpossibleEdit,
    Move,
    NewOrder,
    NewStop,
    Pin,
    PlacedLot,
    placed_lots,
    with_edit,
)
from lotloop_planner.model.frozen import remainder, with_frozen, without_frozen
from lotloop_planner.model.least_life import fresh_enough_for_all
from lotloop_planner.model.parts import plan_for, separate_parts
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.transfers import cost_of_orders
from lotloop_planner.scheduling import call_offs, parameters
from lotloop_planner.scheduling.bench import Bench
from lotloop_planner.scheduling.editing.giving_way import give_way_to_pins
from lotloop_planner.scheduling.editing.hours import WorkingHours
from lotloop_planner.scheduling.editing.rearranging import Rearrangement
from lotloop_planner.scheduling.editing.refusals import (
    pinned_bookings,
    refuse_move,
    refuse_new_misses,
    refuse_pinned_hours,
    refuse_stop,
    unkept_move,
    unkept_pin,
)
from lotloop_planner.scheduling.engine import Scheduling
from lotloop_planner.scheduling.schedule import Booking, ListedLot, Lots, Setting, setting_of
from lotloop_planner.scheduling.searching import improved
from lotloop_planner.scheduling.state import KEPT, PLACED
from lotloop_planner.scheduling.top_up import HASTES, Haste
from lotloop_planner.scheduling.windows import Stop
from lotloop_planner.strategy.budget import Budget


def edited(problem: Problem, plan: Plan, edit: Edit, pins: Collection[Pin], budget: Budget) -> Edited:
    """Return the problem and the plan with an edit."""
    if isinstance(edit, Move):
        refuse_move(problem, edit)
    part = next(part for part in separate_parts(problem) if _is_concerned(part, edit))
    new_plan, new_pins = Editing(part, plan_for(part, plan), edit, pins, budget).solved()
    whole = with_edit(problem, edit)
    if part is not problem:
        new_plan = _with_other_parts(whole, plan, part, new_plan)
    refuse_new_misses(whole, plan, new_plan)
    other_pins = (pin for pin in pins if pin.machine not in part.machines)
    return Edited(whole, replace(new_plan, engine=plan.engine), (*other_pins, *new_pins))


def _is_concerned(part: Problem, edit: Edit) -> bool:
    if isinstance(edit, NewOrder):
        return edit.item in part.stock_points
    return (edit.lot.machine if isinstance(edit, Move) else edit.machine) in part.machines


def _with_other_parts(problem: Problem, old: Plan, part: Problem, new: Plan) -> Plan:
    """Return a part's new plan together with the old plans of the others, all of which the judge has passed."""
    kept, changed = without_frozen(problem, old), without_frozen(part, new)
    operations = (*(op for op in kept.operations or () if op.machine not in part.machines), *(changed.operations or ()))
    purchases = (*(order for order in kept.purchases if order.item not in part.stock_points), *changed.purchases)
    whole = with_frozen(problem, Draft(operations, purchases))
    operations = mark_last_runs(whole.operations or ())
    cost, score = price(problem, operations, whole.purchases)
    return replace(new, operations=operations, purchases=whole.purchases, cost=cost, score=score)


class Editing:
    """Gathers the starts for one edit, and searches from the best."""

    def __init__(self, problem: Problem, plan: Plan, edit: Edit, pins: Collection[Pin], budget: Budget) -> None:
        self.before, self.budget = plan, budget
        self.scheduling = Scheduling(with_edit(problem, edit), "search", replace(budget, rejected=[], is_quiet=True))
        self.rest = self.scheduling.rest
        self.rest_before = fresh_enough_for_all(remainder(problem)) if isinstance(edit, NewOrder) else self.rest
        self.schedule = without_frozen(problem, plan)
        self.lots = placed_lots(problem, plan.operations)
        self.pins = [pin for pin in pins if not (isinstance(edit, Move) and edit.lot.has(pin))]
        self.pinned = [lot for lot in self.lots if lot.is_held_by(self.pins)]
        self.setting = replace(setting_of(self.rest, self.schedule), is_edited=True, work=parameters.EDITING_WORK)
        self.usual_setting = self.setting
        self.edit = edit
        if isinstance(edit, Move):
            self.edit = edit._replace(start=self._start_of(edit)) if edit.quantity else edit
            refuse_pinned_hours(self.edit, self.pinned)
        elif isinstance(edit, NewStop):
            refuse_stop(problem, edit, self.setting)
            self.setting = self._with_stop(edit)

    def _start_of(self, move: Move) -> float:
        """Return the working hour at which a lot is to start. Within a minute of another lot's end, it is that."""
        hours = WorkingHours(self.rest, self.rest.machines[move.machine], self.setting)
        edges = (edge for lot in self.lots if lot.machine == move.machine for edge in (lot.start, lot.end))
        start = hours.opening(next((edge for edge in edges if abs(edge - move.start) < MINUTE), move.start))
        if start > self.rest.starts[self.rest.periods - self.rest.look_ahead] - MINUTE:
            raise ImpossibleEdit(f"{move.machine} has no working hours from then until the plan ends")
        return start

    def _with_stop(self, edit: NewStop) -> Setting:
        name, outage = edit
        start = max(outage.earliest, self.rest.machines[name].free_from)
        stop = Stop(outage.name, start, min(start + outage.hours, self.rest.starts[-1]))
        stops = sorted((*self.setting.stops[name], stop), key=lambda stop: stop.start)
        return replace(self.setting, stops={**self.setting.stops, name: stops})

    def solved(self) -> tuple[Plan, list[Pin]]:
        bench = self.scheduling.careful_enough(self._searched(self._best_start()))
        if reason := self._unkept_pin(bench):
            raise reason
        self.scheduling.benches = [(bench, self.before.method)]
        plan = self.scheduling.plan_of(bench)
        if not plan.score:
            faults = self.scheduling.budget.rejected
            raise ImpossibleEdit(f"it breaks a rule: {faults[-1].partition(': ')[2]}" if faults else self._fault())
        pins = self._pins_in(bench)
        return self._without_empty_setups(plan, pins), pins

    def _without_empty_setups(self, plan: Plan, pins: Collection[Pin]) -> Plan:
        """Return the plan without the setups for lots whose components no longer come, if it is no worse for that."""
        problem = self.scheduling.problem
        lots = placed_lots(problem, plan.operations)
        empty = {lot for lot in _empty(lots) if not lot.is_held_by(pins)}
        if empty <= _empty(self.lots):
            return plan
        schedule = without_frozen(problem, plan)
        setting = replace(setting_of(self.rest, schedule), is_edited=True)
        others = Rearrangement(self.rest, schedule, setting, [lot for lot in lots if lot not in empty], pins)
        bench = Bench(problem, self.rest, setting, [others.lots()])
        if bench.cost == math.inf or bench.upset:
            return plan
        self.scheduling.benches.append((bench, self.before.method))
        tidied = self.scheduling.plan_of(bench)
        return plan if plan.beats(tidied) else tidied

    def _fault(self) -> str:
        restless = [name for name, machine in self.rest.machines.items() if machine.idle == "forbidden"]
        if restless:
            return f"{' or '.join(restless)} would stand still, which it may not"
        return "a lot would be cut to a size that its rules forbid"

    def _unkept_pin(self, bench: Bench) -> ImpossibleEdit | None:
        if bench.cost == math.inf:
            return ImpossibleEdit(self._fault())
        bookings = pinned_bookings(bench.bookings())
        if isinstance(self.edit, Move) and self.edit.quantity:
            hours = WorkingHours(self.rest, self.rest.machines[self.edit.machine], self.setting)
            return unkept_move(bookings, self.edit, hours) or unkept_pin(bookings, self.pinned)
        return unkept_pin(bookings, self.pinned)

    def _pins_in(self, bench: Bench) -> list[Pin]:
        """Return a pin for each stretch of pinned work as it is now booked, and last that of the lot that was moved."""
        moved = (self.edit.machine, self.edit.start) if isinstance(self.edit, Move) else None
        pinned = sorted(pinned_bookings(bench.bookings()), key=lambda pair: (pair[0], pair[1].lot.start) == moved)
        return [Pin(name, row.lot.process, row.runs_from if row.lot.quantity else row.start) for name, row in pinned]

    # Starts

    def _best_start(self) -> Bench:
        """Return the best of the first few ways. The others are tried only as long as a pinned lot is late."""
        benches: list[Bench] = []
        tried = set()
        for round_of_ways in self._rounds():
            for way in round_of_ways:
                lots, purchases = way.lots(), way.orders()
                key = tuple(map(tuple, lots.values())), purchases
                if key not in tried:
                    tried.add(key)
                    benches.append(self._bench(replace(self.setting, purchases=purchases), lots))
            best = min(benches, key=lambda bench: (bool(self._unkept_pin(bench)), _full_cost(bench)))
            if not self._unkept_pin(best):
                break
        return best

    def _bench(self, setting: Setting, lots: Lots) -> Bench:
        """Return the bench for these lots, or for the same with what the edit draws from tanks called off."""
        called = call_offs.in_tanks(self.rest) - self.rest.set_by_hand - {pin.process for pin in self.pins}
        starts = [lots, *self._called_off(lots, called)]
        bench = Bench(self.scheduling.problem, self.rest, replace(setting, called=called), starts)
        if self.pins and bench.cost < math.inf:
            give_way_to_pins(bench)
        return bench

    def _called_off(self, lots: Lots, called: frozenset[str]) -> Iterator[Lots]:
        """Yield the lots without those that fill the edit's tanks in the periods that it concerns."""
        periods, processes = self._reach()
        names = {name for process in processes for name in self.rest.processes[process].inputs} & called
        if names:
            sized = call_offs.with_usual_calls(self.rest, lots, names)

            def stays(lot: ListedLot) -> bool:
                return lot.process not in names or lot.period not in periods or lot.hold > KEPT

            yield {machine: list(filter(stays, listed)) for machine, listed in sized.items()}

    def _reach(self) -> tuple[range, Collection[str]]:
        """Return the periods and the processes whose lots the edit itself moves."""
        edit, rest = self.edit, self.rest
        if isinstance(edit, NewOrder):
            return range(edit.order.period, edit.order.period + 1), [
                source.process for source in rest.sources[edit.item]
            ]
        if isinstance(edit, NewStop):
            return range(rest.period_at(edit.outage.earliest), rest.periods + 1), rest.machines[edit.machine].makes
        periods = [rest.period_at(hour) for hour in (edit.start, edit.lot.start, edit.lot.end - MINUTE)]
        return range(min(periods), max(periods) + 1), [edit.lot.process]

    def _rounds(self) -> Iterator[Iterator[Rearrangement]]:
        edit = self.edit
        if isinstance(edit, Move):
            yield (self._moved(edit, way) for way in (_as_it_is, _sourced_anew, _closed_up))
            yield (self._moved(edit, way) for way in (_pulled,))
            yield (self._moved(edit, _sourced_anew, haste) for haste in HASTES[1:])
        elif isinstance(edit, NewOrder):
            yield (self._with_order(edit, haste) for haste in HASTES)
            yield iter([self._rearrangement()])
        else:
            yield iter([self._stopped(edit)])

    def _rearrangement(self, haste: Haste = "none") -> Rearrangement:
        return Rearrangement(self.rest_before, self.schedule, self.usual_setting, self.lots, self.pins, haste)

    def _moved(self, move: Move, way: Callable[[Rearrangement, Move], None], haste: Haste = "none") -> Rearrangement:
        work = self._rearrangement(haste)
        work.take_away(move.lot)
        way(work, move)
        work.make_up(move.lot.process)
        work.ignore_spare_hours()
        work.make_up(move.lot.process)
        _give_back(work, move)
        return work

    def _with_order(self, edit: NewOrder, haste: Haste) -> Rearrangement:
        """Return the schedule with what an order needs: in spare hours, or else at others' cost, or else late."""
        name, order = edit
        for period in range(order.period, self.rest.periods + 1):
            for has_right_of_way in (False, True):
                work = self._rearrangement(haste)
                if has_right_of_way:
                    work.ignore_spare_hours()
                if work.take(name, period, order.quantity):
                    return work
        return self._rearrangement()

    def _stopped(self, edit: NewStop) -> Rearrangement:
        work = self._rearrangement()
        first = self.rest.clock.clock_hour(
            edit.machine, self.rest.period_at(edit.outage.earliest), edit.outage.earliest
        )
        work.free_up(edit.machine, first, first + edit.outage.hours)
        return work

    # The search

    def _searched(self, bench: Bench) -> Bench:
        """Search among the lots that the edit has upset, but no further than makes up for what it costs.

        Otherwise savings that have nothing to do with the edit would be put down to it.
        """
        if bench.cost == math.inf:
            return bench
        lots = {name: list(map(_freed_if_upset, rows)) for name, rows in bench.bookings().items()}
        if all(lot.hold >= KEPT or lot.process in self.rest.set_by_hand for lot in chain(*lots.values())):
            return bench
        bench.start_from(lots)
        keeps_the_pins = not self._unkept_pin(bench)
        bench = improved(bench, self.budget, self._goal(bench))
        bench.go_on_from(bench)
        if keeps_the_pins and self._unkept_pin(bench):  # which the search prices, and may trade for an order
            bench.start_from(lots)
        return bench

    def _goal(self, bench: Bench) -> float:
        """Return the bench's cost at which the plan is as good as before the edit, with a fee for every loose lot."""
        if isinstance(self.edit, NewOrder):
            return -math.inf
        usual = Bench(self.scheduling.problem, self.rest, self.usual_setting, [self._rearrangement().lots()])
        return _full_cost(usual) - (_full_cost(bench) - bench.cost) if usual.cost < math.inf else -math.inf


def _full_cost(bench: Bench) -> float:
    """Return a bench's cost with that of its purchases, by which benches of several settings can be compared."""
    bought, _ = cost_of_orders(bench.rest.with_suppliers(bench.setting.purchases))
    return bench.cost + bought


def _empty(lots: Collection[PlacedLot]) -> set[PlacedLot]:
    """Return the setups after which their machine makes nothing of the lot."""
    made = {(lot.machine, lot.number) for lot in lots if lot.quantity}
    return {lot for lot in lots if not lot.is_frozen and (lot.machine, lot.number) not in made}


def _freed_if_upset(booking: Booking) -> ListedLot:
    lot = booking.lot
    is_late = booking.start > lot.start + MINUTE or (lot.quantity and booking.runs_from > lot.runs_from + MINUTE)
    return lot._replace(hold=PLACED) if lot.hold == KEPT and (booking.left or is_late) else lot


# The ways in which the rest can be arranged around a lot that is moved


def _as_it_is(work: Rearrangement, move: Move) -> None:
    if move.quantity:
        work.send_on(move.lot, work.place(move))


def _sourced_anew(work: Rearrangement, move: Move) -> None:
    _give_back(work, move)
    _as_it_is(work, move)


def _closed_up(work: Rearrangement, move: Move) -> None:
    if move.machine != move.lot.machine or move.start > move.lot.start or not move.quantity:
        work.close_up(move)
    _sourced_anew(work, move)


def _pulled(work: Rearrangement, move: Move) -> None:
    if move.quantity:
        placed = work.place(move)
        work.send_on(move.lot, placed)
        work.pull(work.rest.machines[move.machine], placed, max(move.lot.end, placed.end))


def _give_back(work: Rearrangement, move: Move) -> None:
    for name in work.rest.processes[move.lot.process].inputs:
        work.give_back(name, move.lot.operations[-1].period)
