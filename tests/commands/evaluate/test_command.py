"""`arabline evaluate` on files, folders and workspaces."""
import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

import samples
from ocrd_arabline.cli import main


def arabline(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def scores(truth, result):
    run = arabline("evaluate", truth, result, "--json")
    return json.JSONDecoder().raw_decode(run.stdout)[0] | {"status": run.exit_code}


@pytest.fixture(scope="module")
def pages():
    return {"vol1/صفحة 1.2": samples.plain(lines=4), "vol2/صفحة 1.2": samples.plain("persian", 6)}


@pytest.fixture
def truth(pages, tmp_path):
    for name, page in pages.items():
        page.save(tmp_path / "truth" / f"{name}.png")
    return tmp_path / "truth"


def test_table_of_two_files_at_different_resolutions(pages, tmp_path):
    page = pages["vol1/صفحة 1.2"]
    page.save(tmp_path / "true.png")
    replace(page, lines=page.lines[:3]).scaled(0.5).save(tmp_path / "found.png")
    run = arabline("evaluate", tmp_path / "true.xml", tmp_path / "found.xml")
    header, row, _ = (line.split() for line in run.stdout.splitlines())
    expected = {"page": "true", "lines": "4", "missed": "1", "f1": "0.857", "line_iu": "75.0"}
    assert run.exit_code == 0 and expected.items() <= dict(zip(header, row, strict=True)).items()


def test_a_workspace_is_paired_by_the_names_of_its_scans(pages, truth, tmp_path):
    assert arabline("run", truth, "-o", tmp_path / "out", "--jobs", 1).exit_code == 0
    for result in ("out", "out/mets.xml", "out/OCR-D-ARABLINE"):
        report = scores(truth, tmp_path / result)
        assert [(row["page"], row["matched"]) for row in report["pages"]] == list(zip(pages, (4, 6), strict=True))
        assert report["status"] == 0 and report["total"]["pixel_iu"] > 90


def test_results_are_paired_by_their_image_where_file_names_differ(pages, tmp_path):
    (tmp_path / "result").mkdir()
    for n, page in enumerate(pages.values()):
        page.save(tmp_path / "truth" / f"scan{n}.png")
        (tmp_path / "result" / f"SEG_{9 - n}.XML").write_bytes(page.xml(f"C:\\scans\\scan{n}.tif"))
    assert scores(tmp_path / "truth", tmp_path / "result")["total"]["f1"] == 1


def test_a_broken_result_is_named_and_its_lines_are_missed(pages, truth, tmp_path):
    for name, page in pages.items():
        broken = page.save(tmp_path / "result" / f"{name}.png").with_suffix(".xml")
    broken.write_text("<PcGts")
    report = scores(truth, tmp_path / "result")
    assert (report["status"], report["total"]["matched"], report["total"]["missed"]) == (1, 4, 6)
    assert str(broken) in report["faults"][0]


def test_a_result_of_another_shape_and_a_broken_image_leave_their_pages_in_the_total(pages, truth, tmp_path):
    first, second = pages
    pages[first].rotated(90).save(tmp_path / "result" / f"{first}.png")
    pages[second].save(tmp_path / "result" / f"{second}.png")
    (truth / f"{second}.png").write_bytes(b"")
    report = scores(truth, tmp_path / "result")
    assert (report["status"], report["total"]["matched"], report["total"]["missed"]) == (1, 6, 4)
    assert "cropped or turned" in report["faults"][0] and f"{second}.png" in report["faults"][1]


def test_without_images_baselines_are_still_scored(truth):
    for image in truth.rglob("*.png"):
        image.unlink()
    total = scores(truth, truth)["total"]
    assert (total["f1"], total["pixel_iu"]) == (1, None)


def test_nothing_to_compare_is_an_error(pages, truth, tmp_path):
    (tmp_path / "other").mkdir()
    run = arabline("evaluate", truth, tmp_path / "other")
    assert run.exit_code == 1 and "no PAGE or ALTO file" in run.output
    pages["vol1/صفحة 1.2"].save(tmp_path / "other" / "cover.png")
    run = arabline("evaluate", truth, tmp_path / "other")
    assert run.exit_code == 1 and "such as cover" in run.output
