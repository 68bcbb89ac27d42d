"""The plans that the real plant published, as a run would have issued them, and how closely it kept to them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

import numpy as np

from lotloop.files.records.columns import Columns
from lotloop.files.records.reading import Records
from lotloop.files.scenario import Scenario
from lotloop.records.log import periods_of
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_simulator.plant.period import Period
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.measures import brought_in
from lotloop_simulator.rolling.state import IssuedPlan


class Line(NamedTuple):
    period: int
    item: str
    quantity: float
    machine: str | None
    setups: float = math.nan  # if they are not given, each line with a quantity counts as one


def published(scenario: Scenario, records: Records) -> list[IssuedPlan]:
    """In order. A plan begins with the first period that starts on or after its day."""
    plans = [(own.made_in, own.through, [Line(*row[:4]) for row in own.rows]) for own in records.folders]
    tabled = list(_of_table(scenario, records.plans)) if records.plans else []
    if records.plans is not None and "made_in" in records.plans.figures:  # a run's plan that makes nothing has no row
        replans = range(1, scenario.periods + 1, scenario.spec.rolling.replan_every)
        tabled = sorted(({made_in: list[Line]() for made_in in replans} | dict(tabled)).items())
    for made_in, lines in tabled:
        last = made_in + scenario.spec.rolling.periods - 1
        plans.append((made_in, horizon(scenario, made_in, last + 1 - made_in).stop - 1, lines))
    return [_issued(scenario, *plan) for plan in plans if plan[0] <= scenario.periods]


def _of_table(scenario: Scenario, rows: Columns) -> Iterator[tuple[int, list[Line]]]:
    dates = scenario.dates
    assert dates
    made = rows.days["made_on"] if "made_on" in rows.days else rows.figures["made_in"].astype(int)
    order = np.argsort(made, kind="stable")
    rows, made = rows[order], made[order]
    columns = periods_of(scenario, rows.days["date"]).tolist(), rows.text("item"), rows.figure("quantity").tolist()
    lines = map(Line, *columns, (name or None for name in rows.text("machine")), rows.figure("setups").tolist())
    for key, group in groupby(zip(made.tolist(), lines), key=lambda pair: pair[0]):
        period = dates.period_of(date.fromordinal(key - 1)) + 1 if "made_on" in rows.days else key
        yield period, [line for _, line in group]


def _issued(scenario: Scenario, made_in: int, through: int, lines: list[Line]) -> IssuedPlan:
    makers = {item: name for name, machine in scenario.machines.items() for item in machine.makes}
    operations, purchases = [], []
    for line in sorted(lines, key=lambda line: line.period):
        machine = line.machine or makers.get(line.item)
        if not machine and (usual := scenario.usual_suppliers.get(line.item)):
            purchases.append(Purchase(line.item, line.period, line.quantity, usual.lead_time, usual.name, usual.origin))
        elif machine and made_in <= line.period <= through:
            run = Operation(machine, line.period, "run", 0, line.item, 0.0, 0.0, line.quantity)
            setups = int(line.quantity > 0) if math.isnan(line.setups) else round(line.setups)
            operations += [*[run._replace(kind="setup", quantity=0.0)] * setups, run]
    return IssuedPlan(made_in, through, Plan("feasible", "records", tuple(operations), tuple(purchases)), {})


def adherence(scenario: Scenario, plans: Sequence[IssuedPlan], periods: Sequence[Period]) -> float | None:
    """Over the periods that a plan covers, against the latest one at each period's start."""
    apart = together = 0.0
    quantities = dict[int, Mapping[tuple[str, int], float]]()
    for period in periods:
        place = max((n for n, plan in enumerate(plans) if plan.made_in <= period.number), default=None)
        if place is None or plans[place].through < period.number:
            continue
        if place not in quantities:
            quantities[place] = brought_in(plans[place].plan, scenario.processes)[0]
        for row in period.items:
            wanted = quantities[place].get((row.item, period.number), 0.0)
            apart += abs(row.produced - wanted)
            together += row.produced + wanted
    return 1 - apart / together if together else None
