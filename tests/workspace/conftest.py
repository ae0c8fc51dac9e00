import pytest

from tests.workspace import quick


@pytest.fixture
def stand_ins(monkeypatch):
    quick.switch_on(monkeypatch)


@pytest.fixture
def project(tmp_path, stand_ins):
    """`scans` p1 to p3, their workspace `book` with text, and its export `out`."""
    folder = tmp_path / "project"
    quick.put(folder / "scans", p1=quick.leaf(1), p2=quick.leaf(2), p3=quick.leaf(3))
    quick.arabline("run", folder / "scans", "-o", folder / "book", "--ocr", "any")
    quick.arabline("export", folder / "book", "--format", "page", "-o", folder / "out")
    return folder
