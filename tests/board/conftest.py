import re
import subprocess

import httpx
import pytest

from lotloop.files.writing.resolved import as_yaml
from tests.tools import LOTLOOP, eventually


class Board:
    """The real command, in a process of its own."""

    def __init__(self, folder, number, arguments):
        self.log_file, self.out = folder / f"board-{number}.log", folder / "week"
        with self.log_file.open("w") as log:
            command = [*LOTLOOP, "board", *map(str, arguments), "--out", "week"]
            self.process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        eventually(lambda: "http://" in self.log or self.process.poll() is not None, 300)
        self.client = httpx.Client(trust_env=False, timeout=120, follow_redirects=True)

    @property
    def log(self):
        return self.log_file.read_text()

    @property
    def address(self):
        """The one that has not been used yet."""
        return re.findall(r"http://\S+", self.log)[-1]

    def enter(self):
        self.url = str(self.client.get(self.address).url)
        return self

    @property
    def state(self):
        return self.client.get(f"{self.url}board.json").json()

    def send(self, action, version=None, headers=None, **keys):
        body = {"action": action, "version": version or self.state["version"], **keys}
        return self.client.post(f"{self.url}edits", json=body, headers=headers)

    def lot(self, machine, place=0):
        machines = self.state["plan"]["schedule"]["machines"]
        return next(row for row in machines if row["name"] == machine)["lots"][place]

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.client.close()


@pytest.fixture
def board(tmp_path):
    started = []

    def start(plant, *arguments):
        if isinstance(plant, dict):
            (tmp_path / "plant.yaml").write_text(as_yaml(plant))
        started.append(Board(tmp_path, len(started), ["plant.yaml" if isinstance(plant, dict) else plant, *arguments]))
        return started[-1]

    yield start
    for running in started:
        running.kill()
