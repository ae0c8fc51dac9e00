import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from ocrd_arabline.jobs.pools import local_pool
from ocrd_arabline.report import write_report
from tests.commands.report.workspaces import Builder, overview


@pytest.fixture
def workspace(tmp_path):
    return Builder(tmp_path / "book")


@pytest.fixture(scope="module")
def report():
    """Writes a folder's report, with a worker that is started once, and returns its pages."""
    with local_pool(1) as pool:
        def write(folder, group=None):
            write_report(folder, pool, group)
            return overview(folder)

        yield write


@pytest.fixture(scope="module")
def chromium():
    executable = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not executable:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium: make deps-test-ubuntu")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=[
            "--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"])


@pytest.fixture
def tab(chromium):
    """A browser tab. The test fails if a script does, or if anything but a local file is asked for."""
    page = chromium.new_page(viewport={"width": 1300, "height": 800}, offline=True)
    page.set_default_timeout(120_000)
    faults = []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []
