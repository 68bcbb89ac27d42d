"""The board in a real browser: by mouse, keyboard and touch, on a laptop and on a phone."""

import pytest
from playwright.sync_api import expect

from tests.board.plants import KITCHEN
from tests.browsing import LAPTOP, PHONE, centre, fits, opened, swipe, tab_to
from tests.tools import ROOT

expect.set_options(timeout=10_000)


def bar(page, machine, place=0):
    return page.locator(f"[data-machine='{machine}'] .lot").nth(place)


def pixels_a_day(page):
    return page.locator(".ruler").bounding_box()["width"] / 4


def drag_by_mouse(page, lot, right, down):
    x, y = centre(lot)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=4)
    page.mouse.up()


def drag_by_touch(page, lot, right, down):
    lot.tap()
    expect(page.locator(".lot.is-selected")).to_be_in_viewport()
    x, y = centre(lot)
    swipe(page, (x, y), (x + right, y + down))


@pytest.mark.parametrize(
    ("drag", "viewport"), [(drag_by_mouse, LAPTOP), (drag_by_touch, PHONE)], ids=["mouse", "touch"]
)
def test_a_lot_is_dragged_to_another_day_and_machine_and_the_page_says_what_that_costs(board, browser, drag, viewport):
    with opened(browser, viewport) as page:
        page.goto(board(KITCHEN, "--risk", 5).address)
        press = (lambda locator: locator.tap()) if viewport is PHONE else (lambda locator: locator.click())
        said = page.locator(".outcome")
        drag(page, bar(page, "filler"), -1.5 * pixels_a_day(page), page.locator(".row").first.bounding_box()["height"])
        expect(said).to_contain_text("Move 20 of jar (filler, Thu 4 Mar 00:00) to spare, Tue 2 Mar 12:00")
        expect(said).to_contain_text("It adds 80 EUR to the net cost. 1 order moves: 1 still on time.")  # 2 + 2 a jar
        expect(bar(page, "spare")).to_contain_class("is-pinned")
        expect(bar(page, "kettle")).to_contain_class("is-changed")
        press(page.get_by_text("Which orders move"))
        expect(page.locator(".desk tr", has_text="SO-1")).to_contain_text("Tue 2 Mar 16:00")
        expect(page.locator(".desk tr", has_text="SO-1")).to_contain_text("0%")
        press(page.get_by_text("Which orders move"))

        drag(page, bar(page, "spare"), -1.25 * pixels_a_day(page), 0)
        expect(said).to_contain_text("Not done: there is not enough of its component sauce")
        page.get_by_label("Quantity").fill("10")
        press(page.get_by_role("button", name="Apply"))
        expect(said).to_contain_text("1 now late")
        page.reload()
        expect(page.locator(".desk")).to_contain_text("2 edits so far")
        press(page.get_by_role("button", name="Undo"))
        expect(page.locator(".desk")).to_contain_text("1 edit so far: net cost +80 EUR")
        assert fits(page) and [error for error in page.errors if "422" not in error] == []


