"""Words, glosses and cells in the formats for tools."""
from dataclasses import replace

import pytest
from lxml import etree
from ocrd_models.ocrd_page import to_xml

from ocrd_arabline.geometry.records import Cell, Page, Word
from ocrd_arabline.page.read import read_page
from ocrd_arabline.page.write import document_of
from tests.commands.export.books import SIZE, book, line, region
from tests.commands.export.support import export
from tests.commands.export.test_formats import both, valid_alto


@pytest.fixture(scope="module")
def annotated(tmp_path_factory):
    words = (Word(line("", 100, 520, 900).polygon, "قال", 0.9, red=True),
             Word(line("", 100, 100, 480).polygon, "<x>", 0.25))
    cells = [replace(region("", line("عنوان", 400, 100, 900)), cell=Cell(0, 0, 1, 2)),
             replace(region("", line("", 460, 520, 900)), lines=(), cell=Cell(1, 0)),
             replace(region("", line("قيمة", 460, 100, 480)), cell=Cell(1, 1))]
    regions = (region("paragraph", replace(line("قال <x>", 100), words=words)),
               replace(region("", line("", 400), line("", 460), category="table"), lines=()).with_cells(cells),
               region("marginalia", line("شرح", 55, 600, 700), structure="gloss"))
    folder = book(tmp_path_factory.mktemp("words") / "book", [])
    (folder / "0.xml").write_text(to_xml(document_of(Page(SIZE, regions, image="scan.png"))), "utf-8")
    return folder


@both
def test_words_cells_and_glosses_come_back_as_they_went(annotated, tmp_path, form):
    export(annotated, form, tmp_path, "--segmonto")
    if form == "alto":
        valid_alto(tmp_path / "scan.xml")
    text, table, gloss = read_page(tmp_path / "scan.xml").regions
    assert [(word.text, word.text_confidence, word.red, word.polygon[:, 0].min()) for word in text.lines[0].words] == [
        ("قال", 0.9, True, 520), ("<x>", 0.25, False, 100)]
    assert [(cell.cell, len(cell.lines)) for cell in table.cells] == [
        (Cell(0, 0, 1, 2), 1), (Cell(1, 0), 0), (Cell(1, 1), 1)]
    assert (gloss.lines[0].structure, gloss.lines[0].parent) == ("InterlinearLine", text.lines[0].id)


def test_hocr_is_read_alike_as_xml_and_as_html(annotated, tmp_path):
    export(annotated, "hocr", tmp_path)
    for parser in (etree.XMLParser(), etree.HTMLParser()):
        root = etree.parse(tmp_path / "scan.hocr", parser)
        assert root.xpath("//*[@class='ocr_page']/@title") == ['image "scan.png"; bbox 0 0 1000 1400; ppageno 0']
        lines = root.xpath("//*[@class='ocr_line']")
        assert ["".join(part.itertext()) for part in lines] == ["قال <x>", "عنوان", "قيمة", "شرح"]
        assert [part.get("title") for part in lines[0].iter()] == [
            "bbox 100 80 900 120; baseline 0.0000 -10", "bbox 520 80 900 120; x_wconf 90",
            "bbox 100 80 480 120; x_wconf 25"]
