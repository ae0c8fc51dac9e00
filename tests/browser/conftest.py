import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.commands.report.conftest import report, workspace  # noqa: F401

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
def chromium():
    executable = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not executable:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium: make deps-test-ubuntu")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=[
            "--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"])


@pytest.fixture
def new_tab(chromium):
    """Opens browser tabs. The test fails if a script does, or if a tab asks for anything outside its `home`."""
    faults, pages = [], []

    def open_tab(home):
        pages.append(page := chromium.new_page(viewport={"width": 1300, "height": 800}, offline=home == "file:"))
        page.set_default_timeout(120_000)
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.startswith((home, "data:")) or faults.append(request.url))
        return page

    yield open_tab
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture
def tab(new_tab):
    """A tab without a network."""
    return new_tab("file:")
