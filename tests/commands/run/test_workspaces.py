"""METS workspaces as input."""
import re
import select
import socket

import pytest
from ocrd import OcrdMets, Resolver

import samples
from ocrd_arabline.workspace.ledger import PageRecord
from ocrd_arabline.workspace.mets import PAGE_TYPE, Mets
from tests.commands.run.support import assert_valid, content, line_counts, page_files, records, run, scans


def workspace(folder, *line_numbers):
    """Made by OCR-D itself, with thumbnails listed before the scans."""
    made = Resolver().workspace_from_nothing(str(folder))
    made.mets.unique_identifier = folder.name
    for number, lines in enumerate(line_numbers):
        for group, count in (("THUMBS", 2), ("MAX", lines)):
            scans(folder, f"{group}/{number}.png", lines=count)
            made.mets.add_file(group, ID=f"{group}_{number}", mimetype="image/png", pageId=f"PHYS_{number}",
                               local_filename=f"{group}/{number}.png")
    made.save_mets()
    return folder


def add_file(folder, group, file_id, mimetype, **location):
    made = Resolver().workspace_from_url(str(folder / "mets.xml"))
    made.mets.add_file(group, ID=file_id, mimetype=mimetype, pageId="PHYS_0", **location)
    made.save_mets()


def test_many_workspaces_in_place_and_a_broken_one_stops_no_other(tmp_path):
    first, second = workspace(tmp_path / "a", 3, 4), workspace(tmp_path / "shelf" / "c", 4)
    (workspace(tmp_path / "b", 3) / "mets.xml").write_text("<mets:mets")
    result = run(tmp_path, jobs=2)
    assert result.exit_code == 1
    assert "b/mets.xml is not well-formed XML" in result.output
    assert (line_counts(first), line_counts(second)) == ([3, 4], [4])
    assert_valid(first)
    assert OcrdMets(filename=str(first / "mets.xml")).file_groups == ["THUMBS", "MAX", "OCR-D-ARABLINE"]

    add_file(first, "OCR-D-ARABLINE_LATER", "OCR-D-ARABLINE_LATER_0", "image/png", local_filename="MAX/0.png")
    before = content(first)
    assert "3 kept" in run(first / "mets.xml", second).output
    later = OcrdMets(filename=str(first / "mets.xml")).find_all_files(fileGrp="OCR-D-ARABLINE_LATER")
    assert [file.pageId for file in later] == ["PHYS_0"]
    assert content(first).keys() == before.keys()


def test_with_an_output_folder_workspaces_are_copied_and_stay_unchanged(tmp_path):
    shelf = tmp_path / "shelf"
    first, second = workspace(shelf / "x" / "book", 3), workspace(shelf / "y" / "book", 4)
    before = content(shelf)
    assert run(first, second, "-o", tmp_path / "both").exit_code == 0
    assert [line_counts(tmp_path / "both" / name / "book") for name in "xy"] == [[3], [4]]
    assert run(first, "-o", tmp_path / "one").exit_code == 0
    assert_valid(tmp_path / "one")
    assert "already holds another workspace" in run(second, "-o", tmp_path / "one").output
    assert line_counts(tmp_path / "one") == [3]
    assert content(shelf) == before


def test_a_copy_finds_images_outside_its_folder_and_pages_without_one_are_named(tmp_path):
    folder = workspace(tmp_path / "shelf" / "book", 3, 4)
    (folder / "MAX").rename(folder.parent / "MAX")
    mets = (folder / "mets.xml").read_text().replace('href="MAX', 'href="../MAX')
    (folder / "mets.xml").write_text(mets.replace('<mets:fptr FILEID="MAX_1"/>', ""))
    result = run(folder, "-o", tmp_path / "out")
    assert "leaving out 1 of its pages, such as PHYS_1" in result.output
    assert line_counts(tmp_path / "out") == [3]


