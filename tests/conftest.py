import gc
import json
import logging
import os
from typing import NamedTuple

import hypothesis
import pytest

from lotloop.cli.main import dispatch
from tests.tools import program

hypothesis.settings.register_profile("long", max_examples=4000)  # pytest --hypothesis-profile long


def pytest_collection_finish():
    """As the command does. Otherwise much of a run goes into searching pytest's own objects for garbage."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("LOTLOOP_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may skip here: {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def no_plan_is_rejected(caplog):
    """The product carries on without a plan that fails the judge. A test does not."""
    caplog.set_level(logging.DEBUG, "lotloop.rejected")
    yield
    assert not [record.getMessage() for record in caplog.get_records("call") if record.name == "lotloop.rejected"]


class Ended(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """The command, run in this process from an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            dispatch([str(argument) for argument in arguments])
        return Ended(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as launched:
        yield launched


@pytest.fixture
def page(browser):
    """A page in headless Chromium that notes every error and every request."""
    from tests.browsing import LAPTOP, opened

    with opened(browser, LAPTOP) as new_page:
        yield new_page
