"""What was written against a release, or by it, still works. Each folder is named after its release's commit."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lotloop

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/program.py"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def printed_then(release):
    return json.loads((release / "printed.json").read_text())


def test_a_program_sees_the_same_names_scenario_and_chance(release, tmp_path):
    for name in ("planner", "simulator"):  # the user's own modules, which must not get in the way
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    (tmp_path / "program.py").write_text((release / "program.py").read_text())
    plant = tmp_path / "plant.yaml"
    text = (release / "plant.yaml").read_text()
    is_upgraded = "timing:" not in text  # by the changelog's step for keeping a plant as it was
    plant.write_text(text + "timing: period\n" * is_upgraded)
    for table in release.glob("*.csv"):
        shutil.copy(table, tmp_path)
    command = [sys.executable, "program.py", plant, "out"]
    now = json.loads(subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, check=True).stdout)
    then = printed_then(release)
    assert set(then.pop("names")) <= set(now.pop("names"))
    if is_upgraded:
        assert now["identity"][1].pop("timing") == "period"
    assert now == then


def test_the_scenario_in_a_result_folder_keeps_its_identity(release, tmp_path):
    """The oldest of them say no timing, and were run by periods."""
    lotloop.plan("three-items", {"planner.engine": "mrp"}).save(tmp_path)
    shutil.copy(release / "resolved.yaml", tmp_path / "scenario.yaml")
    assert lotloop.load(tmp_path).fingerprint() == printed_then(release)["identity"][0]
