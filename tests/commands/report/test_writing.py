"""What the report says of each page, and what writing it does to the workspace."""
import shutil
from dataclasses import replace

import numpy as np
import PIL.Image
import pytest
from click.testing import CliRunner

from ocrd_arabline.cli import main
from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Line, Page, Region
from ocrd_arabline.report.files import FOLDER
from ocrd_arabline.workspace.collection import Shelved, write_shelf
from ocrd_arabline.workspace.ledger import GROUP, PageRecord, write_ledger
from ocrd_arabline.workspace.verdict import judge
from tests.commands.report.workspaces import Builder, annotation, leaf, overview


def states(pages):
    return {page_id: page["state"] for page_id, page in pages.items()}


def written(folder):
    return {path.name: path.stat().st_mtime_ns for path in (folder / FOLDER).iterdir() if path.suffix != ".json"}


@pytest.mark.parametrize(("confidence", "doubts", "ink", "state", "reason"), [
    (0.9, [], None, "fine", ""),
    (0.9, ["one doubt"], None, "fine", "One doubt."),
    (0.899, [], None, "doubtful", "Low confidence: lines may be missing, false or cut."),
    (0.0, ["one doubt", "another"], None, "doubtful", "Low confidence: one doubt; another."),
    (None, [], None, "unrated", "These lines have no confidence: a person or another method made them."),
    (None, [], 0.001, "empty", "No lines were found; the page seems blank."),
    (None, [], 0.05, "doubtful", "No lines were found, although the page is not blank."),
])
def test_verdict(confidence, doubts, ink, state, reason, monkeypatch):
    monkeypatch.setattr("ocrd_arabline.workspace.verdict.doubts", lambda regions: doubts)
    box = rectangle(0, 0, 9, 9)
    verdict = judge(Page((10, 10), () if ink else (Region(box, (Line(box),)),), confidence=confidence), ink, [])
    assert (verdict.state, " ".join(verdict.reasons)) == (state, reason)


def test_a_page_without_lines_is_doubtful_only_if_it_has_ink(workspace, report):
    for name, ink in (("blank", np.zeros_like(leaf().ink)), ("written", leaf().ink)):
        workspace.file(name, "BIN", f"BIN/{name}.png", ~ink, "image/png")
        workspace.page(name, conf=None, lines=False, images=[(f"BIN/{name}.png", "binarized")])
    pages = report(workspace.folder)
    assert states(pages) == {"blank": "empty", "written": "doubtful"}
    assert pages["blank"]["name"] == "blank.png"


def test_the_lower_of_outline_and_baseline_confidence_counts(workspace, report):
    xml = annotation(workspace.scan("p"), line_confs=[0.9, 0.2]).replace("<Baseline ", '<Baseline conf="0.3" ', 1)
    workspace.result("p", xml)
    view = (workspace.folder / FOLDER / f'{report(workspace.folder)["p"]["key"]}.js').read_text()
    assert view.count('"uncertain":true') == 2


