"""A workspace that release 0.1.0 wrote, with `arabline run --ocr ara` and ocrd-arabline-textline-segment."""
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from ocrd import Resolver, run_processor

from ocrd_arabline.cli import main
from ocrd_arabline.page.attributes import draft_baseline
from ocrd_arabline.page.pagexml import read_document
from ocrd_arabline.page.read import read_page
from ocrd_arabline.processors.baseline import ArablineBaseline
from tests.commands.export.support import export
from tests.commands.run.support import assert_valid, line_counts, page_files, records, run


@pytest.fixture
def book(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "fixtures" / "release-0.1.0", tmp_path / "book")


def test_it_opens_in_the_report(book):
    result = CliRunner().invoke(main, ["report", str(book), "-j", "1"], catch_exceptions=False)
    assert result.exit_code == 0 and result.output.startswith("2 pages") and "failed" not in result.output


@pytest.mark.parametrize("form", ["page", "alto"])
def test_it_exports_its_text(book, tmp_path, form):
    export(book, form, tmp_path / "out")
    for name in ("page1", "page2"):
        assert [line.text for line in read_page(tmp_path / "out" / f"{name}.xml").lines] == (
            book / "OCR-D-ARABLINE-TXT" / f"{name}.txt").read_text("utf-8").splitlines()


def test_it_resumes_and_keeps_what_was_corrected(book):
    first, second = page_files(book)
    first.write_text(first.read_text("utf-8").replace("<pc:Unicode>", "<pc:Unicode>corrected "), "utf-8")
    second.unlink()
    assert run(book).exit_code == 0
    assert line_counts(book) == [2, 3] and list(records(book)) == ["page1.jpg", "page2.jpg"]
    assert all(line.text.startswith("corrected ") for line in read_page(first).lines)
    assert "2 kept" in run(book).output
    assert_valid(book)


def test_its_draft_baselines_are_taken(book):
    run_processor(ArablineBaseline, workspace=Resolver().workspace_from_url(str(book / "mets.xml")),
                  input_file_grp="LINES", output_file_grp="BASELINES", parameter={})
    drafts = read_document(min((book / "LINES").glob("*.xml"))).Page.get_AllTextLines()
    assert [line.baseline.tolist() for line in read_page(min((book / "BASELINES").glob("*.xml"))).lines] == [
        draft_baseline(line).tolist() for line in drafts] != []
