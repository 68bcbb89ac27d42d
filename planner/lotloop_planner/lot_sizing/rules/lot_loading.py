"""One lot onto one machine, at a size that its rules allow."""

from __future__ import annotations

import math
from dataclasses import replace

from lotloop_planner.lot_sizing.rules.forward_loading import ForwardLoader
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.process import Mode
from lotloop_planner.model.rounding import DRIFT


def rounded_up(mode: Mode, quantity: float) -> float:
    quantity = max(quantity, mode.lot_range[0])
    return math.ceil(quantity / mode.batch_size - 1e-9) * mode.batch_size if mode.batch_size else quantity


def _rounded_down(mode: Mode, quantity: float) -> float:
    size = mode.batch_size
    return math.floor(quantity / size + 1e-9) * size if size and quantity < math.inf else quantity


def finish_lot_under_way(loader: ForwardLoader) -> bool:
    """Run it on to a legal size, and tell whether it got there. Runs that fill whole periods may overshoot them all."""
    lot = loader.machine.lot
    if loader.setup is None or lot.stage != "under_way":
        return True
    item, mode = loader.setup, loader.machine.makes[loader.setup]
    least = max(mode.min_lot, lot.quantity + (mode.min_run_hours - lot.hours) * mode.rate)
    rules = replace(mode, min_run_hours=0.0)
    while loader.run(rounded_up(rules, max(least, loader.lot_size)) - loader.lot_size):
        pass
    is_open = loader.is_full and not loader.machine.outages and not loader.machine.overtime
    return not loader.buckets or not rules.fault(loader.lot_size, 0, is_finished(loader.problem, item, is_open))


def load_lot(loader: ForwardLoader, item: str, wanted: float, most: float, ends_by: float) -> float:
    """Towards what is wanted, and no more than `most`, by the hour `ends_by`. Gives 0 if no legal lot fits.

    A lot that may stop anywhere does so at its period's end, since the next period may have other needs.
    """
    mode, rule = loader.machine.makes[item], loader.problem.rule
    is_whole = loader.problem.product(item).availability == "lot"
    if (
        loader.is_ready_for(item)
        and not is_whole
        and not rule.whole_periods
        and (made := _run_on(loader, wanted, most, ends_by))
    ):
        return made
    goes_on = loader.is_ready_for(item) and not is_whole and rule.whole_periods and not mode.has_lot_rules
    if not goes_on and not loader.change_over(item, max(mode.lot_range[0], mode.batch_size) / mode.rate + DRIFT):
        return 0.0
    quantity = _size(loader, mode, rounded_up(mode, wanted), min(most, mode.lot_range[1]), ends_by)
    if rule.whole_periods and mode.has_lot_rules and mode.max_lot < math.inf and not loader.is_full:
        size = mode.rate * loader.room
        quantity = min(quantity, mode.max_lot // size * size)
    made = loader.run(quantity)
    is_last = loader.is_full and ends_by == math.inf and not loader.machine.overtime
    return 0.0 if mode.fault(made, made / mode.rate, is_finished(loader.problem, item, is_last)) else made


def _run_on(loader: ForwardLoader, wanted: float, most: float, ends_by: float) -> float:
    """The lot that is open grows, where that leaves it legal."""
    assert loader.setup
    mode, size = loader.machine.makes[loader.setup], loader.lot_size
    quantity = rounded_up(mode, size + wanted) - size
    quantity = _size(loader, mode, quantity, min(most, mode.lot_range[1] - size), ends_by)
    is_legal = not mode.fault(size + quantity, (size + quantity) / mode.rate)
    return loader.run(quantity) if is_legal and not loader.is_full else 0.0


def _size(loader: ForwardLoader, mode: Mode, wanted: float, most: float, ends_by: float) -> float:
    assert loader.setup
    problem, hours = loader.problem, math.inf
    if ends_by < problem.starts[-1] or mode.whole_units:
        hours = loader.calendar.worked(min(ends_by, problem.starts[-1])) - loader.clock
    if problem.rule.resets:
        hours = min(hours, loader.edges[loader.bucket + 1] - loader.clock)
    elif not mode.has_lot_rules and problem.product(loader.setup).availability != "lot" and not loader.is_full:
        hours = min(hours, loader.hours_left(loader.period))
    return max(0.0, min(wanted, _rounded_down(mode, min(most, hours * mode.rate))))
