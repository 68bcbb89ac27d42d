"""Holds a document to the schema, and puts what pydantic finds in a planner's words."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from lotloop.errors import InputError, quoted, suggestion
from lotloop.files.document.values import Document, Key
from lotloop_simulator.scenario.schema import ScenarioSpec
from lotloop_simulator.scenario.today import EditRow
from lotloop_simulator.scenario.values import EDIT, TAGS

Spec = TypeVar("Spec", bound=BaseModel)
BOUNDS = {"ge": "{:,.15g} or more", "gt": "more than {:,.15g}", "le": "{:,.15g} or less", "lt": "less than {:,.15g}"}
EXPECTED = {
    "float": "a number, written like 1234.5",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "date": "a date, written like 2026-03-31",
    "list": "a list, like [1, 2, 3]",
    "dict": "a set of keys, like {key: value}",
    "model": "a set of keys, like {key: value}",
}


def validated(kind: type[Spec], data: Any, document: Document, prefix: Key = ()) -> Spec:
    try:
        return kind.model_validate(_without_blanks(data))
    except ValidationError as error:
        raise InputError(*(_told(detail, kind, document, prefix) for detail in error.errors())) from None


def _without_blanks(value: Any, holds_names: bool = False) -> Any:
    """A key with nothing after it takes its default, and a name with nothing after it is still there."""
    if isinstance(value, list | tuple):
        return [_without_blanks(entry) for entry in value]
    if not isinstance(value, dict):
        return value
    return {
        key: _without_blanks(
            {} if entry is None else entry,
            not holds_names and key in ("items", "machines", "makes", "resources", "sites"),
        )
        for key, entry in value.items()
        if entry is not None or holds_names
    }


def _told(detail: Mapping[str, Any], kind: type[BaseModel], document: Document, prefix: Key) -> str:
    own = tuple(part for part in detail["loc"] if part not in (*TAGS, "[key]"))
    key, problem, given, context = (*prefix, *own), detail["type"], detail["input"], detail.get("ctx", {})
    shown = "a list" if isinstance(given, list) else "a set of keys" if isinstance(given, dict) else quoted(given)
    shown = f"{given:g}" if isinstance(given, float) else "empty" if given is None else shown
    if problem == "extra_forbidden":
        keys = list(EditRow.model_fields) if EDIT in detail["loc"] else keys_at(kind, own[:-1])
        return document.says(key, f"is not a key.{suggestion(str(key[-1]), keys)}")
    if problem == "missing":
        return document.says(key, "is missing. Add it.")
    if key == ("version",):
        return document.says(key, f"is {shown}, and this Lotloop reads version 1. Upgrade it, or correct the file.")
    if problem == "literal_error":
        choices = re.findall(r"'(.*?)'", context["expected"])
        return document.says(key, f"cannot be {shown}.{suggestion(str(given), choices)}")
    if problem == "too_short":
        return document.says(key, "is empty. Give at least one entry.")
    if problem == "too_long":
        return document.says(key, f"has more than the limit of {context['max_length']:,} entries.")
    if bound := next((name for name in BOUNDS if name in context), None):
        hint = " Count in larger units." if abs(context[bound]) >= 1e12 else ""
        return document.says(
            key, f"is {shown.strip(chr(34))}, and must be {BOUNDS[bound].format(context[bound])}.{hint}"
        )
    if expected := EXPECTED.get(problem.split("_")[0]):
        return document.says(key, f"is {shown}, and must be {expected}.")
    return document.says(key, f"{context.get('error', detail['msg'])}.")


def keys_at(kind: type[BaseModel], key: Key) -> list[str]:
    """The keys that the section at this place may have."""
    parts = list(key)
    while parts:
        field = kind.model_fields.get(str(parts.pop(0)))
        if field is None or (inner := next(_sections(field.annotation), None)) is None:
            return []
        kind, parts = inner, parts[getattr(field.annotation, "__origin__", None) in (dict, list) :]
    names = [field.alias or name for name, field in kind.model_fields.items()]
    return [*names, "tables", "defaults"] if kind is ScenarioSpec else names


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _sections(inner)
