"""The levels of the reorder point and of the wheel. They start from those that the rule works out for itself."""

from __future__ import annotations

from statistics import fmean
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.studies.safety import search_replications, tune_stocks
from lotloop.studies.trials import Study, Terms, start_of
from lotloop_simulator.rolling.loop import cycles_from

Levels = dict[str, dict[str, float]]  # by item and key
LOT_FACTORS = (1.0, 0.7, 1.4)
OBSERVED = 200  # periods, at most, in which the rule's own levels are read off


def with_rule_levels(scenario: Scenario, levels: Levels) -> Scenario:
    return scenario.with_settings((scenario.key_of(name), own) for name, own in levels.items()) if levels else scenario


def tune_levels(scenario: Scenario, names: list[str], study: Study, terms: Terms, fill_rate: float | None) -> Levels:
    """The reorder point tries longer and shorter lots too, each with its own best height."""
    usual = study.outcomes({"levels": (_usual_levels, scenario, names, terms.from_today)})["levels"]
    is_wheel, found = scenario.spec.planner.engine == "wheel", []
    for factor in LOT_FACTORS[: 1 if is_wheel else None]:
        lots = {name: float(f"{factor * (high - low):.3g}") for name, (low, high) in usual.items()}

        def levels(heights: dict[str, float], lots: dict[str, float] = lots) -> Levels:
            return {
                name: {"order_up_to": high}
                if is_wheel
                else {"reorder_point": round(high - lots[name], 9), "order_up_to": high}
                for name, high in heights.items()
            }

        start = {name: float(f"{high if is_wheel else low + lots[name]:.3g}") for name, (low, high) in usual.items()}
        found.append(
            levels(
                tune_stocks(scenario, start, lambda h: with_rule_levels(scenario, levels(h)), study, terms, fill_rate)
            )
        )
    tuned = [with_rule_levels(scenario, own) for own in found]
    outcomes = study.replicate(tuned, search_replications(scenario, fill_rate), terms._replace(detail="stocks"))
    ranks = [
        (max(0.0, (fill_rate or 0.0) - fmean(o["fill_rate"] for o in own)), fmean(o["net_cost"] for o in own))
        for own in outcomes
    ]
    return found[ranks.index(min(ranks))]


def _usual_levels(scenario: Scenario, names: list[str], from_today: bool) -> dict[str, Any]:
    """Those given, or else about the positions from which and to which each item is supplied in a run."""
    seen: dict[str, list[tuple[float, float]]] = {name: [] for name in names}
    start = start_of(scenario, 0, Terms(from_today=from_today))
    positions = {name: shelf.net_stock for name, shelf in start.state.plant.shelves.items()}
    for _, cycle in zip(range(OBSERVED), cycles_from(start.scenario, start.state)):
        for row in (row for period in cycle.periods for row in period.items if row.item in seen):
            before, positions[row.item] = positions[row.item], row.stock - row.backlog + row.in_transit + row.on_order
            after = positions[row.item] + row.demand - row.lost + row.consumed + row.wasted
            if after > before + 1e-6 * (1 + abs(before)):
                seen[row.item].append((before, after))
    usual = {}
    for name, pairs in seen.items():
        item, (lows, highs) = scenario.spec.items[name], zip(*pairs or [(0.0, 0.0)])
        high = max(0.0, sorted(highs)[len(highs) * 2 // 3]) if item.order_up_to is None else item.order_up_to
        low = sorted(lows)[len(lows) * 4 // 5] if item.reorder_point is None else item.reorder_point
        usual[name] = min(low, high), high
    return usual
