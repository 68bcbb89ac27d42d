"""What scrap, breakdowns, late suppliers and full machines may do to each item's output, before any plan is known.

Items are taken to be made in their cheapest cycles. What befalls a component befalls its parents.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from statistics import fmean

import numpy as np

from lotloop_planner.model.closing import Supply
from lotloop_planner.model.outlook import Figures, Futures
from lotloop_planner.model.problem import Machine, Problem
from lotloop_simulator.demand.spread import FUTURES, NORMAL, ranks, scattered
from lotloop_simulator.plant.disturbances import SCRAP_STEADINESS
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Lateness

SCRAP, VICTIM, REPAIRS, SUPPLIERS = 1, 2, 3, 500  # streams of the sample
FULL = 0.9  # a higher load counts as this
LONGEST_LOT = 6  # periods; a longer one would be interrupted for a shortage
MOST_ORDERS = 50  # that are taken to be late at once


class Mishaps:
    def __init__(self, scenario: Scenario, problem: Problem, supplies: Mapping[str, Supply]) -> None:
        self.scenario, self.problem, self.supplies, self.makers = scenario, problem, supplies, problem.makers
        self.work = {name: sum(self._hours(m, item) for item in m.makes) for name, m in problem.machines.items()}
        self._slips = {name: self._slip(m, n) for n, (name, m) in enumerate(problem.machines.items())}

    def wait(self, item: str) -> float:
        """The periods until there are hours for more of it: its share of the queue at the busiest of its machines."""
        waits = [0.0]
        for machine in self.makers[item]:
            if work := self.work[machine.name]:
                load = min(work / (fmean(machine.most_hours) or work), FULL)
                waits.append(self._hours(machine, item) / work * load**2 / (1 - load))
        return max(waits)

    def turn(self, item: str) -> float:
        """The periods until its turn, if it is wanted at once: what is left, on average, of another item's lot."""
        waits = []
        for machine in self.makers[item]:
            hours = max(fmean(machine.most_hours), self.work[machine.name])
            longest = 1 if self.problem.rule.resets else LONGEST_LOT
            loads = {own: self._hours(machine, own) / hours for own in machine.makes if own != item and hours}
            waits.append(sum(load * min(load * self.supplies[own].cycle, longest) / 2 for own, load in loads.items()))
        return min(waits, default=0.0)

    def futures(self, name: str, demand: Figures) -> Futures:
        """Those of an item whose demand brings these surprises."""
        count, scrapped, late = self.problem.periods, demand.copy(), np.zeros(demand.shape)
        for number, (part, (share, delay)) in enumerate(self._sources(name).items()):
            supply, stream, left = self.supplies[part], 3 * number, max(0, count - delay)
            if not self.makers[part]:
                late[delay:] += share * self._undelivered(part, SUPPLIERS + number)[:left]
            elif scrap := fmean(machine.makes[part].scrap for machine in self.makers[part]):
                # A lot's scrap is spread over its cycle, as no one knows yet when it is made.
                variance = supply.rate**2 * supply.cycle * scrap / (1 - scrap) / (SCRAP_STEADINESS + 1)
                scrapped[delay:] += share * variance**0.5 * NORMAL[ranks(SCRAP + stream, count)[:left]]
            for machine in self.makers[part]:
                if (slip := self._slips[machine.name]) is not None:
                    # The late hours are the last of a machine's work, which are this item's by its share of that.
                    is_hit = (
                        ranks(VICTIM + stream, count) < FUTURES * self._hours(machine, part) / self.work[machine.name]
                    )
                    late[delay:] += share * machine.makes[part].rate * (is_hit * slip)[:left]
        return Futures(scrapped, late)

    def _lateness(self, item: str) -> Lateness | None:
        supplier = self.scenario.spec.items[item].supplier
        return supplier.late if supplier else None

    def _undelivered(self, item: str, stream: int) -> Figures:
        """What late orders leave uncovered at each period's end, if each is due as the last one runs out."""
        late, supply, count = self._lateness(item), self.supplies[item], self.problem.periods
        assert late
        orders = min(math.ceil(late.periods / supply.cycle), MOST_ORDERS)
        so_far = np.cumsum(ranks(stream, count + orders) < FUTURES * late.chance, axis=0, dtype=float)
        return np.multiply(so_far[orders:] - so_far[:count], supply.rate * late.periods / orders)

    def _sources(self, name: str) -> dict[str, tuple[float, int]]:
        """The item and all that may fail it: the item's units for one of theirs, and the periods on the way."""
        items, delays, found = self.problem.items, {name: self.problem.items[name].lead_time}, {}
        for part in (waiting := [name]):
            is_at_risk = self.makers[part] or self._lateness(part)
            if is_at_risk and (rate := self.supplies[part].rate):
                found[part] = self.supplies[name].rate / rate, delays[part]
                new = {own: delays[part] + items[own].lead_time for own in items[part].components if own not in delays}
                delays |= new
                waiting += new
        return found

    def _hours(self, machine: Machine, item: str) -> float:
        """That it takes of a period, with its setups."""
        supply, setup = self.supplies[item], machine.changeovers.mean_to(item).hours
        return (supply.rate / machine.makes[item].rate + bool(supply.rate) * setup / supply.cycle) / len(
            self.makers[item]
        )

    def _slip(self, machine: Machine, number: int) -> Figures | None:
        """The hours of work that are late at each period's end: repairs add to them, and spare hours take from them."""
        pattern, capacity = self.scenario.spec.machines[machine.name].breakdowns, np.array(machine.capacity)
        if pattern is None or not capacity.any():
            return None
        down = capacity / pattern.mean_hours_between * pattern.mean_repair_hours
        repairs = down[:, None] + scattered(down, 2 * down * pattern.mean_repair_hours, REPAIRS + 3 * number)
        spare = np.maximum(capacity * (1 - self.work[machine.name] / capacity.mean()), down)
        behind = (repairs - spare[:, None]).cumsum(axis=0)
        return behind - np.minimum(np.minimum.accumulate(behind), 0.0)
