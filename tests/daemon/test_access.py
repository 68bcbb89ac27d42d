"""Who may read the daemon. A daemon that is told of a wider address is still served on loopback only."""

import socket
import threading
from contextlib import closing

import pytest
import uvicorn
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from lotloop.daemon.access import Access
from lotloop.daemon.app import application
from lotloop.daemon.previews import Previews
from tests.tools import one_line

READS = ("/api/summary", "/api/plan", "/api/history", "/api/events", "/", "/room.json")
MONITORING = ("/metrics", "/healthz", "/readyz")
PLANT = one_line({"marmalade": {"demand": 4, "backlog_cost": 2}}, periods=12, planner={"engine": "mrp"})


@pytest.fixture
def plant(start):
    started = start(PLANT)
    started.work(2)
    return started


@pytest.fixture
def app_with(plant):
    with closing(Previews(60, plant.daemon.stop)) as previews:
        yield lambda access: application(plant.daemon, previews, access)


def statuses(client, paths, **headers):
    return {client.get(path, headers=headers).status_code for path in paths}


def test_the_command_refuses_a_foreign_host_on_every_route(serve):
    daemon = serve("--until", 1, "--set", "planner.engine=mrp")
    daemon.reaches(1)
    paths = (*READS, *MONITORING, "/openapi.json", "/static/pages.js")
    assert statuses(daemon.client, paths, Host="shop.example") == {400}
    assert statuses(daemon.client, paths, Host="localhost:8000") == {200}


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:80", "127.0.0.1:8000", "127.0.1.1", "[::1]:8000", "desk:1"])
def test_on_loopback_a_loopback_name_is_accepted(host):
    assert Access("", "127.0.1.1", "desk").accepts_host(host)


@pytest.mark.parametrize("host", ["", "localhost.example", "127.0.0.1.example", "0.0.0.0", "localhost:80@a", "[::]"])
def test_on_loopback_any_other_host_is_refused(host):
    assert not Access("", "::1").accepts_host(host)


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "192.0.2.7"])
def test_beyond_loopback_reading_needs_the_token_but_monitoring_does_not(app_with, address):
    client = TestClient(app_with(Access("sesame", address)), "http://lotloop:8000")
    assert statuses(client, (*READS, "/api/previews/1")) == statuses(client, READS, Authorization="Bearer no") == {401}
    assert statuses(client, READS, Authorization="Bearer sesame") == statuses(client, MONITORING) == {200}
    assert "marmalade" not in client.get("/").text
    assert client.get("/openapi.json").json()["paths"]["/api/plan"]["get"]["security"] == [{"token": []}]


def test_beyond_loopback_a_daemon_without_a_token_is_only_monitored(app_with):
    client = TestClient(app_with(Access("", "0.0.0.0")), "http://lotloop:8000")
    assert statuses(client, READS) == statuses(client, READS, Authorization="Bearer ") == {403}
    assert statuses(client, MONITORING) == {200}
    assert "LOTLOOP_TOKEN" in client.get("/").text and "marmalade" not in client.get("/").text


def test_beyond_loopback_the_token_opens_the_control_room(plant, app_with, page):
    server = uvicorn.Server(uvicorn.Config(app_with(Access("sesame", "0.0.0.0")), log_level="warning"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            page.goto(f"http://127.0.0.1:{listener.getsockname()[1]}")
            page.fill("#token", "wrong")
            page.click("#open")
            expect(page.locator("#unlock-said")).to_contain_text("not the daemon's token")
            page.fill("#token", "sesame")
            page.press("#token", "Enter")
            expect(page.locator("[data-title='The current plan'] .chart")).to_contain_text("marmalade")
            plant.work(1)
            expect(page.locator("header .answer")).to_contain_text("after 3 periods", timeout=60_000)
            page.fill("[name=quantity]", "400")
            page.fill("#periods", "2")
            page.fill("#replications", "2")
            page.click("#try")
            expect(page.locator("#preview")).to_be_visible(timeout=60_000)
            page.click("#apply")
            expect(page.locator("#events")).to_contain_text("Rush order: 400", timeout=60_000)
            assert [error for error in page.errors if "401" not in error] == []
        finally:
            server.should_exit = True
            thread.join(30)
