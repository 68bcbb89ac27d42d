"""What scrap, breakdowns, late suppliers and full machines may do to each item's output, before any plan is known.

Items are taken to be made in their cheapest cycles. What befalls a component befalls its parents.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from statistics import fmean

import numpy as np

from lotloop_planner.model.expected_cost import Figures, SamplePaths
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.supply import Supply
from lotloop_simulator.demand.spread import NORMAL, PATHS, ranks, scattered
from lotloop_simulator.plant.disturbances import SCRAP_STEADINESS
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling.part_buffers import PartBuffer
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Lateness

SCRAP, VICTIM, REPAIRS, SUPPLIERS, LUMPS = 1, 2, 3, 500, 1000  # streams of the sample
FULL = 0.9  # a higher load counts as this
LONGEST_LOT = 6  # periods; a longer one would be interrupted for a shortage
MOST_ORDERS = 50  # that are taken to be late at once


class SupplyRisks:
    """`periods_left` are those after the problem's last, in which demand goes on."""

    def __init__(
        self,
        scenario: Scenario,
        plant: Plant,
        problem: Problem,
        supplies: Mapping[str, Supply],
        periods_left: float,
        buffers: Mapping[str, PartBuffer],
    ) -> None:
        self.scenario, self.plant, self.problem, self.supplies = scenario, plant, problem, supplies
        self.periods_left, self.buffers = periods_left, buffers
        self.makers = problem.makers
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

    def sample_paths(self, name: str, demand: Figures) -> SamplePaths:
        """Those of an item whose demand brings these surprises."""
        count, scrapped, late = self.problem.periods, demand.copy(), np.zeros(demand.shape)
        for number, (part, (share, delay)) in enumerate(self._sources(name).items()):
            supply, stream, left = self.supplies[part], 3 * number, max(0, count - delay)
            if not self.makers[part]:
                late[delay:] += self._undelivered(name, part, delay, SUPPLIERS + number)[:left]
            elif scrap := fmean(machine.makes[part].scrap for machine in self.makers[part]):
                # A lot's scrap is spread over its cycle, as no one knows yet when it is made.
                variance = supply.rate**2 * supply.cycle * scrap / (1 - scrap) / (SCRAP_STEADINESS + 1)
                scrapped[delay:] += share * variance**0.5 * NORMAL[ranks(SCRAP + stream, count)[:left]]
            for machine in self.makers[part]:
                if (slip := self._slips[machine.name]) is not None:
                    # The late hours are the last of a machine's work, which are this item's by its share of that.
                    is_hit = (
                        ranks(VICTIM + stream, count) < PATHS * self._hours(machine, part) / self.work[machine.name]
                    )
                    late[delay:] += share * machine.makes[part].rate * (is_hit * slip)[:left]
        return SamplePaths(scrapped, late)

    def _lateness(self, item: str) -> Lateness | None:
        supplier = self.scenario.spec.items[item].supplier
        return supplier.late if supplier else None

    def _undelivered(self, name: str, bought: str, delay: int, stream: int) -> Figures:
        """The stock that each period must end with to get by, where the orders that are due in the next ones are late.

        So an order for a single large demand is safe only if it is due early, and a steady demand needs a buffer.
        """
        late, count, buffer = self._lateness(bought), self.problem.periods, self.buffers.get(bought)
        assert late
        needs = self._at_risk(name, bought, delay)
        orders = min(math.ceil(late.periods / self.supplies[bought].cycle), MOST_ORDERS)
        in_a_row = 2 if buffer and name != bought else 1  # late orders that it takes to reach the item
        is_late = ranks(stream, count + orders) < math.ceil(PATHS * late.chance**in_a_row)
        ends = np.arange(count)[:, None] + np.arange(orders + 1) * (late.periods / orders)  # of what each order covers
        so_far = np.interp(ends, np.arange(len(needs)), needs.cumsum())
        covered = np.maximum(so_far[:, 1:] - so_far[:, :-1], 0.0)
        undelivered = covered[:, 0, None] * is_late[1 : 1 + count]
        for order in range(1, orders):
            undelivered += covered[:, order, None] * is_late[order + 1 : order + 1 + count]
        if buffer and name == bought:
            undelivered *= 1 + scattered(np.ones(count), np.full(count, buffer.variance), LUMPS + stream)
        return undelivered

    def _at_risk(self, name: str, bought: str, delay: int) -> Figures:
        """What the item needs from orders of the one that is bought, from this many periods on."""
        late = self._lateness(bought)
        assert late
        usual = self.supplies[name].rate
        beyond = np.where(np.arange(delay + late.periods) < self.periods_left, usual, 0.0)
        needs = np.concatenate([self._requirements[name], beyond])[delay:]
        if name == bought:
            needs[: self.problem.periods] -= self._certain(name)
        return needs

    @cached_property
    def _requirements(self) -> dict[str, Figures]:
        demand = {name: np.array(item.demand.quantities) for name, item in self.problem.stock_points.items()}
        return self.problem.materials.gross_requirements(demand)

    def _certain(self, name: str) -> Figures:
        """By period, the open orders with which the run began, and those whose delay is known."""
        now = self.plant.period
        certain = np.array(
            [self.scenario.receipts[name].get(now + index, 0.0) for index in range(self.problem.periods)]
        )
        for order in self.plant.shelves[name].orders:
            if order.due < now <= order.arrives < now + len(certain):
                certain[order.arrives - now] += order.quantity
        return certain

    def _sources(self, name: str) -> dict[str, tuple[float, int]]:
        """The item and all that may fail it: the item's units for one of theirs, and the periods on the way."""
        items, delays, found = self.problem.stock_points, {name: self.problem.stock_points[name].lead_time}, {}
        for part in (waiting := [name]):
            is_at_risk = self.makers[part] or self._lateness(part)
            if is_at_risk and (rate := self.supplies[part].rate):
                found[part] = self.supplies[name].rate / rate, delays[part]
                new = {
                    own: delays[part] + items[own].lead_time
                    for own in self.problem.processes[part].inputs
                    if own not in delays
                }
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
        recorded = np.array(pattern.repairs)
        square = float((recorded**2).mean() / recorded.mean() ** 2) if pattern.repairs else 2  # in squared means
        repairs = down[:, None] + scattered(down, square * down * pattern.mean_repair_hours, REPAIRS + 3 * number)
        spare = np.maximum(capacity * (1 - self.work[machine.name] / capacity.mean()), down)
        behind = (repairs - spare[:, None]).cumsum(axis=0)
        return behind - np.minimum(np.minimum.accumulate(behind), 0.0)
