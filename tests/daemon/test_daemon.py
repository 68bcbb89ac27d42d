import os
import random
import resource
import shutil
import signal
import socket
import sqlite3
import time
from contextlib import closing

import pytest

import lotloop
from lotloop.files.writing.resolved import as_yaml
from tests.tools import ROOT, eventually

RUSH = {"kind": "rush_order", "item": "cola", "quantity": 50}


def without_timings(summary):
    return {key: value for key, value in summary.items() if key != "seconds"}


def test_ten_kills_change_nothing_and_lose_no_event(serve, tmp_path):
    dice, acknowledged, every = random.Random(4), [], ("--set", "rolling.replan_every=2")
    for _ in range(10):
        daemon = serve(*every, "--until", 119, "--speed", 40)
        daemon.reaches(daemon.get("/api/summary")["periods"] + dice.choice([0, 1, 1, 3]))
        time.sleep(dice.uniform(0, 0.1))
        acknowledged.append(daemon.post({"kind": "policy", "set": {"rolling.frozen": 1}}).json()["id"])  # as it was
        time.sleep(dice.uniform(0, 0.05))
        daemon.process.kill()
        daemon.process.wait()
    halted = serve(*every, "--until", 119)  # in the middle of a cycle
    halted.reaches(119)
    assert halted.stop() == 0
    daemon = serve(*every, "--until", 120)
    unbroken = lotloop.run(tmp_path / "plant.yaml", {"rolling.replan_every": 2})
    assert without_timings(daemon.reaches(120)) == without_timings(unbroken.summary)
    assert [event["id"] for event in daemon.get("/api/events")["events"] if event["applied_in"]] == acknowledged
    assert 'lotloop_events_total{kind="policy"} 10.0' in daemon.client.get("/metrics").text


def test_a_users_policy_its_open_order_and_the_age_of_goods_survive_a_restart(serve, tmp_path):
    milk = {"demand": 1, "initial_stock": 10, "shelf_life": 3, "lost_sale_cost": 9, "waste_cost": 2}
    plant = {"periods": 8, "period_hours": 8, "items": {"milk": milk | {"supplier": {"price": 3, "lead_time": 3}}}}
    (tmp_path / "plant.yaml").write_text(as_yaml(plant))
    (tmp_path / "own.py").write_text("def policy(now):\n    return {'milk': 5 * (now.period == 2)}\n")
    daemon = serve("--plugin", "own.py", "--until", 2)
    daemon.reaches(2)
    assert 'lotloop_on_order_units{item="milk"} 5.0' in daemon.client.get("/metrics").text and daemon.stop() == 0
    daemon = serve("--plugin", "own.py")
    cost = daemon.reaches(8)["cost"]
    assert [row["wasted"] for row in daemon.get("/api/history")["periods"]] == [0, 0, 7, 0, 0, 0, 2, 0]
    assert (cost["purchase"], cost["waste"], cost["lost_sales"]) == (5 * 3, 9 * 2, 2 * 9)
    assert 'lotloop_wasted_units_total{item="milk"} 9.0' in daemon.client.get("/metrics").text


def test_events_are_guarded_stored_and_applied_at_the_next_cycle(serve):
    daemon = serve("--until", 3)
    daemon.reaches(3)
    assert daemon.post(RUSH, "wrong").status_code == daemon.client.post("/api/events", json=RUSH).status_code == 401
    for bad in (
        RUSH | {"item": "colla"},
        RUSH | {"quantity": -1},
        RUSH | {"when": 2},
        {"kind": "policy", "set": {"rolling.frozen": 99}},
        {"kind": "policy", "set": {"history.file": "plant.yaml"}},
        [],
    ):
        assert daemon.post(bad).status_code == 422, bad
    assert daemon.post(RUSH | {"item": "x" * 100_000}).status_code == 413
    policy = {"kind": "policy", "set": {"rolling.horizon": 6, "items.cola.safety_stock": 7}}
    for event in (RUSH, {"kind": "breakdown", "machine": "line", "hours": 10}, policy):
        assert daemon.post(event).status_code == 202
    daemon.process.kill()
    daemon.process.wait()

    daemon = serve("--until", 4, "--keep", 2, token="")
    daemon.reaches(4)
    assert daemon.post(RUSH).status_code == 403
    rows = [row for row in daemon.get("/api/history")["periods"] if row["item"] == "cola"]
    assert [(row["period"], row["demand"] > 50) for row in rows] == [(3, False), (4, True)] and rows[1]["produced"] == 0
    assert max(op["period"] for op in daemon.get("/api/plan")["operations"]) == 9
    assert daemon.stop() == 0
    assert 'lotloop_safety_stock_units{item="cola"} 7.0' in serve("--until", 4).client.get("/metrics").text


