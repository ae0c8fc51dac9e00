"""A workspace with corrections that release 0.1.0 wrote.

After `run --ocr ara`, page 1 was imported with one line typed and one emptied, and completed by `run -I OCR-D-GT --ocr
ara`. Page 2 was imported after that. Page 3, the same scan as page 1, was left alone.
"""
import shutil
from pathlib import Path

import pytest

from ocrd_arabline.page.read import read_page
from tests.commands.run.support import assert_valid
from tests.workspace.quick import arabline, first_lines, pages

TYPED = ["سطر صححه قارئ", "سطر استورد ولم يعالج"]


@pytest.fixture
def book(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "fixtures" / "release-0.1.0-corrected", tmp_path / "book",
                           copy_function=shutil.copy)


def test_it_exports_all_that_was_typed_and_read(book, tmp_path):
    texts = [(book / "OCR-D-ARABLINE-TXT" / f"page{n}.txt").read_text("utf-8").splitlines() for n in (1, 2, 3)]
    texts[1][0] = TYPED[1]
    arabline("export", book, "--format", "page", "-o", tmp_path / "out")
    assert [[line.text for line in read_page(tmp_path / "out" / f"page{n}.xml").lines] for n in (1, 2, 3)] == texts
    assert texts[0][0] == TYPED[0] and len(texts[0]) == 2


def test_it_resumes_with_its_scans_under_other_names_and_takes_in_an_edited_text(book, tmp_path, stand_ins):
    (tmp_path / "scans").mkdir()
    for number, scan in enumerate(sorted((book / "OCR-D-IMG").iterdir()), 11):
        shutil.copy(scan, tmp_path / "scans" / f"{number}.jpg")
    text = book / "OCR-D-ARABLINE-TXT" / "page3.txt"
    text.write_text("\n".join(["typed", *text.read_text("utf-8").splitlines()[1:]]), "utf-8")
    arabline("run", tmp_path / "scans", "-o", book, "--ocr", "any")
    assert first_lines(book) == {"11.jpg": TYPED[0], "12.jpg": TYPED[1], "13.jpg": "typed"}
    assert [len(page.lines) for page in pages(book).values()] == [2, 3, 2]
    assert "3 kept" in arabline("run", book, "--ocr", "any")
    assert_valid(book)
