"""What the step of segmentation makes of a method's regions."""
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from ocrd_arabline import pipeline
from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Cell, Line, Page, Region
from ocrd_arabline.imaging.images import Scan
from tests.processors.support import small

BLANK = Scan(np.full((300, 200), 255, np.uint8))


def line(top):
    return Line(rectangle(20, top, 180, top + 20), np.array([[20.0, top + 15], [180, top + 15]]))


def block(top, **more):
    return Region(rectangle(15, top - 5, 185, top + 25), (line(top),), **more)


@pytest.fixture
def segmented(monkeypatch):
    def segmented(found, page=None, **parameters):
        monkeypatch.setattr("ocrd_arabline.segment.dilation.segment", lambda sheet, right_to_left=True: found)
        settings = {"textline-segment": {"method": "dilation", "baselines": True, **parameters}}
        return pipeline.process(BLANK, page, settings, steps=["textline-segment"]).page
    return segmented


def test_a_table_keeps_its_empty_cells_and_the_lines_of_the_others(segmented):
    cells = [block(20, cell=Cell(0, 0)), replace(block(50, cell=Cell(1, 0)), lines=())]
    [table] = segmented([Region(rectangle(15, 15, 185, 75), (), category="table").with_cells(cells)]).regions
    assert [(cell.cell, cell.lines) for cell in table.cells] == [(Cell(0, 0), table.lines), (Cell(1, 0), ())]
    assert table.cells[0].polygon[:, 1].max() == table.cells[1].polygon[:, 1].min()


def test_the_empty_cells_of_a_finished_table_are_not_searched_again(monkeypatch):
    monkeypatch.delattr(pipeline.Pixels, "region_view")
    cells = [block(20, cell=Cell(0, 0)), replace(block(50, cell=Cell(1, 0)), lines=())]
    page = Page((200, 300), (replace(block(20), category="table").with_cells(cells),))
    assert len(pipeline.process(BLANK, page, steps=["textline-segment"]).page.lines) == 1


def test_a_gloss_gets_its_line(segmented):
    page = segmented([block(20), block(100), block(80, kind="marginalia", structure="gloss")])
    assert [line.parent for line in page.lines] == [None, None, page.lines[1].id]


@pytest.mark.parametrize(("found", "written"), [([True, True], [None, None]), ([True, False], [True, False])])
def test_directions_are_given_only_where_a_page_has_both(segmented, found, written):
    page = segmented([block(top, right_to_left=way) for top, way in zip((20, 100), found, strict=True)])
    assert [region.right_to_left for region in page.regions] == written


def test_new_lines_never_get_the_ids_of_those_that_they_replace(segmented):
    old = segmented([block(20)])
    assert segmented([block(100)], old, overwrite_regions=True).lines[0].id != old.lines[0].id


def test_a_corrected_page_gets_no_lines(segmented):
    assert segmented([block(20)], Page((200, 300), corrected=True)).regions == ()


def test_doubt_about_roles_and_order_reaches_the_region_and_the_page():
    scan = Scan(small().image)
    sure = pipeline.process(scan, line_images=False)
    analysis = sure.pixels.latest
    layout = replace(analysis.layout, lines=[replace(found, sureness=0.8) for found in analysis.layout.lines])
    cache = SimpleNamespace(ink=lambda image: sure.ink, analysis=lambda *given: replace(analysis, layout=layout))
    page = pipeline.process(pipeline.Pixels(scan, cache=cache), line_images=False).page
    assert page.regions[0].confidence <= 0.8 < sure.page.regions[0].confidence
    assert page.confidence < sure.page.confidence - 0.05
