"""Confidence is high on a clean page, and falls where the lines are in doubt."""
import pytest

import samples
from ocrd_arabline import api
from ocrd_arabline.geometry.confidence import page_confidence
from ocrd_arabline.geometry.records import Line, Region
from samples import Canvas


def test_a_clean_page_is_trusted(arabic_page):
    page = api.analyze(arabic_page.image)
    assert page.confidence > 0.98 and min(line.confidence for line in page.lines) > 0.95


def test_a_page_written_over_crosswise_is_doubted():
    canvas = Canvas(900, 900)
    canvas.block(830, 100, 760, 13)
    canvas.block(800, 60, 640, 9, angle=-25)
    assert api.analyze(canvas.page().image).confidence < 0.9


def test_one_bad_line_counts_however_long_the_page():
    polygon = samples.single_line().polygons[0]
    for count in (5, 200):
        good = [Line(polygon, None, 0.99)] * count
        assert page_confidence([Region(polygon, (*good, Line(polygon)))]) == 1
        assert page_confidence([Region(polygon, (*good, Line(polygon, None, 0)))]) == pytest.approx(0.91, 0.01)
