"""Reports, opened in a real browser."""

import pytest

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
