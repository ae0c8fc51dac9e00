"""ocrd-arabline-crop, and what the later steps make of a Border."""
from functools import cache, wraps

import numpy as np
import pytest
import shapely

from ocrd_arabline import api, crop, deskew, segment
from ocrd_arabline.imaging.images import Scan
from ocrd_arabline.processors.chain import process_page
from samples.measures import match_polygons
from tests.processors.support import assert_baselines, box, document, lines, points, small, two_blocks

BED = 60


@cache
def on_a_bed():
    return small().on_bed(BED, (20, 20, 20))


def test_the_border_is_the_leaf_and_the_later_steps_work_inside_it(book):
    page = book.add(on_a_bed()).run()
    height, width = small().ink.shape
    border, leaf = shapely.Polygon(points(page.Border.Coords)), shapely.box(BED, BED, BED + width, BED + height)
    assert (border & leaf).area / (border | leaf).area > 0.9
    assert np.array_equal(api.find_border(on_a_bed().image), points(page.Border.Coords))
    assert_baselines(on_a_bed(), page)
    assert book.crop(page, feature_selector="binarized")[0].width < width + BED
    book.assert_valid()


def test_an_existing_border_is_kept_unless_overwritten(book):
    given = book.add(on_a_bed(), document(on_a_bed(), f"<Border>{box(1, 1, 300, 200)}</Border>")).pages()[0]
    assert book.run("crop").Border.Coords.points == given.Border.Coords.points
    assert points(book.run("crop", overwrite_border=True).Border.Coords)[:, 0].max() > 600


def test_method_none_sets_no_border(book):
    assert book.add(on_a_bed()).run("crop", method="none").Border is None


def test_an_existing_region_is_not_cut_off(book):
    page = book.add(on_a_bed(), document(on_a_bed(), f'<ImageRegion id="i">{box(5, 5, 40, 40)}</ImageRegion>')).run(
        "crop")
    assert shapely.Polygon(points(page.Border.Coords)).covers(shapely.box(5, 5, 40, 40))
    book.assert_valid()


def test_lines_beyond_the_border_are_dropped_and_no_sliver_stays(book):
    sample = two_blocks()
    edge = int(sample.polygons[3][:, 1].min()) + 8
    page = book.add(sample, document(sample, f"<Border>{box(0, 0, 639, edge)}</Border>")).run("textline-segment")
    assert match_polygons(sample, [points(line.Coords) for line in lines(page)]) == [0, 1, 2]
    book.assert_valid()


@pytest.mark.parametrize("angle", [0, 8, 90])
def test_all_steps_share_one_analysis_at_any_angle(monkeypatch, angle):
    seen = []

    def watched(method):
        return wraps(method)(lambda given, *more, **named: seen.append(given) or method(given, *more, **named))

    for methods in (crop.METHODS, deskew.METHODS, segment.METHODS):
        monkeypatch.setattr(f"{methods.package}.auto.{methods.entry}", watched(methods.function("auto")))
    sample = on_a_bed().rotated(angle)
    page = process_page("page.png", scan=Scan(sample.image)).pcgts.Page
    assert len(seen) == 3 and len(set(map(id, seen))) == 1 and seen[0].sheet.ink.shape == sample.ink.shape
    assert_baselines(sample, page)
