"""Sequences as a row of slots with one change each. It suits every model and every rule."""

from __future__ import annotations

from lotloop_planner.lot_sizing.mip.builder import is_zero, total
from lotloop_planner.lot_sizing.mip.line import Line, Shift, Stage, State, label
from lotloop_planner.lot_sizing.mip.sizes import useful_setups
from lotloop_planner.model.buckets import ANY_NUMBER
from lotloop_planner.model.machine import Outage
from lotloop_planner.model.rounding import TICK

SPARE_SLOTS = 12  # where `slots` is not given: the most beyond one for each item, since every slot slows a proof


def add_slots(line: Line) -> None:
    for shift in line.shifts:
        before = line.carried_into(shift)
        for number in range(1, _stages_needed(line, shift) + 1):
            stage = Stage((*line.key(shift), number), shift, before)
            _add_change(line, stage)
            if shift.stages:
                line.build.at_most("unused_slots_last", stage.key, stage.changed, shift.stages[-1].changed)
            shift.stages.append(stage)
            before = stage.after
        _add_period_rule(line, shift)


def _outages_near(line: Line, shift: Shift) -> list[Outage]:
    bucket = shift.bucket
    return [
        o
        for o in line.machine.outages
        if o.earliest <= bucket.end + bucket.overtime + TICK and o.latest >= bucket.start - TICK
    ]


def _stages_needed(line: Line, shift: Shift) -> int:
    if line.problem.rule.counts_stops and shift.bucket.working:
        return 1
    setups = shift.bucket.slots
    if setups > ANY_NUMBER / 2:
        useful = useful_setups(line.problem, line.machine, shift.bucket)
        setups = min(useful, len(line.machine.makes) + SPARE_SLOTS)
        line.is_complete &= setups == useful
    stops = setups + 1 if line.machine.idle == "lose_setup" and not line.problem.rule.whole_periods else 0
    return max(1, setups + stops + 2 * len(_outages_near(line, shift)))


def _add_change(line: Line, stage: Stage) -> None:
    """The machine stays in its state, or leaves it for one other."""
    build, bucket = line.build, stage.shift.bucket
    can_stop = line.machine.idle == "lose_setup" and bucket.working
    can_stop &= bucket.hours > TICK or not line.problem.rule.whole_periods  # there, a stop takes the bucket's hours
    outage_ends = [state for state in stage.before if isinstance(state, Outage)]
    targets: list[State] = [name for name in line.machine.makes if bucket.slots and name not in bucket.barred]
    for outage in _outages_near(line, stage.shift):
        if outage.latest_start >= bucket.start - TICK:
            targets.append(outage)
    if can_stop or outage_ends:
        targets.append(None)

    for state in targets:
        key = (*stage.key, label(state))
        stage.enter[state] = stage.last[state] = build.choice("change_to", key, line.place(stage.shift, state))
    for state, share in list(stage.before.items()):
        if not is_zero(share):
            stage.stay[state] = build.amount("stay", (*stage.key, label(state)), 1)
            build.at_most("stay_needs_state", (*stage.key, label(state)), stage.stay[state], share)
    build.equal("stay_or_change", stage.key, total(stage.stay.values()) + stage.changed, 1)
    for state in dict.fromkeys([*stage.stay, *stage.enter]):
        key = (*stage.key, label(state))
        stage.after[state] = build.amount("state", key, 1)
        build.equal("state_follows", key, stage.after[state], stage.stay.get(state, 0) + stage.enter.get(state, 0))
    if None in targets:
        sources = [state for state in stage.before if state is not None] if can_stop else outage_ends
        build.at_most("cause_of_idle", stage.key, stage.enter[None], total(stage.leave(state) for state in sources))


def _add_period_rule(line: Line, shift: Shift) -> None:
    """A bucket holds no more setups than its model allows."""
    build, names = line.build, line.machine.makes
    setups = {name: total(stage.enter.get(name, 0) for stage in shift.stages) for name in names}
    if line.problem.rule.counts_stops and shift.bucket.working:
        build.at_most("slots", line.key(shift), shift.stages[0].changed, shift.bucket.slots)
    elif len(shift.stages) > shift.bucket.slots:
        build.at_most("slots", line.key(shift), total(setups.values()), shift.bucket.slots)
    if line.problem.rule.once_each:
        for name in names:
            build.at_most("once_each", (*line.key(shift), name), setups[name], 1)
