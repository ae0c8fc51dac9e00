"""`--format text` and `tei`, what all formats of a whole book share, and `--segmonto`."""
import pytest
from lxml import etree

from ocrd_arabline.page.read import read_page
from ocrd_arabline.publish.book.catalogue import page_labels
from tests.commands.export.books import book, every_kind, line, region
from tests.commands.export.support import export
from tests.commands.export.test_formats import valid_alto
from tests.commands.run.support import content

TEI = {"t": "http://www.tei-c.org/ns/1.0"}
MAIN = "الباب <الأول> & ما فيه\n\nقال الشيخ في كتابه\n\nصدر أول\tعجز أول\nصدر ثان\tعجز ثان\n\nفصل\t٥\nخاتمة\t٩"


@pytest.fixture
def kinds(tmp_path):
    second = [region("page-number", line("- 13 -", 40)), region("heading", line("باب", 90)),
              region("", line("تم", 200))]
    return book(tmp_path / "book", every_kind(), second)


def test_the_text_has_paragraphs_rows_and_the_printed_page_numbers(kinds, tmp_path):
    export(kinds, "text", tmp_path / "all.txt")
    assert (tmp_path / "all.txt").read_text("utf-8") == (
        f"--- 12 ---\n\nرأس الصفحة\n\n١٢\n\n{MAIN}\n\nصورة المؤلف\n\nحاشية سفلى\n\nبلغ مقابلة\n\nتعقيبة\n\n"
        "--- 13 ---\n\n- 13 -\n\nباب\n\nتم\n")
    export(kinds, "text", tmp_path / "folder", "--main")
    assert (tmp_path / "folder/book.txt").read_text("utf-8") == f"--- 12 ---\n\n{MAIN}\n\n--- 13 ---\n\nباب\n\nتم\n"


@pytest.mark.parametrize("given, printed, labels", [
    ([None] * 5, [None, 7, 3, 9, None], ["[1]", "7", "8", "9", "[5]"]),
    ([None] * 3, [4, None, 1], ["1", "2", "3"]), (["1r", None], [5, 6], ["1r", "[2]"])])
def test_a_printed_number_counts_only_if_another_confirms_it(given, printed, labels):
    assert page_labels(given, printed) == labels


def test_tei_has_each_kind_in_its_element_and_every_link_leads_to_a_zone(kinds, tmp_path):
    export(kinds, "tei", tmp_path / "book.xml")
    root = etree.parse(tmp_path / "book.xml")

    def texts(path):
        return [" ".join("".join(element.itertext()).split()) for element in root.xpath(path, namespaces=TEI)]

    assert [[etree.QName(child).localname for child in div] for div in root.iterfind(".//t:div", TEI)] == [
        ["pb", "fw", "fw", "head", "p", "lg", "table", "figure", "note", "note", "fw", "figure"],
        ["pb", "fw", "head", "p"]]
    assert texts("//t:div/t:head") == ["الباب <الأول> & ما فيه", "باب"]
    assert texts("//t:l") == ["صدر أول عجز أول", "صدر ثان عجز ثان"]
    assert texts("//t:row[2]/t:cell") == ["خاتمة", "٩"]
    assert texts("//t:note[@place='margin'] | //t:fw[@type='header']") == ["رأس الصفحة", "بلغ مقابلة"]
    assert root.xpath("//t:pb/@n", namespaces=TEI) == ["12", "13"]
    assert {link[1:] for link in root.xpath("//@facs")} <= set(root.xpath("//t:facsimile//@xml:id", namespaces=TEI))
    assert root.xpath("//t:graphic/@url", namespaces=TEI) == ["book/scan.png"] * 2


@pytest.mark.parametrize("form", ["pdf", "text"])
def test_a_workspace_without_text_is_told_how_to_get_it(workspace, tmp_path, form):
    output = export(workspace, form, tmp_path / "book.out", status=2)
    assert "has no text" in output and "--ocr ara" in output and "arabline import" in output
    assert not content(tmp_path)


@pytest.mark.parametrize("form", ["pdf", "text", "tei"])
def test_a_damaged_page_is_named_and_files_in_the_way_are_kept(kinds, tmp_path, form):
    (kinds / "0.xml").write_text("<PcGts")
    before, path = content(kinds), tmp_path / "book.out"
    path.write_text("corrected")
    assert "--overwrite replaces it" in export(kinds, form, path, status=2)
    assert path.read_text() == "corrected"
    assert "0.xml" in export(kinds, form, path, "--overwrite", status=1)
    assert path.read_bytes() != b"corrected"
    assert "is an input" in export(kinds, form, kinds / "1.xml", "--overwrite", status=2)
    assert content(kinds) == before


@pytest.mark.parametrize("form, option", [("pdf", "--main"), ("lines", "--segmonto")])
def test_an_option_of_another_format_is_refused(kinds, tmp_path, form, option):
    assert f"{option} goes with" in export(kinds, form, tmp_path / "out", option, status=2)


def test_alto_carries_pictures_tables_separators_and_types(tmp_path):
    named = region("", line("شرح", 1250, structure="Gloss"), structure="Commentary")
    export(book(tmp_path / "book", [*every_kind(), named]), "alto", tmp_path / "out")
    root = valid_alto(tmp_path / "out/scan.xml")
    assert [block.get("TYPE") for block in root.iter("{*}ComposedBlock", "{*}Illustration", "{*}GraphicalElement")] == [
        "table", "image", None]
    before, after = ([(part.category, part.kind, len(part.lines), [member.structure for member in part.lines])
                      for part in read_page(tmp_path / name).regions] for name in ("book/0.xml", "out/scan.xml"))
    assert after == before


@pytest.mark.parametrize("form", ["page", "alto"])
def test_segmonto_names_stand_where_kraken_reads_them(tmp_path, form):
    given = region("", line("شرح", 1250, structure="InterlinearLine"), structure="MainZone:column#2")
    export(book(tmp_path / "book", [*every_kind(), given]), form, tmp_path / "out", "--segmonto")
    root = etree.parse(tmp_path / "out/scan.xml")
    labels = {tag.get("ID"): tag.get("LABEL") for tag in root.iter("{*}OtherTag")}
    names = {part.get("id", part.get("ID")): labels.get(part.get("TAGREFS")) or part.get("custom")[16:-2]
             for part in root.xpath("//*[@TAGREFS or @custom]")}
    assert not root.xpath("//@type | //@TYPE")
    assert [names[f"r{number}"] for number in range(13)] == [
        "RunningTitleZone", "NumberingZone", "MainZone:heading", "MainZone", "MainZone:verse", "TableZone",
        "GraphicZone:caption", "MarginTextZone:footnote", "MarginTextZone", "QuireMarksZone", "GraphicZone",
        "CustomZone:separator", "MainZone:column#2"]
    assert [names[key] for key in ("r2l0", "r3l0", "r12l0")] == ["HeadingLine", "DefaultLine", "InterlinearLine"]
