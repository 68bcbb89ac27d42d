"""From the incumbent's entries and values to operations and purchases."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from lotloop_planner.lot_sizing.annealing.formulation.flow import Vector
from lotloop_planner.lot_sizing.annealing.formulation.machines import MachineModel
from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables
from lotloop_planner.lot_sizing.annealing.plant import FIRST_OUTAGE, IDLE, MUST_PAUSE, NO_PAUSE, NONE, Machine
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.layout import Step, lay_out
from lotloop_planner.model.lots import share_out
from lotloop_planner.model.machine import SHORTEST_STOP
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.rounding import TICK

RESIDUE = 1e-10  # of a variable's unit: what the LP's arithmetic leaves of nothing


def decode(tables: Tables, s: Search) -> Draft:
    """The incumbent must have just been scored, so that all that is derived belongs to it."""
    scaled = s.lp.variables["value"]
    values = np.where(scaled > RESIDUE, scaled, 0.0) * tables.lp.units
    operations = [op for model, row in zip(tables.models, s.machines) for op in _operations(model, s, row, values)]
    return Draft(tuple(operations), (*_orders(tables, values), *_disposals(tables, values)))


def _orders(tables: Tables, values: Vector) -> Iterator[Purchase]:
    """Yield each supplier's orders. What the LP takes at several of its prices in one period is one order."""
    for (name, _), models in tables.orders.tiers.items():
        for model in models[:1]:
            quantities = sum(values[tier.columns] for tier in models)
            for period, quantity in zip(model.periods.tolist(), np.asarray(quantities).tolist()):
                if model.tier.rounded(quantity):
                    yield tables.problem.purchase(name, model.tier, period, model.tier.rounded(quantity))


def _disposals(tables: Tables, values: Vector) -> Iterator[Purchase]:
    for name, columns in tables.disposals.items():
        for period, quantity in enumerate(values[columns].tolist(), 1):
            if quantity:
                yield Purchase(name, period, -quantity)


def _operations(model: MachineModel, s: Search, row: Machine, values: Vector) -> list[Operation]:
    contents = []
    for bucket, group in groupby(range(len(model.times)), key=lambda number: model.times[number].bucket):
        numbers = list(group)
        steps = [step for number in numbers for step in _SpanDecoder(model, s, row, values, number).steps()]
        overtime = float(values[model.spans["stretch"][numbers[-1]]]) if model.times[numbers[-1]].overtime else 0.0
        if bucket.period <= model.problem.periods:
            contents.append((bucket.stretched(overtime), _joined(steps)))
    return lay_out(model.machine, contents)


def _joined(steps: list[Step]) -> list[Step]:
    """One step for what the edge of an outage's window has cut in two."""
    joined: list[Step] = []
    for step in steps:
        last = joined[-1] if joined else None
        if last and step.kind != "run" and last[:2] == step[:2] and not (step.kind == "setup" and last.completes):
            joined[-1] = step._replace(hours=last.hours + step.hours)
        elif step.hours > 1e-3 * TICK or step.quantity or (step.kind == "setup" and step.completes):
            joined.append(step)
    return [step for step in joined if step.kind != "outage" or step.hours > TICK]


