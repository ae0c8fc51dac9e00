"""`arabline run --books`."""
import io
import zipfile

import PIL.Image
import pytest

from ocrd_arabline.workspace.collection import books_in
from tests.sources.conftest import library as library
from tests.sources.library import manifest
from tests.workspace.quick import arabline, first_lines, leaf, pages, put, type_in


def pdf(path, *numbers):
    first, *rest = (PIL.Image.open(io.BytesIO(leaf(number))) for number in numbers)
    path.parent.mkdir(parents=True, exist_ok=True)
    first.save(path, save_all=True, append_images=rest)


def archive(path, **leaves):
    with zipfile.ZipFile(path, "w") as packed:
        for stem, number in leaves.items():
            packed.writestr(f"pages/{stem}.png", leaf(number))
    return path


@pytest.fixture
def shelf(tmp_path, stand_ins):
    folder = tmp_path / "shelf"
    put(folder / "work" / "vol1", p1=leaf(1), p2=leaf(2))
    put(folder / "work" / "vol2", p1=leaf(3))
    return folder


def counts(out):
    return {mets.parent.relative_to(out).as_posix(): len(pages(mets.parent)) for mets in books_in(out)}


def test_each_book_gets_a_workspace_and_a_broken_one_stops_no_other(shelf, tmp_path):
    pdf(shelf / "print.pdf", 4, 5, 6)
    for number in (7, 8):
        pdf(shelf / "leaves" / f"{number}.pdf", number)
    archive(shelf / "print.cbz", p10=9, p9=10)
    (shelf / "cut.zip").write_bytes(b"PK")
    arabline("run", shelf / "work" / "vol2", "-o", shelf / "mets")
    (shelf / "mets" / "arabline-pages.jsonl").unlink()
    out = tmp_path / "out"
    said = arabline("run", shelf, "-o", out, "--books", "--report", "-j1", status=1)
    assert "cut.zip: this is not a zip file" in said and f"Report: {out}/report.html" in said
    assert counts(out) == {"leaves": 2, "mets": 1, "print": 2, "print-2": 3, "work/vol1": 2, "work/vol2": 1}
    assert list(pages(out / "print")) == ["p9.png", "p10.png"] and not list(out.glob("*/.arabline-archive"))
    assert "print-2" in (out / "report.html").read_text()
    assert "11 pages done (11 kept" in arabline("run", shelf, "-o", out, "--books", status=1)
    assert "11 pages done (11 kept" in arabline("run", out)
    assert "failed: cut" in arabline("export", out, "--format", "page", "-o", tmp_path / "pages", status=1)
    assert len(list((tmp_path / "pages").rglob("*.xml"))) == 11
    assert "is a collection" in arabline("import", out, tmp_path / "pages", status=2)


def test_renumbered_volumes_keep_their_workspaces(shelf, tmp_path):
    out, work = tmp_path / "out", shelf / "work"
    arabline("run", shelf, "-o", out, "--books")
    type_in(next((out / "work" / "vol2" / "OCR-D-ARABLINE").glob("*.xml")), "typed")
    (work / "vol2").rename(work / "vol3")
    put(work / "vol2", p1=leaf(4))
    assert "work/vol3 is the book that was work/vol2" in arabline("run", shelf, "-o", out, "--books")
    assert [first_lines(mets.parent)["p1.png"] for mets in books_in(out)] == [None, None, "typed"]


def test_several_books_in_one_workspace_get_a_hint_and_the_two_kinds_are_not_mixed(shelf, tmp_path):
    assert "add --books" in arabline("run", shelf, "-o", tmp_path / "one")
    assert "--books" not in arabline("run", archive(tmp_path / "a.zip", p1=1), "-o", tmp_path / "zip")
    assert "workspace of one book" in arabline("run", shelf, "-o", tmp_path / "one", "--books", status=2)
    arabline("run", shelf, "-o", tmp_path / "many", "--books")
    assert "holds a collection" in arabline("run", shelf, "-o", tmp_path / "many", status=2)


def test_a_page_that_is_put_into_a_pdf_moves_the_others_with_their_corrections(tmp_path, stand_ins):
    pdf(tmp_path / "a.pdf", 1, 2)
    arabline("run", tmp_path / "a.pdf", "-o", tmp_path / "out")
    type_in(tmp_path / "out" / "OCR-D-ARABLINE" / "OCR-D-ARABLINE_P_0002.xml", "typed")
    pdf(tmp_path / "a.pdf", 3, 1, 2)
    assert "3 pages done (1 kept" in arabline("run", tmp_path / "a.pdf", "-o", tmp_path / "out")
    assert first_lines(tmp_path / "out") == {"a.pdf#1": None, "a.pdf#2": None, "a.pdf#3": "typed"}


def test_each_member_of_a_iiif_collection_is_a_book(tmp_path, stand_ins, library):
    for name in "ab":
        library.put(f"/{name}.json", manifest([library.canvas(name, "1")]))
    members = [{"id": f"{library.url}/{name}.json", "type": "Manifest", "label": {"ar": ["كتاب"]}}
               for name in ("a", "gone", "b")]
    address = library.put("/all.json", {"type": "Collection", "items": members})
    for _ in range(2):
        said = arabline("run", address, "-o", tmp_path, "--books", status=1)
    assert "gone.json" in said and "2 pages done (2 kept" in said
    assert counts(tmp_path) == {"كتاب": 1, "كتاب-3": 1}


def test_scans_that_lie_in_the_library_itself_are_a_book(shelf, tmp_path):
    put(shelf, p1=leaf(4))
    arabline("run", shelf, "-o", tmp_path / "out", "--books", "-j1")
    assert sorted(counts(tmp_path / "out").values()) == [1, 1, 2]
