"""Figures, periods and causes in a planner's words. The terminal and the reports say the same things."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop_planner.model.plan import Cost, Shortage
from lotloop_planner.model.rounding import GRACE

COSTS = {
    "setup": "Setups",
    "holding": "Holding",
    "backlog": "Backlog",
    "lost_sales": "Lost sales",
    "production": "Production",
    "purchase": "Purchases",
    "overtime": "Overtime",
    "waste": "Waste",
    "transport": "Transport",
}
RULES = {"mrp": "MRP", "reorder_point": "reorder points", "wheel": "a product wheel", "plugin": "your own rule"}
CAUSES = {
    "capacity": "lack of capacity",
    "lead_time": "a lead time",
    "component": "a missing component",
    "frozen_zone": "the frozen zone",
    "cost": "going short costing less",
    "target": "a target stock out of reach",
    "storage": "a full store",
    "shelf_life": "a short shelf life",
    "rules": "a machine's own rules",
    "resource": "a shared crew or tool",
    "breakdown": "a breakdown",
    "scrap": "scrap",
    "late_supplier": "a late supplier",
    "demand": "demand above its forecast",
    "edit": "an edit of the plan",
    "overdue": "an order being overdue",
    "unexplained": "no single cause",
}
NOTABLE = 0.005  # of a total


def number(value: float) -> str:
    """As many digits as a reader can use."""
    digits = 0 if abs(value) >= 1000 else 1 if abs(value) >= 100 else 2 if abs(value) >= 0.1 else 4
    text = f"{value:,.{digits}f}"
    text = text.rstrip("0").rstrip(".") if digits else text
    return "0" if text == "-0" else text


def rough(value: float, scenario: Scenario | None = None) -> str:
    """An amount from a simulation, to three digits. With the scenario, in its currency."""
    text = number(float(f"{value:.3g}"))
    return f"{text} {scenario.spec.currency}" if scenario and scenario.spec.currency else text


def money(value: float, scenario: Scenario) -> str:
    text = f"{value:,.0f}" if abs(value) >= 1000 else number(value)
    return f"{text} {scenario.spec.currency}" if scenario.spec.currency else text


def period_word(scenario: Scenario) -> str:
    return scenario.dates.period if scenario.dates else "period"


def periods_of(scenario: Scenario, amount: int) -> str:
    return count(amount, period_word(scenario))


def when(scenario: Scenario, period: int) -> str:
    """A period by its first day, if that is known."""
    if not scenario.dates:
        return str(period)
    day = scenario.dates.first_day(period)
    return f"{day:%a} {day}" if scenario.dates.period == "day" else str(day)


def period_named(scenario: Scenario, period: int) -> str:
    """As it follows "in"."""
    return (
        f"the {period_word(scenario)} of {scenario.dates.first_day(period)}" if scenario.dates else f"period {period}"
    )


def time_of(scenario: Scenario, hour: float, with_date: bool = False) -> str:
    """With shifts, an hour of the plant's clock, such as Tue 06:00. Within a month, the weekday would not tell."""
    moment = scenario.local_time(hour)
    day = f"{moment:%a} {moment.day} {moment:%b}" if with_date or period_word(scenario) == "month" else f"{moment:%a}"
    return f"{day} {moment:%H:%M}"


def moment(scenario: Scenario, hour: float, is_end: bool = False) -> str:
    """Return an hour of the plant's clock in words, such as Tue 12 Jan 06:00, or hour 6 of period 2.

    What ends at midnight, or with a period, is told in the day or the period that it ends.
    """
    clock = scenario.plant_hours
    if scenario.dates:
        time = clock.moment_of(hour)
        if is_end and f"{time:%H:%M}" == "00:00":
            day = clock.moment_of(hour - 1)
            return f"{day:%a} {day.day} {day:%b} 24:00"
        return f"{time:%a} {time.day} {time:%b %H:%M}"
    period = clock.period_at(hour - GRACE if is_end else hour + GRACE)
    return f"hour {number(round(hour - clock.opening(period), 2))} of period {period}"


def item_called(scenario: Scenario, name: str) -> str:
    description = scenario.spec.items[name].description if name in scenario.spec.items else None
    return f"{name} ({description})" if description else name


