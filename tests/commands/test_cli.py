import csv
import json
import os
import re
import shlex
import subprocess
import sys
from datetime import date, timedelta

import pytest
from openpyxl import load_workbook

import lotloop
from lotloop.cli.main import app
from lotloop.files import bundled
from lotloop.files.writing.resolved import as_yaml
from tests.tools import HOSTILE, LOTLOOP, ROOT, contents, one_line, small_plant


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.yaml").write_text(as_yaml(small_plant(HOSTILE)))
    return "plant.yaml"


def test_plan_prints_the_agreed_json(cli):
    found = cli("plan", "two-stages", "--json").json
    assert (found["status"], found["engine"], found["bound"], found["cost"]["total"]) == ("optimal", "mip", 347, 347)
    assert (
        list(found["cost"])
        == "total setup holding backlog lost_sales production purchase safety overtime waste transport".split()
    )
    assert list(found["operations"][0]) == "machine period kind lot item start end quantity".split()
    bought = cli("plan", "two-stages", "--set", "items.juice.buy_cost=0", "--json").json["purchases"]
    assert bought[0] == {"item": "juice", "period": 2, "quantity": 30, "ordered_in": 2} and found["seconds"] > 0


def test_no_plan_is_status_3_with_the_reason(cli):
    ended = cli("plan", "three-items", "--set", "machines.line.capacity=10", "--json")
    assert (ended.status, ended.json["status"], ended.json["cost"]) == (3, "infeasible", None)
    assert "A falls short from period 2" in ended.err


def test_run_writes_the_agreed_files_and_the_same_seed_gives_the_same_ones(cli, plant, tmp_path):
    printed = cli("run", plant, "--out", "one", "--excel", "--json").json
    cli("run", plant, "--out", "two", "--excel")
    cli("run", plant, "--out", "other", "--seed", 5)
    one = contents(tmp_path / "one")
    assert one == contents(tmp_path / "two") and one["periods.csv"] != contents(tmp_path / "other")["periods.csv"]
    assert one["periods.csv"].startswith(
        b"period,item,demand,produced,purchased,consumed,served_on_time,lost,stock,backlog"
    )
    assert one["plans.csv"].startswith(b"made_in,period,machine,item,quantity,setups\n")
    assert list(printed.pop("seconds")) == ["planning", "total"] and printed == json.loads(one["summary.json"])
    assert cli("run", "one/scenario.yaml", "--json").json["cost"] == printed["cost"]


