"""What the planner cannot know: when machines fail, and how much is scrapped."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count
from statistics import fmean
from typing import NamedTuple

from lotloop_simulator.chance import Chance
from lotloop_simulator.scenario.model import Scenario

SCRAP_STEADINESS = 50  # a mean share of 5% then has a standard deviation of 3 points


class Disturbances(NamedTuple):
    """The draws of one replication. Each is keyed by what it is for, so no plan can change it."""

    scenario: Scenario
    chance: Chance | None  # None for a rehearsal, in which nothing goes wrong
    without: str | None = None  # one kind that does not happen: breakdown, scrap or late_supplier

    def failures(self, machine: str, period: int, hours: float) -> Iterator[tuple[float, float]]:
        """Yield each failure in the period's first so many hours, with its hours to repair.

        They come whatever the machine is doing.
        """
        pattern = self.scenario.spec.machines[machine].breakdowns
        if pattern is None or self.chance is None or self.without == "breakdown":
            return
        hour = 0.0
        for number in count():
            hour += self.chance.exponential(pattern.mean_hours_between, "failure", machine, period, number)
            if hour >= hours:
                return
            if recorded := sorted(pattern.repairs, reverse=True):  # a small draw is a long repair, as it is below
                hours_taken = recorded[int(len(recorded) * self.chance.uniform("repair", machine, period, number))]
                yield hour, hours_taken * pattern.mean_repair_hours / fmean(recorded)
            else:
                yield hour, self.chance.exponential(pattern.mean_repair_hours, "repair", machine, period, number)

    def delay(self, item: str, supplier: str, ordered_in: int) -> int:
        """Return the periods by which an order comes late."""
        late = self.scenario.lateness(item, supplier)
        if not late or self.chance is None or self.without == "late_supplier":
            return 0
        is_late = self.chance.uniform("late", f"{item}\0{supplier}" if supplier else item, ordered_in) < late.chance
        return late.periods if is_late else 0

    def good_units(self, machine: str, item: str, period: int, planned: float, before: float) -> float:
        """Return the output that scrap leaves of what was planned, after so much `before` it in the period.

        Of whole units, only whole ones are scrapped. They are counted over the period, however its runs are cut up.
        """
        luck = self.luck(machine, item, period)
        if luck == 1 or not self.scenario.product(item).whole_units or self.chance is None:
            return planned * luck
        rounding = self.chance.uniform("whole scrap", f"{machine}\0{item}", period)
        return float(math.floor((before + planned) * luck + rounding) - math.floor(before * luck + rounding))

    def luck(self, machine: str, item: str, period: int) -> float:
        """Return the good units for each one planned. The share that is scrapped follows a beta distribution."""
        mean = self.scenario.spec.machines[machine].makes[item].scrap
        if not mean or self.chance is None or self.without == "scrap":
            return 1.0
        from scipy.special import betaincinv

        quantile = self.chance.uniform("scrap", f"{machine}\0{item}", period)
        scrapped = float(betaincinv(SCRAP_STEADINESS * mean, SCRAP_STEADINESS * (1 - mean), quantile))
        return (1 - scrapped) / (1 - mean)