def test_every_edit_can_be_made_by_keyboard_alone(board, browser):
    served = board(KITCHEN, "--risk", 0)
    with opened(browser, LAPTOP) as page:
        page.goto(served.address)
        keys, said = page.keyboard, page.locator(".outcome")
        tab_to(page, ".lot")
        for key in ("ArrowDown", "Shift+ArrowDown", "ArrowRight", "Escape", "Shift+ArrowDown", *["ArrowRight"] * 2):
            keys.press(key)
        expect(page.locator(".readout")).to_have_text("To spare, from Thu 4 Mar 01:00")
        keys.press("Enter")
        expect(said).to_contain_text("to spare, Thu 4 Mar 01:00. It adds 40 EUR")
        expect(bar(page, "spare")).to_be_focused()
        tab_to(page, "button:text('Unpin')")
        keys.press("Enter")
        expect(said).to_contain_text("Unpin 20 of jar")
        keys.press("Control+z")
        expect(bar(page, "spare")).to_contain_class("is-pinned")

        tab_to(page, "button:text('Add an order')")
        keys.press("Enter")
        keys.press("Tab")
        keys.type("10")
        page.get_by_label("Due on").fill("2027-03-03")
        tab_to(page, "[name=id]")
        keys.type("RUSH\n")
        expect(said).to_contain_text("Add the order RUSH for 10 of jar, due Wed 3 Mar 24:00")
        expect(said).to_contain_text("1 new and on time")
        tab_to(page, "button:text('Add a stop')")
        keys.press("Enter")
        tab_to(page, "[name=hours]")
        keys.type("3")
        keys.press("Tab")
        keys.type("descaling\n")
        expect(page.locator("[data-machine=kettle] .stop")).to_have_attribute(
            "title", "descaling: Tue 2 Mar 00:00 to Tue 2 Mar 03:00"
        )
        tab_to(page, "button:text('Release')")
        keys.press("Enter")
        expect(said).to_contain_text("This plan is released")
        assert "RUSH" in (served.out / "orders.csv").read_text() and page.errors == []


def test_a_second_tab_follows_the_first_cannot_overwrite_it_and_tells_when_the_board_is_gone(board, browser):
    served = board(KITCHEN, "--risk", 0)
    with browser.new_context(viewport=LAPTOP) as context:
        first, second = context.new_page(), context.new_page()
        first.goto(served.address)
        second.goto(first.url)
        second.route("**/board.json*", lambda route: None)  # so that it is behind
        drag_by_mouse(first, bar(first, "filler"), -pixels_a_day(first), 0)
        expect(first.locator(".outcome")).to_contain_text("It adds 20 EUR")
        drag_by_mouse(second, bar(second, "filler"), -1.5 * pixels_a_day(second), 0)
        expect(second.locator(".outcome")).to_contain_text("Not done: the plan has changed")
        second.unroute_all()
        first.get_by_role("button", name="Undo").click()
        first.get_by_role("button", name="Redo").and_(first.locator("[aria-disabled=false]")).click()
        second.reload()
        expect(bar(second, "filler")).to_contain_class("is-pinned")
        first.get_by_role("button", name="Undo").click()
        expect(bar(second, "filler")).not_to_contain_class("is-pinned")
        served.kill()
        expect(second.locator("#offline")).to_contain_text("Your edits are kept")


def test_the_dairy_group_can_be_searched_and_edited_on_a_laptop_and_on_a_phone(board, browser):
    served = board(
        ROOT / "tests" / "cases" / "dairy-group",
        "--risk",
        0,
        "--set",
        "planner.engine=mrp",
        "--set",
        "rolling.horizon=7",
    )
    with opened(browser, LAPTOP) as page:
        page.goto(served.address)
        page.get_by_role("button", name="All").click()
        lot = bar(page, "FILL-N1", 5)
        title = lot.get_attribute("title")
        drag_by_mouse(page, lot, 150, 0)
        expect(page.locator(".outcome")).to_contain_text(f"Move {title.partition(' (')[0]}")
        assert page.locator(".lot.is-pinned").count() == 1
        page.keyboard.press("/")
        page.keyboard.type("greek nut c150 3000\n")
        expect(page.locator("[data-title='By day'] tbody tr")).to_have_count(7)
        assert page.errors == []
    with opened(browser, PHONE) as page:
        page.goto(served.address)
        page.get_by_role("link", name="Overview").tap()
        expect(page.locator("[data-title='What to do now'] .count")).to_contain_text("8 of ")
        assert fits(page) and page.evaluate("document.documentElement.scrollHeight") < 8 * PHONE["height"]
        page.locator("[data-title='What to do now'] input").fill("make fill")
        page.get_by_role("link", name="Make").first.tap()
        page.get_by_role("button", name="Drop").tap()
        expect(page.locator(".desk")).to_contain_text("2 edits so far")
        assert fits(page) and page.errors == []
