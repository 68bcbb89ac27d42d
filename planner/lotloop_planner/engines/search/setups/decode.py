"""From the annealer's best entries and values to operations and purchases."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from lotloop_planner.engines.layout import Step, lay_out
from lotloop_planner.engines.search.compiling import Record
from lotloop_planner.engines.search.setups.lines import Line
from lotloop_planner.engines.search.setups.programme import Vector
from lotloop_planner.engines.search.setups.state import FIRST_OUTAGE, IDLE, MUST_PAUSE, NO_PAUSE, NONE, State
from lotloop_planner.engines.search.setups.tables import Tables
from lotloop_planner.model.lots import share_out
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.problem import SHORTEST_STOP, TICK

RESIDUE = 1e-10  # of a variable's unit: what the LP's arithmetic leaves of nothing


def draft(tables: Tables, s: State) -> Draft:
    """The state must have just been appraised, so that all that is derived belongs to the best plan."""
    values = np.where(s.variables["value"] > RESIDUE, s.variables["value"], 0.0) * tables.lp.units
    operations: list[Operation] = []
    for line, machine in zip(tables.lines, s.machines):
        steps = [_SpanReader(line, s, machine, values, number).steps() for number in range(len(line.times))]
        grouped = groupby(zip(line.times, steps), key=lambda pair: pair[0].bucket)
        worked = {
            span.bucket: float(values[column])
            for span, column in zip(line.times, line.spans["stretch"])
            if span.overtime
        }
        contents = [
            (bucket.stretched(worked.get(bucket, 0.0)), _joined([step for _, own in group for step in own]))
            for bucket, group in grouped
        ]
        operations += lay_out(line.machine, (pair for pair in contents if pair[0].period <= tables.problem.periods))
    purchases = [
        Purchase(name, period, own.supplier.rounded(quantity), own.supplier.lead_time)
        for name, own in tables.orders.items()
        for period, quantity in zip(own.periods.tolist(), values[own.columns].tolist())
        if own.supplier.rounded(quantity)
    ]
    return Draft(tuple(operations), tuple(purchases))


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


class _SpanReader:
    def __init__(self, line: Line, s: State, machine: Record, values: Vector, number: int) -> None:
        self.line, self.values, self.number, self.machine = line, values, number, machine
        self.span = s.spans[machine["first_span"] + number]
        self.before = s.spans[machine["first_span"] + number - 1] if number else None
        self.entries = s.entries[machine["first_span"] + number, : self.span["count"]]
        self.names, self.codes = list(line.codes), self.entries["code"].tolist()
        state, is_open = (
            (self.before["state"], self.before["is_open"]) if self.before else (machine["setup"], machine["lot_runs"])
        )
        self.carried = int(state) if is_open and not self.span["resets"] else IDLE

    def _value(self, variable: int) -> float:
        return 0.0 if variable == NONE else float(self.values[variable])

    def steps(self) -> list[Step]:
        span, lead_in = self.span, self._value(self.before["lead"]) if self.before else 0.0
        lots = {code: self._lots(code) for code in {self.carried, *self.codes} if code >= 0}
        steps = [next(lots[self.carried])] if self.carried != IDLE else []
        pauses = []  # where in the steps the machine may stand still
        for code, pause, hours in zip(self.codes, self.entries["pause"].tolist(), self.entries["hours"].tolist()):
            if pause != NO_PAUSE:
                pauses.append(len(steps))
                steps.append(Step("pause", "", SHORTEST_STOP * (pause == MUST_PAUSE)))
            if code >= 0 or code <= FIRST_OUTAGE:
                steps.append(self._change(code, max(0.0, hours - lead_in), True))
                steps += [next(lots[code])] if code >= 0 else []
            lead_in = 0.0
        if span["pause"] != NO_PAUSE or not pauses:
            pauses.append(len(steps))
            steps.append(Step("pause", "", 0.0))
        if span["lead_hours"]:
            steps.append(self._change(int(span["lead_code"]), max(0.0, self._value(span["lead"]) - lead_in), False))
        hours = float(span["hours"]) + self._value(span["stretch"]) * (1 if span["working"] else -1)
        spare, last = hours - sum(step.hours for step in steps), steps[pauses[-1]]
        steps[pauses[-1]] = last._replace(hours=max(0.0, last.hours + spare))
        return steps

    def _change(self, code: int, hours: float, completes: bool) -> Step:
        if code >= 0:
            return Step("setup", self.names[code], hours, completes=completes)
        return Step("outage", self.line.due[FIRST_OUTAGE - code].name, hours)

    def _lots(self, code: int) -> Iterator[Step]:
        """The span's run of each lot of a recipe, in order."""
        cell, name, count = self.line.cells[self.number, code], self.names[code], self.codes.count(code)
        recipe, count = self.line.machine.makes[name], count + (code == self.carried)
        fast, slow = self._value(cell["run"]), self._value(cell["slow"])
        parts = [(fast, slow), *[(0.0, 0.0)] * (count - 1)]
        if cell["finished"] != NONE and count > 1:
            stays_open = self.span["is_open"] and self.span["state"] == code
            last = [(self._value(cell["carry"]), self._value(cell["slow_carry"]))] * bool(stays_open)
            fast, slow = fast - sum(part[0] for part in last), slow - sum(part[1] for part in last)
            ended = (
                [(size, 0.0) for size in self._sizes(code, count - len(last), fast)]
                if count - len(last) > 1
                else [(fast, slow)]
            )
            parts = ended + last
        elif self.line.problem.rule.one_item:  # only a lot that begins in the bucket is sure of its turn
            parts.reverse()
        for fast, slow in parts:
            quantity = fast + slow * recipe.min_rate / recipe.rate
            is_nothing = fast + slow < RESIDUE * self.line.goods[name].unit
            yield (
                Step("run", name, 0.0, 0.0) if is_nothing else Step("run", name, (fast + slow) / recipe.rate, quantity)
            )

    def _sizes(self, code: int, count: int, total: float) -> list[float]:
        """What each of the lots that end here makes here."""
        row, batch = self.line.recipes[code], self.line.machine.makes[self.names[code]].batch_size
        so_far, sizes = 0.0, [float(row["least"])] * count
        if code == self.carried:
            so_far = (
                self._value(self.line.cells[self.number - 1, code]["carry"])
                if self.before
                else self.machine["lot_quantity"]
            )
            is_first_lot = not self.before or self.before["is_first_lot"]
            least = max(so_far, self.machine["lot_least"] if is_first_lot else sizes[0])
            sizes[0] = float(np.ceil(least / batch - 1e-7) * batch if batch else least)
        sizes = share_out(total + so_far, sizes, float(row["most"]))
        return [float(sizes[0] - so_far), *sizes[1:]]
