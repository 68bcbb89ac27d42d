"""Reports, opened in a real browser."""

from io import BytesIO

import pytest
from pypdf import PdfReader

import lotloop
from tests.tools import HOSTILE, one_line, small_plant

PLANT = small_plant(HOSTILE, name=HOSTILE[0])
SAVED = {
    "run": lambda folder: lotloop.run(PLANT).save(folder),
    "plan": lambda folder: lotloop.plan(PLANT).save(folder),
    "compare": lambda folder: lotloop.compare(
        PLANT, {"machines.line.initial_setup": HOSTILE}, replications=2, workers=1
    ).save(folder),
    "tune": lambda folder: lotloop.tune(PLANT, "target_stock", {"rolling.horizon": 2}, replications=2, workers=1).save(
        folder / "tuned.yaml"
    ),
}


@pytest.mark.parametrize("kind", SAVED)
def test_a_report_draws_offline_and_names_stay_text(page, tmp_path, kind):
    SAVED[kind](tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    for menu in page.locator("select").all():
        for index in range(menu.locator("option").count()):
            menu.select_option(index=index)
    assert page.locator(".figure:has(.main-svg)").count() == page.locator(".figure").count() >= 2
    assert page.inner_text("h1") == HOSTILE[0]
    drawn = " ".join(page.locator(".figure text").all_text_contents())
    assert all(name in drawn for name in HOSTILE)
    assert page.errors == [] and [url for url in page.requests_made if url.startswith("http")] == []


@pytest.mark.parametrize(("items", "periods"), [(200, 12), (1, 5000)])
def test_a_large_run_still_gives_a_light_report(page, tmp_path, items, periods):
    item = {"demand": {"distribution": "normal", "mean": 3, "sd": 1}, "backlog_cost": 5}
    plant = one_line({f"item {n}": item for n in range(items)}, {"rate": items, "setup_cost": 2}, periods=periods)
    lotloop.run(plant, {"planner.engine": "mrp", "rolling.horizon": 2}).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    assert (tmp_path / "report.html").stat().st_size < 8e6
    assert 0 < page.locator(".point").count() < 3000 and page.errors == []


def test_a_printed_plan_has_a_page_for_each_machine_and_supplier_every_figure_and_no_menu(page, tmp_path):
    plant = small_plant(periods=200, rolling={"horizon": 200}, planner={"engine": "mrp"})
    plant["machines"]["other"] = {"makes": {"soda": {"rate": 5}}}
    plant["items"]["soda"] = {"demand": 4}
    plant["items"] |= {name: {"demand": [1] * 3 + [0] * 197, "supplier": {"name": f"{name} works"}} for name in "xy"}
    lotloop.plan(plant).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    wanted = page.locator(".prints-all option").all_text_contents()
    sheets = [" ".join(own.extract_text().split()) for own in PdfReader(BytesIO(page.pdf())).pages]
    assert len(wanted) > 3 and all(any(name in sheet for sheet in sheets) for name in wanted)
    titles = ("What line makes", "What other makes", "What to order from x works", "What to order from y works")
    lists = [sheet for sheet in sheets if "Changeover (h)" in sheet or "Due in period" in sheet]
    assert len(lists) > 6 and all(sum(title in sheet for title in titles) == 1 for sheet in lists)
    page.emulate_media(media="print")
    assert not page.locator("select:visible").count() and page.errors == []


def test_on_a_phone_no_column_is_off_the_screen_and_a_swipe_over_a_chart_scrolls(browser, tmp_path):
    lotloop.run(small_plant(periods=30, planner={"engine": "mrp"})).save(tmp_path)
    with browser.new_page(viewport={"width": 375, "height": 700}, has_touch=True, is_mobile=True) as page:
        page.goto((tmp_path / "report.html").as_uri())
        assert (
            page.evaluate("Math.max(...[...document.querySelectorAll('td')].map(c => c.getBoundingClientRect().right))")
            <= 375
        )
        page.locator(".figure").first.evaluate("area => area.scrollIntoView({ block: 'center' })")
        before, touch = page.evaluate("scrollY"), page.context.new_cdp_session(page)
        for kind, y in (("touchStart", 400), *(("touchMove", y) for y in range(380, 200, -20)), ("touchEnd", None)):
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 200, "y": y}] if y else []})
        page.wait_for_function(f"scrollY > {before} + 100")
