"""`arabline run URL`."""
import json

import pypdfium2
import pytest
from lxml import etree
from ocrd import OcrdMets

from ocrd_arabline.workspace.ledger import read_ledger
from ocrd_arabline.workspace.mets import PAGE_TYPE
from tests.commands.export.support import export
from tests.commands.run.support import assert_valid, line_counts, page_files, picture, run, scans, start, wait_for
from tests.sources.library import answer, canvas, jpeg, manifest, mets

LABEL = '../<b>١ & "و"</b>'


def labels(workspace):
    return etree.parse(workspace / "mets.xml").xpath("//*[@TYPE='page']/@ORDERLABEL")


def full(name):
    return f"/{name}/full/max/0/default.jpg"


@pytest.mark.parametrize("version", [2, 3])
def test_pages_keep_their_order_labels_address_and_bytes(library, tmp_path, version):
    pages = [library.canvas("z", LABEL, version, lines=2), library.canvas("a", "f. 1v", version)]
    out = tmp_path / "out"
    result = run(library.put("/manifest", manifest(pages, version)), "-o", out)
    assert result.exit_code == 0, result.output
    assert (line_counts(out), labels(out)) == ([2, 3], [LABEL, "f. 1v"])
    files = list(OcrdMets(filename=str(out / "mets.xml")).find_files(fileGrp="OCR-D-IMG"))
    assert [(out / file.local_filename).read_bytes() for file in files] == [jpeg(2), jpeg(3)]
    assert sorted(file.url for file in files) == sorted(library.url + path for path in library.images())
    assert read_ledger(out)[1].stem == "P_0002_f_1v"
    assert list(tmp_path.iterdir()) == [out]
    assert_valid(out)


def test_two_commands_lead_from_a_url_to_a_searchable_book(library, tmp_path, tesseract):
    url, out = library.put("/m", manifest([library.canvas("a", LABEL), library.canvas("b", "2")])), tmp_path / "out"
    assert run(url, "-o", out, "--ocr", "ara").exit_code == 0
    export(out, "pdf", tmp_path / "book.pdf")
    pdf = pypdfium2.PdfDocument(tmp_path / "book.pdf")
    assert (pdf.get_metadata_value("Title"), pdf.get_page_label(0)) == ("كتاب", LABEL)
    words = (out / read_ledger(out)[0].text).read_text("utf-8").split()
    assert len(words) > 15 and pdf[0].get_textpage().get_text_range().split() == words
    assert (tmp_path / "book.pdf").stat().st_size <= 1.15 * 2 * len(jpeg())
    export(out, "tei", tmp_path / "book.xml")
    assert etree.parse(tmp_path / "book.xml").xpath("//@url") == [library.url + full(name) for name in "ab"]


def test_a_run_that_is_killed_throttled_and_sent_a_broken_image_ends_with_every_good_page(library, tmp_path):
    url, out = library.put("/m", manifest([library.canvas(name, name) for name in "abcde"])), tmp_path / "out"
    library.put(full("c"), jpeg()[:2000])
    library.faults.update({full("b"): [answer(429, Retry_After=1)],
                           full("d"): [library.stall, answer(503, Retry_After=1)], full("e"): [library.stall]})
    process = start(url, "-o", out, "-j", 1)
    try:
        wait_for(lambda: {full("d"), full("e")} <= set(library.asked) or process.poll() is not None)
    finally:
        process.kill()
        process.communicate()
    result = run(url, "-o", out)
    assert result.exit_code == 1
    assert f"P_0003 (c): {library.url}{full('c')}: the image is truncated" in result.output
    assert line_counts(out) == [3] * 4
    assert [library.asked.count(full(name)) for name in "abde"] == [1, 2, 3, 2], "once more than each fault"
    assert not list(out.rglob("*.arabline-part")) and not list(out.rglob("*.receipt"))
    fetched = OcrdMets(filename=str(out / "mets.xml")).find_files(fileGrp="OCR-D-IMG", local_only=True)
    assert [file.url for file in fetched] == [library.url + full(name) for name in "abde"], "also from before the kill"

    library.put(full("c"), jpeg(2))
    library.asked.clear()
    assert "5 pages done (4 kept" in run(url, "-o", out).output
    assert (line_counts(out), library.images()) == ([3, 3, 2, 3, 3], [full("c")])
    assert_valid(out)


def test_a_changed_manifest_costs_only_its_new_pages_and_a_lost_one_nothing(library, tmp_path):
    first, second, third = (library.canvas(name, name, lines=lines) for lines, name in enumerate("abc", 2))
    url, out = library.put("/m", manifest([first, third])), tmp_path / "out"
    run(url, "-o", out)
    library.put("/m", manifest([second, third]))
    result = run(url, "-o", out)
    assert "3 pages done (2 kept" in result.output and "no longer lists" in result.output
    assert (labels(out), line_counts(out), len(library.images())) == (["b", "c", "a"], [3, 4, 2], 3)
    del library.files["/m"]
    result = run(url, "-o", out)
    assert (result.exit_code, "404 Not Found; going on" in result.output) == (0, True)
    assert "already holds another workspace" in run(library.put("/n", manifest([first])), "-o", out).output


