import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotloop
from lotloop.files import bundled
from lotloop.files.document.values import Document, parse
from lotloop.files.scenario import resolve
from lotloop.files.writing.json_schema import json_schema
from lotloop.files.writing.resolved import as_yaml
from tests.random_plants import random_plant
from tests.tools import ROOT

PLANT = """\
version: 1
periods: 3
period_hours: 8
items:
  cola:
    demand: [1, 2, 3]
    holding_cost: 1
  lime: {demand: 2, holding_cost: 1}
machines:
  filler:
    makes:
      cola: {rate: 5}
      lime: {rate: 5}
rolling: {horizon: 3}
"""
LIME = "lime: {rate: 5}"


@pytest.mark.parametrize(
    ("old", "new", "line", "told"),
    [
        ("    holding_cost: 1", "    holding_cots: 1", 7, 'holding_cots is not a key. Did you mean "holding_cost"?'),
        ("cola: {rate", "colla: {rate", 12, 'filler.makes has "colla", which is not an item. Did you mean "cola"?'),
        (LIME, "lime: {rate: -5}", 13, "machines.filler.makes.lime.rate is -5, and must be more than 0"),
        ("[1, 2, 3]", "[1, .nan, 3]", 6, "items.cola.demand[2] is"),
        ("[1, 2, 3]", "[1, NaN, 3]", 6, "must be a finite number"),
        ("[1, 2, 3]", "[1, 2]", 6, "has 2 figures for 3 periods"),
        ("{horizon: 3}", "{horizon: 3, frozen: 3}", 14, "rolling.frozen (3) and replan_every (1) exceed the horizon"),
        (LIME, "lime: {rate: 5, min_lot: 9, max_lot: 4}", 13, "min_lot (9) is above max_lot (4)"),
        (
            LIME,
            f"{LIME}\n    outages: [{{name: wash, hours: 9, earliest: 1, latest: 5}}]",
            14,
            "longer than its window",
        ),
        ("demand: 2,", "components: {lime: 1},", 8, "go round in a cycle: lime needs lime"),
        ("demand: 2,", "backlog_cost: 1, lost_sale_cost: 1,", 8, "excludes backlog_cost"),
        ("demand: 2,", "demand: {distribution: normal, mean: 2},", 8, "demand.sd is missing"),
        ("demand: 2,", "availability: batch,", 13, "batch_size is missing"),
        ("  lime: {demand", "  cola: {demand", 8, "items.cola is on line 5 too"),
        ("version: 1", "version: 2", 1, "Upgrade"),
        ("    makes:", "    capacity: 9\n    makes:", 11, "is 9 hours in period 1, which lasts 8"),
        ("    makes:", "\tmakes:", 11, "spaces, not tabs"),
        (LIME, f"{LIME}\n    changeovers: [{{from: cola, to: lime}}]\nplanner: {{model: clspl}}", 14, "clsd"),
        (LIME, f"{LIME}\n    idle: forbidden\nplanner: {{engine: mrp}}", 15, "does not cover idle: forbidden"),
        ("periods: 3", "periods: 3000000", 2, "1,000,000 or less"),
        ("periods: 3", "periods: !!python/object/apply:os.getcwd []", 2, "means nothing here"),
        ("periods: 3", f"periods: {'[' * 500}{']' * 500}", 2, "nested deeper"),
    ],
)
def test_bad_input_is_told_by_file_line_and_key(cli, tmp_path, old, new, line, told):
    (tmp_path / "plant.yaml").write_text(PLANT.replace(old, new, 1))
    ended = cli("run", "plant.yaml", "--json")
    assert (ended.status, ended.out) == (2, "")
    assert ended.err.startswith(f"plant.yaml, line {line}: ") and told in ended.err


def loaded(text, *changes):
    return resolve(Document("plant.yaml", ROOT, *parse(text, "plant.yaml")), changes, "--set")


def test_every_fault_is_listed_at_once():
    with pytest.raises(lotloop.InputError) as refusal:
        loaded(PLANT.replace("rate: 5", "rate: fast").replace("horizon", "horizn"))
    assert len(refusal.value.problems) == 3


def test_aliases_work_until_they_blow_up():
    shared = PLANT.replace("cola: {rate: 5}", "cola: &same {rate: 5}").replace(LIME, "lime: {<<: *same, scrap: 0.1}")
    makes = loaded(shared, ("machines.filler.makes.cola.rate", 7)).spec.machines["filler"].makes
    assert (makes["cola"].rate, makes["lime"].rate, makes["lime"].scrap) == (7, 5, 0.1)
    bomb = "".join(f"k{n}: &k{n} [{', '.join([f'*k{n - 1}' if n else 'x'] * 40)}]\n" for n in range(9))
    with pytest.raises(lotloop.InputError, match="aliases"):
        loaded(bomb)


@pytest.mark.parametrize("name", ["007", "NO", "20725", "1e3", "null", "2026-01-01", "P1.1", "1.50"])
def test_a_name_is_text_however_it_is_typed(name):
    scenario = loaded(PLANT.replace("cola", name), (f"items.{name}.safety_stock", "4"))
    assert scenario.spec.items[name].safety_stock == 4
    assert loaded(as_yaml(scenario.as_data())).spec.items == scenario.spec.items


def test_a_star_sets_every_name_and_null_takes_a_key_away():
    spec = loaded(PLANT, ("machines.*.makes.*.min_lot", "50"), ("rolling.horizon", None)).spec
    assert [row.min_lot for row in spec.machines["filler"].makes.values()] == [50, 50]
    assert spec.rolling.horizon is None


@pytest.mark.parametrize(
    ("setting", "told"), [("items.colla.demand=1", '"cola"'), ("rolling.frozn=1", '"frozen"'), ("x", "KEY=VALUE")]
)
def test_a_mistyped_setting_is_refused(cli, tmp_path, setting, told):
    (tmp_path / "plant.yaml").write_text(PLANT)
    ended = cli("check", "plant.yaml", "--set", setting)
    assert ended.status == 2 and told in ended.err and "--set" in ended.err


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.integers(0, len(PLANT)), st.integers(0, 6), st.text("\n\t :-,[]{}&*!|>'\"#%?<a019.e~\0é", max_size=4))
def test_no_typo_gives_a_traceback(at, removed, typed):
    try:
        assert loaded(PLANT[:at] + typed + PLANT[at + removed :]).periods >= 1
    except lotloop.InputError as refusal:
        assert str(refusal).startswith("plant.yaml")


@pytest.mark.parametrize("seed", range(10))
def test_a_resolved_scenario_reads_back_the_same(seed):
    scenario = lotloop.load(random_plant(seed, rolling=True, disturbed=True))
    assert loaded(as_yaml(scenario.as_data())).fingerprint() == scenario.fingerprint()


def test_the_published_schema_is_current_and_accepts_what_lotloop_does():
    from jsonschema import Draft202012Validator
    from ruamel.yaml import YAML

    assert json.loads((ROOT / "docs" / "scenario.schema.json").read_text()) == json_schema()
    validator, read = Draft202012Validator(json_schema()), YAML(typ="safe").load
    for text in (
        *(path.read_text() for path in bundled.scenarios().values()),
        PLANT + "tables: {demand: d.csv}\nforecast: mean",
    ):
        validator.validate(json.loads(json.dumps(read(text), default=str)))  # to an editor, a date is text
    assert not validator.is_valid(read(PLANT.replace("holding_cost", "holding_cots")))
