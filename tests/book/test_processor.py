"""ocrd-arabline-book, on pages that another tool has segmented."""
import logging
from dataclasses import replace

import PIL.Image
import pytest
from lxml import etree
from ocrd import run_processor
from ocrd_models.ocrd_page import to_xml

from ocrd_arabline.page.read import read_page
from ocrd_arabline.page.write import document_of
from ocrd_arabline.processors.book import ArablineBook
from tests.book.press import Sheet
from tests.processors.support import Book


@pytest.fixture
def book(tmp_path):
    book = Book(tmp_path)
    sheets = [Sheet().put("heading", "الباب الأول").paragraph(4).paragraph(3, ends=False),
              *(Sheet().paragraph(4, indent=False).paragraph(3, ends=False) for _ in range(2))]
    for number, sheet in enumerate(sheets, 1):
        page = replace(sheet.number(279 + number).record(), image=f"IMG/{number}.png", corrected=number == 3)
        book.add(PIL.Image.fromarray(sheet.scan()), to_xml(document_of(page)))
    return book


def run(book, **parameters):
    logging.basicConfig()  # OCR-D takes a handler for granted
    run_processor(ArablineBook, workspace=book.workspace, input_file_grp="GIVEN", output_file_grp="BOOK",
                  parameter=parameters)
    book.group = "BOOK"
    return etree.parse(book.folder / "mets.xml")


def test_labels_and_sections_go_into_the_mets_and_a_correction_stays(book):
    mets = run(book)
    assert mets.xpath("//@ORDERLABEL") == ["280", "281", "282"]
    assert mets.xpath("//*[@TYPE='chapter']/@LABEL") == ["الباب الأول"]
    assert [(page.label, page.regions[0].continuation) for page in map(read_page, book.files())] == [
        ("280", False), ("281", True), (None, False)]
    book.assert_valid()


def test_a_first_number_overrides_and_must_name_a_page(book):
    with pytest.raises(ValueError, match="no page p9"):
        run(book, first_number={"p9": 1})
    assert run(book, first_number={"p2": "7v"}).xpath("//@ORDERLABEL") == ["280", "7v", "8r"]
