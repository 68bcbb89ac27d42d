"""Lots across buckets: their sizes, and when their output can serve demand (after Suerie 6.1.2)."""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.lot_sizing.mip.builder import Builder, Expression, Key, Place, is_zero, times
from lotloop_planner.lot_sizing.mip.line import Line, Output, Stage
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.process import Mode

LAST_RUN = 1e-4  # the least that tells a run from none


class Life(NamedTuple):
    """What becomes of an item's lots in one stage. Each field but the last is 0 or 1."""

    stage: Stage
    goes_on: Expression  # the lot carried in is still open afterwards
    ends: Expression  # ... or it ends here
    opens: Expression  # a new lot is still open afterwards
    passes: Expression  # the lots that begin and end here


def add_lots(line: Line, name: str) -> Output:
    problem, machine = line.problem, line.machine
    mode, item = machine.makes[name], problem.product(name)
    made: list[Expression] = [0] * problem.periods
    for stage in line.stages:
        made[stage.shift.bucket.period - 1] += stage.old[name].quantity + stage.new[name].quantity
    is_current = name == machine.setup
    waiting: dict[int, Expression] = {}
    if mode.has_lot_rules or item.availability != "immediate" or (is_current and machine.lot.stage == "closed"):
        carried = _lot_carried_in(line, name)
        lives = _lives(line, name, carried)
        lot = machine.lot
        if mode.min_run_hours:
            _add_sizes(line, name, lives, "hours", times(lot.hours, carried), rules=True)
        if mode.has_lot_rules:
            sizes = _add_sizes(line, name, lives, "quantity", times(lot.quantity, carried), rules=True)
        if mode.whole_units and lives and not is_zero(left_open := sizes[max(sizes)]):
            key, place = (machine.name, name), Place(problem.periods, machine.name, name)
            line.build.equal("open_lot_is_whole", key, left_open, line.build.count("open_lot_units", key, place))
        if item.availability == "lot":
            waiting = {lot.last_period: times(lot.waiting, carried)}
            waiting |= _add_sizes(line, name, lives, "waiting", times(lot.waiting, carried), rules=False)
        elif item.availability == "batch":
            waiting = {lot.last_period: 0} if is_zero(carried) and problem.rule.resets else {}
            for period, size in sizes.items():
                place = Place(period, machine.name, name)
                waiting[period] = unfinished_batch(line.build, (machine.name, period, name), place, mode, size)
        if not lives and item.availability == "lot":
            waiting[lot.last_period] = 0
    return Output(machine, name, made, releases(name, machine, made, waiting))


def releases(
    process: str, machine: Machine, made: list[Expression], waiting: dict[int, Expression]
) -> list[Expression]:
    """What is made and does not wait is released. `waiting` holds the level from each period in which it changes."""
    level: Expression = machine.lot.waiting if process == machine.setup else 0
    released = []
    for period, quantity in enumerate(made, 1):
        before, level = level, waiting.get(period, level)
        released.append(quantity if level is before else quantity + before - level)
    return released


def unfinished_batch(build: Builder, key: Key, place: Place, mode: Mode, size: Expression) -> Expression:
    part = build.amount("unfinished_batch", key, mode.release_size)
    build.equal("whole_batches_leave", key, part + mode.release_size * build.count("batches_done", key, place), size)
    return part


def _lot_carried_in(line: Line, name: str) -> Expression:
    """Whether the lot that the machine starts in is open. The plan may pass over one that needs nothing more."""
    machine, lot = line.machine, line.machine.lot
    first = next((shift for shift in line.shifts if shift.bucket.working), None)
    if name != machine.setup or lot.stage == "closed" or first is None or first.bucket.resets:
        return 0
    may_close = line.problem.product(name).availability == "lot" and not machine.makes[name].fault(
        lot.quantity, lot.hours
    )
    if lot.stage == "under_way" and not may_close:
        return 1
    return line.build.choice("first_lot_runs", (machine.name,), line.place(first, name))


