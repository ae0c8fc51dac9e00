import pytest

from tests.commands.export.support import awkward_page
from tests.commands.run.support import run, scans
from tests.processors.support import Book, small


@pytest.fixture(scope="session")
def workspace(tmp_path_factory):
    """What `arabline run` makes of two pages of three lines. Tests leave it unchanged."""
    folder = tmp_path_factory.mktemp("export")
    assert run(scans(folder / "in", "ورقة 1.png", "vol.2.jpg"), "-o", folder / "out").exit_code == 0
    return folder / "out"


@pytest.fixture
def awkward(tmp_path):
    return Book(tmp_path / "book").add(small(), awkward_page()).folder
