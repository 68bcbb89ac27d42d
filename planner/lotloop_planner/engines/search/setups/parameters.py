"""Every figure of the setup annealer that is a matter of tuning."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class SetupParameters:
    # Temperatures, as shares of what a typical decision costs
    hot: float = 0.8  # where cooling starts
    warm: float = 0.15  # ... from a good plan
    reheat: float = 0.3  # ... for a part of the best one
    cold: float = 0.05  # where it ends
    quenched: float = 1e-4  # where a last descent ends
    stride: int = 64  # moves between changes of temperature
    entry_cost: float = 1e-6  # on each entry, so that one that does nothing is dropped
    # Work, in pivots for each cell: a recipe in a span
    usual_cells: int = 200  # the size for which the next three hold
    work_warm: float = 900.0
    work_cold: float = 2000.0
    work_thorough: float = 4000.0
    least_share: float = 0.05  # of the first two, at any size
    restart_work: float = 1000.0
    reheat_work: float = 200.0
    settling_work: float = 10.0  # where the setups are given, and only roundings are searched
    first_share: float = 0.7  # of the work or the time, for the first cooling
    quench: float = 0.05  # of each cooling, for its last descent
    patience: float = 4000.0  # work in vain, after which the plan is given up for a fresh start
    chains: int = 2  # of a thorough solve without a deadline, whatever the number of cores, so that plans repeat
    closing_seconds: float = 2e-5  # for each cell, of a time limit, to write the plan out and judge it
    # Parts
    part_cells: int = 800  # the most in one tableau
    reheat_cells: int = 120  # about how many a reheat works on
    close: float = 0.02  # a reheat that ends within this share of a typical decision of its start was no loss
    adaptation: float = 1.15  # of the heat, after each one
    cooling: float = 0.05  # where they need much heat, cooling ends at this share of it
    hottest: float = 1e3
    mendings: int = 3  # further coolings of a plan that breaks a rule
    mending_heat: float = 0.2  # as a share of what the broken rules cost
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
    alone: float = 0.4  # an item's components are left as they are
    all_follow: float = 0.5  # else they all follow it, and not just some
    some_follow: float = 0.6
    parents_follow: float = 0.15
    further: float = 0.2  # a step goes one span further
    longer_block: float = 0.4  # a block takes one more entry
    any_place: float = 0.15  # a setup goes anywhere in its span, and not where its changeovers cost least
    carry_on: float = 0.4  # where order does not matter, it goes last, and so carries over
    mend_carry: float = 0.85  # the next span makes up for a change in what it is handed
    push_aside: float = 0.6  # where a period holds one change, a new setup moves the others along
    with_marker: float = 0.5  # a setup is added or dropped with the stop after it
    with_lead: float = 0.3  # a new setup begins in the span before
    hasty_rounding: float = 0.3  # the first branch that is good enough is taken
    loosened_periods: float = 2.0  # about how far from a move roundings are made anew
    # The price of a miss
    first_miss_price: float = 10.0  # in typical decisions, for an item's usual quantity
    reweighing: int = 500  # moves between changes of it
    stricter: float = 1.4
    gentler: float = 0.93
    # The LP
    pivots: int = 96  # the most in one move
    wear: int = 4_000  # kept pivots, after which the tableau is built anew
