"""What the tests in a real browser share."""

from contextlib import contextmanager
from io import BytesIO
from unicodedata import normalize

from pypdf import PdfReader

LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 700}


@contextmanager
def opened(browser, viewport):
    """A page that notes every error and every request. A phone's is touched."""
    with browser.new_page(viewport=viewport, has_touch=viewport is PHONE, is_mobile=viewport is PHONE) as page:
        page.errors, page.requests_made = [], []
        page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.on("dialog", lambda dialog: (page.errors.append("a script ran"), dialog.dismiss()))
        page.on("request", lambda request: page.requests_made.append(request.url))
        yield page


def tab_to(page, selector):
    """Press the tab key until this has the focus, and return how often that was."""
    for presses in range(80):
        if page.locator(selector).and_(page.locator(":focus-within")).count():
            return presses
        page.keyboard.press("Tab")
    raise AssertionError(f"the tab key never reaches {selector}")


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def swipe(page, *paths):
    """Move one finger from a point to another, or two if four points are given."""
    touch, fingers = page.context.new_cdp_session(page), list(zip(paths[::2], paths[1::2]))
    for step in range(9):
        points = [
            {"id": number, "x": x + (to_x - x) * step / 8, "y": y + (to_y - y) * step / 8}
            for number, ((x, y), (to_x, to_y)) in enumerate(fingers)
        ]
        touch.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points})
    page.wait_for_timeout(150)  # a finger that is lifted in mid-move flings, and the next tap only stops that
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def fits(page):
    """Return whether nothing is off the side of the screen, and no table hides anything by scrolling."""
    return page.evaluate(
        """width => document.documentElement.scrollWidth <= width && [...document.querySelectorAll('.table')]
        .filter(table => table.checkVisibility())
        .every(table => table.scrollWidth <= table.clientWidth + 1 && table.scrollHeight <= table.clientHeight + 1)""",
        page.viewport_size["width"],
    )


def rows_of(section):
    return [row.locator("td").all_inner_texts() for row in section.locator("tbody tr").all()]


def section(page, title):
    return page.locator("section").filter(has=page.get_by_role("heading", name=title, exact=True))


def printed(page):
    return [" ".join(normalize("NFKC", sheet.extract_text()).split()) for sheet in PdfReader(BytesIO(page.pdf())).pages]
