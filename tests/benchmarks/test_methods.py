"""The comparison of methods, on a data folder of rendered pages."""
import re
from pathlib import Path

import numpy as np
import PIL.Image
import pytest
from click.testing import CliRunner

import samples
from benchmarks.methods import alignment, reading
from benchmarks.methods.__main__ import STEPS, TABLES, main
from benchmarks.methods.plan import Plan
from benchmarks.methods.tables import Table, write_into

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    data, page = tmp_path_factory.mktemp("data"), samples.plain(lines=5, size=36, width=800)
    for folder in ("ink", "print", "manuscripts", "crowded"):
        page.save(data / folder / "p.png")
    PIL.Image.fromarray(~page.ink).save(data / "ink" / "p.gt.png")
    (data / "print" / "p.txt").write_text(page.text, "utf-16")
    return Plan(data, ("auto",), pages=1)


@pytest.mark.parametrize(("step", "bounds"), [
    ("binarize", {"F-measure": (80, 100)}),
    ("deskew", {"print: scatter °": (0, 0.3), "manuscripts: within 1°": (1, 1)}),
    ("textline-segment", {"manuscripts: f1": (1, 1), "crowded: pixel_iu": (90, 100), "print: CER": (0, 8)}),
    ("systems", {"manuscripts: f1": (1, 1), "crowded: pixel_iu": (90, 100), "print: CER": (0, 8)}),
    ("baseline", {"distance": (0, 15), "sub-words on it, %": (80, 100)}),
    ("dewarp", {"bent print: CER": (0, 8)}),
])
def test_an_easy_page_scores_well_and_each_table_has_its_place(plan, tesseract, step, bounds):
    table = TABLES[step].measure(plan)
    for column, (low, high) in bounds.items():
        assert low <= table.value("auto", column) <= high, column
    assert f"<!-- table {table.name} -->" in (DOCS / "methods.md").read_text("utf-8")


def test_every_method_has_its_picture_in_the_manual():
    shown = set(re.findall(r"\(pictures/(.+?)\.jpg\)", (DOCS / "methods.md").read_text("utf-8")))
    assert shown == {f"{step}-{method}" for step, module in STEPS.items() for method in module.METHODS.names}
    assert all((DOCS / "pictures" / f"{name}.jpg").is_file() for name in shown)


def test_a_table_replaces_only_what_is_between_its_markers(tmp_path):
    path, table = tmp_path / "doc.md", Table("b", {"x": 1, "y": 0})
    path.write_text("<!-- table a -->A<!-- end -->\n<!-- table b -->" + "old " * 99 + "<!-- end -->tail")
    table.add("auto", "x", 1)
    table.add("auto", "x", 2)
    write_into(path, table)
    assert path.read_text("utf-8").startswith("<!-- table a -->A<!-- end -->\n<!-- table b -->\n| Method | x | y |")
    assert re.search(r"\| `auto` \| 1.5 \| – \|\n\n- `auto`: no pages; .*\n<!-- end -->tail$",
                     path.read_text("utf-8"))


def test_rows_that_were_not_measured_keep_their_figures_and_their_note(tmp_path):
    path = tmp_path / "doc.md"
    path.write_text("<!-- table b --><!-- end -->")
    for pages, figures in (("old pages", {"wls": 1, "as it was": 2, "auto": 3}), ("new pages", {"auto": 4})):
        table = Table("b", {"x": 0}, order=("auto", "wls"), measured_on=[pages])
        for method, figure in figures.items():
            table.add(method, "x", figure)
        write_into(path, table)
    assert re.search(r"\| `auto` \| 4 \|\n\| `wls` \| 1 \|\n\| as it was \| 2 \|\n\n"
                     r"- `auto`: new pages; .*\n- `wls`, as it was: old pages; .*\n<!--", path.read_text("utf-8"))


def test_a_folder_without_data_is_refused(tmp_path):
    run = CliRunner().invoke(main, [str(tmp_path)])
    assert run.exit_code == 2 and "none of the folders" in run.output


def test_subwords_and_peak():
    ink = np.zeros((60, 200), bool)
    ink[30:34, 0:50] = ink[30:34, 60:110] = ink[10:14, 120:170] = True
    ink[50:53, 180:183] = True  # a dot is no sub-word
    level, sharpness = alignment.projection_peak(ink)
    assert sorted(alignment.subwords_on(ink, level)) == [False, True, True]
    assert sharpness == pytest.approx(400 / 609)


def test_error_rate_ignores_vowels_spaces_and_look_alikes():
    assert reading.error_rate([("كِتَابـي ۱۲", "کتابی12.")]) == 0
    assert reading.error_rate([("كتاب", "كباب"), ("قلمي", "قلمي")]) == 12.5
