"""Every figure of the setup annealer that is a matter of tuning."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SetupParameters:
    # Heat, as the share of moves that are kept though they make things worse
    hot: float = 0.06  # where cooling starts
    warm: float = 0.06  # ... from a good plan
    reheat: float = 0.04  # ... for a part of the best one
    cold: float = 0.004  # where it ends
    least_loss: float = 0.1  # of the temperature: a smaller one does not count
    steering: float = 0.03  # the temperature falls by this share with each such move, and rises with the others
    # Temperatures, as shares of what a typical decision costs
    first_temperature: float = 0.4
    coldest: float = 1e-3
    hottest: float = 1e3
    stride: int = 64  # moves between changes of heat
    entry_cost: float = 1e-6  # on each entry, so that one that does nothing is dropped
    # Work, in pivots for each cell: a recipe in a span
    usual_cells: int = 150  # the size for which the next three hold
    work_warm: float = 1000.0
    work_cold: float = 2200.0
    work_thorough: float = 5000.0
    staged_share: float = 0.8  # of the first two, with components: a pivot then reaches further and takes longer
    least_share: float = 0.05  # of the first two, at any size
    least_expected_share: float = 0.3  # ... under `objective: expected`, where more plans cost nearly the same
    least_expected_cells: int = 24  # ... which holds up to this size. A larger plan gets as much in all.
    restart_work: float = 1000.0
    reheat_work: float = 200.0
    settling_work: float = 10.0  # where the setups are given, and only roundings are searched
    first_share: float = 0.7  # of the work or the time, for the first cooling
    heating: float = 0.05  # of each cooling, to reach its heat
    quench: float = 0.05  # ... and for its last descent
    quench_heat: float = 1.0  # where that starts, as a share of the last temperature
    quenches_the_best: bool = False  # it starts from the best plan, and not from where the cooling has got to
    patience: float = 4000.0  # work in vain, after which the plan is given up for a fresh start
    chains: int = 2  # of a thorough solve without a deadline, whatever the number of cores, so that plans repeat
    closing_seconds: float = 2e-5  # for each cell, of a time limit, to write the plan out and judge it
    # Parts
    part_cells: int = 800  # the most in one tableau
    reheat_cells: int = 120  # about how many a reheat works on
    mendings: int = 3  # further coolings of a plan that breaks a rule
    mending_heat: float = 0.2  # as a share of what the broken rules cost
    mending_cold: float = 1e-3  # ... and of that, where it ends
    # How often each kind of move is drawn. Those that a machine has no use for are drawn again.
    drop: float = 10.0
    add: float = 10.0
    shift: float = 20.0
    merge: float = 5.0
    split: float = 8.0
    transfer: float = 12.0
    swap: float = 6.0
    replace: float = 1.5
    hop: float = 30.0
    reorder: float = 15.0
    slide: float = 6.0
    mark: float = 15.0
    lead: float = 6.0
    first_lot: float = 1.0
    reround: float = 5.0
    # Chances within a move
    alone: float = 0.3  # an item's components are left as they are
    all_follow: float = 0.5  # else they all follow it, and not just some
    some_follow: float = 0.6
    parents_follow: float = 0.25
    further: float = 0.2  # a step goes one span further
    longer_block: float = 0.4  # a block takes one more entry
    any_place: float = 0.15  # a setup goes anywhere in its span, and not where its changeovers cost least
    carry_on: float = 0.4  # where order does not matter, it goes last, and so carries over
    mend_carry: float = 0.85  # the next span makes up for a change in what it is handed
    push_aside: float = 0.6  # where a period holds one change, a new setup moves the others along
    with_marker: float = 0.5  # a setup is added or dropped with the stop after it
    with_lead: float = 0.3  # a new setup begins in the span before
    hasty_rounding: float = 0.7  # the first branch that is good enough is taken
    loosened_periods: float = 1.5  # about how far from a move roundings are made anew
    # The price of a miss
    first_miss_price: float = 10.0  # in typical decisions, for an item's usual quantity
    reweighing: int = 500  # moves between changes of it
    stricter: float = 1.4
    gentler: float = 0.93
    # The LP
    pivots: int = 256  # the most in one move. One that mends a long shortage needs many
    wear: int = 4_000  # kept pivots, after which the tableau is built anew

    def for_a_replan(self, cells: int) -> SetupParameters:
        """Its short walk cannot come down from much heat, unless the plan is tiny, and leaves the best plan rough."""
        heat = min(max(3.6 / max(cells, 1), 0.04), 0.16)
        heats = replace(self, warm=heat, reheat=0.65 * heat, steering=0.08, first_temperature=0.2)
        return replace(heats, quench=0.25, quench_heat=0.5, quenches_the_best=True)
