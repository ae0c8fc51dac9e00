"""What `arabline export` does with bad input and with files that are in the way."""
import json
from urllib.parse import unquote, urlsplit

import pytest

from ocrd_arabline.workspace.collection import Shelved, write_shelf
from tests.commands.export.books import book, line, region
from tests.commands.export.support import export
from tests.commands.run.support import content
from tests.processors.support import Book, small, truth


def test_the_workspace_is_unchanged_and_a_second_export_is_harmless(workspace, tmp_path):
    before = content(workspace)
    for form in ("page", "alto", "lines"):
        export(workspace, form, tmp_path / form)
        first = content(tmp_path / form)
        export(workspace / "mets.xml", form, tmp_path / form)
        assert content(tmp_path / form) == first
    assert content(workspace) == before


def test_a_corrected_file_is_replaced_only_on_request(awkward, tmp_path):
    export(awkward, "lines", tmp_path / "out")
    text = tmp_path / "out" / "1_0002.gt.txt"
    text.write_text("corrected")
    assert "1_0002.gt.txt exists and has other content" in export(awkward, "lines", tmp_path / "out", status=1)
    assert text.read_text() == "corrected"
    (tmp_path / "out" / "1_0005.png").touch()
    assert "such as 1_0005.png" in export(awkward, "lines", tmp_path / "out", "--overwrite")
    assert text.read_text("utf-8").strip() == small().lines[1].text


def test_an_input_is_never_replaced(awkward):
    before = content(awkward)
    assert "is an input" in export(awkward, "page", awkward / "GIVEN", "--overwrite", status=1)
    assert content(awkward) == before


@pytest.mark.parametrize("name, cause", [("GIVEN/1.xml", "not well-formed"), ("IMG/1.png", "damaged")])
def test_a_damaged_page_is_named_and_the_others_are_exported(tmp_path, name, cause):
    book = Book(tmp_path / "book").add(small(), truth(small())).add(small(), truth(small()).replace("1.png", "2.png"))
    (book.folder / name).write_bytes((book.folder / name).read_bytes()[:300])
    output = export(book.folder, "alto", tmp_path / "out", status=1)
    assert name in output and cause in output and "1 failed" in output
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["2.png", "2.xml"]


def test_a_wrong_workspace_or_group_is_refused_before_anything_is_written(awkward, tmp_path):
    assert "not a workspace" in export(tmp_path, "page", tmp_path / "out", status=2)
    assert "one of these: GIVEN" in export(awkward, "page", tmp_path / "out", "-I", "NONE", status=2)
    assert not (tmp_path / "out").exists()


def test_scans_whose_names_differ_only_in_case_or_suffix_get_files_of_their_own(tmp_path):
    book = Book(tmp_path / "book")
    for name, suffix in (("leaf", ".png"), ("Leaf", ".jpg")):
        book.add(small(), truth(small()).replace("1.png", name + suffix), suffix, name)
    export(book.folder, "page", tmp_path / "out")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"leaf.png", "leaf.xml", "Leaf-2.jpg", "Leaf-2.xml"}


def test_each_book_of_a_collection_is_exported_under_its_name(tmp_path):
    (out := tmp_path / "out").mkdir()
    write_shelf(out, [Shelved(book(out / name, [region("paragraph", line(text, 100))]).name)
                      for name, text in (("v.1", "أول"), ("ج 2", "ثان"), ("unread", ""))])
    assert "2 pages of 3 books exported" in (said := export(out, "text", tmp_path / "texts", status=1))
    assert "failed: unread: GT has no text" in said
    assert {path.name: path.read_text("utf-8").split()[-1] for path in (tmp_path / "texts").iterdir()} == {
        "v.1.txt": "أول", "ج 2.txt": "ثان"}
    assert "must name a folder" in export(out, "text", tmp_path / "all.txt", status=2)
    export(out, "library", tmp_path / "site", "--base-url", "https://library.example")
    for member in json.loads((tmp_path / "site/collection.json").read_bytes())["items"]:
        manifest = tmp_path / "site" / unquote(urlsplit(member["id"]).path[1:])
        assert json.loads(manifest.read_bytes())["id"] == member["id"]
    assert len(list(tmp_path.glob("site/*/mets.xml"))) == 3