class _SpanDecoder:
    """Reads one span, whose `number` counts from its machine's first."""

    def __init__(self, model: MachineModel, s: Search, machine: Machine, values: Vector, number: int) -> None:
        self.model, self.machine, self.values, self.number = model, machine, values, number
        place = machine["first_span"] + number
        self.span = s.spans[place]
        self.before = s.spans[place - 1] if number else None
        self.entries = s.entries[place, : self.span["count"]]
        self.names = list(model.codes)
        self.codes = self.entries["code"].tolist()
        state = self.before["state"] if self.before else machine["setup"]
        is_open = self.before["is_open"] if self.before else machine["lot_runs"]
        self.carried = int(state) if is_open and not self.span["resets"] else IDLE

    def _value(self, variable: int) -> float:
        return 0.0 if variable == NONE else float(self.values[variable])

    def steps(self) -> list[Step]:
        """In order. The hours that are left over go to the last place where the machine may stand still."""
        span = self.span
        done_before = self._value(self.before["crossover"]) if self.before else 0.0  # of the first entry's hours
        runs = {code: self._runs(code) for code in {self.carried, *self.codes} if code >= 0}
        steps = [next(runs[self.carried])] if self.carried != IDLE else []
        last_pause = None
        for code, pause, hours in zip(self.codes, self.entries["pause"].tolist(), self.entries["hours"].tolist()):
            if pause != NO_PAUSE:
                last_pause = len(steps)
                steps.append(Step("pause", "", SHORTEST_STOP if pause == MUST_PAUSE else 0.0))
            if code >= 0 or code <= FIRST_OUTAGE:
                steps.append(self._change(code, max(0.0, hours - done_before), True))
            if code >= 0:
                steps.append(next(runs[code]))
            done_before = 0.0
        if span["pause"] != NO_PAUSE or last_pause is None:
            last_pause = len(steps)
            steps.append(Step("pause", "", 0.0))
        if span["crossover_hours"]:
            hours = max(0.0, self._value(span["crossover"]) - done_before)
            steps.append(self._change(int(span["crossover_code"]), hours, False))
        length = float(span["hours"]) + self._value(span["stretch"]) * (1 if span["working"] else -1)
        spare = length - sum(step.hours for step in steps)
        steps[last_pause] = Step("pause", "", max(0.0, steps[last_pause].hours + spare))
        return steps

    def _change(self, code: int, hours: float, completes: bool) -> Step:
        if code >= 0:
            return Step("setup", self.names[code], hours, completes=completes)
        return Step("outage", self.model.due[FIRST_OUTAGE - code].name, hours)

    def _runs(self, code: int) -> Iterator[Step]:
        """The span's run of each lot of a recipe, in order."""
        name = self.names[code]
        recipe = self.model.machine.makes[name]
        for fast, slow in self._shares(code):
            if fast + slow < RESIDUE * self.model.own_flows[name].unit:
                yield Step("run", name, 0.0, 0.0)
            else:
                yield Step("run", name, (fast + slow) / recipe.rate, fast + slow * recipe.min_rate / recipe.rate)

    def _shares(self, code: int) -> list[tuple[float, float]]:
        """Each lot's part of the columns `run` and `slow`."""
        cell = self.model.cells[self.number, code]
        count = self.codes.count(code) + (code == self.carried)
        fast, slow = self._value(cell["run"]), self._value(cell["slow"])
        if cell["finished"] == NONE or count == 1:
            shares = [(fast, slow), *[(0.0, 0.0)] * (count - 1)]
            # Where a bucket holds one item, only a lot that begins in it is sure of its turn.
            return shares[::-1] if self.model.problem.rule.one_item else shares
        still_open = []
        if self.span["is_open"] and self.span["state"] == code:
            still_open = [(self._value(cell["carry"]), self._value(cell["slow_carry"]))]
            fast -= still_open[0][0]
            slow -= still_open[0][1]
            count -= 1
        ended = [(size, 0.0) for size in self._sizes(code, count, fast)] if count > 1 else [(fast, slow)]
        return ended + still_open

    def _sizes(self, code: int, count: int, total: float) -> list[float]:
        """What each of the lots that end here makes here."""
        row = self.model.recipes[code]
        sizes = [float(row["least"])] * count
        so_far = 0.0
        if code == self.carried:
            so_far = self.machine["lot_quantity"]
            if self.before:
                so_far = self._value(self.model.cells[self.number - 1, code]["carry"])
            is_first_lot = not self.before or self.before["is_first_lot"]
            least = max(so_far, self.machine["lot_least"] if is_first_lot else sizes[0])
            batch = self.model.machine.makes[self.names[code]].batch_size
            sizes[0] = float(math.ceil(least / batch - 1e-7) * batch if batch else least)
        sizes = share_out(total + so_far, sizes, float(row["most"]))
        return [float(sizes[0] - so_far), *sizes[1:]]
