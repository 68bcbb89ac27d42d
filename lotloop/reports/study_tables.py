"""The tables of a comparison and of a tuning."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from lotloop.reports.tables import Table

MEASURES = ("cost", "fill_rate", "nervousness")


def spelt(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) or value is None else value


def policies_table(summary: dict[str, Any]) -> Table:
    ends, policies = {"": "mean", "_low": "low", "_high": "high"}, summary["policies"]
    rows = [
        (*map(spelt, p["settings"].values()), p["on_frontier"], *(p[m][end] for m in MEASURES for end in ends.values()))
        for p in policies
    ]
    return Table((*policies[0]["settings"], "on_frontier", *(m + end for m in MEASURES for end in ends)), rows)


def replications_table(summary: dict[str, Any], outcomes: Sequence[Sequence[dict[str, Any]]]) -> Table:
    rows = [
        (*map(spelt, policy["settings"].values()), number, *(outcome[measure] for measure in MEASURES))
        for policy, own in zip(summary["policies"], outcomes)
        for number, outcome in enumerate(own, 1)
    ]
    return Table((*summary["policies"][0]["settings"], "replication", *MEASURES), rows)


def levels_table(summary: dict[str, Any]) -> Table:
    what = summary["what"]
    return Table(("item", "was", what), [(name, item["was"], item[what]) for name, item in summary["items"].items()])