def test_results_of_many_pages_are_written_and_dropped_again(tmp_path):
    derived = tuple(f"_line{number}.png" for number in range(30))
    pages = [PageRecord(f"P_{n}", f"{n}.png", str(n), status="done", source=f"/{n}.png", image=f"{n}.png",
                        page_xml=f"OCR-D-ARABLINE/OCR-D-ARABLINE_P_{n}.xml", derived=derived) for n in range(300)]
    path = tmp_path / "mets.xml"
    Mets(path).save(pages)
    first = path.read_bytes()
    path.chmod(0o664)
    assert [len(files) for files in Mets(path, results=True).pages().values()] == [32] * 300
    assert len(Mets(path).files()) == 300
    Mets(path).save(pages)
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (first, 0o664)


def test_page_files_as_input_keep_their_text_and_gain_line_images(tmp_path):
    folder, page = workspace(tmp_path / "ws", 3), samples.plain(lines=3, size=28, width=620)
    page.save(folder / "MAX" / "0.png")  # its PAGE names the image without the folder
    add_file(folder, "GT", "GT_0", PAGE_TYPE, local_filename="MAX/0.xml")
    assert "-I can name one of these: THUMBS, MAX, GT" in run(folder, "-I", "TRUTH").output
    assert run(folder, "-I", "GT").exit_code == 0
    result = page_files(folder)[0].read_text()
    assert all(line.text in result for line in page.lines)
    assert len(re.findall("dewarped", result)) == 3
    assert 'imageFilename="MAX/0.png"' in result


def test_foreign_results_are_not_replaced_unasked(tmp_path):
    folder = workspace(tmp_path / "ws", 3)
    add_file(folder, "OCR-D-ARABLINE", "theirs", "image/png", local_filename="MAX/0.png")
    before = content(folder)
    assert "--overwrite replaces it" in run(folder).output
    assert content(folder) == before
    assert run(folder, "--overwrite").exit_code == 0
    assert b"theirs" not in (folder / "mets.xml").read_bytes()


def test_remote_files_are_not_fetched_if_ocrd_forbids_it(tmp_path, monkeypatch):
    monkeypatch.setenv("OCRD_DOWNLOAD_INPUT", "false")
    folder = workspace(tmp_path / "ws", 3)
    with socket.create_server(("127.0.0.1", 0)) as server:
        add_file(folder, "REMOTE", "remote", "image/png", url=f"http://127.0.0.1:{server.getsockname()[1]}/0.png")
        assert run(folder, "-I", "REMOTE").exit_code == 1
        assert not select.select([server], [], [], 0)[0]
    assert "is not downloaded" in records(folder)["0.png"].cause


@pytest.mark.parametrize("save", [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("UTF-8", "UTF-16").replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.encode("utf-16"),
    lambda text: text.replace("xmlns:mets=", "xmlns=").replace("mets:", "").encode(),
    lambda text: text.replace("xlink:", "x:").replace("xmlns:xlink", "xmlns:x").encode(),
], ids=["bom", "utf-16", "utf-16 declared as utf-8", "default namespace", "other prefix"])
def test_a_mets_works_however_it_was_saved(tmp_path, save):
    path = workspace(tmp_path, 3) / "mets.xml"
    path.write_bytes(save(path.read_text()))
    Mets(path).save([PageRecord("PHYS_0", "0", "0", status="done", page_xml="OCR-D-ARABLINE/OCR-D-ARABLINE_0.xml")])
    assert page_files(tmp_path) == [tmp_path / "OCR-D-ARABLINE/OCR-D-ARABLINE_0.xml"]
    assert [file.location for file in Mets(path).pages()["PHYS_0"]] == ["THUMBS/0.png", "MAX/0.png"]


def test_external_entities_are_not_loaded(tmp_path):
    path = workspace(tmp_path, 3) / "mets.xml"
    (tmp_path / "other.txt").write_text("content of another file")
    path.write_text(path.read_text().replace("?>", '?><!DOCTYPE m [<!ENTITY e SYSTEM "other.txt">]>', 1)
                    .replace("</mets:name>", "&e;</mets:name>"))
    Mets(path).save([])
    assert "&e;" in path.read_text()
    assert "another file" not in path.read_text()