def unit_of(scenario: Scenario, name: str) -> str | None:
    """Return the unit of an item. A process has its own, which has no name."""
    return None if name in scenario.spec.processes else scenario.spec.items[name].unit


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def shown(value: Any) -> str:
    return number(value) if isinstance(value, float) else "" if value is None else str(value)


def cost_parts(cost: Cost) -> dict[str, float]:
    """Return each kind of real money that was spent, by its name. What surplus brings in is below zero."""
    parts = {name: getattr(cost, kind) for kind, name in COSTS.items()}
    if cost.waste < 0:
        parts["Surplus sold, less waste"] = parts.pop(COSTS["waste"])
    return {name: amount for name, amount in parts.items() if abs(amount) > 1e-9}


def policy(scenario: Scenario) -> str:
    rolling, engine = scenario.spec.rolling, scenario.spec.planner.engine
    frozen = count(rolling.frozen, "lot") if rolling.freeze == "orders" else periods_of(scenario, rolling.frozen)
    frozen = f"{'the sequence of ' * (rolling.freeze == 'sequence')}{frozen}" if rolling.frozen else "nothing"
    ahead, every = (periods_of(scenario, amount) for amount in (rolling.periods, rolling.replan_every))
    steadied = "" if engine in RULES else _price_of_change(scenario)
    aim = " for the least expected cost" * (scenario.spec.planner.objective == "expected")
    how = f" by {RULES[engine]}" if engine in RULES else aim
    return f"Planned {ahead} ahead every {every.removeprefix('1 ')}{how}, with {frozen} frozen{steadied}."


def _price_of_change(scenario: Scenario) -> str:
    rolling = scenario.spec.rolling
    prices = [number(rolling.change_cost)] if rolling.change_cost else []
    if rolling.relative_change_cost:
        prices.append(f"up to {rolling.relative_change_cost:g} times the holding cost")
    if not prices:
        return ""
    return f", and changes priced at {' or '.join(prices)}{', whichever is more' if len(prices) > 1 else ''}"


def span(scenario: Scenario, periods: int, first: int = 1) -> str:
    """Name so many periods from the first one on, with their dates if those are known."""
    if not (dates := scenario.dates):
        return periods_of(scenario, periods)
    last_day = dates.first_day(first + periods) - timedelta(1)
    return f"{periods_of(scenario, periods)}, from {dates.first_day(first)} to {last_day}"


def plan_scope(scenario: Scenario, periods: int) -> str:
    return f"One plan for {span(scenario, periods)}."


def in_the_past(scenario: Scenario) -> list[str]:
    if not scenario.history or not scenario.dates or scenario.dates.start > scenario.history.last_day:
        return []
    what = f"this plan starts on {scenario.dates.start}, where the history's warm-up ends"
    return [f"{what}. Add --next to plan from {scenario.history.last_day + timedelta(1)}, where the history does."]


def cause_named(scenario: Scenario, cause: str) -> str:
    """A rule weighs no costs."""
    return (
        "the rule asking for too little" if cause == "cost" and scenario.spec.planner.engine in RULES else CAUSES[cause]
    )


def shortages(scenario: Scenario, found: Iterable[Shortage]) -> list[str]:
    said = []
    for item, period, most, _, detail in found:
        start = when(scenario, period) if scenario.dates else f"period {period}"
        if item:
            amount = f"{quantity(most)} {scenario.spec.items[item].unit or ''}".strip()
            said.append(f"{item} falls short from {start}, by up to {amount}: {detail}.")
        else:
            said.append(f"From {start}, up to {quantity(most)} too many: " * bool(most) + f"{detail}.")
    return said


def quantity(value: float) -> str:
    """To what a floor can make: whole units, unless they are few."""
    return number(round(value) if abs(value) >= 20 else value)


def amount_of(scenario: Scenario, item: str, amount: float) -> str:
    return " ".join(filter(None, (quantity(amount), unit_of(scenario, item), "of", item)))


def quantity_read(totals: dict[str, float]) -> str:
    read, used = (f"{totals[key]:,.3f}".rstrip("0").rstrip(".") for key in ("quantity_read", "quantity_used"))
    rest = "" if read == used else f" Its whole periods hold {used} of demand, and the notices say why that differs."
    return f"The history's quantities for these items add up to {read}.{rest}"
