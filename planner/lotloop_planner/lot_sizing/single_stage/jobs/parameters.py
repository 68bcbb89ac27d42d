"""Every figure of the job annealer that is a matter of parameters."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class JobParameters:
    """A figure that ends in `_below` or `_above` cuts the range of one random draw."""

    # Temperatures, as shares of what a typical decision costs
    hot: float = 0.3  # where cooling starts
    warm: float = 0.1  # ... from an earlier plan
    cold: float = 0.04  # where it ends
    quenched: float = 0.0001  # where a last descent ends
    repair_hot: float = 0.5  # as shares of a typical job's quantity, while only misses count
    repair_cold: float = 0.01
    repair_time: float = 0.4  # that phase's share of the time that is left
    quench_fraction: int = 20  # the last descent gets one move in so many
    stride: int = 128  # moves between changes of temperature and weights
    # Moves in a round, as tries of each place within each job's reach
    tries_warm: int = 10
    tries_cold: int = 25
    tries_thorough: int = 40
    reach: int = 60  # the most places that count
    moves_a_try: int = 60000  # the most, whatever the number of jobs
    # Fresh starts
    most_starts: int = 12
    start_spread: float = 0.3  # their heat varies by up to e to this power, either way
    restart_spread: float = 1.1  # a later one is hotter by up to e to this
    start_time: float = 0.35  # their share of a time limit
    # Reheats of a stretch of the best plan
    focus: int = 35  # the fewest jobs that one works on
    least_stretch: float = 0.15  # of the horizon
    reheat_moves: float = 0.3  # as a share of a round's
    shortest_stretch: int = 3  # periods
    stretch_spread: float = 1.5  # it is longer by up to e to this power
    reheat_spread: float = 0.4  # and its heat varies by up to e to this, either way
    shaking_moves: int = 20  # for each job, before its plans count
    about_as_good: float = 0.1  # of a typical decision's cost
    most_hotter: float = 7.0  # than `hot`
    most_cooler: float = 3.0
    hotter: float = 1.25  # after a result that is about as good as its parent
    cooler: float = 0.87  # after a worse one
    patience: int = 16  # reheats in vain, after which a plan is given up
    # The weight of a miss
    first_weight: float = 3.0  # times the dearest price of a unit
    least_weight: float = 0.05  # times a typical decision's cost a unit
    dearer: float = 1.1  # each stride, while the miss lasts
    cheaper: float = 0.97  # ... and while there is none
    # One draw picks the move: each figure is where that kind's part of the range ends
    cover_below: float = 0.03
    trim_below: float = 0.06
    reschedule_below: float = 0.12
    restart_below: float = 0.2
    swap_below: float = 0.4
    relocate_below: float = 0.9  # the rest split a job, and relocate a part
    # Likewise for the block that moves
    job_alone_below: float = 0.12
    lot_back_below: float = 0.3
    lot_front_below: float = 0.48
    whole_lot_below: float = 0.75  # the rest take several lots
    # ... and for where it goes on its own machine
    own_kind_below: float = 0.35
    when_due_below: float = 0.5
    by_lots_below: float = 0.95  # the rest step by jobs
    # ... and for when a rescheduled job is due
    when_needed_below: float = 0.3
    later_below: float = 0.65
    # Chances within a move
    other_machine: float = 0.4
    beside_there: float = 0.5  # on that machine, it goes next to its own kind
    job_for_job: float = 0.5  # a single job is swapped with a single job, and not with a lot
    another_lot: float = 0.5  # a block of several lots takes one more
    cover_previous: float = 0.5  # a new job makes up what the last plan made
    same_period: float = 0.6  # on that machine, and not the period in which it is due
    short_step: float = 0.7  # a step averages `near` lots, and otherwise `far`
    near: float = 3.0
    far: float = 10.0
    longer_block: float = 0.2  # a swap takes one more lot
    reconsider_setup: float = 0.8  # a moved block chooses anew whether to insist on a setup
    insist: float = 0.2  # ... and does
    reset_due: float = 0.7  # it is due when needed again
    accept_late: float = 0.2  # ... or where it has landed
    random_cut: float = 0.3  # a split ignores the buckets' edges
    least_part: float = 0.02  # of a job that is split
    cover_beside: float = 0.6  # a new job goes next to its own kind
    cover_later: float = 0.3
    cover_fresh: float = 0.3
    trim_to_previous: float = 0.3  # a trim goes by the last plan
    trim_unmade_above: float = 0.6  # ... or by what does not fit the horizon
    trim_lot_above: float = 0.85  # ... or drops the rest of the lot
    # The screens
    margin: float = 0.2  # of a typical decision's cost, by which the first estimate may pass what is allowed
    second_margin: float = 0.1  # as a share of that
    shift_hope: float = 0.3  # the share of a block's extra stock cost that counts
    first_trust: float = 0.5  # the share of doubtful moves that is let through
    least_trust: float = 0.01
    trust_sample: int = 2000  # moves between updates of it
    trust_memory: float = 0.8
