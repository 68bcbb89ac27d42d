"""A plan without its hours: each machine's lots in their order, with the overtime, the outages and the purchases."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby
from typing import NamedTuple

from lotloop_planner.model.ageing import Caution
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT, rounding_error
from lotloop_planner.scheduling.windows import Stop


class ListedLot(NamedTuple):
    """A listed lot makes so much of a process, from this period on. One of no quantity is a setup alone."""

    process: str
    period: int
    quantity: float
    rate: float = 0.0  # if it runs more slowly than it could
    patience: float = 0.0  # these three as in `state.Lot`. With no size, one call covers all of the lot
    call_size: float = 0.0
    calls_ahead: bool = False
    hold: int = 0  # and so are the rest
    start: float = 0.0
    runs_from: float = 0.0
    end: float = 0.0
    goes_on: bool = False
    cleans_first: bool = False


Lots = Mapping[str, Sequence[ListedLot]]  # by machine


class Booking(NamedTuple):
    """A booking says what the decoder has made of a listed lot. Its hours are infinite if the lot never began."""

    lot: ListedLot
    start: float
    runs_from: float
    end: float
    left: float  # that was not made
    held_by: tuple[str, str] | None  # the `free` stock, the `room` or the `resource` that it waited for, and its name


def booked_lots(bookings: Mapping[str, Sequence[Booking]]) -> Lots:
    """Return the lots of these bookings, with their holds."""
    return {name: [row.lot for row in rows] for name, rows in bookings.items()}


def with_rising_periods(lots: Sequence[ListedLot]) -> list[ListedLot]:
    """Return a machine's list with no lot in an earlier period than one before it."""
    periods = accumulate((lot.period for lot in lots), max)
    return [lot._replace(period=period) for lot, period in zip(lots, periods)]


@dataclass(frozen=True)
class Setting:
    """What the scheduler takes as given. It can compare and improve any lots within one setting."""

    stops: Mapping[str, Sequence[Stop]]  # by machine
    purchases: tuple[Purchase, ...] = ()
    overtime: Mapping[tuple[str, int], float] = field(default_factory=dict)  # to begin with, by machine and period
    called: frozenset[str] = frozenset()  # the stock points whose users can call them off
    is_dispatched: bool = False  # no lot sizer has had a part in its lots, so the search gets that time too
    is_fresh: bool = False  # nor has an earlier plan
    work: float | None = None  # of the search, if that is not to follow from the schedule
    bought_to_suit: frozenset[str] = frozenset()  # those whose purchases will be made to fit the schedule
    caution: Caution = "none"  # about the age of goods that come by a lane
    is_edited: bool = False  # by a planner, so that lots are held to their places


def setting_of(rest: Problem, draft: Draft) -> Setting:
    """Return the outages, the purchases and the overtime of a plan for the remainder."""
    stops, overtime = {}, {}
    for name, work in by_machine(rest, draft.operations or ()).items():
        machine = rest.machines[name]
        stops[name] = tuple(_stops(rest, machine, work))
        for period, end in work_ends(work).items() if machine.overtime else ():
            begins = max(rest.starts[period - 1] + machine.capacity[period - 1], machine.free_from)
            overtime[name, period] = max(0.0, end - begins)
    return Setting(stops, draft.purchases, overtime)


def _stops(rest: Problem, machine: Machine, work: Sequence[Operation]) -> Iterator[Stop]:
    outages = {outage.name: outage for outage in machine.outages}
    for op in work:
        if op.kind == "outage" and op.item in outages:
            yield Stop(op.item, op.start, min(op.start + outages.pop(op.item).hours, rest.starts[-1]))


def latest_stops(rest: Problem) -> dict[str, tuple[Stop, ...]]:
    """Return the outages that are due, each as late as its window and the others allow."""
    placed = {}
    for name, machine in rest.machines.items():
        stops: list[Stop] = []
        for outage in sorted(rest.due_outages(machine), key=lambda outage: outage.latest, reverse=True):
            end = min(outage.latest, stops[-1].start) if stops else outage.latest
            start = max(end - outage.hours, machine.free_from)
            stops.append(Stop(outage.name, start, min(start + outage.hours, rest.starts[-1])))
        placed[name] = tuple(reversed(stops))
    return placed


def lots_of(rest: Problem, draft: Draft) -> Lots:
    """Return the lots of a plan for the remainder: one for each period of a lot, but for one that is released whole."""
    return {
        name: _lots_on(rest, rest.machines[name], work)
        for name, work in by_machine(rest, draft.operations or ()).items()
    }


def _lots_on(rest: Problem, machine: Machine, work: Sequence[Operation]) -> list[ListedLot]:
    listed: list[ListedLot] = []
    for _, group in groupby((op for op in work if op.kind in ("setup", "run")), key=lambda op: op.lot):
        lot = list(group)
        process = lot[0].item
        shares = [_share(machine, list(ops)) for _, ops in groupby(lot, key=lambda op: op.period)]
        runs = [share for share in shares if share.quantity]
        if runs and rest.product(process).availability == "lot":
            runs = [runs[0]._replace(quantity=sum(share.quantity for share in runs))]
        is_set_up_ahead = not shares[0].quantity
        if lot[0].kind == "setup" and not listed and machine.lot.waiting and process == machine.setup:
            listed.append(ListedLot(process, 1, 0.0))  # it ends the lot that the machine starts in
        listed += shares[:1] + runs if is_set_up_ahead else runs
    return listed


def _share(machine: Machine, ops: Sequence[Operation]) -> ListedLot:
    quantity = sum(op.quantity for op in ops)
    hours = sum(op.hours for op in ops if op.kind == "run")
    mode = machine.makes[ops[0].item]
    is_slow = mode.min_rate < mode.rate and 0 < quantity < mode.rate * (hours - DRIFT)
    return ListedLot(ops[0].item, ops[0].period, quantity, quantity / hours if is_slow else 0.0)


def with_first_lots_finished(rest: Problem, lots: Lots) -> Lots:
    """Return the lots, led on each machine by what the lot that it is in still needs to be of a legal size."""
    return {name: _with_first_lot_finished(rest, rest.machines[name], listed) for name, listed in lots.items()}


def _with_first_lot_finished(rest: Problem, machine: Machine, listed: Sequence[ListedLot]) -> Sequence[ListedLot]:
    lot, process = machine.lot, machine.setup
    if not process or lot.stage != "under_way":
        return listed
    if listed and listed[0].process == process:
        is_whole = rest.product(process).availability == "lot"
        return [listed[0]._replace(period=1), *listed[1:]] if is_whole and lot.waiting else listed
    mode = machine.makes[process]
    if not mode.fault(lot.quantity, lot.hours):
        return listed
    hours_to_go = max(0.0, mode.min_run_hours - lot.hours)
    size = replace(
        mode, min_lot=max(mode.min_lot, lot.quantity + hours_to_go * mode.rate), min_run_hours=0.0
    ).lot_range[0]
    return [ListedLot(process, 1, max(size - lot.quantity, rounding_error(size))), *listed]