def _lives(line: Line, name: str, is_open: Expression) -> list[Life]:
    build, lives = line.build, []
    closes_at_will = line.problem.product(name).availability == "lot"
    stages, needs_last_run = line.stages, line.problem.gains_by_waiting(line.problem.product(name))
    for stage, following in zip(stages, [*stages[1:], None]):
        key, enter = (*stage.key, name), stage.setups(name)
        span = stage.shift.bucket.most_hours
        build.at_most("only_open_lots_run", key, stage.old[name].hours, times(span, is_open))
        ends_bucket = following is None or following.shift is not stage.shift
        goes_on: Expression = 0
        opens: Expression = 0
        if not (ends_bucket and line.problem.rule.resets) and not (closes_at_will and following is None):
            opens = stage.last.get(name, 0)
            if closes_at_will and not is_zero(opens):
                opens = build.choice("lot_left_open", key, line.place(stage.shift, name))
                build.at_most("open_lot_is_last", key, opens, stage.last[name])
            if not is_zero(is_open) and name in stage.stay:
                if closes_at_will:
                    goes_on = build.choice("lot_kept_open", key, line.place(stage.shift, name))
                else:
                    goes_on = build.amount("lot_goes_on", key, 1)
                    build.at_most("lot_ends_by_change", key, is_open - stage.leave(name), goes_on)
                build.at_most("lot_needs_stay", key, goes_on, stage.stay[name])
                build.at_most("lot_was_open", key, goes_on, is_open)
        if needs_last_run and not is_zero(is_open):
            build.at_most("last_run_releases", key, LAST_RUN * (is_open - goes_on), stage.old[name].quantity)
        lives.append(Life(stage, goes_on, is_open - goes_on, opens, enter - opens))
        is_open = goes_on + opens
    return lives


def _add_sizes(
    line: Line, name: str, lives: list[Life], measure: str, size: Expression, rules: bool
) -> dict[int, Expression]:
    """Add up each lot, and hold finished ones to their rules. Gives the open lot's size at each period's end."""
    build, mode, lot = line.build, line.machine.makes[name], line.machine.lot
    in_hours = measure == "hours"
    most = lot.hours if in_hours else max(lot.quantity, lot.waiting)
    least = (mode.min_run_hours if in_hours else mode.min_lot) if rules else 0.0
    sizes = {}
    for stage, goes_on, ends, opens, passes in lives:
        if stage is stage.shift.stages[0] and stage.shift.bucket.working:
            most += stage.shift.bucket.most_hours * (1 if in_hours else mode.rate)
        limit = min(most, mode.max_lot) if measure == "quantity" else most
        old, new = (run.hours if in_hours else run.quantity for run in (stage.old[name], stage.new[name]))
        parts = (("old", size + old, goes_on, ends), ("new", new, opens, passes))
        size = 0
        for which, amount, stays_open, closes in parts:
            key = (*stage.key, name, measure, which)
            kept: Expression = 0
            if not is_zero(stays_open) and not is_zero(amount):
                kept = build.amount("open_lot", key)
                build.at_most("open_lot_max", key, kept, limit * stays_open)
            finished = amount - kept
            if which == "new" and not in_hours:
                stage.left_open[name] = (stays_open, kept)
            if measure == "quantity":
                # A sum of lots can be shared out again only if it is held to whole batches' sizes.
                smallest = mode.lot_range[0] if which == "new" and name in stage.again else least
                _limit_finished(line, key, finished, closes, smallest, min(limit, mode.lot_range[1]))
                _add_batches(line, stage, name, key, finished, most)
            else:
                _limit_finished(line, key, finished, closes, least, limit)
            size = size + kept
        sizes[stage.shift.bucket.period] = size
    return sizes


def _limit_finished(line: Line, key: Key, finished: Expression, closes: Expression, least: float, most: float) -> None:
    """The lots that end are within their limits."""
    line.build.at_most("lot_max", key, finished, times(most, closes))
    line.build.at_most("lot_min", key, times(least, closes), finished)


def _add_batches(line: Line, stage: Stage, name: str, key: Key, finished: Expression, most: float) -> None:
    """The lots that end are whole batches."""
    size = line.machine.makes[name].batch_size
    if size and not is_zero(finished):
        batches = line.build.count("batches", key, line.place(stage.shift, name), most // size + 1)
        line.build.equal("whole_batches", key, finished, size * batches)
