"""Hours for lots that come from outside, such as another system's plan."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.scheduling.schedule import ListedLot, Setting, latest_stops
from lotloop_planner.strategy.budget import Budget

Lots = Sequence[tuple[int, str, float]]  # of one machine: each a period, an item and a quantity


def in_step(problem: Problem, lots: Mapping[str, Lots]) -> dict[str, Lots]:
    """Return each period's lots in an order in which machines hold each other up least.

    Bought parts are taken to be there.
    """
    from lotloop_planner.scheduling.bench import Bench  # numba is slow to load
    from lotloop_planner.scheduling.searching import improved

    made = {name for name, sources in problem.sources.items() if sources}
    processes = {name: process.drawing_only(made) for name, process in problem.processes.items()}
    machines = {name: _for_any_lots(machine) for name, machine in problem.machines.items()}
    problem = replace(problem, processes=processes, machines=machines)
    listed = {name: _listed(problem, lots[name]) for name in machines}
    bench = improved(Bench(problem, problem, _setting(problem), [listed]), Budget(), keeps_periods=True)
    return {name: _in_order_of(ordered, lots[name]) for name, ordered in bench.lots().items()}


def _in_order_of(ordered: Sequence[ListedLot], lots: Lots) -> Lots:
    """Return the lots in this order, followed in each period by any that it leaves out."""
    places = defaultdict[tuple[int, str], deque[int]](deque)
    for place, lot in enumerate(ordered):
        places[lot.period, lot.process].append(place)
    ranks = [(lot[0], places[lot[:2]].popleft() if places[lot[:2]] else len(ordered)) for lot in lots]
    return [lot for _, lot in sorted(zip(ranks, lots), key=lambda pair: pair[0])]


def laid_out(problem: Problem, name: str, lots: Lots) -> tuple[Operation, ...]:
    """Return the operations for one machine's lots. What does not fit its period runs on into the next.

    Their sizes are taken as they are, and so are their components: the plant finds out what is missing.
    """
    from lotloop_planner.scheduling.bench import Bench

    machine = _for_any_lots(problem.machines[name])
    items = {item.name: replace(item, max_stock=None) for item in map(problem.product, machine.makes)}
    alone = replace(problem.part(items, {name: machine}), resources={}, timing="period")
    return Bench(alone, alone, _setting(alone), [{name: _listed(alone, lots)}]).draft().operations or ()


def _for_any_lots(machine: Machine) -> Machine:
    """Return the machine free from the start, with no rule that a lot could be too small for."""
    makes = {
        item: replace(mode, min_lot=0.0, min_run_hours=0.0, whole_units=False, batch_size=0.0)
        for item, mode in machine.makes.items()
    }
    idle = "lose_setup" if machine.idle == "forbidden" else machine.idle
    return replace(machine, makes=makes, idle=idle, down_until=machine.opens, free_from=machine.opens, firm=())


def _listed(problem: Problem, lots: Lots) -> list[ListedLot]:
    in_time = (lot for lot in lots if lot[2] and 1 <= lot[0] <= problem.periods)
    return [ListedLot(item, period, quantity) for period, item, quantity in sorted(in_time, key=lambda lot: lot[0])]


def _setting(problem: Problem) -> Setting:
    """Return a setting with all the overtime that there is, since only what is needed is worked."""
    overtime = {
        (name, period): hours
        for name, machine in problem.machines.items()
        for period, hours in enumerate(machine.overtime, 1)
        if not problem.rule.whole_periods
    }
    return Setting(latest_stops(problem), overtime=overtime)
