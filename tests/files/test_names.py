"""Whatever users call their goods and machines comes back as they wrote it."""

import csv
import io
import json
import re
import unicodedata
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

import lotloop
from lotloop import starter
from lotloop.files.load import load
from lotloop.files.sheets.workbooks import Workbook
from lotloop.files.writing.resolved import as_yaml
from lotloop.files.writing.rewrite import rewritten
from lotloop.planning import single_problem
from lotloop_planner.lot_sizing.mip.export import export
from tests.tools import HOSTILE, one_line

AWKWARD = [
    "<<",
    "=",
    "a=b",
    "Tank[1]",
    "*",
    "~",
    "null",
    "007",
    "A.b",
    "\uffff",
    "_x0007_",
    "_xFFFF_",
    "Сок",
    "果汁",
    "🍋",
]
AWKWARD += ["Müsli", "a\u2028b", "\ufeffa", "a: b", "#1", "'", '"', "\\", "-1", "{a}", "a  b", "a\xa0b", *HOSTILE]
PIECES = st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=6)
# Every reader composes accents and strips spaces, so that names which look alike are alike.
NAMES = (
    st.lists(PIECES, min_size=1, max_size=2)
    .map(lambda pieces: unicodedata.normalize("NFC", "".join(pieces)).strip())
    .filter(lambda name: name and name != "idle")
)
TITLES = st.text(st.characters(exclude_categories=["Cs"]), max_size=6).map(lambda t: unicodedata.normalize("NFC", t))


def plant(names, machine, title):
    data = one_line({name: {"demand": [2, 3]} for name in names}, {"setup_cost": 1}, name=f"a{title}z")
    return data | {"machines": {machine: data["machines"]["line"]}, "planner": {"engine": "mrp"}}


def column(text, title):
    return {row[title] for row in csv.DictReader(io.StringIO(text, newline=""))}


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 10, derandomize=True, deadline=None, database=None)
@given(st.lists(NAMES, min_size=2, max_size=6, unique=True), NAMES, TITLES)
@example(AWKWARD, "<<", "\x07\x1b[2J\r\n\x00\x85")
def test_any_name_goes_through_every_writer_and_back(names, machine, title):
    scenario = lotloop.load(plant(names, machine, title))
    with TemporaryDirectory() as folder:
        out = Path(folder)
        lotloop.run(scenario).save(out, excel=True)

        again = lotloop.load(out / "scenario.yaml")
        assert (again.as_data(), list(again.spec.items)) == (scenario.as_data(), names)
        table = (out / "periods.csv").read_bytes()
        assert column(table.decode(), "item") == {"'" * (name[0] in "=+-@") + name for name in names}
        copy = out / "for-excel" / "periods.csv"
        assert not copy.exists() if table.isascii() else copy.read_bytes() == b"\xef\xbb\xbf" + table
        book = Workbook(out / "results.xlsx")
        assert {cells[0] for _, cells in book.grid("Demand").rows()} == {"item", *names}
        assert next(book.grid("Summary").rows())[1][0] == scenario.name

        typed = load(out / "scenario.yaml", [f"items.{name}.safety_stock={k}" for k, name in enumerate(names, 1)])
        assert [item.safety_stock for item in typed.spec.items.values()] == list(range(1, len(names) + 1))
        (out / "tuned.yaml").write_text(rewritten(typed, out / "tuned.yaml")["tuned.yaml"], "utf-8")
        assert lotloop.load(out / "tuned.yaml").spec == typed.spec

        start = starter.example()
        start.items, start.makes = (dict.fromkeys(names, part["cola"]) for part in (start.items, start.makes))
        for file, data in (("new.yaml", starter.as_text(start).encode()), ("new.xlsx", starter.as_workbook(start))):
            (out / file).write_bytes(data)
            assert list(lotloop.load(out / file).spec.items) == names

        for form in ("lp", "mps"):
            text, highs = export(single_problem(scenario), form), highspy.Highs()
            (out / f"model.{form}").write_text(text, "utf-8")
            highs.silent()
            assert highs.readModel(str(out / f"model.{form}")) == highspy.HighsStatus.kOk
            legend = {}
            for spelling, piece in re.findall(r'^[\\*] (\w+) is (".*")$', text, re.M):
                legend[spelling] = legend.get(spelling, "") + json.loads(piece)
            assert {legend.get(key, key) for key in re.findall(r"balance\((\w+),1\)", text)} == set(names)


def test_names_in_other_scripts_stay_apart_in_an_exported_model(tmp_path):
    text = export(single_problem(lotloop.load(plant(["Сок", "Чай"], "line", ""))), "lp")
    (tmp_path / "model.lp").write_text(text, "utf-8")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert "balance(u0421u043eu043a,1)" in text and highs.getObjectiveValue() == approx(3)  # A B, B A


@pytest.mark.parametrize("name", ["Tank[1]", "a=b", "a.b=c[2]"])
def test_set_and_vary_reach_a_name_with_brackets_or_an_equals_sign(cli, tmp_path, name):
    (tmp_path / "plant.yaml").write_text(as_yaml(plant([name, "Tank"], name, "")))
    arguments = ("--set", f"items.{name}.demand[2]=5", "--set", "name=x=y")
    checked = cli("check", "plant.yaml", *arguments, "--json").json
    assert (checked["name"], checked["items"][name]["mean_demand"]) == ("x=y", 3.5)
    varied = f"machines.{name}.makes.{name}.unit_cost=0,1"
    ended = cli("compare", "plant.yaml", "--vary", varied, "--replications", 1, "--workers", 1, "--json")
    free, dear = (policy["cost"]["mean"] for policy in ended.json["policies"])
    assert dear - free == approx(5)