def test_each_damaged_page_gets_its_reason_and_the_others_are_shown(workspace, report):
    for name in ("good", "cut", "gone", "noise", "resized"):
        workspace.page(name)
    workspace.page("unbinarized", images=[("BIN/lost.png", "binarized")])
    workspace.scan("skipped")
    (workspace.folder / "SEG/cut.xml").write_text("<PcGts><Page")
    (workspace.folder / "IMG/gone.png").unlink()
    (workspace.folder / "IMG/noise.png").write_text("not an image")
    PIL.Image.new("L", (50, 60)).save(workspace.folder / "IMG/resized.png")
    pages = report(workspace.folder)
    for name, state, words in [("good", "fine", ""), ("cut", "failed", "SEG/cut.xml: the XML is truncated"),
                               ("gone", "doubtful", "IMG/gone.png is missing"), ("noise", "doubtful", "damaged"),
                               ("resized", "doubtful", "50 x 60"), ("unbinarized", "doubtful", "BIN/lost.png"),
                               ("skipped", "failed", "no PAGE file in SEG")]:
        assert pages[name]["state"] == state
        assert words in " ".join(pages[name]["reasons"])
    assert pages["cut"]["thumbnail"] and pages["skipped"]["thumbnail"]
    assert str(workspace.folder) not in (workspace.folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_page_file_saved_by_an_editor_reads_the_same(workspace, report, encoding):
    workspace.page("p")
    before = report(workspace.folder)
    path = workspace.folder / "SEG/p.xml"
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert report(workspace.folder) == before


def test_the_ledger_gives_names_times_failures_and_unfinished_pages(workspace, report):
    workspace.page("a", orientation=-1.5)
    write_ledger(workspace.folder, [
        PageRecord("a", "vol1/first.png", "a", 0, "done", seconds=0.4, image="IMG/a.png", page_xml="SEG/a.xml"),
        PageRecord("b", "second.jpg", "b", 1, "failed", cause="the file is empty"),
        PageRecord("c", "third.jpg", "c", 2)])
    pages = report(workspace.folder)
    assert states(pages) == {"a": "fine", "b": "failed", "c": "pending"}
    assert [pages["a"][key] for key in ("name", "seconds", "lines", "angle")] == ["vol1/first.png", 0.4, 4, -1.5]
    assert pages["b"]["reasons"] == ["Failed: the file is empty."]
    other = report(workspace.folder, "SEG")
    assert (other["a"]["name"], other["b"]["state"]) == ("vol1/first.png", "failed")


def test_the_group_is_the_given_one_else_ours_else_the_last(workspace, report):
    image = workspace.scan("p")
    workspace.result("p", annotation(image, conf=0.1), "FIRST")
    workspace.result("p", annotation(image, conf=0.2), "SECOND")
    assert report(workspace.folder)["p"]["confidence"] == 0.2
    workspace.result("p", annotation(image, conf=0.3), GROUP)
    workspace.result("p", annotation(image, conf=0.4), "LATER")
    assert report(workspace.folder)["p"]["confidence"] == 0.3
    assert report(workspace.folder, "FIRST")["p"]["confidence"] == 0.1


def test_only_changed_pages_are_redone_and_only_our_files_removed(workspace, report):
    workspace.page("kept")
    workspace.page("changed", "changed.tif")
    key = report(workspace.folder)["kept"]["key"]
    (workspace.folder / FOLDER / "notes.txt").write_text("mine")
    before = written(workspace.folder)
    PIL.Image.fromarray(leaf().image).save(workspace.folder / "IMG/new.png")
    (workspace.folder / "SEG/changed.xml").write_text(annotation("IMG/new.png", conf=0.5), "utf-8")
    assert states(report(workspace.folder)) == {"kept": "fine", "changed": "doubtful"}
    after = written(workspace.folder)
    assert {name for name in after if after[name] == before[name]} == {f"{key}.js", f"{key}.thumb.jpg", "notes.txt"}
    assert len(after) == len(before) - 1  # the copy of the TIFF


def test_lost_or_damaged_report_files_are_made_again(workspace, report):
    workspace.page("p")
    pages = report(workspace.folder)
    thumbnail = workspace.folder / FOLDER / f"{pages['p']['key']}.thumb.jpg"
    thumbnail.unlink()
    assert report(workspace.folder) == pages and thumbnail.exists()
    (workspace.folder / FOLDER / "index.json").write_text('{"pages": [')
    assert report(workspace.folder) == pages


def test_the_command_takes_a_mets_of_any_name_and_changes_no_file(workspace):
    workspace.page("p", conf=0.3)
    mets = shutil.move(workspace.folder / "mets.xml", workspace.folder / "volume 1.xml")
    before = {path: path.read_bytes() for path in workspace.folder.rglob("*.*")}
    result = CliRunner().invoke(main, ["report", str(mets)])
    assert (result.exit_code, result.output.splitlines()[0]) == (0, "1 page, 1 doubtful")
    assert states(overview(workspace.folder)) == {"p": "doubtful"}
    assert all(path.read_bytes() == content for path, content in before.items())


def test_doubts_count_until_the_page_is_checked():
    box = rectangle(0, 0, 9, 9)
    page = Page((10, 10), (Region(box, (Line(box, confidence=1),)),), confidence=1, doubts=("a leaf is missing",))
    assert (judge(page).state, judge(page).reasons) == ("doubtful", ("A leaf is missing.",))
    assert judge(page, corrected=True).state == "doubtful"
    assert judge(replace(page, doubts=()), corrected=True).state == "corrected"
    assert judge(page, corrected=True, checked=True).state == "checked"


def test_a_collection_gets_an_overview_although_one_book_fails(workspace, tmp_path):
    workspace.page("p", conf=0.3)
    Builder(tmp_path / "bare").scan("p")
    write_shelf(tmp_path, [Shelved("bare"), Shelved("book")])
    result = CliRunner().invoke(main, ["report", str(tmp_path), "-j", "1"])
    assert result.exit_code == 1 and "lists no PAGE files" in result.output and "1 page, 1 doubtful" in result.output
    assert '"states":{"doubtful":1}' in (tmp_path / "report.html").read_text("utf-8")


def test_refusals_name_the_cause_and_write_nothing(workspace, tmp_path):
    def refusal(*arguments):
        result = CliRunner().invoke(main, ["report", *map(str, arguments)])
        assert result.exit_code == 2
        return result.output

    assert "has no mets.xml" in refusal(tmp_path)
    workspace.scan("p")
    assert "lists no PAGE files" in refusal(workspace.folder)
    workspace.page("q")
    assert "one of these: SEG" in refusal(workspace.folder, "-I", "IMG")
    (workspace.folder / "mets.xml").write_text("<mets")
    assert "not well-formed" in refusal(workspace.folder)
    assert not list(tmp_path.rglob("report*"))
