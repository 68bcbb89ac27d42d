"""How much a best plan can need. The smaller such a bound, the smaller and tighter the model."""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.model.buckets import Bucket
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK


def short_cuts(machine: Machine) -> int:
    """The items that break the triangle inequality: changing over through one of them can be quicker or cheaper."""
    if not machine.changeovers.depend_on_order:
        return 0
    table, count = np.array(machine.changeovers.table), len(machine.makes)
    table[range(count), range(count)] = 0
    return sum(bool((table > table[:, [via]] + table[[via]] + 1e-9).any()) for via in range(count))


def useful_setups(problem: Problem, machine: Machine, bucket: Bucket) -> int:
    """No best plan has more setups in this bucket, however many `slots` allows."""
    if not bucket.working:
        return 0
    makes, hours = machine.makes, np.array(machine.changeovers.table)[:, :, 0]
    lots = len(makes) + any(problem.product(name).availability == "lot" for name in makes)
    # Lots that `max_lot` cuts short, as far as there is a use for them and hours to make them
    capped = {
        name: bucket.most_hours / (mode.lot_range[1] / mode.rate + quickest)
        for (name, mode), quickest in zip(makes.items(), hours.min(axis=0))
        if mode.max_lot < math.inf
    }
    wanted = sum(
        min(fit, _most_wanted(problem, machine, name) / makes[name].lot_range[1]) for name, fit in capped.items()
    )
    lots += math.ceil(min(wanted, max(capped.values(), default=0.0)) - 1e-9)
    near = sum(
        o.earliest < bucket.end + bucket.overtime - TICK and o.latest > bucket.start + TICK for o in machine.outages
    )
    lots += near * max(1, sum(mode.has_lot_rules for mode in makes.values()))  # an outage cuts lots in two
    lots += lots * min(short_cuts(machine), len(makes) - 1)  # empty lots on the way from one item to the next
    if machine.idle == "forbidden" and hours.any():  # setups that only fill time
        lots += math.ceil(bucket.most_hours / hours[hours > 0].min())
    return lots


def _most_wanted(problem: Problem, machine: Machine, name: str) -> float:
    item = problem.product(name)
    if machine.idle == "forbidden" or not problem.serves_only_its_demand(name):
        return math.inf
    before = sum(item.previous) if item.change_cost else 0.0
    return item.worth_keeping + item.demand.backlog + sum(item.demand.quantities) + before
