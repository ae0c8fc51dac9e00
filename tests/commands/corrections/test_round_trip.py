"""Run, export, correct, import, and run again."""
import re
import shutil
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner
from lxml import etree

from ocrd_arabline.cli import main
from ocrd_arabline.page.read import read_page
from tests.commands.export.support import export
from tests.commands.run.support import assert_valid, content, line_counts, page_files, records, run, scans, written

TEXT = "نص كتبه <إنسان> & صححه"
both = pytest.mark.parametrize("form", ["page", "alto"])


def bring_back(*arguments, status=0):
    result = CliRunner().invoke(main, ["import", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    assert run(scans(folder / "in", "a/ورقة 1.png", "b/ورقة 1.png"), "-o", folder / "book").exit_code == 0
    for form in ("page", "alto"):
        export(folder / "book", form, folder / form)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    """A workspace `book` of two pages, and its exports `page` and `alto`."""
    return shutil.copytree(finished, tmp_path / "copy")


def correct(path, form):
    """As in eScriptorium: a line is typed and transcribed, one drawn anew, and one deleted, which empties a region."""
    tree = etree.parse(path)
    first, second, third = tree.iter("{*}TextLine")
    namespace = "{" + etree.QName(first).namespace + "}"
    region = third.getparent()
    region.remove(third)
    region.addnext(emptied := etree.Element(region.tag, {"id" if form == "page" else "ID": "emptied"}))
    if form == "page":
        emptied.append(third.find("{*}Coords"))
        first.set("custom", "structure {type:HeadingLine;}")
        etree.SubElement(etree.SubElement(first, f"{namespace}TextEquiv"), f"{namespace}Unicode").text = TEXT
        second.remove(second.find("{*}Coords"))
    else:
        emptied.append(third.find("{*}Shape"))
        etree.SubElement(tree.find("{*}Tags"), f"{namespace}OtherTag", ID="mine", LABEL="HeadingLine")
        first.set("TAGREFS", "mine")
        first.find("{*}String").set("CONTENT", TEXT)
        second.remove(second.find("{*}Shape"))
        etree.strip_attributes(second, "HPOS", "VPOS", "WIDTH", "HEIGHT")
    tree.write(path, encoding="utf-8")
    return read_page(path)


@both
def test_corrections_come_back_unchanged_and_gain_what_they_lack(folder, form, tesseract):
    book, corrected = folder / "book", correct(folder / form / "a_ورقة_1.xml", form)
    (folder / form / "b_ورقة_1.xml").unlink()
    assert "1 page imported into OCR-D-GT" in bring_back(book, folder / form)
    assert run(book, "-I", "OCR-D-GT", "--ocr", "ara").exit_code == 0
    first, second = read_page(page_files(book)[0]).lines
    assert (first.text, first.structure) == (TEXT, "HeadingLine") and len(second.text) > 10
    assert np.array_equal(first.polygon, corrected.lines[0].polygon) and np.ptp(second.polygon[:, 1]) > 20
    for line, given in zip((first, second), corrected.lines, strict=True):
        assert line.id == given.id and np.array_equal(line.baseline, given.baseline)
    assert page_files(book)[0].read_text().count("dewarped") == 2
    assert (book / records(book)["a/ورقة 1.png"].text).read_text().splitlines() == [TEXT, second.text]
    assert all(line.text for line in read_page(page_files(book)[1]).lines), "the other pages are read too"


def test_later_runs_keep_to_the_correction_until_the_scans_are_named(folder):
    book = folder / "book"
    correct(folder / "page" / "a_ورقة_1.xml", "page")
    bring_back(book, folder / "page" / "a_ورقة_1.xml")
    assert run(book, "-P", "textline-segment.from_baselines", "true", "-I", "OCR-D-GT").exit_code == 0
    assert run(book, "-P", "textline-segment.from_baselines", "true").exit_code == 0
    assert line_counts(book) == [2, 3]
    assert run(book, "-I", "OCR-D-IMG").exit_code == 0
    assert line_counts(book) == [3, 3]


def test_an_unknown_group_is_refused_and_nothing_is_lost(folder):
    before = content(folder / "book")
    result = run(folder / "book", "-I", "OCR-D-GT")
    assert result.exit_code == 1 and "-I can name one of these: OCR-D-IMG" in result.output
    assert content(folder / "book") == before


@both
def test_importing_again_replaces_only_on_request(folder, form):
    book = folder / "book"
    bring_back(book, folder / form)
    assert_valid(book)
    run(book, "-I", "OCR-D-GT")
    before = written(book)
    bring_back(book, folder / form)
    correct(folder / form / "b_ورقة_1.xml", form)
    assert "--overwrite replaces it" in bring_back(book, folder / form, status=1)
    bring_back(book, folder / form, "--overwrite")
    run(book, "-I", "OCR-D-GT")
    assert line_counts(book) == [3, 2]
    assert [written(book)[name] == when for name, when in before.items()] == [True, False]


def test_a_zip_from_transkribus_with_both_formats_and_files_that_fit_no_page(folder):
    page = (folder / "page" / "a_ورقة_1.xml").read_text()
    with zipfile.ZipFile(folder / "export.zip", "w") as archive:
        archive.writestr("1/doc/page/0001_a_ورقة_1.xml", page.replace('Filename="', 'Filename="0001_').encode("utf-16"))
        archive.write(folder / "alto" / "a_ورقة_1.xml", "1/doc/alto/0001_a_ورقة_1.xml")
        archive.writestr("1/doc/metadata.xml", "<trpDocMetadata/>")
        archive.writestr("1/doc/page/cut.xml", page[:300])
        archive.writestr("1/doc/page/stranger.xml", page.replace("a_ورقة", "c"))
        archive.writestr("1/doc/page/ورقة 1.xml", page.replace("a_ورقة_1", "ورقة 1"))
    output = bring_back(folder / "book", folder / "export.zip", status=1)
    assert re.findall(r"failed: .*/(.*?\.xml): (\w+ \w+)", output) == [
        ("cut.xml", "the XML"), ("stranger.xml", "no page"), ("ورقة 1.xml", "no page")]
    [stored] = (folder / "book" / "OCR-D-GT").iterdir()
    assert stored.name == "OCR-D-GT_P_0001.xml" and "processingStep" in stored.read_text()


def test_a_page_corrected_at_another_resolution_is_scaled_and_one_of_another_shape_refused(folder):
    path = folder / "page" / "a_ورقة_1.xml"
    given = read_page(path)
    path.write_text(re.sub(r'(points|imageWidth|imageHeight)="[^"]*"', lambda attribute: re.sub(
        r"\d+", lambda number: str(2 * int(number[0])), attribute[0]), path.read_text()))
    other = folder / "page" / "b_ورقة_1.xml"
    other.write_text(other.read_text().replace('imageWidth="620"', 'imageWidth="300"'))
    assert "cropped or turned" in bring_back(folder / "book", folder / "page", status=1)
    stored = read_page(folder / "book" / "OCR-D-GT" / "OCR-D-GT_P_0001.xml")
    assert stored.size == given.size and np.array_equal(stored.lines[0].baseline, given.lines[0].baseline)


@pytest.mark.parametrize(("source", "group", "cause"), [
    ("in", "GT", "holds no PAGE or ALTO file"), ("cut.zip", "GT", "truncated or damaged"),
    ("page", "../GT", "cannot name a file group"), ("page", "OCR-D-ARABLINE", "choose another")])
def test_refusals(folder, source, group, cause):
    (folder / "cut.zip").write_bytes(b"PK\3\4")
    before = content(folder)
    assert cause in bring_back(folder / "book", folder / source, "-O", group, status=2)
    assert content(folder) == before
