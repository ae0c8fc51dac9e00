"""A folder of scans in, a workspace out."""
import os
import pty

import numpy as np
import PIL.Image
import pytest
from lxml import etree
from ocrd_modelfactory import page_from_file

import samples
from ocrd_arabline.sources.inputs import find_inputs, natural_key
from tests.commands.export.support import export
from tests.commands.run.support import (
    assert_valid,
    content,
    geometry,
    line_counts,
    page_files,
    picture,
    records,
    run,
    scans,
    start,
)

ODD_NAMES = ["a/p.png", "a/p.TIF", "b/p.png", "it's \"100%\" <b>&$(x) #1.JPG", "صفحة ٢.png", "صفحة ١٠.png",
             "ن" * 120 + ".png"]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book") / "scans"
    scans(folder, "page10.png", lines=4)
    scans(folder, "page2.png", lines=2)
    scans(folder, "page1.png", "page3.jpg")
    (folder / "page3.jpg").write_bytes((folder / "page3.jpg").read_bytes()[:3000])
    (folder / "page4.tif").touch()
    (folder / "page5.pdf").write_bytes(b"%PDF-1.4\nnothing more")
    (folder / "page6.png").symlink_to("nowhere")
    (folder / "page8.pgm").write_bytes(b"P5 25000 25000 255 \0")
    PIL.Image.fromarray(samples.blank(400, 500).gray).save(folder / "page7.png")
    for stray in ("Thumbs.db", "._page1.png", "notes.txt"):
        (folder / stray).write_text("stray")
    before = content(folder)
    return folder, before, run(folder, "-o", folder.parent / "out", report=True), folder.parent / "out"


def test_pages_come_in_natural_order_and_a_blank_one_has_no_lines(book):
    assert line_counts(book[3]) == [3, 2, 0, 4]
    divs = etree.parse(book[3] / "mets.xml").iterfind(".//{*}div[@TYPE='page']")
    assert [(div.get("ORDER"), div.get("LABEL")) for div in divs] == [
        ("1", "page1.png"), ("2", "page2.png"), ("3", "page7.png"), ("4", "page10.png")]


def test_workspace_is_valid_and_lines_have_baselines_and_images(book):
    assert_valid(book[3])
    for line in page_from_file(str(page_files(book[3])[0])).get_Page().get_AllTextLines():
        assert line.Baseline.points
        assert PIL.Image.open(book[3] / line.AlternativeImage[-1].filename).width > 400


def test_unreadable_files_are_named_with_their_cause(book):
    _, _, result, workspace = book
    causes = {"page3.jpg": "truncated", "page4.tif": "empty", "page5.pdf": "damaged", "page6.png": "No such file",
              "page8.pgm": "400 megapixels"}
    assert result.exit_code == 1
    assert "4 pages done (1 without lines), 9 lines, 5 failed" in result.output
    for name, cause in causes.items():
        assert cause in records(workspace)[name].cause
        assert f"{name}: {records(workspace)[name].cause}" in result.output
    assert len(records(workspace)) == 9


def test_inputs_are_unchanged_and_the_report_is_written(book):
    folder, before, result, workspace = book
    assert f"Report: {workspace}/report.html" in result.output
    assert content(folder) == before
    assert (workspace / "report.html").stat().st_size


def test_two_jobs_give_the_same_files(book, tmp_path):
    run(book[0], "-o", tmp_path, jobs=2)
    assert list(map(geometry, page_files(tmp_path))) == list(map(geometry, page_files(book[3])))
    ours, theirs = ({path: data for path, data in content(folder / "OCR-D-ARABLINE").items() if path.suffix == ".png"}
                    for folder in (tmp_path, book[3]))
    assert ours == theirs
    assert not (tmp_path / "report.html").exists()


