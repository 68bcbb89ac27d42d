"""The control room in a real browser, on a laptop and on a phone."""

import os
import signal

import pytest
from playwright.sync_api import expect

from lotloop.files.writing.resolved import as_yaml
from tests.browsing import LAPTOP, PHONE, fits, opened, rows_of, section, tab_to
from tests.daemon.conftest import TOKEN
from tests.tools import HOSTILE, eventually, free_port, one_line

expect.set_options(timeout=60_000)
QUICK = ("--set", "planner.engine=mrp", "--set", "start=2027-01-04", "--set", "period=week")


def by_keyboard(page, selector):
    tab_to(page, selector)
    page.keyboard.press("Enter")


@pytest.mark.parametrize(
    ("press", "viewport"),
    [
        (lambda page, selector: page.click(selector), LAPTOP),
        (by_keyboard, LAPTOP),
        (lambda page, selector: page.tap(selector), PHONE),
    ],
    ids=["mouse", "keyboard", "touch"],
)
def test_every_control(serve, browser, press, viewport):
    daemon = serve("--paused", "--speed", 0.1, "--set", "items.cola.unit=crates", *QUICK)
    with opened(browser, viewport) as page:
        page.goto(daemon.url)
        press(page, "#step")
        expect(page.locator("#control-said")).to_contain_text("token first")
        page.fill("#token", "wrong")
        press(page, "#step")
        expect(page.locator("#control-said")).to_contain_text("not the daemon's token")
        page.fill("#token", TOKEN)
        press(page, "#step")
        expect(page.locator("header .answer")).to_contain_text("Paused at the start of the week of 2027-01-11")

        page.fill("[name=quantity]", "400")
        page.fill("#periods", "3")
        page.fill("#replications", "2")
        press(page, "#try")
        expect(page.locator("#preview tr", has_text="Fill rate")).to_contain_text("Worse")
        expect(page.locator("#preview")).to_contain_text(
            "A rush order for 400 crates of cola, due at once. It would cost"
        )
        assert daemon.get("/api/events")["events"] == []
        page.evaluate("() => { const button = document.getElementById('apply'); button.click(); button.click(); }")
        expect(page.locator("#events")).to_contain_text("Rush order: 400 crates of cola")
        expect(page.locator("#preview")).to_be_hidden()
        press(page, "#withdraw-1")
        expect(page.locator("#events .event")).to_contain_text("Withdrawn")

        page.select_option("#kind", "breakdown")
        page.fill("[name=hours]", "25")
        press(page, "#apply")
        page.select_option("#kind", "policy")
        frozen = page.get_by_label("The frozen zone (weeks)")
        expect(frozen).to_have_value("1")
        frozen.fill("1.5")
        press(page, "#apply")
        expect(page.locator("#event-said.fault")).to_contain_text("rolling.frozen")
        frozen.fill("2")
        press(page, "#apply")
        expect(page.locator("#withdraw-3")).to_be_visible()
        press(page, "#step")
        expect(page.locator("[data-title='The machines now']")).to_contain_text("Broken down, until hour 5 of the week")
        expect(page.locator("header")).to_contain_text("2 weeks frozen")
        expect(page.locator("[data-title='The current plan'] .legend")).to_contain_text("Broken down")
        expect(page.locator("[data-title=Cost] .figure")).to_contain_text("Event 3, Event 2")

        press(page, "#resume")
        expect(page.locator("header .answer")).to_contain_text("Running")
        page.select_option("#speed", "10")
        daemon.reaches(9)
        press(page, "#pause")
        expect(page.locator("header .answer")).to_contain_text("Paused")
        assert fits(page)
    assert [error for error in page.errors if "401" not in error and "422" not in error] == []
    assert all(url.startswith(daemon.url) and "sesame" not in url for url in page.requests_made)


def test_a_preview_is_near_by_keyboard_says_that_it_saves_and_never_stands_under_other_values(serve, page):
    """Each of two items has a safety stock of 20 that nothing needs, which is held at 1 a week."""
    steady = ("--set", "items.*.demand=3", "--set", "items.*.initial_stock=20", "--set", "items.*.safety_stock=20")
    daemon = serve("--paused", *steady, "--set", "machines.line.breakdowns.mean_repair_hours=0", *QUICK)
    page.goto(daemon.url)
    assert tab_to(page, "#kind") <= 6
    page.fill("#token", TOKEN)
    page.select_option("#kind", "policy")
    page.get_by_label("Safety stock of").select_option(label="cola")
    expect(page.get_by_label("Safety stock (units)")).to_have_value("20")
    page.get_by_label("Safety stock (units)").fill("0")
    page.fill("#replications", "2")
    held = []
    page.route("**/api/previews/1", lambda route: held.append(route), times=1)
    page.click("#try")
    eventually(lambda: page.wait_for_timeout(10) or held)
    eventually(lambda: "difference" in daemon.get("/api/previews/1"))
    page.fill("#periods", "8")
    held[0].continue_()
    page.wait_for_timeout(300)
    assert not page.locator("#preview").count() and page.inner_text("#event-said") == ""
    page.click("#try")
    expect(page.locator("#preview")).to_contain_text("the safety stock of cola is 0 units. It would save")
    assert rows_of(page.locator("#preview"))[0][-1] == "Cheaper"
    page.click("#apply")
    expect(page.locator("#event-said")).to_contain_text("Event 1 is stored: a policy in which")
    assert not page.locator("#preview").count()


