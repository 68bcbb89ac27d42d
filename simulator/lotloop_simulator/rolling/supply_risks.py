"""What scrap, breakdowns, late suppliers and full machines may do to each item's output, before any plan is known.

Items are taken to be made in their cheapest cycles. What befalls a component befalls its parents.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

import numpy as np

from lotloop_planner.model.expected_cost import Figures, SamplePaths
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.supply import Supply, by_process
from lotloop_simulator.demand.spread import NORMAL, PATHS, ranks, scattered
from lotloop_simulator.plant.disturbances import SCRAP_STEADINESS
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling.part_buffers import PartBuffer
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Lateness

# The streams of the sample. The first three interleave, with one of each for every source or machine.
SCRAP = 1
VICTIM = 2
REPAIRS = 3
STREAM_STEP = 3
SUPPLIERS = 500
LUMPS = 1000

FULL = 0.9  # a higher load counts as this
LONGEST_LOT = 6  # periods; a longer one would be interrupted for a shortage
MOST_ORDERS = 50  # that are taken to be late at once
EXPONENTIAL_SECOND_MOMENT = 2  # in squared means


class _Source(NamedTuple):
    """An item itself, or a component whose supply may fail it."""

    name: str
    share: float  # the item's units for one of the source's
    delay: int  # the periods on the way from the source to the item's stock


class SupplyRisks:
    """The risks to a problem's supplies. `periods_left` are those after its last, in which demand goes on."""

    def __init__(
        self,
        scenario: Scenario,
        plant: Plant,
        problem: Problem,
        supplies: Mapping[str, Supply],
        periods_left: float,
        buffers: Mapping[str, PartBuffer],
    ) -> None:
        self.scenario = scenario
        self.plant = plant
        self.problem = problem
        self.supplies = supplies
        self.periods_left = periods_left
        self.buffers = buffers
        self.runs = by_process(problem, supplies)
        self.sources = {name: problem.usual_sources(name) for name in problem.stock_points}
        machines = problem.machines.values()
        self._workloads = {
            machine.name: sum(self._hours(machine, item) for item in machine.makes) for machine in machines
        }
        self._slips = {machine.name: self._slip(machine, number) for number, machine in enumerate(machines)}

    def wait(self, item: str) -> float:
        """Return the periods until there are hours for more of an item: its share of a queue, where that is most."""
        waits = [0.0]
        for machine, process, _ in self.sources[item]:
            workload = self._workloads[machine.name]
            if not workload:
                continue
            available_hours = fmean(machine.most_hours) or workload
            utilisation = min(workload / available_hours, FULL)
            share = self._hours(machine, process) / workload
            waits.append(share * utilisation**2 / (1 - utilisation))  # of the length of an M/M/1 queue
        return max(waits)

    def turn(self, item: str) -> float:
        """Return the periods until an item's turn, if it is wanted at once, on the machine that is free soonest."""
        return min((self._residual_lot(machine, process) for machine, process, _ in self.sources[item]), default=0.0)

    def _residual_lot(self, machine: Machine, item: str) -> float:
        """Return the periods that are left, on average, of another item's lot on the machine."""
        hours = max(fmean(machine.most_hours), self._workloads[machine.name])
        if not hours:
            return 0.0
        longest = 1 if self.problem.rule.resets else LONGEST_LOT
        loads = {other: self._hours(machine, other) / hours for other in machine.makes if other != item}
        return sum(load * min(load * self.runs[other].cycle, longest) / 2 for other, load in loads.items())

    def sample_paths(self, name: str, demand: Figures) -> SamplePaths:
        """Return the sample paths of an item whose demand brings these surprises."""
        periods = self.problem.periods
        deviations = demand.copy()
        late = np.zeros(demand.shape)
        for number, source in enumerate(self._sources(name)):
            part, share, delay = source
            stream = STREAM_STEP * number
            reach = max(0, periods - delay)  # the source's periods that bear on the item within the horizon
            if not self.sources[part]:
                if self._lateness(part):
                    late[delay:] += self._undelivered(name, source, SUPPLIERS + number)[:reach]
                continue
            if scrap := fmean(machine.makes[process].scrap for machine, process, _ in self.sources[part]):
                spread = self._scrap_variance(part, scrap) ** 0.5
                deviations[delay:] += share * spread * NORMAL[ranks(SCRAP + stream, periods)[:reach]]
            for maker in self.sources[part]:
                late_hours = self._late_hours(maker.machine, maker.process, VICTIM + stream)
                if late_hours is not None:
                    late[delay:] += share * maker.rate * late_hours[:reach]
        return SamplePaths(deviations, late)

    def _scrap_variance(self, item: str, scrap: float) -> float:
        """Return the variance of a period's good output.

        A lot's scrap is spread over its cycle, as no one knows yet when it is made.
        """
        supply = self.supplies[item]
        return supply.rate**2 * supply.cycle * scrap / (1 - scrap) / (SCRAP_STEADINESS + 1)

    def _late_hours(self, machine: Machine, item: str, stream: int) -> Figures | None:
        """Return the item's hours that are late on a machine, by period and path. None if it never breaks down.

        The late hours are the last of the machine's work, which are this item's as often as its share of that work.
        """
        slip = self._slips[machine.name]
        if slip is None:
            return None
        paths_hit = PATHS * self._hours(machine, item) / self._workloads[machine.name]
        is_hit = ranks(stream, self.problem.periods) < paths_hit
        return is_hit * slip

    def _lateness(self, item: str) -> Lateness | None:
        return self.scenario.usual_lateness(item)

    def _undelivered(self, name: str, source: _Source, stream: int) -> Figures:
        """Return the stock that each period must end with to get by, where the orders due in the next ones are late.

        So an order for a single large demand is safe only if it is due early, and a steady demand needs a buffer.
        """
        periods = self.problem.periods
        lateness = self._lateness(source.name)
        assert lateness
        buffer = self.buffers.get(source.name)
        orders = min(math.ceil(lateness.periods / self.supplies[source.name].cycle), MOST_ORDERS)
        in_a_row = 2 if buffer and name != source.name else 1  # late orders that it takes to reach the item
        is_late = ranks(stream, periods + orders) < math.ceil(PATHS * lateness.chance**in_a_row)

        needs = self._needs_at_risk(name, source, lateness)
        cover_ends = np.arange(periods)[:, None] + np.arange(orders + 1) * (lateness.periods / orders)
        cumulative_needs = np.interp(cover_ends, np.arange(len(needs)), needs.cumsum())
        covered = np.maximum(cumulative_needs[:, 1:] - cumulative_needs[:, :-1], 0.0)  # by period and order

        undelivered = covered[:, 0, None] * is_late[1 : 1 + periods]
        for order in range(1, orders):
            undelivered += covered[:, order, None] * is_late[order + 1 : order + 1 + periods]
        if buffer and name == source.name:
            undelivered *= 1 + scattered(np.ones(periods), np.full(periods, buffer.variance), LUMPS + stream)
        return undelivered

    def _needs_at_risk(self, name: str, source: _Source, lateness: Lateness) -> Figures:
        """Return, by period, what the item needs from orders of a source that is bought, from its delay on."""
        demand_goes_on = np.arange(source.delay + lateness.periods) < self.periods_left
        beyond_horizon = np.where(demand_goes_on, self.supplies[name].rate, 0.0)
        needs = np.concatenate([self._requirements[name], beyond_horizon])[source.delay :]
        if name == source.name:
            needs[: self.problem.periods] -= self._certain_arrivals(name)
        return needs

    @cached_property
    def _requirements(self) -> dict[str, Figures]:
        demand = {name: np.array(item.demand.quantities) for name, item in self.problem.stock_points.items()}
        return self.problem.materials.gross_requirements(demand)

    def _certain_arrivals(self, name: str) -> Figures:
        """Return, by period, the open orders with which the run began, and those whose delay is known."""
        now = self.plant.period
        periods = range(now, now + self.problem.periods)
        arrivals = np.array([self.scenario.receipts[name].get(period, 0.0) for period in periods])
        for order in self.plant.shelves[name].orders:
            if order.due < now and order.arrives in periods:
                arrivals[order.arrives - now] += order.quantity
        return arrivals

    def _sources(self, name: str) -> list[_Source]:
        """Return the item and its components, level by level, as far as their supply may fail."""
        delays = {name: self._lead_time(name)}
        sources = []
        to_visit = [name]
        for part in to_visit:  # the list grows as it is walked
            is_at_risk = self.sources[part] or self._lateness(part) or self.problem.materials.usage[part]
            if not is_at_risk or not self.supplies[part].rate:
                continue
            sources.append(_Source(part, self.supplies[name].rate / self.supplies[part].rate, delays[part]))
            for component in self.problem.materials.usage[part]:
                if component not in delays:
                    delays[component] = delays[part] + self._lead_time(component)
                    to_visit.append(component)
        return sources

    def _lead_time(self, name: str) -> int:
        """Return the periods from when a stock point's goods are made, or leave their origin, until they arrive."""
        supplier = self.scenario.usual_suppliers.get(name)
        return supplier.lead_time if supplier and supplier.origin else self.problem.stock_points[name].lead_time

    def _hours(self, machine: Machine, item: str) -> float:
        """Return the hours that a process takes of a machine's period, with setups. Its machines share it evenly."""
        supply = self.runs[item]
        if not supply.rate:
            return 0.0
        run_hours = supply.rate / machine.makes[item].rate
        setup_hours = machine.changeovers.mean_to(item).hours / supply.cycle
        return (run_hours + setup_hours) / len(self.problem.makers[item])

    def _slip(self, machine: Machine, number: int) -> Figures | None:
        """Return the hours of work that are late at each period's end, by path. None if the machine never breaks down.

        Repairs add to them, and spare hours take from them.
        """
        breakdowns = self.scenario.spec.machines[machine.name].breakdowns
        capacity = np.array(machine.capacity)
        if breakdowns is None or not capacity.any():
            return None
        second_moment: float = EXPONENTIAL_SECOND_MOMENT  # of a repair's hours
        if breakdowns.repairs:
            recorded = np.array(breakdowns.repairs)
            second_moment = float((recorded**2).mean() / recorded.mean() ** 2)
        mean_downtime = capacity / breakdowns.mean_hours_between * breakdowns.mean_repair_hours
        variance = second_moment * mean_downtime * breakdowns.mean_repair_hours  # of a compound Poisson sum
        downtime = mean_downtime[:, None] + scattered(mean_downtime, variance, REPAIRS + STREAM_STEP * number)
        utilisation = self._workloads[machine.name] / capacity.mean()
        spare_hours = np.maximum(capacity * (1 - utilisation), mean_downtime)
        net_loss = (downtime - spare_hours[:, None]).cumsum(axis=0)
        return net_loss - np.minimum(np.minimum.accumulate(net_loss), 0.0)  # Lindley's recursion, in closed form
