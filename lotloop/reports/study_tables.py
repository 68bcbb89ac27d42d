"""The tables of a comparison and of a tuning."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from lotloop.reports.tables import Table

MEASURES = ("cost", "fill_rate", "nervousness", "net_cost", "avoidable_cost")


def spelt(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) or value is None else value


def _settings(summary: dict[str, Any]) -> Table:
    """What tells the policies apart."""
    policies = summary["policies"]
    keys = tuple(dict.fromkeys(key for policy in policies for key in policy["settings"]))
    rows = [
        tuple(spelt(policy["settings"][key]) if key in policy["settings"] else None for key in keys)
        for policy in policies
    ]
    if "name" not in policies[0]:
        return Table(keys, rows)
    return Table(("policy", *keys), [(policy["name"], *row) for policy, row in zip(policies, rows)])


def policies_table(summary: dict[str, Any]) -> Table:
    ends, settings = {"": "mean", "_low": "low", "_high": "high"}, _settings(summary)
    shown = (*MEASURES[:-1], "saving_percent", MEASURES[-1], "avoidable_saving_percent")  # columns keep their places
    rows = [
        (*row, policy["on_frontier"], *(policy[m] and policy[m][end] for m in shown for end in ends.values()))
        for row, policy in zip(settings.rows, summary["policies"])
    ]
    return Table((*settings.columns, "on_frontier", *(measure + end for measure in shown for end in ends)), rows)


def replications_table(summary: dict[str, Any], outcomes: Sequence[Sequence[dict[str, Any]]]) -> Table:
    settings = _settings(summary)
    rows = [
        (*row, number, *(outcome[measure] for measure in MEASURES))
        for row, own in zip(settings.rows, outcomes)
        for number, outcome in enumerate(own, 1)
    ]
    return Table((*settings.columns, "replication", *MEASURES), rows)


def levels_table(summary: dict[str, Any]) -> Table:
    what, items = summary["what"], summary["items"]
    if what != "levels":
        return Table(("item", "was", what), [(name, item["was"], item[what]) for name, item in items.items()])
    rows = [(name, key, item["was"][key], item[key]) for name, item in items.items() for key in item["was"]]
    return Table(("item", "level", "was", "tuned"), rows)


def level_rows(summary: dict[str, Any]) -> Table:
    """For people to read."""
    levels = levels_table(summary).rows
    rows = [(", ".join([item, *(key.replace("_", " ") for key in keys)]), was, now) for item, *keys, was, now in levels]
    return Table(("item", "before", "after"), rows)
