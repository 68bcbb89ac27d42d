"""Reports, opened in a real browser."""

import re

import pytest
from playwright.sync_api import expect

import lotloop
from lotloop.reports.keys import in_words
from tests.browsing import PHONE, fits, opened, printed, rows_of, section, swipe
from tests.tools import HOSTILE, ROOT, case, one_line, small_plant

PLANT = small_plant(HOSTILE, name=HOSTILE[0])
SAVED = {
    "run": lambda folder: lotloop.run(PLANT).save(folder),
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
    drawn = " ".join(page.locator(".figure text, .lot").all_text_contents())
    assert all(name in drawn for name in HOSTILE)
    assert page.errors == [] and [url for url in page.requests_made if url.startswith("http")] == []


@pytest.mark.parametrize(("items", "periods"), [(200, 12), (1, 5000)])
def test_a_large_run_still_gives_a_light_report(page, tmp_path, items, periods):
    item = {"demand": {"distribution": "normal", "mean": 3, "sd": 1}, "backlog_cost": 5}
    plant = one_line({f"item {n}": item for n in range(items)}, {"rate": items, "setup_cost": 2}, periods=periods)
    lotloop.run(plant, {"planner.engine": "mrp", "rolling.horizon": 2}).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    assert (tmp_path / "report.html").stat().st_size < 8e6
    assert 0 < page.locator(".point, .lot").count() < 3000 and page.errors == []


def test_a_printed_run_has_every_page_of_the_schedule_every_machines_load_and_every_row(page, tmp_path):
    plant = small_plant(periods=200, planner={"engine": "mrp"})
    plant["machines"]["other"] = {"makes": {"soda": {"rate": 5}}}
    plant["items"] |= {"soda": {"demand": 4}} | {f"part-{n}": {"demand": 1, "buy_cost": 1} for n in range(30)}
    lotloop.run(plant).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    text = " ".join(printed(page))
    assert "Periods 1 to " in text and re.search(r"Periods \d+ to 200 ", text) and text.count("Capacity") == 2
    assert all(f"part-{n} " in text for n in range(30))
    page.emulate_media(media="print")
    assert not page.locator("select:visible").count() and page.errors == []


def test_on_a_phone_a_table_says_how_many_rows_it_has_and_a_swipe_over_a_chart_scrolls(browser, tmp_path):
    lotloop.run(small_plant([f"item {n}" for n in range(20)], planner={"engine": "mrp"})).save(tmp_path)
    with opened(browser, PHONE) as page:
        page.goto((tmp_path / "report.html").as_uri())
        items = section(page, "Items")
        expect(items).to_contain_text("12 of 20 rows.")
        items.get_by_role("button", name="Show the other 8").tap()
        expect(items.locator("tbody tr")).to_have_count(20)
        assert fits(page)
        for chart in (".figure", ".chart"):
            page.locator(chart).first.evaluate("area => area.scrollIntoView({ block: 'center' })")
            before = page.evaluate("scrollY")
            swipe(page, (200, 355), (200, 155))
            page.wait_for_function(f"scrollY > {before} + 100")


def test_after_back_a_menu_names_what_its_chart_shows(page, tmp_path):
    items = {"A": {"demand": 1, "initial_stock": 50, "unit": "kg"}, "B": {"demand": 1, "unit": "crates"}}
    lotloop.run(one_line(items, periods=3, planner={"engine": "mrp"})).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    stock = section(page, "Stock and backlog")
    stock.locator("select").select_option("B")
    expect(stock.locator(".ytitle")).to_have_text("crates")
    page.goto("about:blank")
    page.go_back()
    expect(stock.locator(".ytitle")).to_have_text({"A": "kg", "B": "crates"}[stock.locator("select").input_value()])


def test_a_report_shows_the_fitter_s_load_and_who_waited(page, tmp_path):
    lotloop.run(case("clock/one-fitter")).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    assert rows_of(section(page, "Crews and tools")) == [["fitter", "1", "20", "40", "50%"]]
    assert rows_of(section(page, "Who waited for what")) == [["one", "fitter", "10", "1", "1"]]


def test_the_ready_rate_leaves_out_items_that_no_one_asks_for():
    """The line is closed in one of four periods. Its components and an unsold item are never short."""
    items = {"A": {"demand": 10, "lost_sale_cost": 9, "components": {"part": 1}}, "unsold": {}}
    plant = one_line(items, None, {"capacity": [10, 10, 10, 0]}, periods=4)
    plant["items"]["part"] = {"buy_cost": 1}
    assert lotloop.run(plant).summary["service"]["ready_rate"] == 0.75


def test_a_note_on_a_bundled_scenario_names_it_without_the_packages_folder():
    with pytest.raises(lotloop.InputError) as error:
        lotloop.load("three-items", {"periods": 0})
    assert str(error.value).startswith("three-items.yaml, ")
    notices = lotloop.plan("job-shop", {"today.date": "2028-09-06", "today.stock": []}, next=True).notices
    assert any("job-shop.yaml" in notice for notice in notices) and str(ROOT) not in " ".join(notices)


@pytest.mark.parametrize(
    ("plant", "key", "name", "unit"),
    [
        ("dairy", "machines.filler.makes.natural.rate", "the rate of natural on filler", "trays an hour"),
        ("dairy", "machines.vats.breakdowns.mean_repair_hours", "the time to repair vats", "hours"),
        ("dairy", "items.natural.safety_periods", "the safety stock of natural", "days of demand"),
        ("dairy", "rolling.change_cost", "the price of changing the plan", "EUR a unit"),
        ("job-shop", "items.shaft.routing.2.machines.lathe.setup_hours", "the setup of shaft (turn) on lathe", "hours"),
        ("job-shop", "items.bar.supplier.lead_time", "the lead time of bar", "days"),
    ],
)
def test_a_key_is_told_in_words_with_its_unit(plant, key, name, unit):
    assert in_words(lotloop.load(plant), key) == (name, unit)
