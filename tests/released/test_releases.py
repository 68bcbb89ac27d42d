"""What was written against a release, or by it, still works. Each folder is named after its release's commit."""

import json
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
    command = [sys.executable, "program.py", release / "plant.yaml", "out"]
    now = json.loads(subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, check=True).stdout)
    then = printed_then(release)
    assert set(then.pop("names")) <= set(now.pop("names"))
    assert now == then


def test_the_scenario_in_a_result_folder_keeps_its_identity(release):
    assert lotloop.load(release / "resolved.yaml").fingerprint() == printed_then(release)["identity"][0]