def test_the_plant_outlives_a_worker_that_dies_or_hangs(serve):
    daemon = serve("--solve-timeout", 3)
    for number, reason in ((signal.SIGKILL, "died"), (signal.SIGSTOP, "hung")):
        daemon.reaches(daemon.get("/api/summary")["periods"] + 3)
        os.kill(daemon.worker, number)
        counted = f'lotloop_worker_failures_total{{reason="{reason}"}} 1.0'
        eventually(lambda counted=counted: counted in daemon.client.get("/metrics").text)
    summary = daemon.reaches(daemon.get("/api/summary")["periods"] + 130)  # and past `periods`, since demand is random
    assert 0 < summary["periods"] - summary["cycles"] <= 2 and daemon.log.count("carries on with its last plan") == 2
    os.kill(daemon.worker, signal.SIGSTOP)
    assert daemon.stop() == 0 and "Stopped after" in daemon.log


def test_each_refusal_is_clear_and_leaves_the_store_as_it_was(serve, tmp_path):
    store = tmp_path / "state" / "lotloop.db"

    def refused(status, told, *arguments, **options):
        before, daemon = store.read_bytes(), serve(*arguments, **options)
        assert daemon.process.wait(120) == status and told in daemon.log and "Traceback" not in daemon.log
        assert store.read_bytes() == before

    first = serve("--until", 2)
    first.reaches(2)
    refused(1, "Another daemon")
    first.stop()
    refused(2, "another scenario", "--set", "items.cola.holding_cost=2")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused(1, "already in use", "--port", taken.getsockname()[1])
    refused(1, "disk may be full", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
    sound = store.read_bytes()
    for damaged in (sound[:5000], sound.replace(b'"backlog"', b'"backl0g"'), b""):
        store.write_bytes(damaged)
        refused(2, "damaged")
    store.write_bytes(sound)
    with closing(sqlite3.connect(store)) as db:
        db.execute("PRAGMA user_version = 99")
    refused(2, "newer Lotloop")


@pytest.mark.parametrize("version", [1])
def test_a_store_of_each_released_format_goes_on(serve, tmp_path, version):
    stored = ROOT / "tests" / "daemon" / f"format-{version}"
    shutil.copy(stored.with_suffix(".yaml"), tmp_path / "plant.yaml")
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(tmp_path / "state" / "lotloop.db")) as db:
        db.executescript(stored.with_suffix(".sql").read_text())
    daemon = serve("--until", 5)
    assert daemon.reaches(5)["cycles"] == 5
    assert [row["period"] for row in daemon.get("/api/history")["costs"]] == [1, 2, 3, 4, 5]
    assert [event["applied_in"] for event in daemon.get("/api/events")["events"]] == [3, 4]


@pytest.mark.parametrize(("release", "cost"), [("1f4b10b", 101.70731469), ("e238f26", 118.755489927)])
def test_a_store_of_each_release_goes_on_with_its_books_events_and_metrics(serve, tmp_path, release, cost):
    released = ROOT / "tests" / "released" / release
    shutil.copy(released / "plant.yaml", tmp_path)
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(tmp_path / "state" / "lotloop.db")) as db:
        db.executescript((released / "store.sql").read_text())
    daemon = serve("--until", 4)
    assert daemon.reaches(4)["cost"]["total"] == cost
    assert daemon.get("/api/plan")["made_in"] == 4
    metrics = {line.split("{")[0].split()[0] for line in daemon.client.get("/metrics").text.splitlines()}
    assert set((released / "metrics.txt").read_text().split()) <= metrics
    daemon.stop()
    daemon = serve("--until", 8)
    assert daemon.reaches(8)["fallbacks"] == 0
    assert [event["applied_in"] for event in daemon.get("/api/events")["events"]] == [5]


def test_a_corrected_cost_is_adopted_when_asked_and_counts_from_the_next_period(serve, tmp_path):
    dearer, store = ("--set", "items.*.holding_cost=1000"), tmp_path / "state" / "lotloop.db"
    first = serve("--until", 3)
    first.reaches(3)
    history = first.get("/api/history")["costs"]
    first.stop()
    before, misfit = store.read_bytes(), serve(*dearer, "--adopt", "--seed", 9)
    assert misfit.process.wait(60) == 2 and "cannot be adopted" in misfit.log and store.read_bytes() == before
    serve(*dearer, "--adopt", "--until", 3).stop()
    daemon = serve(*dearer, "--until", 4)
    daemon.reaches(4)
    now = daemon.get("/api/history")
    stock = sum(row["stock"] for row in now["periods"] if row["period"] == 4)
    assert now["costs"][:3] == history and stock > 0 and now["costs"][3]["holding"] == pytest.approx(1000 * stock)


@pytest.mark.parametrize(("number", "pause"), [(signal.SIGTERM, 0), (signal.SIGINT, 0.2)])
def test_a_signal_to_the_whole_group_while_the_worker_starts_ends_it_quietly(serve, number, pause):
    daemon = serve("--set", 'name="one\\nline\\e[2J"', start_new_session=True)
    eventually(lambda: "worker is process" in daemon.log)
    time.sleep(pause)
    os.killpg(daemon.process.pid, number)
    assert daemon.process.wait(30) == 0
    assert [line.split()[2] for line in daemon.log.splitlines()] == ["INFO"] * 3 and "\x1b" not in daemon.log
