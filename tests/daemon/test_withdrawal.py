"""Withdrawing an event undoes what is left of it, and nothing else. The line makes 10 a period, and 4 are asked for."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from pytest import approx

import lotloop
from tests.daemon.conftest import TOKEN
from tests.daemon.in_process import RUSH
from tests.tools import ROOT

EAGER = {"planner.engine": "mrp", "periods": 30}


def breakdown(hours):
    return {"kind": "breakdown", "machine": "line", "hours": hours}


@pytest.fixture(params=["running", "restarted", "from an older release"])
def go_on(request, start, tmp_path):
    """Return a function that gives the daemon in which the withdrawal happens."""

    def next_daemon(plant):
        if request.param == "running":
            return plant
        plant.store.close()
        if request.param == "from an older release":
            with closing(sqlite3.connect(tmp_path / "lotloop.db")) as db, db:
                checkpoint = json.loads(db.execute("SELECT json FROM books").fetchone()[0])
                del checkpoint["effects"]
                text = json.dumps(checkpoint).encode()
                db.execute("UPDATE books SET json = ?, digest = ?", (text, hashlib.sha256(text).hexdigest()))
        return start(settings=EAGER)

    return next_daemon


def test_withdrawing_a_delivered_order_leaves_the_backlog_of_others(start, go_on):
    plant = start(settings=EAGER)
    plant.post(RUSH | {"quantity": 12})
    plant.work(3)
    plant.post(breakdown(1000))
    plant.work(2)
    plant = go_on(plant)
    assert plant.withdraw(1) == 202
    plant.work(1)
    assert plant.column("backlog") == approx([6, 0, 0, 4, 8, 12])


def test_withdrawing_a_part_delivered_order_calls_off_only_the_rest(start, go_on):
    """Of the 30 that are made, 4 go to the first period's usual demand and 26 to the order. So 24 are called off."""
    plant = start(settings=EAGER)
    plant.post(RUSH)
    plant.work(3)
    plant = go_on(plant)
    plant.post(breakdown(1000))
    plant.withdraw(1)
    plant.work(1)
    assert plant.column("backlog") == approx([44, 38, 32, 32 - 24 + 4])


@pytest.mark.parametrize(("first", "second", "backlog"), [(1, 2, 4 + 30 + 4), (2, 1, 14 + 4 + 4)])
def test_two_orders_of_one_period_are_withdrawn_one_by_one(start, go_on, first, second, backlog):
    """After two periods, the order of 30 still lacks 14, and the second order of 30 has had nothing."""
    plant = start(settings=EAGER)
    plant.post(RUSH | {"quantity": 30})
    plant.post(RUSH | {"quantity": 30})
    plant.work(2)
    plant.post(breakdown(1000))
    plant.withdraw(first)
    plant.work(1)
    plant = go_on(plant)
    plant.withdraw(second)
    plant.work(1)
    assert plant.column("backlog") == approx([54, 48, backlog, 12])


def test_an_order_is_called_off_though_its_periods_are_no_longer_kept(start):
    plant = start(settings=EAGER, keep=1)
    plant.post(RUSH, "kept for a day")
    plant.work(3)
    plant.post(breakdown(1000))
    plant.withdraw(1)
    plant.work(1)
    assert plant.column("backlog") == approx([12])


@pytest.mark.parametrize(
    ("hours", "withdrawn", "produced"),
    [
        ((25, 1000), [2], [0, 0, 5, 10]),
        ((1000, 25), [1], [0, 0, 5, 10]),
        ((25, 35), [1], [0, 0, 0, 5]),
        ((25, 25), [1], [0, 0, 5, 10]),
        ((25, 1000), [1, 2], [0, 8, 4, 4]),
    ],
)
def test_a_machine_stays_down_for_the_breakdowns_that_are_not_withdrawn(start, go_on, hours, withdrawn, produced):
    plant = start(settings=EAGER)
    for length in hours:
        plant.post(breakdown(length))
    plant.work(1)
    plant = go_on(plant)
    for number in withdrawn:
        plant.withdraw(number)
    plant.work(3)
    assert plant.column("produced") == approx(produced)


def test_a_withdrawn_breakdown_does_not_end_the_repair_that_was_under_way(start):
    plant = start(settings=EAGER)
    plant.store.checkpoint.state.plant.stations["line"].down_until = 25
    plant.post(breakdown(1000))
    plant.work(1)
    plant.withdraw(1)
    plant.work(2)
    assert plant.column("produced") == approx([0, 0, 5])


def test_an_order_in_a_store_of_the_first_format_is_called_off(serve, tmp_path):
    """The store has worked three periods, and holds a rush order of 5 jam that falls due in the fifth."""
    stored = ROOT / "tests" / "daemon" / "format-1"
    shutil.copy(stored.with_suffix(".yaml"), tmp_path / "plant.yaml")
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(tmp_path / "state" / "lotloop.db")) as db:
        db.executescript(stored.with_suffix(".sql").read_text())
    daemon = serve("--paused", "--until", 5)
    assert daemon.client.delete("/api/events/1", headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 202
    daemon.control("resume")
    daemon.reaches(5)
    without_events = lotloop.run(tmp_path / "plant.yaml", {"periods": 5}).periods.demand.tolist()
    assert [row["demand"] for row in daemon.get("/api/history")["periods"]] == approx(without_events)
