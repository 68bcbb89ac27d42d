"""The lists from which the annealer starts: cut from net requirements, and ordered like any earlier plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from lotloop_planner.lot_sizing.single_stage.jobs.tables import NewJob, Tables
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.requirements import net_requirements


@dataclass
class Slot:
    """A place in a machine's sequence that takes some of an item's requirements."""

    machine: int
    item: int
    order: tuple[float, float]
    quantity: float
    period: int = 0
    fresh: bool = False
    jobs: list[NewJob] = field(default_factory=list)


def starting_lists(tables: Tables, earlier: Sequence[Operation], exact: bool) -> list[list[NewJob]]:
    """With `exact`, the earlier runs keep their quantities and periods. Otherwise they lend only their order."""
    slots = list(_slots(tables, earlier))
    own: dict[int, list[Slot]] = {index: [] for index in range(len(tables.items))}
    for slot in sorted(slots, key=lambda slot: slot.order):
        own[slot.item].append(slot)
    load = [
        sum(s.quantity / tables.recipes[m, s.item]["rate"] for s in slots if s.machine == m)
        for m in range(len(tables.heads))
    ]
    for index in sorted(own, key=lambda index: tables.recipes["can"][:, index].sum()):
        if able := np.flatnonzero(tables.recipes["can"][:, index]).tolist():
            left = _take_requirements(tables, index, own[index], able[0], exact)
            slots += _new_slots(tables, index, left, able, load)
    return _sequences(tables, slots)


def _take_requirements(
    tables: Tables, index: int, slots: list[Slot], any_machine: int, exact: bool
) -> list[tuple[int, float]]:
    """Fill an item's slots with chunks of its net requirements. Gives the chunks that are left."""
    item = list(tables.problem.stock_points.values())[index]
    chunks = [(period, need) for period, need in enumerate(net_requirements(item, item.lead_time), 1) if need]
    if tables.problem.rule.whole_periods:
        m = slots[0].machine if slots else any_machine
        size = float(tables.recipes[m, index]["rate"]) * tables.calendars[m].buckets[-1].hours
        return _fill(slots, list(_whole_runs(chunks, size, len(tables.heads) * tables.buckets.shape[1])))
    return _fill_exactly(slots, chunks, bool(item.change_cost)) if exact else _fill(slots, chunks)


def _new_slots(
    tables: Tables, index: int, chunks: list[tuple[int, float]], able: list[int], load: list[float]
) -> Iterator[Slot]:
    """Each on the machine with the most room. `load` grows by their hours."""
    rates = tables.recipes["rate"][:, index].tolist()
    for group in _economic_lots(tables, index, able[0], chunks):
        total = sum(quantity for _, quantity in group)
        m = min(able, key=lambda m: (load[m] + 2 * total / rates[m]) / tables.calendars[m].edges[-1])
        load[m] += total / rates[m]
        jobs = [NewJob(index, quantity, need, need) for need, quantity in group]
        yield Slot(m, index, (group[0][0], math.inf), total, fresh=bool(tables.machines[m]["loses_setup"]), jobs=jobs)


def _sequences(tables: Tables, slots: list[Slot]) -> list[list[NewJob]]:
    """Each machine's jobs in order, cut to `max_lot`."""
    sequences: list[list[NewJob]] = [[] for _ in tables.heads]
    for slot in sorted(slots, key=lambda slot: slot.order):
        most = math.inf if tables.problem.rule.whole_periods else tables.recipes[slot.machine, slot.item]["most"]
        for number, job in enumerate(slot.jobs):
            parts = min(1000, max(1, math.ceil(job.quantity / most - 1e-9)))
            fresh = (slot.fresh and number == 0) or parts > 1
            sequences[slot.machine] += [job._replace(quantity=job.quantity / parts, fresh=fresh)] * parts
    return sequences


def _slots(tables: Tables, earlier: Sequence[Operation]) -> Iterator[Slot]:
    machines = {name: (m, machine) for m, (name, machine) in enumerate(tables.problem.machines.items())}
    fresh = False
    for op in earlier:
        m, machine = machines[op.machine]
        if op.start < machine.free_from - 1e-6 or op.period > tables.problem.periods or not tables.calendars[m].buckets:
            continue
        if op.kind == "setup":
            restarts = machine.idle == "lose_setup" and op.after is None
            fresh = restarts or op.after == op.item
        elif op.kind == "run":
            yield Slot(m, tables.index[op.item], (op.period, op.start), op.quantity, op.period, fresh)
            fresh = False


def _fill(slots: list[Slot], chunks: list[tuple[int, float]]) -> list[tuple[int, float]]:
    """Each chunk goes whole to the run that made its middle. Gives the chunks that no run reaches."""
    ends = list(accumulate(slot.quantity for slot in slots))
    position, current = 0.0, 0
    for number, (need, quantity) in enumerate(chunks):
        while current < len(slots) and ends[current] < position + quantity / 2:
            current += 1
        if current == len(slots):
            return chunks[number:]
        slots[current].jobs.append(NewJob(slots[current].item, quantity, need, need))
        position += quantity
    return []


def _fill_exactly(slots: list[Slot], chunks: list[tuple[int, float]], pinned: bool) -> list[tuple[int, float]]:
    waiting = chunks[::-1]
    for slot in slots:
        room = slot.quantity
        while room > 1e-9:
            need, quantity = waiting.pop() if waiting else (slot.period, room)
            if quantity > room + 1e-9:
                waiting.append((need, quantity - room))
            slot.jobs.append(
                NewJob(slot.item, min(quantity, room), need, slot.period if pinned else max(need, slot.period))
            )
            room -= quantity
    return waiting[::-1]


def _whole_runs(chunks: list[tuple[int, float]], size: float, most: int) -> Iterator[tuple[int, float]]:
    runs = 0
    for (need, _), required in zip(chunks, accumulate(quantity for _, quantity in chunks)):
        while runs * size < required - 1e-9 and runs < most:
            runs += 1
            yield need, size


def _economic_lots(
    tables: Tables, index: int, m: int, chunks: list[tuple[int, float]]
) -> Iterator[list[tuple[int, float]]]:
    """Gather chunks into a lot until holding them would cost more than another setup."""
    able = tables.recipes["can"][m] != 0
    setup = float(tables.changeovers["cost"][m, :-1, index][able].mean())
    holding, most = float(tables.cells[index, 1]["holding"]), tables.recipes[m, index]["most"]
    group: list[tuple[int, float]] = []
    held = size = 0.0
    for need, quantity in chunks:
        held, size = held + (holding * quantity * (need - group[0][0]) if group else 0.0), size + quantity
        if group and (held >= setup or size > most):
            yield group
            group, held, size = [], 0.0, quantity
        group.append((need, quantity))
    if group:
        yield group