def test_odd_and_equal_names(tmp_path):
    folder = scans(tmp_path / "مخطوطة 'ا'", *ODD_NAMES, os.fsdecode(b"caf\xe9\x01.png"))
    out = folder / "out put %20"
    assert run(folder, "-o", out).exit_code == 0
    assert set(records(out)) == {*ODD_NAMES, "caf\ufffd\ufffd.png"}
    assert len({record.stem.casefold() for record in records(out).values()}) == 8
    assert line_counts(out) == [3] * 8
    assert_valid(out)
    assert len(find_inputs([folder], tmp_path / "other").scans) == 8, "an earlier output is no input"
    shelf = tmp_path / "shelf"
    shelf.mkdir()
    out = out.rename(shelf / "out")
    assert list(find_inputs([shelf], None).workspaces) == [out / "mets.xml"], "unless there is nothing else"


def test_stray_files_are_passed_over_also_when_named_and_scans_need_no_extension(tmp_path):
    for name in ("0001", "book.002", "p3.png", "p3.CR2", "p4.scan"):
        picture().save(tmp_path / name, "TIFF")
    for name in ("Thumbs.db", "README", "p3.xml"):
        (tmp_path / name).write_text("stray")
    assert list(find_inputs([tmp_path], None).scans.values()) == ["0001", "book.002", "p3.png"]
    named = find_inputs([tmp_path / name for name in ("Thumbs.db", "p3.xml", "p4.scan", "p5")], None)
    assert (list(named.scans.values()), named.passed_over) == (["p4.scan", "p5"], ["Thumbs.db", "p3.xml"])


def test_natural_order():
    names = ["1.png", "page1.png", "page1a.png", "Page2.png", "page10.png", "vol2/p9.png", "vol2/p10.png",
             "vol10/p1.png", "ص٢.png", "ص۹.png", "ص١٠.png"]
    assert sorted(names[1::2] + names[::2], key=natural_key) == names


def test_a_folder_that_links_to_itself_is_read_once(tmp_path):
    (scans(tmp_path, "p.png") / "again").symlink_to(tmp_path)
    assert list(find_inputs([tmp_path, tmp_path / "p.png"], None).scans.values()) == ["p.png"]


def test_the_same_page_gives_the_same_lines_however_it_is_stored(tmp_path):
    page, folder = picture(), tmp_path / "in"
    scans(folder, "plain.png", "plain.bmp", "plain.jp2")
    page.save(folder / "lossless.webp", lossless=True)
    page.save(folder / "wrong-dpi.tif", compression="tiff_lzw", dpi=(1200, 1200))
    page.save(folder / "misnamed.jpg", "PNG")
    page.convert("CMYK").save(folder / "cmyk.tif")
    page.convert("P").save(folder / "palette.png")
    page.convert("RGBA").save(folder / "alpha.png")
    PIL.Image.fromarray(np.asarray(page).astype(np.uint16) * 257).save(folder / "deep.tif")
    PIL.Image.fromarray(np.rint(np.asarray(page) / 255 * 4095).astype(np.uint16)).save(folder / "twelve-bits.png")
    page.save(folder / "white-is-zero.tif", tiffinfo={262: 0})
    PIL.Image.fromarray(255 - np.asarray(page)).save(folder / "negative.png")
    exif = PIL.Image.Exif()
    exif[274] = 6
    for name in ("turned.png", "turned.tif", "turned-lossy.jpg"):
        page.rotate(90, expand=True).save(folder / name, exif=exif)
    out = tmp_path / "out"
    assert run(folder, "-o", out).exit_code == 0
    done = records(out)
    assert done.pop("turned-lossy.jpg").lines == 3
    assert {name: geometry(out / record.page_xml) for name, record in done.items()} == dict.fromkeys(
        done, geometry(out / done["plain.png"].page_xml))
    for record in records(out).values():  # as every other tool will see it
        stored = PIL.Image.open(out / record.image)
        assert np.abs(np.asarray(stored.convert("L"), int) - page).mean() < 3, record.name
    assert (out / done["plain.png"].image).read_bytes() == (folder / "plain.png").read_bytes()
    assert_valid(out)


