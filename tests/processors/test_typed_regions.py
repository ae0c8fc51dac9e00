"""What a segmentation method finds arrives in PAGE, in the exports and in the Python interface."""
import numpy as np
import pytest
from lxml import etree

from ocrd_arabline import api
from ocrd_arabline.geometry.polygons import hull, rectangle
from ocrd_arabline.geometry.records import Line, Region
from ocrd_arabline.page.read import read_page
from tests.commands.export.support import export
from tests.processors.support import box, document, small

FIGURES = {"image": (5, 5, 45, 45), "graphic": (5, 60, 45, 90), "separator": (5, 100, 45, 104)}


@pytest.fixture(autouse=True)
def found(monkeypatch):
    """Stands in for the method: a verse, a table of two rows, a footer, and figures."""
    lines = [Line(line.polygon, line.baseline[[0, -1]], 0.9) for line in small().lines]

    def block(chosen, *kind, **more):
        return Region(hull([line.polygon for line in chosen]), tuple(chosen), *kind, confidence=0.75, **more)

    regions = [block(lines[:1], structure="verse"), block(lines[1:3], category="table"), block(lines[3:], "footer"),
               *(Region(rectangle(*corners), (), category=name) for name, corners in FIGURES.items())]
    monkeypatch.setattr("ocrd_arabline.segment.auto.segment", lambda analysis, right_to_left=True: regions)
    monkeypatch.setattr("ocrd_arabline.tables.structure.find_structure", lambda sheet, regions, way: (regions, []))
    return regions


def summary(regions):
    return [(region.category, len(region.lines)) for region in regions]


def assert_as_found(page, found):
    assert summary(page.regions) == summary(found)
    assert (page.regions[0].structure, page.regions[2].kind) == ("verse", "footer")
    for line, true in zip(page.lines, small().lines, strict=True):
        assert np.abs(line.baseline[:, 1] - true.baseline[0, 1]).max() <= 1


def test_page_holds_roles_tables_figures_and_the_methods_own_baselines(book, found):
    book.add(small()).run("textline-segment", "baseline", "dewarp")
    page = read_page(book.files()[0])
    assert_as_found(page, found)
    assert [region.confidence for region in page.regions[:3]] == [0.75] * 3 and 0 < page.confidence < 1
    root = etree.parse(book.files()[0])
    assert root.xpath("//@regionRef")[1] == root.find(".//{*}TableRegion/{*}TextRegion").get("id")
    book.assert_valid()


@pytest.mark.parametrize("form", ["page", "alto"])
def test_exports_keep_them_with_all_lines_in_top_level_regions(book, found, tmp_path, form):
    book.add(small()).run("textline-segment", "baseline")
    export(book.folder, form, tmp_path / "out")
    assert_as_found(read_page(tmp_path / "out" / "1.xml"), found)
    if form == "page":
        root = etree.parse(tmp_path / "out" / "1.xml")
        assert len(root.findall("{*}Page/{*}TextRegion/{*}TextLine")) == 4 and root.findall("{*}Page/{*}TableRegion")


def test_figures_and_tables_that_a_page_has_are_not_doubled(book, found):
    corners = np.r_[found[1].polygon.min(0), found[1].polygon.max(0)].astype(int)
    body = (f'<TableRegion id="t">{box(*corners)}</TableRegion><ImageRegion id="i">{box(3, 3, 50, 50)}</ImageRegion>'
            f'<SeparatorRegion id="s">{box(*FIGURES["separator"])}</SeparatorRegion>')
    page = book.add(small(), document(small(), body)).run("textline-segment")
    assert [region.id for region in (*page.TableRegion, *page.ImageRegion, *page.SeparatorRegion)] == ["t", "i", "s"]
    assert sorted(summary(read_page(book.files()[0]).regions)) == sorted(summary(found))


def test_the_python_interface_keeps_figures_apart(found):
    page = api.analyze(small().image)
    assert summary(page.regions) == summary(api.find_regions(small().image)) == summary(found[:3])
    assert summary(page.figures) == summary(found[3:]) and len(page.line_images) == 4


@pytest.mark.parametrize("asked", [False, True])
def test_a_published_methods_baselines_are_written_only_on_request(book, found, monkeypatch, asked):
    monkeypatch.setattr("ocrd_arabline.segment.dilation.segment", lambda sheet, right_to_left=True: found[:1])
    [line] = book.add(small()).run("textline-segment", method="dilation", baselines=asked).TextRegion[0].TextLine
    assert (bool(line.Baseline), line.UserDefined) == (asked, None)
