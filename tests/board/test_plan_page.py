"""A plan's page as a file, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

import lotloop
from tests.board.plants import KITCHEN, LINE
from tests.browsing import LAPTOP, PHONE, centre, fits, opened, printed, rows_of, section, swipe, tab_to
from tests.tools import HOSTILE, one_line, small_plant

TABS = ("Overview", "Schedule", "Orders", "Items", "Machines", "Suppliers", "Work lists")


def show(page, result, folder, view=""):
    result.save(folder)
    page.goto(f"{(folder / 'report.html').as_uri()}#/{view}")


@pytest.fixture(scope="module")
def rushed():
    """Tomatoes come on Tuesday, so the 10 jars that are due at noon on Monday are filled by 02:00 then."""
    order = {"id": "SO-2", "customer": "Inn", "item": "jar", "quantity": 10, "date": "2027-03-01T12:00"}
    machines = {name: KITCHEN["machines"][name] for name in ("kettle", "filler")}
    plant = KITCHEN | {"machines": machines, "today": {"orders": [order, *KITCHEN["today"]["orders"]]}}
    return lotloop.plan(plant, next=True, risk=2)


def test_it_opens_with_what_is_late_and_what_to_do_each_with_its_quantity_and_cause(page, rushed, tmp_path):
    show(page, rushed, tmp_path)
    assert page.locator("h2").all_inner_texts()[:2] == ["Short or at risk", "What to do now"]
    ((when, what, state, quantity, cause),) = rows_of(section(page, "Short or at risk"))
    assert (when, what, state, quantity) == ("Mon 1 Mar", "SO-2 for Inn: jar", "14 hours late", "10")
    assert "a purchase of tomato" in cause
    to_do = [["Mon 1 Mar", "Order", "tomato", "20", "Growers", "Needed from Tue 2 Mar"]]
    assert rows_of(section(page, "What to do now")) == to_do
    assert page.errors == [] and [url for url in page.requests_made if url.startswith("http")] == []


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_search_leads_to_an_order_and_links_lead_on_through_its_chain_and_back(browser, rushed, tmp_path, viewport):
    with opened(browser, viewport) as page:
        show(page, rushed, tmp_path)
        press = (lambda locator: locator.tap()) if viewport is PHONE else (lambda locator: locator.click())
        page.get_by_label("Search").fill("inn")
        press(page.get_by_role("option", name="SO-2"))
        expect(section(page, "Order SO-2")).to_contain_text("100%")
        assert [row[:4] for row in rows_of(section(page, "Its chain of lots"))] == [
            ["jar Tomato jar", "10", "Lot 1", "filler"],
            ["sauce", "10 kg", "Lot 1", "kettle"],
            ["tomato", "20", "A purchase", ""],
        ]
        for name, title in (("kettle", "kettle"), ("sauce", "sauce"), ("tomato", "tomato"), ("Growers", "Growers")):
            assert fits(page)
            press(page.get_by_role("link", name=name, exact=True).first)
            expect(page.locator("h2").first).to_have_text(title)
        assert [row[2] for row in rows_of(section(page, "Growers"))] == ["20", "40"]
        page.go_back()
        expect(page.locator("h2").first).to_have_text("tomato")
        for tab in TABS:
            press(page.get_by_role("link", name=tab, exact=True))
            expect(page.locator("nav [aria-current]")).to_have_text(tab)
            assert fits(page)
        assert page.errors == []


@pytest.mark.parametrize("risk", [0, 2])
def test_every_order_and_item_of_the_job_shop_fits_on_a_phone(browser, tmp_path, risk):
    result = lotloop.plan("job-shop", {"planner.engine": "mrp", "rolling.replan_every": 30}, next=True, risk=risk)
    with opened(browser, PHONE) as page:
        show(page, result, tmp_path)
        for view, names in (("orders", result.orders.id), ("items", result.scenario.items)):
            for name in names:
                page.evaluate("hash => location.hash = hash", f"#/{view}/{name}")
                expect(page.locator("h2").first).to_contain_text(name)
                assert fits(page), name


def test_an_items_table_has_its_demand_output_receipts_stock_and_cover(page, tmp_path):
    """Setups are so dear that all is made at once. The ten that are left last for two periods and three quarters."""
    item = {
        "demand": [2, 4, 0, 8],
        "initial_stock": 3,
        "receipts": [{"period": 4, "quantity": 2}],
        "holding_cost": 0.01,
    }
    plant = one_line({"A": item}, {"setup_cost": 99}, {"capacity": [10, 0, 0, 0]})
    show(page, lotloop.plan(plant), tmp_path)
    page.keyboard.press("/")
    page.keyboard.type("a\n")
    expect(page.locator("h2").first).to_be_focused()
    assert (
        section(page, "By period").locator("th").all_inner_texts()
        == "Period Demand Output Receipts Stock Cover".split()
    )
    assert rows_of(section(page, "By period")) == [
        ["1", "2", "9", "0", "10", "2.8"],
        ["2", "4", "0", "0", "6", "1.8"],
        ["3", "0", "0", "0", "6", "0.8"],
        ["4", "8", "0", "2", "0", "0"],
    ]


def test_the_chart_marks_now_the_frozen_zone_and_a_repair_and_zooms_from_months_to_hours(page, tmp_path):
    keys = {"start": "2027-01-04", "period": "week", "period_hours": 168, "rolling": {"horizon": 12, "frozen": 1}}
    plant = one_line({"A": {"demand": 90, "backlog_cost": 9}}, periods=20, planner={"engine": "mrp"}, **keys)
    lotloop.plan(plant, next=True).save(tmp_path / "last")
    today = {"date": "2027-01-12T12:00", "stock": [], "machines": {"line": {"down_hours": 6}}}
    show(page, lotloop.plan(plant | {"today": today}, next=True, previous=tmp_path / "last"), tmp_path, "schedule")
    ruler = page.locator(".ruler").bounding_box()

    def hours(selector):
        box = page.locator(selector).bounding_box()
        return [round(168 * (x - ruler["x"]) / ruler["width"]) for x in (box["x"], box["x"] + box["width"])]

    expect(page.locator(".range")).to_have_text("Mon 11 Jan 00:00 to Sun 4 Apr 24:00")
    page.get_by_role("button", name="Week", exact=True).click()
    expect(page.locator(".range")).to_have_text("Mon 11 Jan 00:00 to Sun 17 Jan 24:00")
    assert (hours(".lines .now")[0], hours(".track .breakdown"), hours(".track .frozen")) == (36, [36, 42], [0, 168])
    page.get_by_role("button", name="Hours").click()
    expect(page.locator(".ruler")).to_contain_text("03:00")
    tab_to(page, ".scroll")
    page.keyboard.press("End")
    expect(page.locator(".range")).to_have_text("Sun 4 Apr 16:00 to Sun 4 Apr 24:00")


def test_on_a_phone_the_chart_is_pinched_and_dragged_and_a_tap_opens_a_lot(browser, tmp_path):
    with opened(browser, PHONE) as page:
        show(page, lotloop.plan(LINE), tmp_path, "schedule")
        page.locator(".lot").nth(1).tap()
        expect(page.locator(".lot-view")).to_contain_text("6 of B")
        expect(page.locator(".lot-view")).to_contain_text("Needed from period 3")
        width, (x, y) = page.locator(".lot").nth(1).bounding_box()["width"], centre(page.locator(".track"))
        swipe(page, (x - 20, y), (x - 40, y), (x + 20, y), (x + 40, y))
        selected = page.locator(".lot.is-selected")
        page.wait_for_function(f"document.querySelector('.lot.is-selected').offsetWidth > {1.7 * width}")
        left = selected.bounding_box()["x"]
        swipe(page, (x, y), (x - 60, y))
        page.wait_for_function(f"document.querySelector('.lot.is-selected').getBoundingClientRect().x < {left - 40}")


def test_work_lists_are_printed_alone_for_the_days_that_are_chosen(page, rushed, tmp_path):
    show(page, rushed, tmp_path, "lists")
    page.get_by_role("combobox", name="From").select_option(label="Wed 3 Mar")
    page.get_by_role("combobox", name="To", exact=True).select_option(label="Thu 4 Mar")
    assert rows_of(section(page, "What filler makes")) == [
        ["Thu 4 Mar", "00:00", "04:00", "1", "jar Tomato jar", "20", "", "4"]
    ]
    sheets = printed(page)
    titles = ["What kettle makes", "What filler makes", "What to order from Growers"]
    assert [sheet.partition(".")[0] for sheet in sheets] == titles
    assert all("Wed 3 Mar to Thu 4 Mar" in sheet and "Tue 2 Mar" not in sheet for sheet in sheets)


def test_printed_from_its_overview_it_has_the_whole_schedule_and_pages_for_each_machine_and_supplier(page, tmp_path):
    plant = small_plant(periods=200, rolling={"horizon": 200}, planner={"engine": "mrp"})
    plant["machines"]["other"] = {"makes": {"soda": {"rate": 5}}}
    plant["items"]["soda"] = {"demand": 4}
    plant["items"] |= {name: {"demand": [1] * 3 + [0] * 197, "supplier": {"name": f"{name} works"}} for name in "xy"}
    show(page, lotloop.plan(plant), tmp_path)
    sheets = printed(page)
    assert "Periods 1 to " in " ".join(sheets) and re.search(r"Periods \d+ to 200 ", " ".join(sheets))
    titles = ("What line makes", "What other makes", "What to order from x works", "What to order from y works")
    lists = [sheet for sheet in sheets if "Changeover (h)" in sheet or "From Due" in sheet]
    assert len(lists) > 6 and all(sum(title in sheet for title in titles) == 1 for sheet in lists)
    assert all(any(title in sheet for sheet in lists) for title in titles) and page.errors == []


def test_names_stay_text_in_every_view(page, tmp_path):
    plant = small_plant(HOSTILE, name=HOSTILE[0], planner={"engine": "mrp"})
    plant["machines"] = {HOSTILE[2]: plant["machines"]["line"]}
    plant["items"]["a/b#c"] = {"demand": 1, "supplier": {"name": HOSTILE[0]}}
    plant["items"][HOSTILE[0]] |= {"orders": [{"id": HOSTILE[1], "period": 2, "quantity": 9}]}
    show(page, lotloop.plan(plant), tmp_path)
    assert page.inner_text("h1") == HOSTILE[0]
    for tab, name in (("Orders", HOSTILE[1]), ("Items", "a/b#c"), ("Machines", HOSTILE[2]), ("Suppliers", HOSTILE[0])):
        page.get_by_role("link", name=tab, exact=True).click()
        page.locator("tbody").get_by_role("link", name=name, exact=True).click()
        expect(page.locator("h2").first).to_contain_text(name)
    assert page.errors == []


def test_lots_are_in_whole_units_and_dated_by_their_run_and_stock_that_must_wait_is_told_apart(page, tmp_path):
    """After two hours of setup, 6.4 of the twelve are made in the first period, and the lot is released whole."""
    item = {"demand": [0, 12], "whole_units": True, "availability": "lot"}
    show(page, lotloop.plan(one_line({"A": item}, {"rate": 0.8, "setup_hours": 2}, {"capacity": [10, 7]})), tmp_path)
    ((when, _, _, quantity, *_),) = rows_of(section(page, "What to do now"))
    assert "2" in re.findall(r"[\d.]+", when) and quantity == "12"
    page.get_by_role("link", name="A", exact=True).first.click()
    expect(section(page, "By period").locator("th").nth(5)).to_have_text("Of it not released")
    assert [row[2:6] for row in rows_of(section(page, "By period"))] == [["6", "0", "6", "6"], ["6", "0", "0", "0"]]
    page.get_by_role("link", name="Work lists").click()
    expect(section(page, "What line makes").locator("tbody td[data-label=quantity]")).to_have_text(["6"])