def test_pdfs_and_multi_page_tiffs_go_page_by_page(tmp_path):
    first, *rest = (picture(lines).point(lambda value: 255 * (value > 128)).convert("1") for lines in (2, 4, 3))
    first.save(tmp_path / "a.pdf", save_all=True, append_images=rest, resolution=217)
    first.save(tmp_path / "b.tif", save_all=True, append_images=rest, compression="group4")
    out = tmp_path / "out"
    assert run(tmp_path, "-o", out).exit_code == 0
    assert list(records(out)) == ["a.pdf#1", "a.pdf#2", "a.pdf#3", "b.tif#1", "b.tif#2", "b.tif#3"]
    assert line_counts(out) == [2, 4, 3] * 2
    for record, original in zip(records(out).values(), [first, *rest] * 2, strict=True):
        assert np.array_equal(PIL.Image.open(out / record.image), original), "not resampled"
    assert_valid(out)

    first.save(tmp_path / "a.pdf", save_all=True, append_images=rest[1:])
    assert run(tmp_path, "-o", out).exit_code == 0
    assert line_counts(out) == [2, 3, 2, 4, 3]
    assert (out / "mets.xml").read_text().count('ORDER="5"') == 1
    assert_valid(out)


def test_methods_and_parameters_are_chosen_by_step(tmp_path):
    (tmp_path / "p.json").write_text('{\r\n"binarize": {"method": "otsu"},\r\n"deskew": {"method": "wls"}}', "utf-16")
    result = run(scans(tmp_path / "in", "p.png"), "-o", tmp_path / "out", "-p", tmp_path / "p.json",
                 "-P", "deskew.method", "bls")
    assert result.exit_code == 0
    steps = page_from_file(str(page_files(tmp_path / "out")[0])).get_Metadata().MetadataItem
    methods = [label.value for step in steps for label in step.Labels[0].Label if label.type_ == "method"]
    assert methods == ["auto", "otsu", "bls", "auto", "auto", "auto"]


@pytest.mark.parametrize(("arguments", "message"), [
    ("in -o out -P deskew.method best", "must be one of auto"),
    ("in -o out -P binarize.dpi -300", "must be at least"),
    ("in -o out -P trim.method auto", "there is no step 'trim'"),
    ("in -o out -P method bls", "put the step first"),
    ("in -o in", "inputs are never changed"),
    ("in", "give -o OUT"),
    ("missing -o out", "no such file or folder: missing"),
    ("empty -o out", "no images, PDFs or METS workspaces in empty"),
])
def test_a_wrong_command_is_refused_before_anything_is_written(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    scans(tmp_path / "in", "p.png")
    result = run(*arguments.split())
    assert (result.exit_code, message in result.output) == (2, True), result.output
    assert len(content(tmp_path)) == 1


def test_a_terminal_gets_a_progress_bar(tmp_path):
    terminal, end = pty.openpty()
    process = start(scans(tmp_path / "in", "1.png", "2.png"), "-o", tmp_path / "out", "-j", 1, pass_fds=[end],
                    before=f"import os; os.dup2({end}, 2)")
    assert "2 pages done, 6 lines, 0 failed" in process.communicate()[0]
    os.write(end, b"end")
    shown = b""
    while not shown.endswith(b"end"):
        shown += os.read(terminal, 4096)
    os.close(terminal)
    os.close(end)
    assert b"[###############---------------] 1/2 pages" in shown


def test_the_layout_alone_has_the_same_lines_and_its_export_makes_their_images(tmp_path):
    folder, out = scans(tmp_path / "in", "p.png"), tmp_path / "out"
    assert run(folder, "-o", out, "--layout-only").exit_code == 0
    lines = geometry(page_files(out)[0])
    assert not list(out.glob("*/*DEWARP*"))
    export(out, "lines", tmp_path / "lines")
    assert len(list((tmp_path / "lines").glob("*.png"))) == 3
    assert "kept" not in run(folder, "-o", out).output
    assert geometry(page_files(out)[0]) == lines and len(list(out.glob("*/*DEWARP*"))) == 3
    assert "1 kept" in run(folder, "-o", out, "--layout-only").output
