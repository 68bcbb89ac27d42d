"""Pausing, stepping, previews and starting from today, through the routes."""

import os
import re
import signal

from pytest import approx

from lotloop.files.writing.resolved import as_yaml
from tests.tools import eventually, one_line

RULE = ("--set", "planner.engine=mrp")
STEADY = one_line(
    {"a": {"demand": 5, "backlog_cost": 3}},
    periods=40,
    start="2027-01-04",
    period="week",
    rolling={"horizon": 3},
    planner={"engine": "mrp"},
)


def test_a_pause_holds_survives_a_kill_and_is_stepped_one_cycle_at_a_time(serve):
    daemon = serve("--paused", *RULE)
    assert daemon.post({"action": "step"}, "wrong", "/api/control").status_code == 401
    assert [daemon.control(*own).status_code for own in (["stop"], [None])] == [422, 422]
    assert daemon.control("resume", speed=0).status_code == 422 and daemon.get("/api/summary")["periods"] == 0
    assert [daemon.control("step").json()["periods"] for _ in range(2)] == [1, 2]
    assert daemon.control("resume", speed="max").json()["paused"] is False
    daemon.reaches(6)
    periods = daemon.control("pause").json()["periods"]
    daemon.process.kill()
    daemon.process.wait()
    again = serve("--until", periods + 1, *RULE)
    assert "lotloop_paused 1.0" in again.client.get("/metrics").text
    assert again.control("step").json()["periods"] == periods + 1 and again.control("step").status_code == 409
    described = again.get("/openapi.json")
    assert {"/", "/metrics", "/api/control", "/api/events/{number}", "/api/previews"} <= described["paths"].keys()
    assert set(re.findall(r"schemas/(\w+)", str(described))) <= described["components"]["schemas"].keys()


def test_a_preview_gives_what_the_event_then_does_and_changes_nothing(serve, tmp_path):
    """Down for two weeks, the line is 5 and then 10 short, and 5 in the week in which it begins to catch up."""
    (tmp_path / "plant.yaml").write_text(as_yaml(STEADY))
    daemon, event = serve("--paused"), {"kind": "breakdown", "machine": "line", "hours": 20}
    daemon.control("step")
    found = daemon.preview(event | {"periods": 5, "replications": 2})
    assert found["difference"]["net_cost"] == {"mean": 60, "low": 60, "high": 60}
    assert (found["without"]["fill_rate"]["mean"], found["with"]["fill_rate"]["mean"]) == (1, approx(10 / 25))
    assert daemon.get("/api/events") == {"events": []} and daemon.get("/api/summary")["periods"] == 1
    daemon.post(event)
    for _ in range(5):
        daemon.control("step")
    assert daemon.get("/api/summary")["net_cost"] == 60


def test_previews_are_paired_and_limited_and_a_stuck_one_holds_nothing_up(serve):
    daemon, same = serve("--paused", *RULE), {"kind": "policy", "set": {"rolling.frozen": 1}}
    found = daemon.preview(same | {"periods": 6, "replications": 4})
    assert found["difference"]["net_cost"] == {"mean": 0, "low": 0, "high": 0}
    assert found["with"]["net_cost"]["low"] < found["with"]["net_cost"]["high"]
    for wrong in ({"kind": "breakdown", "machine": "oven", "hours": 1}, same | {"replications": 10**6}):
        assert daemon.post(wrong, path="/api/previews").status_code == 422
    assert daemon.post(same, "wrong", "/api/previews").status_code == 401
    assert daemon.client.get("/api/previews/99").status_code == 404
    worker = int(re.findall(r"preview worker is process (\d+)", daemon.log)[-1])
    os.kill(worker, signal.SIGSTOP)
    assert [daemon.post(same, path="/api/previews").status_code for _ in range(5)] == [202] * 4 + [429]
    assert daemon.control("step").json()["periods"] == 1 and daemon.client.get("/metrics").status_code == 200
    os.kill(worker, signal.SIGKILL)
    eventually(lambda: daemon.client.get("/api/previews/2").status_code == 500)
    assert daemon.stop() == 0 and "Traceback" not in daemon.log


def test_from_today_begins_with_its_stock_and_orders_and_keeps_them_under_a_new_policy(serve, tmp_path):
    today = {"date": "2027-02-01", "stock": [{"item": "a", "quantity": 12}]}
    today["orders"] = [{"item": "a", "date": "2027-02-08", "quantity": 9}]
    (tmp_path / "plant.yaml").write_text(as_yaml(STEADY | {"today": today}))
    daemon = serve("--from-today", "--paused")
    daemon.post({"kind": "policy", "set": {"rolling.horizon": 4}})
    for _ in range(2):
        daemon.control("step")
    rows = [(own["date"], own["demand"], own["stock"]) for own in daemon.get("/api/history")["periods"]]
    assert rows == [("2027-02-01", 5, 7), ("2027-02-08", 9, 0)] and daemon.get("/readyz")["ready"]
    daemon.stop()
    assert serve().process.wait(60) == 2
