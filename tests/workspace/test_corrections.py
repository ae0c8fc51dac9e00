"""A page has one current version, and every command takes it."""
import json
import os
import re
import shutil

import pytest
from lxml import etree
from ocrd_models.ocrd_page_generateds import TextEquivType

from ocrd_arabline.jobs.refresh import refresh
from ocrd_arabline.page.read import read_page
from ocrd_arabline.workspace import editing
from ocrd_arabline.workspace.edited import unused_edits
from ocrd_arabline.workspace.ledger import LEDGER, read_ledger
from ocrd_arabline.workspace.listing import list_pages
from ocrd_arabline.workspace.lock import Busy, lock
from ocrd_arabline.workspace.truth import find_entries
from tests.commands.run.support import assert_valid
from tests.workspace.quick import arabline, first_lines, leaf, pages, put, type_in


def correct(project, stem="p1", text="typed", book="book"):
    type_in(project / "out" / f"{stem}.xml", text)
    return arabline("import", project / book, project / "out" / f"{stem}.xml")


def run(project, *options):
    return arabline("run", project / "scans", "-o", project / "book", *options)


def shorten(path, number):
    """Cut a line in half."""
    tree = etree.parse(path)
    for shape in list(tree.iter("{*}TextLine"))[number].iterchildren("{*}Coords", "{*}Baseline"):
        shape.set("points", re.sub(r"\b2\d\d,", "120,", shape.get("points")))
    tree.write(path)


def test_an_import_is_current_at_once_and_stays_so(project):
    book = project / "book"
    correct(project)
    arabline("export", book, "--format", "text", "-o", project / "book.txt")
    assert "typed" in (project / "book.txt").read_text()
    assert [entry.path.parent.name for entry in find_entries(book)[0]] == ["OCR-D-GT", *["OCR-D-ARABLINE"] * 2]
    for options in (["--ocr", "any"], ["--ocr", "other"], ["--overwrite"], ["-P", "binarize.method", "otsu"]):
        run(project, *options)
        assert first_lines(book)["p1.png"] == "typed", options
    assert "typed" in (book / "OCR-D-ARABLINE" / "OCR-D-ARABLINE_P_0001.xml").read_text()
    assert_valid(book)


def test_a_mets_that_another_tool_saved_without_the_correction_gets_it_again(project):
    mets = project / "book" / "mets.xml"
    before = mets.read_bytes()
    correct(project)
    mets.write_bytes(before)
    assert first_lines(mets.parent)["p1.png"] == "typed"
    run(project, "-I", "OCR-D-GT")
    assert 'USE="OCR-D-GT"' in mets.read_text()


def test_only_the_machines_text_goes_with_a_lines_shape(project):
    path = project / "out" / "p1.xml"
    machine = [line.text for line in read_page(path).lines]
    shorten(path, 0)
    shorten(path, 1)
    assert "1 line changed shape" in correct(project)
    arabline("import", project / "book", path)
    assert [line.text for line in pages(project / "book")["p1.png"].lines] == ["typed", None, machine[2]]
    run(project, "--ocr", "any")
    first, second, _ = pages(project / "book")["p1.png"].lines
    assert first.text == "typed" and second.text.startswith("read to 120")
    shorten(project / "book" / "OCR-D-ARABLINE" / "OCR-D-ARABLINE_P_0001.xml", 2)
    run(project, "--ocr", "any")
    assert pages(project / "book")["p1.png"].lines[2].text.startswith("read to 120")