def test_after_a_restart_it_shows_the_new_speed_and_nothing_of_another_plant(serve, page, tmp_path):
    port = ("--port", free_port())
    daemon = serve(*port, "--speed", 2, *QUICK)
    daemon.reaches(1)
    page.goto(daemon.url)
    page.fill("#token", TOKEN)
    daemon.stop()
    page.click("#pause")
    expect(page.locator("#control-said")).to_contain_text("No answer came")
    expect(page.locator("#offline")).to_be_visible()

    items = {f"tea {n}": {"demand": 4 + n, "backlog_cost": 1 + 9 * (n == 1)} for n in range(5)}
    plant = one_line(items, None, {"capacity": [3, 0]}, periods=9, name="Tea works", planner={"engine": "mrp"})
    (tmp_path / "plant.yaml").write_text(as_yaml(plant))
    serve(*port, "--speed", 10, "--until", 1, "--state", "other")
    expect(page.locator("header .answer")).to_contain_text("Finished after 1 period")
    expect(page.locator("#speed")).to_have_value("10")
    assert not any(words in page.inner_html("#page") for words in ("cola", "answer came", "does not answer"))
    assert rows_of(section(page, "The machines now"))[0][2].startswith("3 of tea")
    assert len(rows_of(section(page, "Shortages that the plan foresees"))) == 5


def test_it_keeps_up_under_the_pointer_keeps_zoom_and_focus_and_tells_when_the_daemon_hangs(serve, page):
    daemon = serve("--speed", 3, *QUICK)
    daemon.reaches(4)
    page.goto(daemon.url)
    menu, chart = page.locator("[data-title='Stock and backlog'] select"), page.locator("[data-title=Cost] .figure")
    menu.select_option(HOSTILE[0])
    chart.scroll_into_view_if_needed()
    box = chart.bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + 600, box["y"] + 150, steps=3)
    page.mouse.up()
    eventually(lambda: chart.evaluate("area => area.layout.xaxis.autorange === false"))
    menu.focus()
    zoom, bars = chart.evaluate("area => [area.layout.xaxis.range, area.data[0].x.length]")
    eventually(lambda: chart.evaluate("area => area.data[0].x.length") > bars + 3)
    assert chart.evaluate("area => area.layout.xaxis.range") == zoom and menu.input_value() == HOSTILE[0]
    expect(menu).to_be_focused()
    expect(page.locator(".tiles")).to_contain_text("So far, and")
    assert page.errors == []
    os.kill(daemon.worker, signal.SIGSTOP)
    expect(page.locator("header .answer")).to_contain_text("Waiting for the planner")
    os.kill(daemon.worker, signal.SIGCONT)
    daemon.process.send_signal(signal.SIGSTOP)
    expect(page.locator("header .answer")).to_contain_text("No answer")
    daemon.process.send_signal(signal.SIGCONT)
    expect(page.locator("#offline")).to_be_hidden()


def test_another_site_cannot_make_the_browser_send_a_write(serve, page, tmp_path):
    daemon = serve("--paused", *QUICK)
    (tmp_path / "other.html").write_text("<p>Another site</p>")
    page.goto((tmp_path / "other.html").as_uri())
    send = """async ([url, token, mode]) => fetch(url + "/api/control", {
        method: "POST", mode, headers: { Authorization: "Bearer " + token }, body: '{"action": "step"}'
    }).then(() => "sent", () => "refused")"""
    assert [page.evaluate(send, [daemon.url, TOKEN, mode]) for mode in ("cors", "no-cors")] == ["refused", "sent"]
    assert daemon.get("/api/summary")["periods"] == 0


@pytest.mark.parametrize("first_answer", ["slow", "lost"])
def test_a_second_apply_before_the_first_is_confirmed_stores_the_order_once(serve, page, first_answer):
    daemon = serve("--paused", *QUICK)
    page.goto(daemon.url)
    page.fill("#token", TOKEN)
    page.fill("[name=quantity]", "400")
    held = []
    page.route("**/api/events", lambda route: held.append((route, route.fetch())), times=1)
    page.click("#apply")
    expect(page.locator("#events")).to_contain_text("Rush order: 400")
    eventually(lambda: page.wait_for_timeout(10) or held)
    route, answer = held[0]
    if first_answer == "lost":
        route.abort()
    page.wait_for_timeout(2500)  # longer than a double click
    page.click("#events h2")
    with page.expect_response("**/api/events"):
        page.click("#apply")
    if first_answer == "slow":
        route.fulfill(response=answer)
    expect(page.locator("#event-said")).to_contain_text("is stored")
    assert len(daemon.get("/api/events")["events"]) == 1


def test_the_same_order_can_be_applied_again_once_it_is_confirmed_or_withdrawn(serve, page):
    daemon = serve("--paused", *QUICK)
    page.goto(daemon.url)
    page.fill("#token", TOKEN)
    page.fill("[name=quantity]", "400")
    page.click("#apply")
    page.click("#withdraw-1")
    expect(page.locator("#events-said")).to_contain_text("Event 1 is withdrawn")
    page.click("#apply")
    expect(page.locator("#event-said")).to_contain_text("Event 2 is stored")
    page.wait_for_timeout(2500)
    page.click("#apply")
    expect(page.locator("#event-said")).to_contain_text("Event 3 is stored")
