"""A daemon with the real store, loop and routes, but without processes."""

import threading

from fastapi.testclient import TestClient

import lotloop
from lotloop.daemon.access import Access
from lotloop.daemon.app import application
from lotloop.daemon.checkpoint import Checkpoint
from lotloop.daemon.daemon import Daemon, Options
from lotloop.daemon.previews import Previews
from lotloop.daemon.store import Store
from lotloop_simulator.rolling.replan import replan
from lotloop_simulator.rolling.state import State
from tests.tools import one_line

RUSH = {"kind": "rush_order", "item": "A", "quantity": 50}
STEADY = one_line({"A": {"demand": 4, "backlog_cost": 2}}, periods=12, rolling={"horizon": 6})


class Planner:
    """In the place of the worker's process."""

    def __init__(self):
        self.failures, self.works, self.meanwhile = [], True, lambda: None

    def ready_for(self, scenario):
        pass

    def __call__(self, scenario, state):
        self.meanwhile()
        return replan(scenario, state) if self.works else None


class Plant:
    def __init__(self, folder, data, settings, keep):
        scenario = lotloop.load(data, settings)
        self.store = Store(folder, scenario.fingerprint(), Checkpoint(State.opening(scenario)))
        self.daemon, self.planner = Daemon(scenario, self.store, Options(keep=keep), threading.Event()), Planner()
        app = application(self.daemon, Previews(1, self.daemon.stop), Access("token", "127.0.0.1"))
        self.client = TestClient(app, "http://127.0.0.1", headers={"Authorization": "Bearer token"})

    def post(self, event, key=None):
        return self.client.post("/api/events", json=event, headers={} if key is None else {"Idempotency-Key": key})

    def withdraw(self, number):
        return self.client.delete(f"/api/events/{number}").status_code

    def work(self, cycles):
        for _ in range(cycles):
            self.daemon._cycle(self.planner)

    def column(self, name):
        return [row[name] for row in self.client.get("/api/history").json()["periods"]]