def test_a_refused_size_gives_way_to_the_next_best_with_a_warning(library, tmp_path):
    page = library.canvas("a", "1")
    library.put("/a/info.json", {"type": "ImageService3", "width": 1240, "height": 600,
                                 "sizes": [{"width": 620, "height": 300}]})
    library.put("/a/full/620,300/0/default.jpg", library.files.pop(full("a")))
    (tmp_path / "book.json").write_text(json.dumps(manifest([page])))
    result = run(tmp_path / "book.json", "-o", tmp_path / "out")
    assert (result.exit_code, "refused the full size of 1 scan" in result.output) == (0, True)


def test_a_mets_gives_the_scans_of_its_best_group_wherever_it_lies(library, tmp_path):
    library.put("/ws/2.jpg", jpeg(2))
    links = [library.put("/1.jpg", jpeg(3)), library.url + "/ws/2.jpg"]
    thumbnails = {"THUMBS": ("image/jpeg", [library.url + "/small.jpg"] * 2)}
    url = library.put("/ws/mets.xml", mets(thumbnails | {"MAX": ("image/jpeg", [links[0], "2.jpg"])}))
    (tmp_path / "local").mkdir()
    (tmp_path / "local/mets.xml").write_bytes(mets(thumbnails | {"MAX": ("image/jpeg", links)}))
    for _ in range(2):
        assert run(url, tmp_path / "local", "-o", tmp_path / "out").exit_code == 0
    assert [(line_counts(out), labels(out)) for out in (tmp_path / "out").iterdir()] == [([3, 2], ["5", "6"])] * 2
    assert sorted(library.images()) == ["/1.jpg"] * 2 + ["/ws/2.jpg"] * 2


@pytest.mark.parametrize("form", ["mets", "manifest", "local manifest"])
def test_a_document_cannot_name_a_local_file(library, tmp_path, form):
    mine = scans(tmp_path / "private", "mine.png") / "mine.png"
    links = [str(mine), mine.as_uri(), "../private/mine.png"]
    content = manifest([canvas(link, "1") for link in links])
    address = library.put("/m", mets({"MAX": ("image/png", links)}) if form == "mets" else content)
    if form == "local manifest":
        (address := tmp_path / "private/m.json").write_text(json.dumps(content))
    for source in (address, tmp_path / "out"):
        assert "0 pages done, 0 lines, 3 failed" in run(source, "-o", tmp_path / "out").output


def test_remote_page_files_get_the_pages_own_scan_and_entities_stay_unread(library, tmp_path):
    mine = scans(tmp_path, "mine.png", lines=2) / "mine.png"
    (tmp_path / "note").write_text("for my eyes")
    page = ('<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">'
            f'<Page imageFilename="{mine}" imageWidth="620" imageHeight="{picture().height}">'
            f'<AlternativeImage filename="{mine}" comments="binarized"/></Page></PcGts>')
    content = mets({"MAX": ("image/jpeg", [library.put("/1.jpg", jpeg())]),
                    "GT": (PAGE_TYPE, [library.put("/1.xml", page.encode())])},
                   f'<!DOCTYPE mets [<!ENTITY e SYSTEM "{(tmp_path / "note").as_uri()}"><!ENTITY five "5">]>')
    content = content.replace(b"<fileSec>", b"<fileSec>&e;").replace(b'"5"><fptr', b'"&five;"><fptr')
    out = tmp_path / "out"
    assert run(library.put("/mets.xml", content), "-o", out, "-I", "GT").exit_code == 0
    assert (line_counts(out), labels(out)) == ([3], ["5"])
    assert "mine.png" not in page_files(out)[0].read_text()
    assert "for my eyes" not in (out / "mets.xml").read_text()


@pytest.mark.parametrize("content, cause", [
    (b"<!DOCTYPE html><html><br></html>", "this is a web page"), (b"<a/>", "not a METS"), (b"{", "nor valid JSON")])
def test_an_address_without_a_book_leaves_nothing(library, tmp_path, content, cause):
    url = library.put("/m", content)
    assert "give -o OUT" in run(url).output
    result = run(url, "-o", tmp_path / "out")
    assert (result.exit_code, cause in result.output, list(tmp_path.iterdir())) == (1, True, [])


def test_a_manifest_among_its_scans_is_passed_over(library, tmp_path):
    folder = scans(tmp_path / "in", "1.png")
    (folder / "manifest.json").write_text(json.dumps(manifest([library.canvas("a", "1")])))
    assert "1 page done" in run(*folder.iterdir(), "-o", tmp_path / "out").output
    assert not library.asked
