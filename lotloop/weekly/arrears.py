"""How far each item is behind its `fill_rate`, brought up to date from the last plan and today's stock."""

from __future__ import annotations

from collections.abc import Sequence

from lotloop.files.today import Today
from lotloop_simulator.demand.actual import demand
from lotloop_simulator.demand.forecast import is_replayed
from lotloop_simulator.demand.holes import is_hole
from lotloop_simulator.plant.state import Plant, Shelf
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.rolling.state import IssuedPlan, State


def arrears_today(
    today: Today, state: State, before: dict[str, Arrears], last: IssuedPlan, foreseen: Sequence[Plant]
) -> dict[str, Arrears]:
    """Return the arrears with which the last plan was made, with the service of the periods since then added.

    `foreseen` has the plant at the start of each of that plan's first periods. What is owed today was served late. Of
    the periods before the latest, nothing is known but what the plan foresaw.
    """
    periods_passed = today.period - last.made_in
    arrears = {}
    for name, item in today.scenario.spec.items.items():
        if not item.fill_rate:
            continue
        arrears[name] = before.get(name, Arrears())
        if periods_passed >= len(foreseen) or name not in last.foreseen or name not in foreseen[0].shelves:
            continue
        for index, forecast in enumerate(last.foreseen[name].demand[:periods_passed]):
            foreseen_shelf = foreseen[index + 1].shelves[name]
            asked, on_time = _service(today, state, name, last.made_in + index, forecast, foreseen_shelf)
            arrears[name] = arrears[name].after(item.fill_rate, asked, on_time)
    return arrears


def _service(
    today: Today, state: State, name: str, period: int, forecast: float, foreseen_shelf: Shelf
) -> tuple[float, float]:
    """Return an item's demand in a past period, and how much of it was served on time, as far as can be told."""
    scenario = today.scenario
    if period == today.period - 1:
        closing_shelf = state.plant.shelves[name]
        asked = max(0.0, forecast + foreseen_shelf.net_stock - closing_shelf.net_stock)
    else:
        closing_shelf = foreseen_shelf
        asked = forecast
    is_recorded = is_replayed(scenario, name) and period > -scenario.warm_up and not is_hole(scenario, name, period)
    if is_recorded:
        asked = demand(scenario, state.chance, name, period)
    return asked, max(0.0, asked - closing_shelf.backlog)
