"""From a machine and its items to the arrays of a `Line`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import fmean
from typing import NamedTuple

import numpy as np

from lotloop_planner.compiled.records import as_record, fill, record, table
from lotloop_planner.lot_sizing.single_stage.rollouts.line import Context, Line, LineItem
from lotloop_planner.lot_sizing.single_stage.rollouts.parameters import DispatchParameters
from lotloop_planner.model.curve import Curve
from lotloop_planner.model.expected_cost import Figures
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.stock import balances
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supply import cheapest_cycle


class Grid(NamedTuple):
    least: float
    gap: float  # between points: a power of two, so that whole units fall on points


class ItemData:
    """An item from the period to be decided on. A step's stock is that of the period in which its output arrives."""

    def __init__(self, item: StockPoint, machine: Machine, first: int, steps: int) -> None:
        assert item.expected and item.expected.rollout
        self.item, self.recipe, self.setup = item, machine.makes[item.name], machine.changeovers.mean_to(item.name)
        arrival = first + item.lead_time
        periods = slice(arrival, arrival + steps)
        self.curves, self.deviations = item.expected.rollout.curves[periods], item.expected.rollout.deviations[:steps]
        self.periods_left = item.expected.rollout.periods_left
        self.needs = np.subtract(item.demand.quantities[periods], item.booked.released[periods])
        before = balances(item, item.booked)[arrival - 1] if arrival else None
        self.stock = before.free - before.backlog if before else item.stock - item.demand.backlog
        self.rate = fmean(item.demand.quantities[periods])
        share, self.cycle = cheapest_cycle(item, self.rate, self.setup.cost, 0.0) if self.rate else (0.0, 1)
        self.period_cost = self.rate * (share + fmean(item.holding_cost) / 2)
        self.hours = self.rate / self.recipe.rate + bool(self.rate) * self.setup.hours / self.cycle

    def go_on(self, more: int) -> None:
        """Beyond the horizon, for so many periods like those in it."""
        self.curves = (*self.curves[:-1], *[self.curves[-2]] * (more + 1))  # the very last may lack its holding cost
        self.needs = np.concatenate([self.needs, np.full(more, self.rate)])
        self.deviations = self.deviations[np.arange(len(self.needs)) % len(self.deviations)]

    def grid(self, points: int) -> Grid:
        """From a backlog of some periods to well above a whole lot. Costs run straight on beyond it."""
        need = max(float(np.abs(self.needs).max() + np.abs(self.deviations).max() / 2), 1e-6)
        least = 0.0 if self.item.demand.loses_sales else min(self.stock, 0.0) - 2 * need
        most = max(curve.cheapest for curve in self.curves) + 1.5 * self.cycle * self.rate + 2 * need
        gap = 2.0 ** math.ceil(math.log2((max(most, min(self.stock, 2 * most)) - least) / (points - 2)))
        return Grid(math.floor(least / gap) * gap, gap)


def line_of(
    machine: Machine,
    items: Sequence[ItemData],
    hours: Figures,
    slots: int,
    parameters: DispatchParameters,
    generator: np.random.Generator,
) -> Line:
    """Its multiplier is the dearest item's cost for a period. Its values and guides are yet to be worked out."""
    count, steps, points = len(items) + 1, len(hours), parameters.points
    fields, start = table(LineItem, count), np.zeros(count)
    fields["rate"], work = 1.0, sum(item.hours for item in items)
    costs, opening = np.zeros((steps, count, points)), np.zeros((steps + 1, count, 2, points))
    demand = np.zeros((parameters.sample_paths, steps, count))
    for number, own in enumerate(items):
        least, gap = own.grid(points)
        _describe(fields[number], own, gap, parameters.waiting * min((work - own.hours) / hours.mean(), 1.0))
        start[number] = (own.stock - least) / gap
        costs[:, number] = [_costs(curve, least - need, gap, points) for curve, need in zip(own.curves, own.needs)]
        # What a unit costs to make is left out of the steps, and so must not be credited at the end.
        opening[steps, number] = own.recipe.unit_cost * (least + gap * np.arange(points))
        opening[steps, number] += (
            _costs(own.item.terminal_value, least, gap, points) if own.item.terminal_value else 0.0
        )
        demand[:, :, number] = (own.needs + _sample_paths(own.deviations, parameters.sample_paths, generator)) / gap
    context = record(Context, slots=min(slots, count), multiplier=max(item.period_cost for item in items))
    closing = np.zeros((steps, parameters.countdown + 1, count, 2, points))
    levels, spread = np.zeros(closing.shape[:-1]), int(np.ptp(demand, axis=0).max()) + 3
    return Line(
        parameters=as_record(parameters),
        context=context,
        items=fields,
        hours=hours,
        changeovers=np.array([[(each.cost, each.hours) for each in row] for row in machine.changeovers.table], float),
        costs=costs,
        demand=demand,
        opening=opening,
        closing=closing,
        levels=levels,
        guides=closing,
        aims=levels,
        start=start,
        chances=np.zeros(spread),
        padded=np.zeros(points + spread),
        row=np.zeros(points),
    )


def _describe(row: LineItem, own: ItemData, gap: float, kept_waiting: float) -> None:
    fill(row, rate=own.recipe.rate / gap, floor=-math.inf if own.item.demand.lost_sale_cost is None else 0.0)
    fill(row, setup_cost=own.setup.cost, setup_hours=own.setup.hours, kept_waiting=kept_waiting)


@lru_cache(maxsize=512)
def _costs(curve: Curve, least: float, gap: float, points: int) -> Figures:
    levels, slopes = np.array(curve.lines).T[:, :, None]
    return np.max(levels + slopes * (least + gap * np.arange(points)), axis=0)


def _sample_paths(deviations: Figures, count: int, generator: np.random.Generator) -> Figures:
    """So many even shares of each period's surprises, dealt out to the sample paths."""
    even = np.sort(deviations)[:, ((np.arange(count) + 0.5) * deviations.shape[1] / count).astype(int)]
    even += (deviations.mean(axis=1) - even.mean(axis=1))[:, None]
    return generator.permuted(even, axis=1).T
