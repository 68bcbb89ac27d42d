"""Which components their users call off, and what the lot sizer is told of those."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean

from lotloop_planner.model.changeovers import Changeover, Changeovers
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.scheduling.schedule import ListedLot, Lots

USUAL_CALL = 0.67  # of a tank
CALLS = (0.34, USUAL_CALL, 1.0)  # that are tried


def _can_be_called(rest: Problem, item: StockPoint) -> bool:
    """Return whether the stock point is made only for its parents, and comes soon enough to be asked for."""
    is_wanted_itself = any(item.demand.quantities) or item.demand.backlog or item.target_stock
    is_pinned = any(lot.item == item.name for machine in rest.makers[item.name] for lot in machine.firm)
    is_plain_output = rest.makers[item.name] and rest.is_made_one_way(item.name) and not item.lead_time
    return bool(
        rest.parents[item.name] and is_plain_output and not (is_wanted_itself or is_pinned or rest.outlets[item.name])
    )


def in_tanks(rest: Problem) -> frozenset[str]:
    """Return the components that have a tank, and that can be called off."""
    if rest.timing != "exact" or rest.rule.whole_periods:
        return frozenset()
    items = rest.stock_points.values()
    return frozenset(item.name for item in items if item.max_stock is not None and _can_be_called(rest, item))


def tied(rest: Problem) -> frozenset[str]:
    """Return those of which the tank holds less than a usual period's use. It is no good to size them by periods."""
    if not (names := in_tanks(rest)):
        return names
    used = rest.materials.gross_requirements(
        {name: fmean(item.demand.quantities) for name, item in rest.stock_points.items()}
    )
    return frozenset(name for name in names if (rest.stock_points[name].max_stock or 0.0) < used[name])


def with_companions(rest: Problem, names: frozenset[str]) -> frozenset[str]:
    """Return these stock points with the other components of their machines, whose long lots would hold calls up."""
    machines = {machine.name: machine for name in names for machine in rest.makers[name]}
    others = {process for machine in machines.values() for process in machine.makes}
    return names | {name for name in others & rest.stock_points.keys() if _can_be_called(rest, rest.stock_points[name])}


def called_off(rest: Problem, lots: Lots, names: Collection[str]) -> Iterator[Lots]:
    """Yield the lots without those of these stock points, for several sizes of call, made in time or ahead."""
    for share in CALLS:
        for calls_ahead in (False, True)[: rest.periods]:
            yield {
                machine: [
                    lot._replace(call_size=_call_size(rest, lot, names, share), calls_ahead=calls_ahead)
                    for lot in listed
                    if lot.process not in names
                ]
                for machine, listed in lots.items()
            }


def with_usual_calls(rest: Problem, lots: Lots, names: Collection[str]) -> Lots:
    """Return the lots, each with the usual size for its calls of these stock points."""
    return {
        machine: [lot._replace(call_size=_call_size(rest, lot, names, USUAL_CALL)) for lot in listed]
        for machine, listed in lots.items()
    }


def _call_size(rest: Problem, lot: ListedLot, names: Collection[str], share: float) -> float:
    """Return how much of a lot this share of its components' tanks is for, in whole batches of theirs."""
    sizes = []
    for name, units in rest.processes[lot.process].inputs.items():
        if name in names:
            most = rest.stock_points[name].max_stock
            mode = rest.makers[name][0].makes[name]
            sizes.append(share * lot.quantity if most is None else _in_batches(mode, share * most) / units)
    return min(sizes, default=0.0)


def _in_batches(mode: Mode, quantity: float) -> float:
    return max(mode.batch_size, quantity - mode.unfinished_batch(quantity)) if mode.batch_size else quantity


def as_flows(relaxed: Problem, names: Collection[str]) -> Problem:
    """Return the problem in which these stock points flow freely, with the hours and the cost of their usual setups."""
    items = {name: _flowing(item) if name in names else item for name, item in relaxed.stock_points.items()}
    machines = {name: _without_lots(relaxed, machine, names) for name, machine in relaxed.machines.items()}
    return replace(relaxed, stock_points=items, machines=machines, best_effort=True)


def _flowing(item: StockPoint) -> StockPoint:
    booked = item.booked._replace(released=item.booked.arrives)
    stock = item.stock + item.waiting
    return replace(
        item, availability="immediate", booked=booked, stock=stock, waiting=0.0, spoiled=0.0, change_cost=0.0
    )


def _without_lots(relaxed: Problem, machine: Machine, names: Collection[str]) -> Machine:
    if not any(process in names for process in machine.makes):
        return machine
    makes, setups = dict(machine.makes), {process: machine.changeovers.mean_to(process) for process in machine.makes}
    for process in (process for process in machine.makes if process in names):
        mode, tank = machine.makes[process], relaxed.stock_points[process].max_stock or 0.0
        call = max(_in_batches(mode, USUAL_CALL * tank), mode.lot_range[0])
        hours, cost = setups[process] if len(machine.makes) > 1 else Changeover()
        rate = call / (call / mode.rate + hours)
        makes[process] = Mode(rate, rate, mode.unit_cost + cost / call, scrap=mode.scrap, needs=mode.needs)
        setups[process] = Changeover()
    lot = Lot(machine.lot.number) if machine.setup in names else machine.lot
    return replace(machine, makes=makes, changeovers=Changeovers(setups), lot=lot, idle="keep_setup")
