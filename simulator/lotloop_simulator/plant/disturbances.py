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
    scenario: Scenario
    chance: Chance | None  # None for a rehearsal, in which nothing goes wrong

    def failures(self, machine: str, period: int, hours: float) -> Iterator[tuple[float, float]]:
        """Hours into the first so many of a period, and hours to repair. They come whatever the machine is doing."""
        pattern, hour = self.scenario.spec.machines[machine].breakdowns, 0.0
        for number in count():
            if pattern is None or self.chance is None:
                return
            hour += self.chance.exponential(pattern.mean_hours_between, "failure", machine, period, number)
            if hour >= hours:
                return
            if recorded := sorted(pattern.repairs, reverse=True):  # a small draw is a long repair, as it is below
                hours_taken = recorded[int(len(recorded) * self.chance.uniform("repair", machine, period, number))]
                yield hour, hours_taken * pattern.mean_repair_hours / fmean(recorded)
            else:
                yield hour, self.chance.exponential(pattern.mean_repair_hours, "repair", machine, period, number)

    def delay(self, item: str, ordered_in: int) -> int:
        """The periods by which an order comes late."""
        supplier = self.scenario.spec.items[item].supplier
        if not supplier or not supplier.late or self.chance is None:
            return 0
        return supplier.late.periods * (self.chance.uniform("late", item, ordered_in) < supplier.late.chance)

    def good_units(self, machine: str, item: str, period: int, planned: float) -> float:
        """Return the output that scrap leaves of what was planned. Of whole units, only whole ones are scrapped."""
        good = planned * self.luck(machine, item, period)
        if good == planned or not self.scenario.spec.items[item].whole_units or self.chance is None:
            return good
        change = math.floor(good - planned + self.chance.uniform("whole scrap", f"{machine}\0{item}", period))
        return planned + max(change, -math.floor(planned))

    def luck(self, machine: str, item: str, period: int) -> float:
        """Good units for each one planned. The share that is scrapped follows a beta distribution."""
        mean = self.scenario.spec.machines[machine].makes[item].scrap
        if not mean or self.chance is None:
            return 1.0
        from scipy.special import betaincinv

        share = self.chance.uniform("scrap", f"{machine}\0{item}", period)
        return (1 - float(betaincinv(SCRAP_STEADINESS * mean, SCRAP_STEADINESS * (1 - mean), share))) / (1 - mean)
