"""How a machine's hours are spent: capacity, stops, setups that span buckets, and outages."""

from __future__ import annotations

from lotloop_planner.lot_sizing.mip.builder import Expression, is_zero, times, total
from lotloop_planner.lot_sizing.mip.line import ByState, Line, Run, Shift, label
from lotloop_planner.model.machine import SHORTEST_STOP, Outage


def add_hours(line: Line) -> None:
    if line.problem.rule.whole_periods:
        add_whole_bucket_setups(line)
    else:
        for stage in line.stages:
            stage.setup_hours = total(times(move.hours, move.chosen) for move in stage.moves)
        if line.problem.overlap_setups:
            add_spanning_setups(line)
    add_outage_hours(line)
    on_the_clock = not line.is_tour and bool(line.machine.idle != "keep_setup" or line.machine.outages)
    if on_the_clock:
        add_pauses(line)
    add_overtime(line, on_the_clock)
    add_capacity(line, exact=on_the_clock)
    add_unbroken_setups(line)
    add_outage_windows(line)
    if on_the_clock and line.machine.idle == "lose_setup" and not line.problem.rule.whole_periods:
        add_shortest_stop(line)


def add_capacity(line: Line, exact: bool) -> None:
    """Running and changing over fit into each bucket. Where pauses matter, every hour is accounted for."""
    for shift in line.shifts:
        used = total(stage.hours for stage in shift.stages) + shift.last_pause + shift.head_start
        hours = shift.bucket.hours + shift.overtime
        if not shift.bucket.working and not is_zero(shift.overtime) and not is_zero(shift.mid_setup):
            hours = hours + (rest := line.build.amount("setup_rests", line.key(shift)))  # for however long that is
            line.build.at_most("setup_rests_only", line.key(shift), rest, shift.bucket.hours * shift.mid_setup)
        (line.build.equal if exact else line.build.at_most)("capacity", line.key(shift), used, hours)


def add_overtime(line: Line, on_the_clock: bool) -> None:
    """It stretches a period's last bucket."""
    build = line.build
    for shift, following in zip(line.shifts, [*line.shifts[1:], None]):
        if not (most := shift.bucket.overtime):
            continue
        key = line.key(shift)
        shift.overtime = build.amount("overtime", key, most)
        build.costs.append(times(line.machine.overtime_cost, shift.overtime))
        if following and not following.bucket.working:
            following.overtime = -shift.overtime
        if line.problem.rule.whole_periods:
            runs = [run.overtime for stage in shift.stages for run in (*stage.old.values(), *stage.new.values())]
            build.equal("overtime_is_run", key, shift.overtime, total(runs))
        if on_the_clock and line.machine.idle == "lose_setup":
            # Overtime that is not worked is no stop. So with any, each pause has a setup after it.
            worked, later = build.choice("works_overtime", key, line.place(shift)), shift.mid_setup
            build.at_most("overtime_is_worked", key, shift.overtime, most * worked)
            build.at_most("no_last_pause", key, shift.last_pause, shift.bucket.most_hours * (1 - worked + later))
            build.at_most("head_start_is_real", key, SHORTEST_STOP * (worked + later - 1), shift.head_start)
            for stage in reversed(shift.stages):
                later = later + total(stage.enter.get(name, 0) for name in line.machine.makes)
                build.at_most(
                    "no_idle_overtime", stage.key, stage.pause, shift.bucket.most_hours * (1 - worked + later)
                )


def add_whole_bucket_setups(line: Line) -> None:
    """In dlsp a setup takes every bucket that it touches, and nothing else changes meanwhile."""
    for stage in line.stages:
        stage.setup_hours = times(stage.shift.bucket.hours, total(move.chosen for move in stage.moves))
        for move in stage.moves:
            for shift in line.shifts[move.first_bucket : stage.shift.index]:
                shift.mid_setup = shift.mid_setup + move.chosen
    for shift in line.shifts:
        if not is_zero(shift.mid_setup):
            shift.head_start = shift.bucket.hours * shift.mid_setup
            line.build.at_most("busy_setting_up", line.key(shift), shift.stages[0].changed + shift.mid_setup, 1)


