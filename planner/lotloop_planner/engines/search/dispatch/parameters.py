"""Every figure of dispatching that is a matter of tuning."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lotloop_planner.engines.search.dispatch.suits import MOST_STEPS


@dataclass(frozen=True)
class DispatchParameters:
    futures: int = 96
    screening: int = 32  # of them, on which the rule's variants are compared
    steps: int = 8  # periods that each is followed for
    fading: float = 0.8  # the weight of a step, against that of the one before
    points: int = 160  # in an item's grid
    # An item on its own
    waiting: float = 0.4  # its chance of being kept waiting, for each share of the hours that others take
    cut_short: float = 0.33  # the share of a period that it gets, half of the times that it is set up
    # The next changeover
    countdown: int = 4  # the most periods until it
    before_it: float = 0.2  # the share of its period that is left to the item before it
    after_it: float = 0.45  # ... and to the item after it
    # Ways to run the period, with margins as shares of what a setup costs
    tried: int = 5
    tried_within: float = 0.6
    refined: int = 3
    refined_within: float = 0.15
    coarse: float = 0.6  # steps in a quantity, as shares of the item's demand in a period
    fine: float = 0.2

    def fitted(self, cycle: float, effort: float) -> DispatchParameters:
        """The longer that lots last, the further ahead a choice is felt."""
        steps, countdown = min(round(4 + 0.8 * cycle), MOST_STEPS), min(max(round(0.7 * cycle), 2), 6)
        futures = round(self.futures * min(max(effort, 0.35), 10))
        return replace(self, futures=futures, steps=steps, fading=1 - 1.6 / steps, countdown=countdown)
