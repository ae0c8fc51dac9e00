"""`--format pdf`, as poppler and pdfium read it."""
import io
import os
import re
import shutil
import subprocess
import sys
import unicodedata
from dataclasses import replace

import numpy as np
import pikepdf
import PIL.Image
import pypdfium2
import pytest
import shapely
from ocrd_models.ocrd_page import to_xml

from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Line, Page, Word
from ocrd_arabline.page.write import document_of
from tests.commands.export.books import SIZE, book, every_kind, line, region
from tests.commands.export.support import export
from tests.commands.run.support import ROOT, picture
from tests.processors.support import small

PROSE = "قال الشيخ في كتابه المشهور عن العلم"


def pdf_of(folder, *pages, status=0, **options):
    export(book(folder / "book", *pages, **options), "pdf", folder / "book.pdf", status=status)
    return folder / "book.pdf"


def tool(*command):
    if not shutil.which(command[0]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {command[0]}: make deps-test-ubuntu")
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def in_poppler(path):
    return re.sub("[\u202a-\u202c]", "", tool("pdftotext", path, "-"))


def in_pdfium(path, page=0):
    return pypdfium2.PdfDocument(path)[page].get_textpage()


def encoded(image, form, **options):
    file = io.BytesIO()
    image.save(file, form, **options)
    return file.getvalue()


def written(text):
    return [region("paragraph", line(text, 200, 900 - 16 * len(text)))]


@pytest.mark.parametrize("text", [PROSE, "پژوهش\u200cهای گچ و چای ژرف", "قَالَ الرَّجُلُ نعم", "ٹوٹے ہوئے پیڑ کے نیچے",
                                  "Printed in Cairo, 1907 (second edition)"])
def test_a_line_is_read_back_as_it_was_written(tmp_path, text):
    path = pdf_of(tmp_path, written(text))
    assert in_pdfium(path).get_text_range() == text
    assert unicodedata.normalize("NFC", in_poppler(path).strip()) == unicodedata.normalize("NFC", text)


@pytest.mark.parametrize("text", ["سنة 1325 هجرية و ١٢٣ صفحة و ۴۵۶ برگ", "طبع في Leiden سنة 1883 بمطبعة Brill هناك",
                                  "هذا (نعم) هنا و«ذاك» هناك"])
def test_numbers_latin_words_and_brackets_keep_their_direction(tmp_path, text):
    """Poppler moves the spaces round a change of direction, and does not mirror."""
    path = pdf_of(tmp_path, written(text))
    assert in_pdfium(path).get_text_range() == text
    assert all(word in in_poppler(path) for word in re.findall(r"\w+", text))


@pytest.mark.parametrize("angle", [0, 2, 5, 12, 30, -45, 60, 90, -90])
def test_the_text_lies_on_its_line_at_any_slant_and_is_found(tmp_path, angle):
    note = line(PROSE, 700, angle=angle)
    path = pdf_of(tmp_path, [region("marginalia", note)])
    text, (width, height) = in_pdfium(path), pypdfium2.PdfDocument(path)[0].get_size()
    boxes = np.array([text.get_charbox(n) for n in range(text.count_chars()) if text.get_text_range(n, 1).strip()])
    centres = ((boxes[:, :2] + boxes[:, 2:]) / 2 * (1, -1) + (0, height)) * SIZE[0] / width
    assert shapely.distance(shapely.points(centres), shapely.Polygon(note.polygon)).max() < 20, "half its height"
    assert np.hypot(*(centres[[-1, 0]] - note.baseline).T).max() < 60, "from end to end, the first letter on the right"
    assert text.search(PROSE).get_next()
    assert sorted(in_poppler(path).split()) == sorted(PROSE.split())


def test_the_book_has_labels_bookmarks_and_its_direction_and_is_sound(tmp_path):
    labels = ["غلاف (أ)\\", "7", "8"]
    path = pdf_of(tmp_path, written(PROSE), None, every_kind(), labels=labels, status=1)
    assert "No syntax or stream encoding errors" in tool("qpdf", "--check", path)
    document = pypdfium2.PdfDocument(path)
    assert [document.get_page_label(n) for n in range(len(document))] == labels, "a page without a result has its scan"
    assert [(mark.get_title(), mark.get_dest().get_index()) for mark in document.get_toc()] == [
        ("الباب <الأول> & ما فيه", 2)]
    assert document[2].render().to_numpy().min() == 255, "the text is invisible"
    with pikepdf.open(path) as pdf:
        assert pdf.Root.ViewerPreferences.Direction == "/R2L"
    export(tmp_path / "book", "pdf", path, status=1)
    assert sorted(os.listdir(tmp_path)) == ["book", "book.pdf"], "the same again, and nothing left behind"


@pytest.mark.parametrize("mode, form, options, kept", [
    ("L", "JPEG", {}, True), ("RGB", "JPEG", {"progressive": True}, True), ("CMYK", "JPEG", {}, True),
    ("L", "JPEG2000", {}, True), ("1", "TIFF", {"compression": "group4"}, False), ("1", "PNG", {}, False),
    ("L", "PNG", {}, False), ("RGB", "TIFF", {}, False), ("P", "PNG", {}, False)])
def test_a_scan_looks_the_same_and_does_not_grow(tmp_path, mode, form, options, kept):
    image = picture().convert(mode, dither=PIL.Image.Dither.NONE)
    if mode == "RGB":
        image.paste((200, 90, 30), (0, 0, 50, 20))
    scan = encoded(image, form, **options)
    path = pdf_of(tmp_path, [region("paragraph", line(PROSE, 60, 50, 570))], scan=scan, name="scan")
    [shown] = pypdfium2.PdfDocument(path)[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    seen, original = (np.asarray(one.convert("RGB"), int) for one in (shown.get_bitmap().to_pil(), image))
    assert np.abs(seen - original).mean() <= (4 if form == "JPEG" else 0)
    assert (scan in path.read_bytes()) == kept
    assert len(shown.get_data()) <= 1.15 * len(scan)


def test_a_page_that_lies_on_its_side_is_set_upright(tmp_path):
    image = PIL.Image.new("L", SIZE, 255)
    image.paste(0, (0, 0, 100, 100))
    path = pdf_of(tmp_path, [region("paragraph", line(PROSE, 700, angle=90))], scan=encoded(image, "PNG"), angle=90)
    shown = pypdfium2.PdfDocument(path)[0].render(grayscale=True).to_numpy()
    assert shown.shape[1] > shown.shape[0] and shown[5, -5] == 0
    left, bottom, right, top = in_pdfium(path).get_charbox(0)
    assert left > 0.7 * shown.shape[1] and in_poppler(path).strip() == PROSE


@pytest.mark.parametrize("listed", ["without a baseline", "in reading direction"])
def test_a_line_of_another_tool_still_starts_on_the_right(tmp_path, listed):
    first = small().lines[0]
    given = Line(first.polygon, first.baseline[::-1] if listed == "in reading direction" else None, text=PROSE)
    text = in_pdfium(pdf_of(tmp_path, [region("", given)], scan=encoded(PIL.Image.fromarray(small().gray), "PNG")))
    assert text.get_text_range() == PROSE
    assert text.get_charbox(0)[0] > text.get_charbox(len(PROSE) - 1)[0]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_scans_are_not_held_in_memory(tmp_path):
    scan = encoded(PIL.Image.new("L", SIZE, 255), "JPEG") + bytes(2 * 10**6)
    code = ("import re, sys; from tests.commands.export.support import export\n"
            "for folder in sys.argv[1:]:\n"
            "    export(folder, 'pdf', folder + '.pdf')\n"
            "    print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])")
    folders = [book(tmp_path / str(count), *[written(PROSE)] * count, scan=scan) for count in (5, 55)]
    few, many = map(int, subprocess.check_output([sys.executable, "-c", code, *folders], cwd=ROOT).split())
    assert (tmp_path / "55.pdf").stat().st_size > 110e6
    assert many - few < 20_000, "kB, for 100 MB more of scans"


@pytest.mark.parametrize("text", ["وخبر الرحلة في الصفحات 120-135 من المجلد", "عاش بين ١٨٩٤-١٩٦٢ ثم ۱۲-۱۵ سنة",
                                  "انظر (12-15) و 120–135 هنا", "قَالَ الرَّجُلُ إِنَّ اللَّهَ غَفُورٌ"])
def test_ranges_and_vowel_marks_are_copied_as_they_were_typed(tmp_path, text):
    path = pdf_of(tmp_path, written(text))
    assert in_pdfium(path).get_text_range() == text
    assert all(span in in_poppler(path) for span in re.findall(r"\d+-\d+", text))


def book_of_records(folder, *regions):
    """A book of one page with all that records hold."""
    book(folder, written(PROSE))
    (folder / "0.xml").write_text(to_xml(document_of(Page(SIZE, regions, image="scan.png"))), "utf-8")
    return folder


def test_words_lie_at_their_outlines(tmp_path):
    spans = {"قال": (600, 900), "المستعصمي": (480, 580), "نعم": (100, 460)}
    words = tuple(Word(rectangle(left, 180, right, 220), text) for text, (left, right) in spans.items())
    row = replace(line(" ".join(spans), 200), words=words)
    export(book_of_records(tmp_path / "book", region("paragraph", row)), "pdf", tmp_path / "book.pdf")
    text, width = in_pdfium(tmp_path / "book.pdf"), pypdfium2.PdfDocument(tmp_path / "book.pdf")[0].get_width()
    assert text.get_text_range() == row.text
    for word, span in spans.items():
        start, count = text.search(word).get_next()
        seen = text.get_charbox(start + count - 1)[0], text.get_charbox(start)[2]
        assert np.multiply(seen, SIZE[0] / width) == pytest.approx(span, abs=6)


def test_bookmarks_are_nested_by_the_headings_levels(tmp_path):
    headings = [region("heading", line(f"باب {'أبجد'[n]}", 100 + 200 * n), level=level)
                for n, level in enumerate([2, 1, 2, 1])]
    export(book_of_records(tmp_path / "book", *headings), "pdf", tmp_path / "book.pdf")
    assert [mark.level for mark in pypdfium2.PdfDocument(tmp_path / "book.pdf").get_toc()] == [0, 0, 1, 0]


@pytest.mark.parametrize("tones, code", [("colour", "/DCTDecode"), ("bilevel", "/CCITTFaxDecode")])
def test_a_clean_pdf_has_level_text_over_its_writing(tmp_path, tones, code):
    page = small().rotated(7)
    rows = [replace(row, text=PROSE) for row in page.records()]
    folder = book(tmp_path / "book", [region("paragraph", *rows)], angle=-7,
                  scan=encoded(PIL.Image.fromarray(page.image), "PNG"))
    export(folder, "pdf", tmp_path / "book.pdf", "--clean", "--tones", tones)
    assert in_poppler(tmp_path / "book.pdf").count(PROSE) == len(rows)
    shown = pypdfium2.PdfDocument(tmp_path / "book.pdf")[0]
    ink, text = shown.render(grayscale=True).to_numpy() < 128, shown.get_textpage()
    total = ink.sum()
    for left, bottom, right, top in map(text.get_rect, range(text.count_rects())):
        tall = (top - bottom) / 3  # the text has the line's mean height, which its tall letters exceed
        ink[round(len(ink) - top - tall):round(len(ink) - bottom + tall), round(left):round(right)] = False
    assert ink.sum() < 0.03 * total
    with pikepdf.open(tmp_path / "book.pdf") as pdf:
        assert pdf.pages[0].Resources.XObject.Scan.Filter == code


def test_pdfa_says_so_and_has_its_metadata_and_colours(tmp_path):
    folder = book(tmp_path / "book", written(PROSE), scan=encoded(PIL.Image.new("CMYK", SIZE), "JPEG"), name="scan")
    options = "--pdfa", "--title", "كتاب <١> & ٢", "--author", "فلان", "--rights", "CC BY 4.0"
    export(folder, "pdf", tmp_path / "book.pdf", *options)
    with pikepdf.open(tmp_path / "book.pdf") as pdf:
        xmp = pdf.open_metadata()
        assert xmp.pdfa_status == "2B" and pdf.Root.OutputIntents[0].DestOutputProfile.N == 3
        assert (xmp["dc:title"], xmp["dc:creator"], xmp["dc:rights"]) == (options[2], ["فلان"], "CC BY 4.0")
        assert (pdf.docinfo.Title, pdf.docinfo.Author) == (options[2], "فلان")
        assert pdf.pages[0].Resources.XObject.Scan.ColorSpace != "/DeviceCMYK"
    export(folder, "pdf", tmp_path / "book.pdf", *options)  # the same bytes, or it would refuse
    if shutil.which("verapdf"):
        assert tool("verapdf", "--format", "text", tmp_path / "book.pdf").startswith("PASS")
