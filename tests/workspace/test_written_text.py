"""What a person wrote is never replaced or dropped, and the order of lines is kept."""
import pytest

from ocrd_arabline.page.read import read_page
from tests.commands.export.support import export, pairs
from tests.commands.run.support import page_files, run
from tests.processors.support import Book, box, document, small

MAIN = ["corrected", "behind a blank", "by word"]


def reading(text, index=0):
    return f'<TextEquiv index="{index}"><Unicode>{text}</Unicode></TextEquiv>'


@pytest.fixture(params=['index="{}"', 'custom="readingOrder {{index:{};}}"'], ids=["page", "transkribus"])
def book(tmp_path, request):
    """Four lines, last to first. The fourth has no text. A region of one point follows."""
    outlines = [f'<Coords points="{pairs(line.polygon)}"/>' for line in small().lines]
    words = "".join(f'<Word id="w{n}">{outlines[2]}{reading(word)}</Word>' for n, word in enumerate(MAIN[2].split()))
    texts = [reading("machine", 1) + reading(MAIN[0]), reading("") + reading(MAIN[1], 7), words, reading("")]
    lines = [f'<TextLine id="l{n}" {request.param.format(n)}>{outlines[n]}{texts[n]}</TextLine>' for n in (3, 2, 1, 0)]
    return Book(tmp_path / "book").add(small(), document(small(), (
        f'<TextRegion id="r">{box(0, 0, 619, 318)}{"".join(lines)}{reading("of the region")}</TextRegion>'
        '<TextRegion id="dot"><Coords points="5,5"/></TextRegion>'))).folder


def test_ocr_reads_only_the_line_without_text(book, tesseract):
    assert run(book, "-I", "GIVEN", "--ocr", "ara").exit_code == 0
    *kept, read = (book / "OCR-D-ARABLINE-TXT" / "1.txt").read_text().splitlines()
    assert kept == MAIN and len(read) > 10
    assert all(f">{text}<" in page_files(book)[0].read_text() for text in ("machine", "word", "of the region"))


@pytest.mark.parametrize("form", ["page", "alto"])
def test_exports_have_the_main_readings_in_order(book, tmp_path, form):
    export(book, form, tmp_path / "out")
    assert [line.text for line in read_page(tmp_path / "out" / "1.xml").lines] == [*MAIN, None]
    if form == "page":
        assert 'value="machine"' in (tmp_path / "out" / "1.xml").read_text()
