"""HiGHS keeps out of standard output, where `--json` goes."""

import highspy
import pytest

from lotloop.files.writing.resolved import as_yaml
from tests.tools import one_line


@pytest.mark.parametrize("command", [("plan", "--set", "planner.engine=mip"), ("export", "model.lp")])
def test_a_highs_that_prints_a_banner_while_it_is_made_does_not_spoil_the_json(command, cli, monkeypatch, tmp_path):
    enable_callbacks = highspy.Highs.enableCallbacks
    solvers = []

    def as_in_release_1_16_0(highs):
        solvers.append(highs)
        if highs.getOptions().output_flag:
            print("Running HiGHS 1.16.0")
        enable_callbacks(highs)

    monkeypatch.setattr(highspy.Highs, "enableCallbacks", as_in_release_1_16_0)
    (tmp_path / "plant.yaml").write_text(as_yaml(one_line({"A": {"demand": [3, 4]}})))
    ended = cli(command[0], tmp_path / "plant.yaml", *command[1:], "--json")
    assert solvers and ended.out.startswith("{")
