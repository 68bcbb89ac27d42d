"""What was written against the first release, or by it, still works. The files here came from commit 1f4b10b."""

import json
import subprocess
import sys
from pathlib import Path

import lotloop

HERE = Path(__file__).parent
THEN = json.loads((HERE / "printed.json").read_text())


def test_a_program_sees_the_same_names_scenario_demand_and_breakdowns(tmp_path):
    for name in ("planner", "simulator"):  # the user's own modules, which must not get in the way
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    (tmp_path / "program.py").write_text((HERE / "program.py").read_text())
    command = [sys.executable, "program.py", HERE / "plant.yaml", "out"]
    now, then = json.loads(subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, check=True).stdout), dict(THEN)
    assert set(then.pop("names")) <= set(now.pop("names"))
    assert now == then


def test_the_scenario_in_a_result_folder_keeps_its_identity():
    assert lotloop.load(HERE / "resolved.yaml").fingerprint() == THEN["identity"][0]
