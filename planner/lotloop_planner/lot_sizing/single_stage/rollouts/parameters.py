"""Every figure of dispatching that is a matter of parameters."""

from __future__ import annotations

from dataclasses import dataclass

from lotloop_planner.compiled.records import Record
from lotloop_planner.strategy.rollouts import MOST_STEPS

# The rule's variants. At a multiplier of about its own cost for a period, the dearest item would as soon take turns.
MULTIPLIERS = (0.9, 0.75, 1.02)
TRUSTS = (0.35, 0.7)  # in knowing the period of the next changeover


@dataclass(frozen=True)
class DispatchParameters(Record):
    """The first six follow from the line: see `fitted`."""

    sample_paths: int
    screening: int  # of them, on which the rule's variants are compared
    steps: int  # periods that each is followed for
    fading: float  # the weight of a step, against that of the one before
    countdown: int  # the most periods until the next changeover
    points: int  # in an item's grid
    # An item on its own
    longest_cycle: int = 24  # periods that it is valued for, beyond the sample paths' last
    waiting: float = 0.4  # its chance of being kept waiting, for each share of the hours that others take
    cut_short: float = 0.33  # the share of a period that it gets, half of the times that it is set up
    # The next changeover
    before_it: float = 0.2  # the share of its period that is left to the item before it
    after_it: float = 0.45  # ... and to the item after it
    # Ways to run the period, with margins as shares of what a setup costs
    tried: int = 5
    tried_within: float = 0.6
    refined: int = 3
    refined_within: float = 0.15
    coarse: float = 0.6  # steps in a quantity, as shares of the item's demand in a period
    fine: float = 0.2

    @classmethod
    def fitted(cls, items: int, cycle: float, effort: float) -> DispatchParameters:
        """More items need more sample paths. Where lots last long, a choice is felt further on and stocks go higher."""
        sample_paths = round(min(32 * items, 128) * min(max(effort, 0.5), 10))
        steps, countdown = min(round(4 + 0.8 * cycle), MOST_STEPS), min(max(round(0.7 * cycle), 2), 6)
        return cls(sample_paths, sample_paths // 3, steps, 1 - 1.6 / steps, countdown, 96 if cycle < 7 else 160)
