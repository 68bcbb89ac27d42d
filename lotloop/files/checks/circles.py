"""Finds processes that together make something from nothing, and purchases that could be sold off for ever."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from lotloop.errors import listed
from lotloop.files.checks.contradictions import Faults
from lotloop_planner.model.process import Process
from lotloop_simulator.scenario.model import Scenario


def perpetual_motion(scenario: Scenario) -> Faults:
    yield from _circles(scenario)
    yield from _endless_profits(scenario)


def _circles(scenario: Scenario) -> Faults:
    if not scenario.spec.processes:
        return
    in_circles = _in_circles([process for process in scenario.processes.values() if process.inputs])
    if in_circles and (names := _gaining(in_circles)):
        blamed = next(name for name in names if name in scenario.spec.processes)
        shown = listed(dict.fromkeys(scenario.sites.place_of(name).item for name in names), 5)
        what = f"makes something from nothing in a circle: more comes out of {shown} than goes in"
        yield ("processes", blamed), f"{what}. Add the input that is missing, or lower an output."


def _in_circles(processes: Sequence[Process]) -> Sequence[Process]:
    """Return the processes that are left once all are taken out which draw on something that none of them yields."""
    while True:
        yielded = {name for process in processes for name in process.outputs}
        kept = [process for process in processes if process.inputs.keys() <= yielded]
        if len(kept) == len(processes):
            return kept
        processes = kept


def _gaining(processes: Sequence[Process]) -> list[str]:
    """Return some processes that, in the right proportions, lower no stock and raise one."""
    from scipy.optimize import linprog

    items = sorted({name for process in processes for name in process.outputs})
    net = np.array([[row.outputs.get(name, 0.0) - row.inputs.get(name, 0.0) for row in processes] for name in items])
    net /= np.maximum(np.abs(net).max(axis=1, keepdims=True), 1e-300)
    best = linprog(-net.sum(axis=0), A_ub=-net, b_ub=np.zeros(len(items)), bounds=(0, 1))
    if not best.success or -best.fun < 1e-6:
        return []
    return [process.name for process, runs in zip(processes, best.x) if runs > 1e-9]


def _endless_profits(scenario: Scenario) -> Faults:
    """Yield each item that is sold off for more than a supplier without a limit asks, there or along lanes."""
    if all((item.disposal_cost or 0.0) >= 0 for item in scenario.spec.items.values()):
        return
    prices = dict.fromkeys(scenario.spec.items, math.inf)
    for _ in range(1 + len({place.site for place in scenario.sites.places.values()})):
        for name, suppliers in scenario.suppliers.items():
            unlimited = (terms for terms in suppliers if (terms.lane or terms).capacity == math.inf)
            offers = (terms.tiers[-1].price + (prices[terms.origin] if terms.origin else 0.0) for terms in unlimited)
            prices[name] = min(offers, default=math.inf)
    for name, item in scenario.spec.items.items():
        if item.disposal_cost is not None and prices[name] < -item.disposal_cost:
            what = f"sells it off for more than it can be bought for ({prices[name]:g}), so no plan would be the best"
            yield ("items", name, "disposal_cost"), f"{what}. Correct one of the two, or give the supplier a capacity."
