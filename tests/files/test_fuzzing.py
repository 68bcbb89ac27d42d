"""Whatever the readers are given, they answer with a result or with an `InputError`."""

import json
import math
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

import lotloop
from lotloop import InputError, starter
from lotloop.daemon import events
from lotloop.daemon.checkpoint import Checkpoint
from lotloop.files.load import load
from lotloop.files.sheets import dates, numbers
from lotloop.review import review
from lotloop_simulator.rolling.state import State
from tests.tools import small_plant

fuzzed = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))


def joined(*tokens, most=6):
    return st.lists(st.sampled_from(tokens) | st.text(max_size=2), max_size=most).map("".join)


FIGURES = ("0", "1", "12", "31", "53", "2026", "45000", "9" * 400, "9" * 5000, "²", "٣", "½", "1e308", "1e-999", "nan")
DATES = joined(
    *FIGURES,
    *"-/. :TW",
    "Jan",
    "ma",
    "Mon ",
    "th",
    "年",
    "10:30",
    "PM",
    "2026-01-05",
    "9999-12-31",
    "KW",
    "mai",
    "(x)",
    most=7,
)
NUMBERS = joined(*FIGURES, *".,'-+()%$€ e", "\xa0", "000", "inf")
WORDS = "item Item date quantity machine from to cost hours rate demand demand.mean period cola lime line idle Total"
WORDS += " Year Week Jan 2026 03/2026 W03 5kg -"
DAYS = st.dates(date(2025, 12, 1), date(2026, 3, 1)).map(str)
CELLS = st.one_of(st.sampled_from([*WORDS.split(), "", "1", "2", '"', '="']), DAYS, DATES, NUMBERS)
KEYS = (
    "items machines rolling planner history forecast cola lime line makes * demand mean distribution safety_stock rate "
    "frozen horizon split changeovers outages breakdowns capacity components attributes periods"
    " period_hours name file 1 0"
)
KEY = st.lists(st.sampled_from(KEYS.split()) | joined("[1]", "[0]", "[", "=", most=2), min_size=1, max_size=5).map(
    ".".join
)
VALUES = st.sampled_from(["1", "0", "null", "[]", "{}", "[1, 2]", "[{}]", "a.csv", "{file: .}", "1e12"]) | joined(
    *FIGURES, *"[]{},:&*!|>'\"#-? ", "null", "file: ", "<<: ", '"\\ud800"', '"\\0"', "cola"
)


@fuzzed
@given(DATES)
def test_dates(text):
    assert all(1900 <= day.year <= 2200 for day in dates.readings(text).values())


@fuzzed
@given(NUMBERS)
def test_numbers(text):
    assert all(math.isfinite(value) for value in numbers.readings(text).values())


SOUND = {
    "history": [
        ["date", "item", "quantity"],
        *([f"2026-01-{d:02}", n, "3"] for d in (5, 12, 25) for n in ("cola", "lime")),
    ],
    "history across": [
        ["item", "W01 2026", "W02 2026", "W03 2026"],
        ["cola", *"123"],
        ["lime", *"123"],
        ["all", *"246"],
    ],
    "history down": [["Year", "Month", "cola", "lime"], *(["2026", month, "3", "4"] for month in "123")],
    "history pivot": [
        ["item", "date", "qty"],
        ["cola", "2026-01-05", "1"],
        *(["", f"2026-01-{d}", "1"] for d in (12, 19, 26)),
    ],
    "history compact": [["Row Labels", "Sum"], ["cola", "3"], ["2026-01-05", "1"], ["2026-01-12", "2"], ["Total", "3"]],
    "items": [["item", "demand", "holding_cost"], ["cola", "3", "1"], ["lime", "2", "1"]],
    "machines.line.makes": [["item", "rate"], ["cola", "3"], ["lime", "2"]],
    "machines.line.changeovers": [["from", "to", "cost"], ["cola", "lime", "3"], ["lime", "cola", "2"]],
    "demand": [["period", "cola"], ["1", "3"], ["2", "2"]],
}


@pytest.mark.slow
@pytest.mark.parametrize("key", SOUND)
@fuzzed
@given(
    edits=st.lists(st.tuples(st.integers(0, 7), st.integers(0, 3), CELLS), max_size=5),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1252"]),
)
def test_tables(tmp_path, key, edits, delimiter, encoding):
    rows, path = [list(row) for row in SOUND[key]], tmp_path / "table.csv"
    for row, column, cell in edits:
        rows += [[]] * (row >= len(rows))
        rows[min(row, len(rows) - 1)][column : column + 1] = [cell]
    path.write_bytes("\n".join(map(delimiter.join, rows)).encode(encoding, "replace"))
    try:
        if key.startswith("history"):
            starter.as_text(starter.from_history(path, tmp_path, None, ()))
        else:
            review(lotloop.load(small_plant(periods=2), {"items.cola.demand": None, key: str(path)}))
    except InputError:
        assert edits


@fuzzed
@given(st.lists(st.tuples(KEY, VALUES).map("=".join) | st.text(max_size=5), min_size=1, max_size=2))
def test_settings(texts):
    with suppress(InputError):
        review(load(small_plant(), texts))


ANY = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), VALUES, st.sampled_from(["cola", "line", [], {}]))
POLICY = st.sampled_from(["rolling.horizon", "rolling.freeze", "rolling.*", "items.*.safety_stock"]) | KEY
EVENTS = st.one_of(
    st.fixed_dictionaries(
        {"kind": st.just("rush_order"), "item": st.just("cola") | ANY, "quantity": ANY}, optional={"due_in": ANY}
    ),
    st.fixed_dictionaries({"kind": st.just("breakdown"), "machine": st.just("line") | ANY, "hours": ANY}),
    st.fixed_dictionaries({"kind": st.just("policy"), "set": st.dictionaries(POLICY, ANY, max_size=2)}),
    ANY,
)


@fuzzed
@given(EVENTS.map(lambda event: json.dumps(event).encode()) | st.binary(max_size=9))
def test_events(body):
    """One that is accepted must also survive being stored."""
    scenario = lotloop.load(small_plant(), {"planner.engine": "mip"})
    try:
        event = events.EVENT.validate_json(body, strict=True)
        scenario = events.scenario_after(scenario, event)
    except (InputError, ValidationError):
        return
    assert math.isfinite(events.excess(scenario, Checkpoint(State.opening(scenario)), [event]))
    assert events.EVENT.validate_json(event.model_dump_json()) == event
