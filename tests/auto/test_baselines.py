"""Baselines inside outlines that someone else drew."""
import numpy as np
import pytest
import shapely

import samples
from ocrd_arabline import api
from ocrd_arabline.analysis.model import load_model
from ocrd_arabline.analysis.scan import analyse
from ocrd_arabline.baseline.auto import find_baselines
from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Sheet
from samples.measures import baseline_distance


def test_rough_boxes_that_overlap_get_their_own_line():
    page = samples.plain(lines=5, spacing=1.4).rotated(1.5)
    boxes = [rectangle(*polygon.min(0) - 4, *polygon.max(0) + 4) for polygon in page.polygons]
    for line, box, found in zip(page.lines, boxes, api.find_baselines(page.image, boxes), strict=True):
        assert baseline_distance(line.baseline, found) < 0.22 * line.size
        assert shapely.Polygon(box).contains(shapely.LineString(found))


@pytest.mark.parametrize("angle", [45, -90, 180])
def test_baselines_are_directed_so_that_the_text_is_upright(angle):
    page = samples.plain(lines=4).rotated(angle)
    for line, found in zip(page.lines, api.find_baselines(page.image, page.polygons), strict=True):
        assert np.hypot(*(found[0] - line.baseline[0])) < line.size


def test_one_outline_round_both_halves_of_a_verse_gets_one_baseline():
    page = samples.verse(3)
    both = np.vstack(page.polygons[2:4])
    found, = api.find_baselines(page.image, [rectangle(*both.min(0), *both.max(0))])
    assert baseline_distance(np.vstack(page.baselines[3:1:-1]), found) < 0.22 * page.lines[0].size


def test_where_the_network_sees_no_line_the_ink_gives_it():
    page = samples.plain(lines=2).bent()
    unseen = Sheet(np.full_like(page.gray, 255), page.ink)
    analysis = analyse(unseen.gray, unseen, load_model())
    for line, found in zip(page.lines, find_baselines(analysis, page.polygons), strict=True):
        assert baseline_distance(line.baseline, found) < 0.2 * line.size


def test_an_empty_outline_gets_a_level_baseline():
    found, = api.find_baselines(samples.blank().image, [rectangle(100, 100, 500, 150)])
    assert found[:, 0] == pytest.approx([100, 500], abs=2) and found[:, 1] == pytest.approx([130, 130], abs=2)
