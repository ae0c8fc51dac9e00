import pytest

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