def test_names_stay_text_in_cells(cli, plant, tmp_path):
    cli("run", plant, "--out", "out", "--excel")
    rows = csv.DictReader((tmp_path / "out" / "periods.csv").read_text().splitlines())
    assert {row["item"] for row in rows} == {f"'{name}" if name[0] == "=" else name for name in HOSTILE}
    cells = [cell for sheet in load_workbook(tmp_path / "out" / "results.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in HOSTILE} == {"s"}


def test_only_lotloops_own_unchanged_files_are_overwritten_unasked(cli, plant, tmp_path):
    assert cli("run", plant, "--out", "out").status == cli("run", plant, "--out", "out", "--seed", 1).status == 0
    (tmp_path / "out" / "periods.csv").write_text("my notes")
    before, ended = contents(tmp_path / "out"), cli("run", plant, "--out", "out")
    assert ended.status == 2 and "periods.csv" in ended.err and contents(tmp_path / "out") == before
    assert cli("run", plant, "--out", "out", "--force").status == 0
    assert [cli("export", plant, "model.lp").status for _ in range(2)] == [0, 2]


def test_a_full_disk_leaves_the_earlier_results_whole(cli, plant, tmp_path, monkeypatch):
    cli("run", plant, "--out", "out")
    before, synced = contents(tmp_path / "out"), iter(range(3))

    def fsync(_):
        if next(synced, None) is None:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    ended = cli("run", plant, "--out", "out", "--seed", 9)
    assert ended.status == 1 and "No space left" in ended.err and contents(tmp_path / "out") == before


@pytest.mark.parametrize("name", bundled.scenarios())
def test_every_bundled_scenario_is_listed_and_valid(cli, name):
    assert name in cli("scenarios").out and cli("check", name, "--json").json["valid"]


def test_check_gives_each_machines_load_and_warns():
    from lotloop.review import review

    rows = [{"attribute": "size", "from": "S", "to": "L", "cost": 5}]
    items = {"A": {"demand": [4, 6], "attributes": {"size": "S"}}, "B": {"demand": 7, "attributes": {"size": "L"}}}
    found = review(lotloop.load(one_line(items, {"max_lot": 9}, {"changeovers": rows})))
    assert found["machines"]["line"]["load"] == pytest.approx(1.2)
    for told in ("120% of its hours", "a restart from idle is free for A and B", "a repeated setup is free"):
        assert told in " ".join(found["warnings"])


def orders(path):
    days = [date(2026, 1, 5) + timedelta(day) for day in range(140)]
    rows = [
        f"{day:%d.%m.%Y};007;{10 + day.day % 7},5\n" + f"{day:%d.%m.%Y};=rare;40\n" * (day.day == 1) for day in days
    ]
    path.write_text("Order date;SKU;Qty\n" + "".join(rows))


@pytest.mark.parametrize("from_history", [[], ["--from-history", "orders.csv"]])
def test_init_writes_the_same_runnable_scenario_as_yaml_and_as_a_workbook(cli, tmp_path, from_history):
    orders(tmp_path / "orders.csv")
    costs = []
    for folder, flags in (("typed", []), ("sheets", ["--excel"])):
        started, ran = (
            cli("init", folder, *from_history, *flags),
            cli("run", folder, "--json", "--out", f"{folder}/out"),
        )
        assert ("intermittent" in started.out and "20 weeks" in started.out and "FILL IN" in ran.err) == bool(
            from_history
        )
        assert cli("init", folder, *flags).status == 2
        costs += [ran.json["cost"]["total"], cli("run", f"{folder}/out", "--json").json["cost"]["total"]]
    assert len(set(costs)) == 1


def test_help_is_light_and_every_command_has_an_example(cli):
    for command in app.registered_commands:
        name = command.callback.__name__
        assert f"Example: lotloop {name}" in cli(name, "--help").out
    code = "import sys, lotloop.cli.main; print({'pyomo', 'pandas', 'numba', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
    assert re.fullmatch(r"lotloop \d\S+\n", cli("--version").out)


def test_the_shell_completes_bundled_names():
    asked = {"_LOTLOOP_COMPLETE": "complete_bash", "COMP_WORDS": "lotloop run week", "COMP_CWORD": "2"}
    assert subprocess.run(LOTLOOP, env=os.environ | asked, capture_output=True, text=True).stdout.split() == [
        "weekly-lines"
    ]


@pytest.mark.parametrize(
    "page", ["README.md", "docs/tutorial.md", "docs/what-if.md", "docs/weekly.md", "docs/records.md"]
)
def test_the_commands_in_the_manual_work(cli, tmp_path, page):
    """Studies are cut short, since what is tested is that each command is right."""
    orders(tmp_path / "orders.csv")
    (tmp_path / "stock.csv").write_text("item,quantity\n007,50\n")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    text = (ROOT / page).read_text()
    commands = [
        shlex.split(line, comments=True)[1:]
        for line in text.replace("\\\n", "").splitlines()
        if line.startswith("lotloop ")
    ]
    assert len(commands) >= 4
    for command in commands:
        short = ["--set", "periods=5", "--set", "planner.effort=0.1", "--workers", 1]
        brief = [*short, "--replications", 2] * (command[0] in ("compare", "tune"))
        brief += [*short, "--budget", 12] * (command[0] == "advise")
        brief += ["--set", "planner.effort=0.2"] * (page == "docs/weekly.md")
        ended = cli(*command, *brief, *["--help"] * (command[0] == "serve"))
        assert ended.status == 0, (command, ended.err)
    for code in re.findall(r"```python\n(.*?)```", text, re.S):
        exec(code, {})
