import os
import re
import subprocess

import httpx
import pytest

from lotloop.files.writing.resolved import as_yaml
from tests.daemon.in_process import STEADY, Plant
from tests.tools import HOSTILE, LOTLOOP, eventually, small_plant

TOKEN = "open sesame"


class Daemon:
    """The real command, in a process of its own."""

    def __init__(self, folder, number, arguments, token, **options):
        self.log_file = folder / f"daemon-{number}.log"
        command = [
            *LOTLOOP,
            "serve",
            "plant.yaml",
            "--state",
            "state",
            "--port",
            "0",
            "--speed",
            "max",
            *map(str, arguments),
        ]
        environment = os.environ | {"LOTLOOP_TOKEN": token}
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(command, cwd=folder, stderr=log, env=environment, **options)
        eventually(lambda: "http://" in self.log or self.process.poll() is not None)
        self.url = next(iter(re.findall(r"http://[\d.:]+", self.log)), "")
        self.client = httpx.Client(base_url=self.url, trust_env=False, timeout=60)

    @property
    def log(self):
        return self.log_file.read_text()

    @property
    def worker(self):
        return int(re.findall(r"planning worker is process (\d+)", self.log)[-1])

    def get(self, path):
        return self.client.get(path).json()

    def post(self, event, token=TOKEN, path="/api/events"):
        return self.client.post(path, json=event, headers={"Authorization": f"Bearer {token}"})

    def control(self, action, **more):
        return self.post({"action": action, **more}, path="/api/control")

    def preview(self, question):
        path = f"/api/previews/{self.post(question, path='/api/previews').json()['id']}"
        eventually(lambda: self.client.get(path).status_code != 202)
        return self.get(path)

    def reaches(self, period):
        eventually(lambda: self.get("/api/summary")["periods"] >= period)
        return self.get("/api/summary")

    def stop(self):
        self.process.terminate()
        return self.process.wait(30)


@pytest.fixture
def serve(tmp_path):
    (tmp_path / "plant.yaml").write_text(as_yaml(small_plant(["cola", HOSTILE[0], HOSTILE[2]], periods=120)))
    started = []

    def start(*arguments, token=TOKEN, **options):
        started.append(Daemon(tmp_path, len(started), arguments, token, **options))
        return started[-1]

    yield start
    for daemon in started:
        daemon.process.kill()
        daemon.process.wait()
        daemon.client.close()


@pytest.fixture
def start(tmp_path):
    """Each call is a restart on the same store."""
    plants = []

    def again(data=STEADY, settings=None, keep=1000):
        if plants:
            plants[-1].store.close()
        plants.append(Plant(tmp_path, data, settings, keep))
        return plants[-1]

    yield again
    plants[-1].store.close()
