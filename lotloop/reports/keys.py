"""A scenario's keys in a planner's words, each with its unit."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences

ITEM, MACHINE = r"(?P<item>.+?)(?:\.sites\.(?P<site>.+?))?", r"machines\.(?P<machine>.+?)"
MODE = rf"(?:{MACHINE}\.makes\.(?P<item>.+)|items\.(?P<routed>.+)\.routing\.(?P<step>\d+)\.machines\.(?P<on>.+))"
SUPPLIER = rf"items\.{ITEM}\.(?:supplier|suppliers\.(?P<supplier>\d+))"
WORDS = {  # by pattern. {units} are the item's
    rf"{MODE}\.rate": ("the rate of {item} on {machine}", "{units} an hour"),
    rf"{MODE}\.scrap": ("the scrap of {item} on {machine}", "share of output"),
    rf"{MODE}\.setup_hours": ("the setup of {item} on {machine}", "hours"),
    rf"{MACHINE}\.changeovers\.(?P<rule>\d+)\.hours": ("changeover {rule} of {machine}", "hours"),
    rf"{MACHINE}\.breakdowns\.mean_hours_between": ("the time between breakdowns of {machine}", "working hours"),
    rf"{MACHINE}\.breakdowns\.mean_repair_hours": ("the time to repair {machine}", "hours"),
    rf"{MACHINE}\.breakdowns": ("the breakdowns of {machine}", ""),
    rf"{SUPPLIER}\.lead_time": ("the lead time of {item}", "{period}s"),
    rf"{SUPPLIER}\.late\.chance": ("how often {item} comes late", "share of deliveries"),
    rf"{SUPPLIER}\.late\.periods": ("how late {item} then comes", "{period}s"),
    rf"items\.{ITEM}\.safety_stock": ("the safety stock of {item}", "{units}"),
    rf"items\.{ITEM}\.safety_periods": ("the safety stock of {item}", "{period}s of demand"),
    rf"items\.{ITEM}\.target_stock": ("the target stock of {item}", "{units}"),
    r"rolling\.horizon": ("how far each plan looks ahead", "{period}s"),
    r"rolling\.replan_every": ("the time between plans", "{period}s"),
    r"rolling\.frozen": ("the frozen zone", "{frozen}"),
    r"rolling\.freeze": ("what is frozen", ""),
    r"rolling\.change_cost": ("the price of changing the plan", "{money} a unit"),
    r"rolling\.relative_change_cost": ("the least price of change", "times the holding cost"),
    r"planner\.engine": ("who plans", ""),
    r"planner\.objective": ("what the planner aims at", ""),
}
VALUES = {"auto": "the optimiser", "expected": "the least expected cost", "forecast": "the least cost on the forecast"}


class Words(NamedTuple):
    name: str
    unit: str


def in_words(scenario: Scenario, key: str) -> Words:
    """Return what a dotted key stands for. One that is not known here keeps its own name."""
    for pattern, (name, unit) in WORDS.items():
        if match := re.fullmatch(pattern, key):
            parts = _parts(scenario, {part: text for part, text in match.groupdict().items() if text})
            return Words(name.format_map(parts), unit.format_map(parts))
    return Words(key, "")


def _parts(scenario: Scenario, parts: dict[str, str]) -> dict[str, str]:
    name = parts.get("item") or parts.get("routed", "")
    item = scenario.written.items.get(name)
    called = "every item" if name == "*" else name
    if item and "step" in parts:
        called += f" ({item.routing[int(parts['step']) - 1].step})"
    if "site" in parts:
        called += f" at {parts['site']}"
    if "supplier" in parts:
        stocked = scenario.spec.items.get(scenario.sites.named(name, parts.get("site")))
        supplier = stocked.suppliers[int(parts["supplier"]) - 1].name if stocked else None
        called += f" from {supplier or 'supplier ' + parts['supplier']}"
    period = sentences.period_word(scenario)
    return parts | {
        "item": called,
        "machine": parts.get("machine") or parts.get("on", ""),
        "units": (item and item.unit) or "units",
        "period": period,
        "frozen": "lots" if scenario.spec.rolling.freeze == "orders" else f"{period}s",
        "money": scenario.spec.currency or "cost",
    }


def value_in_words(value: Any) -> Any:
    """Return the words for the name of an engine or an objective, and any other value as it is."""
    return (VALUES | sentences.RULES).get(value, value) if isinstance(value, str) else value
