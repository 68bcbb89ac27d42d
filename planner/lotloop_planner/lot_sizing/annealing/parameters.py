"""Every figure of the setup annealer that is a matter of tuning."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

DENSE_PIVOT = 50.0  # nonzeros that count as one pivot, where work is counted by those


@dataclass(frozen=True)
class SetupParameters:
    """Costs are in *cost scales*, of what a typical decision costs. A *cell* is a recipe in a span."""

    # Heat, as an acceptance rate: the share of moves that are kept though they make things worse
    hot: float = 0.06  # where cooling starts
    warm: float = 0.06  # where it starts from a good plan
    reheat: float = 0.04  # where it starts for a part of the incumbent
    cold: float = 0.004  # where it ends
    reheat_spread: float = 0.7  # a reheat's heat and size vary by up to e to this power, either way
    restart_spread: float = 1.2  # and a restart is hotter by up to e to this
    least_loss: float = 0.1  # as a share of the temperature: a smaller one does not count as worse
    steering: float = 0.03  # the temperature falls by this share with each such move, and rises with the others

    # Temperatures, in cost scales
    first_temperature: float = 0.4
    coldest: float = 1e-3
    hottest: float = 1e3
    moves_between_coolings: int = 64
    entry_cost: float = 1e-6  # on each entry, so that one that does nothing is dropped
    least_gain: float = 1e-4  # that counts as progress

    # Work, in pivots for each cell
    usual_cells: int = 150  # the size for which the next three hold
    work_warm: float = 1000.0
    work_cold: float = 2200.0
    work_thorough: float = 5000.0
    staged_share: float = 0.8  # of the first two, with components: a pivot then reaches further and takes longer
    least_issued_share: float = 0.6  # the look-ahead gets no work of its own, unless it is most of the plan
    least_share: float = 0.05  # of the first two, at any size
    least_expected_share: float = 0.3  # the same under `objective: expected`, where more plans cost nearly alike
    least_expected_cells: int = 24  # that holds up to this size. A larger plan gets as much in all.
    least_rugged_work: float = 10_000.0  # in all, with stages or diving, where even a tiny plan has many local optima
    most_work: float = math.inf  # pivots in all, at an effort of 1
    nonzeros_a_pivot: float = math.inf  # so many count as one, where that makes for more work
    restart_work: float = 1000.0
    reheat_work: float = 200.0
    refitting_work: float = 10.0  # where the setups are given, and only roundings are searched
    patience: float = 4000.0  # work in vain, after which the plan is given up for a restart

    # The phases of a solve
    first_share: float = 0.7  # of the work or the time, for the first cooling
    heating: float = 0.05  # of each cooling, to reach its heat
    quench: float = 0.05  # of each cooling, for its last descent
    quench_temperature: float = 1.0  # where that starts, as a share of the last temperature
    quenches_the_best: bool = False  # it starts from the incumbent, and not from where the cooling has got to
    reserve_seconds: float = 2e-5  # for each cell, kept back from a time limit to write the plan out and judge it
    reserve_share: float = 0.25  # the most of the limit that this may take

    # Parts
    part_cells: int = 800  # the most in one tableau
    settles_first: bool = False  # all parts get their quantities before any is annealed
    reheat_cells: int = 120  # about how many a reheat works on
    shortest_part: int = 4  # periods
    shape_spread: float = 1.0  # a part's periods vary by up to e to this power, either way
    seed_items: int = 50  # that are shuffled, for a random part to start from
    along_materials: float = 0.9  # the next item of a part is a component or a parent, and not a rival for a machine
    nearness: float = 3.0  # the higher, the more surely it is related to the first items taken

    # Repairs of a plan that breaks a rule
    repairs: int = 3
    repair_share: float = 0.3  # of the time that is left, for each
    repair_temperature: float = 0.2  # as a share of what the broken rules cost
    repair_cooling: float = 1e-3  # the share of that at which it ends

    # The odds of each kind of move
    drop: float = 10.0
    add: float = 10.0
    shift: float = 20.0
    merge: float = 5.0
    split: float = 8.0
    transfer: float = 12.0
    swap: float = 6.0
    replace: float = 1.5
    or_opt: float = 30.0
    reorder: float = 15.0
    slide: float = 6.0
    mark: float = 15.0
    crossover: float = 6.0
    first_lot: float = 1.0
    reround: float = 5.0

    # Chances that related items follow a lot
    alone: float = 0.3  # none does
    all_follow: float = 0.5  # else all components do, and not just some
    some_follow: float = 0.6  # each one's chance otherwise
    parents_follow: float = 0.25
    leave_other_parents: float = 0.3  # a component's lot goes, though another parent draws on it
    live_on_stock: float = 0.5  # a component that has no lot to move gets no new one

    # Chances in placing a setup
    further: float = 0.2  # a step goes one span further
    any_place: float = 0.15  # it goes anywhere in its span, and not where its changeovers cost least
    insertion_noise: float = 0.1  # in cost scales, so that near ties go either way
    carry_over: float = 0.4  # where order does not matter, it goes last
    repair_carry_over: float = 0.85  # the next span makes up for a change in what it is handed
    drop_last_setup: float = 0.5  # in doing so, it drops a setup even if that is its last
    push_aside: float = 0.6  # where a bucket holds one change, a new setup moves the others along
    with_crossover: float = 0.3  # it begins in the span before
    with_marker: float = 0.5  # it is added or dropped with the marker that ends its lot
    marker_later: float = 0.2  # that marker goes in a later span
    marker_later_in_small_buckets: float = 0.7
    close_below: float = 0.1  # one draw picks a marker: below this, one that closes the lot
    late_stop_below: float = 0.25  # below this, a stop at the span's end; else a stop at once

    # Chances within single moves
    merge_drops: float = 0.6  # one of the two lots goes, rather than both shifting
    transfer_shifts: float = 0.3  # the lot also moves by a period
    transfer_back: float = 0.4  # the other machine gives a lot in return
    swap_in_place: float = 0.2  # the two take each other's very turns
    longer_block: float = 0.4  # a block takes one more entry
    most_lots_moved: int = 3  # in `or_opt`
    most_lots_passed: int = 8
    reorder_to_last: float = 0.15
    reorder_within: float = 0.6  # the block stays in its span
    reorder_anywhere: float = 0.5  # it then goes to a random place
    slide_on: float = 0.3  # the next edge slides too
    slide_on_in_small_buckets: float = 0.7
    marker_dropped: float = 0.5
    marker_moves_on: float = 0.7  # else it goes to another span
    outage_stays: float = 0.3  # only its start changes
    outage_keeps_reach: float = 0.3  # a moved one crosses as many spans as before
    longest_outage_reach: int = 4  # spans, when it first crosses any
    resume: float = 0.6  # the lot that a moved outage interrupts is set up again
    resume_at_once: float = 0.7  # in the same span

    # Relinking
    tie: float = 1e-5  # in cost scales: a loss that counts as none
    longest_stretch: int = 8  # periods that are put back at once, unless they are the first

    # Diving
    first_branch_suffices: float = 0.7  # the chance that it is taken if it is good enough, without trying the other
    relaxed_periods: float = 1.5  # about how far from a move its branches are taken back
    bounding_rounds: int = 3  # through all disjunctions, after which a branch fixes its variable
    diving_rounds: int = 20  # through all disjunctions, before a dive gives up

    # The adaptive penalty, in cost scales for missing an item's usual quantity
    first_penalty: float = 10.0
    least_penalty: float = 0.1
    penalty_increase: float = 1.4
    penalty_decrease: float = 0.93
    moves_between_penalties: int = 500

    # The LP
    exact_expiry: bool = True  # of parts. Without it their stock has no either-or rules, and its cost is a little off
    pivots: int = 256  # the most in one move. One that mends a long shortage needs many
    pivots_between_rebuilds: int = 4_000
    # What a changeover's hours are worth, as a share of the cost scale; and that scale where changeovers are free
    hours_share: float = 0.3
    holding_share: float = 0.3  # of holding a period's needs for a period
    # The chance that a move sets an item up twice in one span
    repeat_for_rules: float = 0.5  # where a rule for lots or stops may call for that
    repeat_for_order: float = 0.1  # where it may shorten the changeovers

    def for_a_network(self, has_small_parts: bool) -> SetupParameters:
        """Return the figures for a plant whose lanes and co-products tie its stocks into one dense tableau."""
        part_cells = 250 if has_small_parts else self.part_cells
        return replace(self, nonzeros_a_pivot=DENSE_PIVOT, part_cells=part_cells, settles_first=True)

    def for_a_replan(self, cells: int) -> SetupParameters:
        """Its short walk cannot come down from much heat, unless the plan is tiny, and leaves the incumbent rough."""
        heat = min(max(3.6 / max(cells, 1), 0.04), 0.16)
        heats = replace(self, warm=heat, reheat=0.65 * heat, steering=0.08, first_temperature=0.2)
        quenched = replace(heats, quench=0.25, quench_temperature=0.5, quenches_the_best=True)
        # A pivot takes three times as long where parts are widely shared, and a run waits for hundreds of replans.
        return replace(quenched, nonzeros_a_pivot=DENSE_PIVOT) if self.most_work == math.inf else quenched
