"""How far each item is behind its `fill_rate`, brought up to date from the last plan and today's stock."""

from __future__ import annotations

from collections.abc import Sequence

from lotloop.files.today import Today
from lotloop_simulator.demand.actual import demand
from lotloop_simulator.demand.forecast import is_replayed
from lotloop_simulator.demand.holes import is_hole
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.rolling.state import IssuedPlan, State


def arrears_today(
    today: Today, state: State, before: dict[str, Arrears], last: IssuedPlan, foreseen: Sequence[Plant]
) -> dict[str, Arrears]:
    """Return the arrears with which the last plan was made, with the service of the periods since then added.

    `foreseen` has the plant at the start of each of that plan's first periods. What is owed today was served late. Of
    the periods before the latest, nothing is known but what the plan foresaw.
    """
    scenario, passed = today.scenario, today.period - last.made_in
    arrears = {}
    for name, item in scenario.spec.items.items():
        if not item.fill_rate:
            continue
        arrears[name] = before.get(name, Arrears())
        if passed >= len(foreseen) or name not in last.foreseen or name not in foreseen[0].shelves:
            continue
        for index, asked in enumerate(last.foreseen[name].demand[:passed]):
            period, shelf = last.made_in + index, foreseen[index + 1].shelves[name]
            if period == today.period - 1:
                asked = max(0.0, asked + shelf.net_stock - state.plant.shelves[name].net_stock)
                shelf = state.plant.shelves[name]
            if is_replayed(scenario, name) and period > -scenario.warm_up and not is_hole(scenario, name, period):
                asked = demand(scenario, state.chance, name, period)
            arrears[name] = arrears[name].after(item.fill_rate, asked, max(0.0, asked - shelf.backlog))
    return arrears
