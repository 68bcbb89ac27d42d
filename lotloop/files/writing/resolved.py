"""A scenario written out again, so that it runs from its new folder alone."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, SafeRepresenter

from lotloop.files.checks.dated_rows import last_seen
from lotloop.files.document.values import TO_FILL_IN
from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import as_csv


def scenario_files(scenario: Scenario, history_file: str = "history.csv") -> dict[str, str]:
    data, history, files = scenario.as_data(), scenario.history, {}
    last = last_seen(scenario)
    for name, item in scenario.spec.items.items():
        for key in data["items"][name].keys() & {"receipts", "orders"}:  # a shortened run leaves some rows behind
            pairs = zip(data["items"][name][key], getattr(item, key))
            data["items"][name][key] = [own for own, row in pairs if scenario.period_of(row) <= last]
    if history:
        kept = {key: data["history"][key] for key in ("period", "warm_up") if key in data["history"]}
        data["history"] = {
            "file": history_file,
            **kept,
            "columns": {"date": _date_column(scenario)},
            "decimal": "point",
        }
        rows = [(start.isoformat(), *figures) for start, *figures in zip(history.starts, *history.demand.values())]
        if len(rows) == 1:  # one row alone would be taken for the first day of a period that is not whole
            rows.append((history.last_day.isoformat(), *[0.0] * len(history.demand)))
            data["history"]["repeats"] = "add"
        files[history_file] = as_csv(
            [_date_column(scenario), *map(_as_text, history.demand)], rows, for_spreadsheets=False
        )
    mark = f"# {TO_FILL_IN}: some of these figures are guesses. Delete this line once they are yours.\n"
    return files | {"scenario.yaml": mark * bool(scenario.document.guesses) + as_yaml(data)}


def _date_column(scenario: Scenario) -> str:
    taken = {name.casefold() for name in scenario.spec.items}
    return next(title for title in ("date", "period start", "first day of the period") if title not in taken)


def _as_text(name: str) -> str:
    """The spelling that both a spreadsheet and Lotloop read back as plain text."""
    return '="{}"'.format(name.replace('"', '""')) if name[0] in "=+-@" else name


class _Representer(SafeRepresenter):
    def represent_str(self, text: str) -> Any:
        """In double quotes, where YAML would give it a meaning of its own or take a character for a line's end."""
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if _is_harmless(text) else '"')


_Representer.add_representer(str, _Representer.represent_str)


def _is_harmless(text: str) -> bool:
    return text.isprintable() and text not in ("<<", "=")


def quoted_for_yaml(text: str) -> str:
    """JSON's spelling is YAML too, but for the characters that JSON may leave as they are and YAML may not."""
    escaped = (c if c.isprintable() else f"\\U{ord(c):08x}" for c in json.dumps(text, ensure_ascii=False))
    return "".join(escaped)


def as_yaml(data: Any) -> str:
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.Representer = _Representer
    yaml.default_flow_style, yaml.width = None, 120
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.dump(plain(data), text)
    return text.getvalue()


def plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [plain(entry) for entry in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def differences(old: Any, new: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from differences(old.get(key), new.get(key), (*path, key))
    elif old != new:
        yield path, new