def add_spanning_setups(line: Line) -> None:
    """Hours at a bucket's end may go towards the next setup, which uses them all up where it ends (Suerie 6.1.3)."""
    build = line.build
    longest = max((move.hours for stage in line.stages for move in stage.moves), default=0.0)
    banked: Expression = 0
    under_way: Expression = 0
    for shift in line.shifts if longest else []:
        key, first, hours = line.key(shift), shift.stages[0], shift.bucket.hours
        if not is_zero(banked):
            used = build.amount("head_start_used", key)
            build.at_most("head_start_within_setup", key, used, first.setup_hours)
            build.at_most("head_start_was_made", key, used, banked)
            build.at_most("head_start_all_used", key, banked - used, longest * (1 - first.changed))
            first.setup_hours, banked = first.setup_hours - used, banked - used
        if shift is line.shifts[-1]:
            build.equal("no_setup_left_open", key, banked, 0)
        elif not shift.bucket.working:
            shift.mid_setup, shift.head_start = under_way, times(hours, under_way)
            build.at_most("busy_setting_up", key, first.changed + under_way, 1)
        else:
            shift.head_start = build.amount("head_start", key, shift.bucket.most_hours)
            shift.mid_setup = build.choice("mid_setup", key, line.place(shift))
            build.at_most("setup_fills_bucket", key, hours * (under_way - first.changed), shift.head_start)
            so_far, banked = banked + shift.head_start, build.amount("setup_so_far", key, longest)
            build.equal("setup_adds_up", key, banked, so_far)
            build.at_most("setup_is_under_way", key, banked, longest * shift.mid_setup)
        under_way = shift.mid_setup


def add_unbroken_setups(line: Line) -> None:
    """Nothing comes between the parts of a setup."""
    for earlier, shift in zip(line.shifts, line.shifts[1:]):
        if not is_zero(earlier.mid_setup):
            room = shift.bucket.most_hours * (1 - earlier.mid_setup)
            line.build.at_most("setup_unbroken", line.key(shift), shift.stages[0].hours_before_change, room)


def add_pauses(line: Line) -> None:
    """A machine stands still only in a state that allows it."""
    for shift in line.shifts:
        for stage in shift.stages:
            if not line.problem.rule.whole_periods or line.machine.outages:
                stage.pause = _pause(line, shift, (*stage.key, "before"), stage.before)
        shift.last_pause = _pause(line, shift, (*line.key(shift), 0, "last"), shift.stages[-1].after)


def _pause(line: Line, shift: Shift, key: tuple[str | int, ...], state: ByState) -> Expression:
    if line.machine.idle == "keep_setup" or not shift.bucket.working:
        allowed = total(share for name, share in state.items() if not isinstance(name, Outage))
    else:
        allowed = state.get(None, 0) if line.machine.idle == "lose_setup" else 0
    if is_zero(allowed):
        return 0
    pause = line.build.amount("pause", key)
    line.build.at_most("pause_allowed", key, pause, shift.bucket.most_hours * allowed)
    return pause


def add_shortest_stop(line: Line) -> None:
    """A stop takes time. Otherwise a changeover could pass for a restart."""
    working = [shift for shift in line.shifts if shift.bucket.working]
    for shift, following in zip(working, [*working[1:], None]):
        for stage, later in zip(shift.stages, [*shift.stages[1:], None]):
            stops = stage.enter[None] - total(stage.leave(state) for state in stage.stay if isinstance(state, Outage))
            restarts = later.changed if later else 0
            if later:
                line.build.at_most("stop_lasts", stage.key, SHORTEST_STOP * (stops + restarts - 1), later.pause)
            if following:
                pause = shift.last_pause + following.stages[0].pause
                line.build.at_most("last_stop_lasts", stage.key, SHORTEST_STOP * (stops - restarts), pause)


def add_outage_hours(line: Line) -> None:
    """An outage is entered once and lasts its hours, of which only the horizon's end may cut some off."""
    build = line.build
    for outage in line.machine.outages:
        key, hours = (line.machine.name, outage.name), []
        for stage in line.stages:
            carried = stage.before.get(outage, 0) if stage is stage.shift.stages[0] else 0
            for family, runs, ready in (("out_on", stage.old, carried), ("out", stage.new, stage.enter.get(outage, 0))):
                if not is_zero(ready):
                    here = (*stage.key, label(outage))
                    hours.append(build.amount(family, here))
                    runs[outage] = Run(0, hours[-1])
                    build.at_most(f"{family}_needs_state", here, hours[-1], stage.shift.bucket.most_hours * ready)
        placed = total(stage.enter.get(outage, 0) for stage in line.stages)
        (build.equal if outage in line.problem.due_outages(line.machine) else build.at_most)("placed", key, placed, 1)
        if line.stages:
            last = line.stages[-1]
            build.at_most("outage_no_longer", key, total(hours), outage.hours * placed)
            build.at_most("outage_no_shorter", key, outage.hours * (placed - last.after.get(outage, 0)), total(hours))


def add_outage_windows(line: Line) -> None:
    """An outage starts inside its window."""
    for shift in line.shifts if line.machine.outages else []:
        start, span = shift.bucket.start, shift.bucket.most_hours
        elapsed: Expression = 0 if shift.bucket.working else -shift.overtime
        for stage in shift.stages:
            at = elapsed + stage.hours_before_change
            for outage, chosen in stage.enter.items():
                if isinstance(outage, Outage):
                    key = (*stage.key, outage.name)
                    line.build.at_most("not_too_early", key, max(0.0, outage.earliest - start) * chosen, at)
                    line.build.at_most(
                        "not_too_late", key, at, span - max(0.0, start + span - outage.latest_start) * chosen
                    )
            elapsed = elapsed + stage.hours