def test_a_result_that_was_edited_where_it_lies_becomes_a_correction(project):
    type_in(project / "book" / "OCR-D-ARABLINE" / "OCR-D-ARABLINE_P_0002.xml", "typed")
    assert "is now the correction of p2.png" in run(project, "--overwrite")
    assert first_lines(project / "book")["p2.png"] == "typed" and not list(project.rglob("*.bak"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_edited_text_file_is_taken_in_or_named(project, encoding):
    book = project / "book"
    taken, unfit, saved_again = sorted((book / "OCR-D-ARABLINE-TXT").iterdir())
    taken.write_bytes("\r\n".join(["نص", *taken.read_text().splitlines()[1:]]).encode(encoding))
    unfit.write_text("all in one row")
    saved_again.write_bytes(saved_again.read_text().replace("\n", "\r\n").encode(encoding))
    assert "p1.txt has been edited" in unused_edits(book, list_pages(book / "mets.xml", None)[1])[0]
    assert "p2.txt was edited, but is not used" in run(project, "--ocr", "any")
    assert first_lines(book)["p1.png"] == "نص"
    assert [bool(record.correction) for record in read_ledger(book)] == [True, False, False]
    assert "it is kept as" in run(project)
    assert [path.read_text() for path in book.rglob("*.bak")] == ["all in one row"]


def test_renumbered_scans_keep_results_and_an_earlier_export_still_finds_its_leaves(project):
    book, scans = project / "book", project / "scans"
    texts = list(first_lines(book).values())
    for number in (3, 2, 1):
        (scans / f"p{number}.png").rename(scans / f"p{number + 1}.png")
    put(scans, p1=leaf(9))
    assert "4 pages done (3 kept" in run(project, "--ocr", "any")
    assert [path.read_text().splitlines()[0] for path in sorted(book.glob("*-TXT/*"))][1:] == texts
    path = project / "out" / "p1.xml"
    path.write_text(re.sub(r' pcGtsId="[^"]*"', "", path.read_text()))
    correct(project)
    assert [name for name, text in first_lines(book).items() if text == "typed"] == ["p2.png"]
    assert_valid(book)


def test_scans_of_one_size_and_time_that_swap_names_are_told_apart(project):
    correct(project)
    scans = put(project / "scans", **{f"p{n}": leaf(n).ljust(9999, b"\0") for n in (1, 2)})
    for path in scans.iterdir():
        os.utime(path, (1e9, 1e9))
    assert "(2 kept" in run(project, "--ocr", "any"), "the same pixels in other bytes"
    for old, new in (("p1", "p0"), ("p2", "p1"), ("p0", "p2")):
        (scans / f"{old}.png").rename(scans / f"{new}.png")
    run(project, "--ocr", "any")
    assert first_lines(project / "book")["p2.png"] == "typed"


def test_a_copied_project_has_each_page_once_and_identical_scans_are_pages_of_their_own(project):
    copy = shutil.copytree(project, project.parent / "copy", copy_function=shutil.copy)
    put(copy / "scans", p4=leaf(1))
    assert "4 pages done (3 kept" in run(copy, "--ocr", "any")
    assert "5 pages done (4 kept" in arabline("run", put(copy / "more", q=leaf(2)), "-o", copy / "book", "--ocr", "any")


@pytest.mark.parametrize("shift", [0, 6])
def test_a_rescan_takes_the_corrections_along(project, shift):
    correct(project)
    before = pages(project / "book")["p1.png"].lines[0].baseline
    put(project / "scans", p1=leaf(1, scale=3, shift=shift))
    assert "p1.png was scanned again" in run(project)
    page = pages(project / "book")["p1.png"]
    assert (page.size, page.lines[0].text) == ((720, 480), "typed")
    assert abs(page.lines[0].baseline - 3 * (before + shift)).max() <= bool(shift)
    assert len(list((project / "book" / "OCR-D-IMG").iterdir())) == 3
    assert_valid(project / "book")


def test_another_leaf_gets_none_of_the_corrections_which_come_back_with_their_own(project):
    book = project / "book"
    correct(project)
    put(project / "scans", p1=leaf(7))
    assert "They are set aside as" in run(project)
    assert first_lines(book)["p1.png"] is None
    assert_valid(book)
    assert "do not tell which one" in arabline("import", book, project / "out" / "p1.xml", status=1)
    put(project / "scans", p5=leaf(1))
    assert "p5.png has the corrections again" in run(project)
    assert first_lines(book)["p5.png"] == "typed" and not list(book.glob("set-aside/*"))


def test_a_scan_that_has_become_unreadable_costs_its_page_nothing(project):
    correct(project)
    put(project / "scans", p1=leaf(1)[:100])
    assert "its page stays as it was" in arabline("run", project / "scans", "-o", project / "book", status=1)
    assert first_lines(project / "book")["p1.png"] == "typed"


@pytest.fixture
def library(project):
    """`library` is a METS with scans of its own, and `copy` its workspace, with a correction of the first page."""
    (project / "book" / LEDGER).unlink()
    (project / "book").rename(project / "library")
    arabline("run", project / "library", "-o", project / "copy")
    arabline("export", project / "copy", "--format", "page", "-o", project / "out")
    correct(project, "P_0001_p1", book="copy")
    return project / "library"


def test_a_copy_keeps_what_it_has_gained_when_its_original_is_touched_or_moved(project, library):
    os.utime(library / "mets.xml", (2e9, 2e9))
    arabline("run", library.rename(project / "moved"), "-o", project / "copy")
    assert first_lines(project / "copy")["P_0001_p1.png"] == "typed"
    assert 'USE="OCR-D-GT"' in (project / "copy" / "mets.xml").read_text()


def test_corrections_follow_a_workspaces_own_scans_too(project, library):
    scans = put(project / "copy" / "OCR-D-IMG", P_0001_p1=leaf(2), P_0002_p2=leaf(1))
    arabline("run", project / "copy")
    assert list(first_lines(project / "copy").values()) == [None, "typed", None]
    put(scans, P_0002_p2=leaf(1, scale=2))
    assert "its corrections were moved" in arabline("run", project / "copy")
    assert pages(project / "copy")["P_0002_p2.png"].size == (480, 320)


def test_a_page_without_a_scan_keeps_its_place(project, library):
    mets = library / "mets.xml"
    mets.write_text(mets.read_text().replace('<mets:fptr FILEID="OCR-D-IMG_P_0002"/>', ""))
    arabline("run", library, "-o", project / "lacking")
    records = list_pages(project / "lacking" / "mets.xml", None)[1]
    assert [record.status for record in records] == ["done", "failed", "done"] and "no scan" in records[1].cause


def test_a_single_page_is_saved_against_its_version_and_its_result_follows(project):
    mets = project / "book" / "mets.xml"
    opened, listed = editing.open_page(mets, "P_0002"), mets.read_bytes()
    first, second, _ = opened.pcgts.Page.TextRegion[0].TextLine
    first.TextEquiv, second.TextEquiv = [TextEquivType(Unicode="typed")], []
    with lock(mets.parent), pytest.raises(Busy):
        editing.save_page(mets, "P_0002", opened.pcgts, opened.version)
    version = editing.save_page(mets, "P_0002", opened.pcgts, opened.version)
    with pytest.raises(editing.Conflict):
        editing.save_page(mets, "P_0002", opened.pcgts, opened.version)
    refresh(mets, "P_0002")
    assert [line.text[:5] for line in pages(mets.parent)["p2.png"].lines] == ["typed", "read ", "read "]
    assert editing.open_page(mets, "P_0002").version == version and mets.read_bytes() == listed
    assert "3 kept" in run(project, "--ocr", "any")
    editing.withdraw(mets, "P_0002", version)
    refresh(mets, "P_0002")
    assert first_lines(mets.parent)["p2.png"].startswith("read")
    editing.update_mets(mets)
    assert "OCR-D-GT" not in mets.read_text()


def test_marks_and_labels_reach_the_mets_and_the_list_of_pages(project):
    mets = project / "book" / "mets.xml"
    editing.set_checked(mets, "P_0001", editing.open_page(mets, "P_0001").version)
    editing.set_label(mets, "P_0003", " ١٢\x00 ")
    run(project)
    rows = [json.loads(row) for row in (mets.parent / LEDGER).read_text().splitlines()[1:]]
    assert [(row["state"], row["label"]) for row in rows] == [("checked", None), ("fine", None), ("fine", "١٢\ufffd")]
    assert rows[1]["confidence"] == 0.99 and rows[1]["reasons"] == []
    assert 'ORDERLABEL="١٢' in mets.read_text()
    assert_valid(mets.parent)
    editing.set_label(mets, "P_0003", None)
    editing.update_mets(mets)
    assert "ORDERLABEL" not in mets.read_text()


def test_what_a_stopped_export_left_holds_up_no_run(project):
    for name, time in (("old", 1e9), ("in use", None)):
        (spool := project / "book" / f".{name}.arabline-part").mkdir()
        os.utime(spool, time and (time, time))
    run(project)
    assert [path.name for path in (project / "book").glob("*.arabline-part")] == [".in use.arabline-part"]
