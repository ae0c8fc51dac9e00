"""What the pass over a book, and `--split`, do to a workspace."""
import numpy as np
import pytest
from lxml import etree

from ocrd_arabline.book import spread
from ocrd_arabline.workspace.ledger import read_ledger
from ocrd_arabline.workspace.mets import Mets
from ocrd_arabline.workspace.structure import Section
from tests.commands.run.support import assert_valid, content
from tests.workspace.quick import arabline, first_lines, leaf, pages, put, type_in
from tests.workspace.test_sequences import killed_after

XLINK = "{http://www.w3.org/1999/xlink}"


def labels(book):
    return [div.get("ORDERLABEL") for div in etree.parse(book / "mets.xml").iterfind(".//{*}div[@TYPE='page']")]


def test_a_first_number_is_kept_for_later_runs_and_changes_no_correction(project):
    book = project / "book"
    type_in(project / "out" / "p3.xml", "typed")
    arabline("import", book, project / "out" / "p3.xml")
    correction = content(book / "OCR-D-GT")
    arabline("run", book, "--ocr", "any", "--first-number", "p2.png=11")
    assert "3 kept" in arabline("run", book, "--ocr", "any")
    assert labels(book) == [record.label for record in read_ledger(book)] == [None, "11", "12"]
    assert pages(book)["p2.png"].label == "11" and content(book / "OCR-D-GT") == correction
    assert_valid(book)
    arabline("run", book, "--first-number", "p2=")
    assert labels(book) == [None] * 3
    assert "no page has this name" in arabline("run", book, "--first-number", "p9.png=1", status=1)
    assert "not a page's number" in arabline("run", book, "--first-number", "p1.png=one", status=2)


def test_a_label_from_elsewhere_is_never_lost(project):
    mets = project / "book" / "mets.xml"
    mets.write_text(mets.read_text().replace('LABEL="p1.png"', 'LABEL="p1.png" ORDERLABEL="title"'))
    arabline("run", mets, "--first-number", "p2=1r")
    assert labels(mets.parent) == ["title", "1r", "1v"]
    arabline("run", mets, "--first-number", "p2=", "--first-number", "p1=5")
    assert labels(mets.parent) == ["5", "6", "7"]
    arabline("run", mets, "--first-number", "p1=")
    assert labels(mets.parent) == ["title", None, None]


def test_what_a_killed_pass_has_written_is_not_taken_for_a_correction(project):
    for changes in range(6, 16):
        with killed_after(changes):
            arabline("run", project / "book", "--ocr", "any", "--first-number", f"p1={changes}")
    assert "3 kept" in arabline("run", project / "book", "--ocr", "any")
    assert [page.label for page in pages(project / "book").values()] == ["15", "16", "17"]
    assert not any(record.correction for record in read_ledger(project / "book"))


def test_sections_nest_and_are_linked_to_their_pages_unless_the_mets_has_its_own(project):
    path = project / "book" / "mets.xml"

    def save(*sections):
        mets = Mets(path, results=True)
        mets.outline = sections
        mets.save([])
        return etree.parse(path)

    save(Section("old", 1, "P_0001", "P_0003"))
    tree = save(Section("باب <1>", 1, "P_0002", "P_0003"), Section("فصل", 2, "P_0003", "P_0003"))
    divs = tree.findall("{*}structMap[@TYPE='LOGICAL']//{*}div")
    assert [(div.get("LABEL"), len(div)) for div in divs] == [(None, 1), ("باب <1>", 1), ("فصل", 0)]
    assert [len(tree.findall(f".//{{*}}smLink[@{XLINK}from='{div.get('ID')}']")) for div in divs] == [3, 2, 1]
    assert_valid(path.parent)
    path.write_text(path.read_text().replace("ARABLINE_LOG", "LOG"))
    assert not save(Section("new", 1, "P_0001", "P_0003")).findall(".//*[@LABEL='new']")


@pytest.fixture
def folds(monkeypatch, stand_ins):
    """Every scan of twice the usual size is a spread."""
    monkeypatch.setattr(spread, "fold_of", lambda scan: np.array([[200, 0], [200, 319]]) if len(scan.image) > 200
                        else None)


def test_a_spread_becomes_two_pages_which_follow_their_scan(tmp_path, folds):
    scans, book = put(tmp_path / "scans", p1=leaf(1, scale=2), p2=leaf(2)), tmp_path / "book"
    arabline("run", scans, "-o", book)
    assert "3 pages done (1 kept" in arabline("run", scans, "-o", book, "--split")
    assert {name: page.size[0] for name, page in pages(book).items()} == {
        "p1.png#a": 279, "p1.png#b": 201, "p2.png": 240}
    type_in(book / read_ledger(book)[1].page_xml, "typed")
    (scans / "p1.png").rename(scans / "p3.png")
    assert "3 pages done (2 kept" in arabline("run", scans, "-o", book, "--split")
    assert list(first_lines(book).items()) == [("p2.png", None), ("p3.png#a", None), ("p3.png#b", "typed")]
    assert_valid(book)


def test_a_corrected_spread_stays_whole(tmp_path, folds):
    scans, book = put(tmp_path / "scans", p1=leaf(1, scale=2)), tmp_path / "book"
    arabline("run", scans, "-o", book)
    type_in(book / read_ledger(book)[0].page_xml, "typed")
    assert "stay whole" in arabline("run", scans, "-o", book, "--split")
    assert first_lines(book) == {"p1.png": "typed"}
