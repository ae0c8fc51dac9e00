"""Paragraphs over page breaks, sections, notes, grids, glosses and red words in TEI, text and mARkdown."""
import io
from dataclasses import replace
from types import SimpleNamespace

import oimdp
import pytest
from lxml import etree

from ocrd_arabline.geometry.clues import MARK, Clue
from ocrd_arabline.geometry.ids import with_ids
from ocrd_arabline.geometry.records import Cell, Page, Word
from ocrd_arabline.publish.book import About, Leaf
from ocrd_arabline.publish.book.openiti import OpenItiWriter
from ocrd_arabline.publish.book.plain import TextWriter
from ocrd_arabline.publish.book.running import in_sequence
from ocrd_arabline.publish.book.tei import TeiWriter
from tests.commands.export.books import SIZE, book, line, region
from tests.commands.export.support import export


def page(*regions, **more):
    return with_ids(Page(SIZE, regions, **more))


def write(writer, pages, labels=None):
    labels = labels or [str(12 + place) for place in range(len(pages))]
    for record, follows in zip(pages, in_sequence(labels), strict=True):
        writer.add(Leaf(record and SimpleNamespace(page=record), None, "", follows))
    writer.save(file := io.BytesIO(), About("كتاب", author="الجاحظ"), labels)
    return file.getvalue().decode()


def tei(pages, labels=None):
    return etree.fromstring(write(TeiWriter(), pages, labels).replace(' xmlns="', ' from="').encode())


def texts(root, path):
    return [" ".join("".join(element.itertext()).split()) for element in root.xpath(path)]


FIRST = page(region("heading", line("باب", 100), level=1), region("paragraph", line("قال (١) الشيخ", 200)),
             region("footnote", line("(١) هو ابن", 900), number="1"), region("page-number", line("١٢", 1300)))
SECOND = page(region("header", line("رأس", 40)), region("paragraph", line("في كتابه", 100), continuation=True),
              region("heading", line("فصل", 200), level=2),
              region("paragraph", line("صدر", 330, 550), line("عجز", 333, 100, 450), structure="verse"),
              region("footnote", line("سينا", 900), continuation=True))
THIRD = page(region("heading", line("خاتمة", 100), level=1), region("paragraph", line("تم", 200)))


def test_tei_nests_sections_and_has_the_page_break_inside_the_paragraph():
    root = tei([FIRST, SECOND, THIRD])
    assert (texts(root, "//body/div/head"), texts(root, "//body/div/div/head")) == (["باب", "خاتمة"], ["فصل"])
    [paragraph] = root.xpath("//p[pb/@n='13']")
    assert " ".join(paragraph.xpath("text() | ref/text()")).split() == ["قال", "(١)", "الشيخ", "في", "كتابه"]
    [note] = root.xpath("//note")
    assert (note.get("n"), texts(note, ".")) == ("1", ["(١) هو ابن سينا"])
    assert root.xpath("//ref/@target") == ["#" + name for name in note.xpath("@xml:id")]
    assert root.xpath("//body/div[2]/*[1]/@n") == ["14"] and texts(root, "//titleStmt/author") == ["الجاحظ"]


@pytest.mark.parametrize("pages, labels", [([FIRST, None, SECOND], None), ([FIRST, SECOND], ["12", "15"])])
def test_nothing_is_joined_over_a_missing_page(pages, labels):
    assert len(tei(pages, labels).xpath("//body//p")) == 2
    assert "الشيخ في" not in write(TextWriter(flow=True), pages, labels)


def test_a_mark_that_was_only_seen_is_placed_after_its_word():
    seen = page(region("paragraph", line("اول ثان ثلث ربع", 200)), region("footnote", line("شرح", 900), number="2"),
                clues=(Clue(MARK, 510, 190, ((2, 0.9),)),))
    [reference] = tei([seen]).xpath("//ref")
    assert (reference.getprevious().tail, reference.tail) == ("اول ثان", " ثلث ربع\n")


def test_red_words_and_glosses_stand_in_their_line():
    main = line("قال ابو علي رحمه", 200)
    words = tuple(Word(main.polygon, text, red=text in ("ابو", "علي")) for text in main.text.split())
    root = tei([page(region("paragraph", replace(main, id="main", words=words), line("الله", 260)),
                     region("marginalia", replace(line("ابن سينا", 230), parent="main"), structure="gloss"))])
    assert texts(root, "//hi[@rend='red']") == ["ابو علي"]
    assert texts(root, "//body//p") == ["قال ابو علي رحمه ابن سينا الله"]
    assert root.xpath("//note/@place") == ["interlinear"]


def test_a_grid_keeps_its_spans_its_empty_cells_and_its_wrapped_ones():
    cells = [region("", line("عنوان", 100), cell=Cell(0, 0, 1, 2)),
             region("", line("سطر", 200, 100, 400), line("طويل", 250, 100, 400), cell=Cell(1, 1))]
    table = page(region("", line("", 100), category="table").with_cells(cells))
    root = tei([table])
    assert (texts(root, "//cell"), root.xpath("//cell/@cols")) == (["عنوان", "", "سطر طويل"], ["2"])
    assert write(TextWriter(), [table]) == "--- 12 ---\n\nعنوان\t\n\tسطر طويل\n"


def test_flow_has_a_paragraph_whole_on_the_page_where_it_starts():
    assert write(TextWriter(flow=True), [FIRST, SECOND]).split("\n\n") == [
        "--- 12 ---", "باب", "قال (١) الشيخ في كتابه", "(١) هو ابن سينا", "١٢",
        "--- 13 ---", "رأس", "فصل", "صدر\tعجز\n"]


def test_oimdp_finds_pages_headings_paragraphs_and_verse():
    text = write(OpenItiWriter(), [FIRST, SECOND, THIRD], ["12", "13r", "[3]"])
    content = oimdp.parse(text, strict=True).content
    assert [type(part).__name__ for part in content] == [
        "SectionHeader", "Paragraph", "Line", "PageNumber", "Line", "SectionHeader", "Verse", "PageNumber",
        "SectionHeader", "Paragraph", "Line", "PageNumber"]
    assert [(part.volume, part.page) for part in content if hasattr(part, "page")] == [
        ("01", "012"), ("01", "013A"), ("00", "000")]
    assert [part.level for part in content if hasattr(part, "level")] == [1, 2, 1]


@pytest.mark.parametrize("text", ["PageV01P002", "a %~% b", "~~ms12 @YD300", "$RWY$ #~:x:", "~"])
def test_text_that_looks_like_markdown_stays_text(text):
    written = write(OpenItiWriter(), [page(region("paragraph", line(text, 100), line(text, 150)))])
    _, *lines, _ = oimdp.parse(written).content
    assert [[type(part).__name__ for part in row.parts] for row in lines] == [["TextPart"]] * 2
    assert [row.text_only.replace("\u2060", "").strip() for row in lines] == [text] * 2


def test_a_page_without_text_is_named(tmp_path):
    folder = book(tmp_path / "book", [region("", line("تم", 200))], [region("", line("", 200))])
    [warning] = [row for row in export(folder, "text", tmp_path / "book.txt").splitlines() if "warning" in row]
    assert "has no text: its lines are not read" in warning
