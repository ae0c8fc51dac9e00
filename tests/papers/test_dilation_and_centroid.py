"""Al-Dmour, El rube' and Almazaydeh's steps: threshold, Hough on edges, dilation, and partial words."""
import cv2
import numpy as np
import pytest

import samples
from ocrd_arabline.binarize import mean_std
from ocrd_arabline.deskew import canny_hough
from ocrd_arabline.dewarp import centroid
from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Line, Sheet
from ocrd_arabline.imaging.components import components
from ocrd_arabline.papers import cores, edge_hough
from ocrd_arabline.papers.projection import pixels
from ocrd_arabline.segment import dilation
from samples.measures import match_polygons


def strokes(*ends):
    ink = np.zeros((140, 620), np.uint8)
    cv2.polylines(ink, list(np.array(ends, np.int32).reshape(-1, 2, 2)), False, 1, 7)
    return ink > 0


def test_the_threshold_is_one_deviation_from_the_mean():
    assert mean_std.threshold(np.array([[100, 200], [200, 100]], np.uint8)) == 150 - 50


def test_the_filter_removes_stray_black_and_white_pixels(drawn):
    noisy = drawn("###.... #.#..#. ###....")
    assert (mean_std.remove_noise(noisy) == drawn("###.... ###.... ###....")).all()


def test_canny_keeps_only_the_outline():
    ink = np.pad(np.ones((20, 40), bool), 10)
    edges = edge_hough.canny_edges(ink)
    assert not edges[12:28, 12:48].any() and edges.sum() == pytest.approx(120, abs=8)


def test_the_strongest_hough_line_has_most_collinear_pixels():
    edges = edge_hough.canny_edges(strokes((10, 10, 610, 115), (10, 130, 200, 130)))
    slopes, _ = edge_hough.hough_lines(edges, 20, 0.2)
    assert slopes[0] == pytest.approx(9.93, abs=0.25)


def test_a_flat_rectangle_joins_words_but_not_lines(drawn):
    ink = drawn(".#..#.... ......... ......#..")
    assert (dilation.dilate(ink, 3, 1) == drawn("######... ......... .....###.")).all()


def test_a_stroke_between_two_lines_is_not_in_their_cores():
    ink = strokes((10, 40, 610, 40), (10, 100, 610, 100), (300, 40, 300, 100))
    assert len(components(dilation.dense_core(ink, 60, 0.9)).areas) == 2
    assert (dilation.dense_core(ink, 60, 0) == ink).all()


def test_dots_go_to_the_nearest_line_and_shared_strokes_are_cut(drawn):
    ink = drawn("#### #... #..# #... #... #... #... ####")
    labels = np.zeros(ink.shape, np.int32)
    labels[0], labels[-1] = 1, 2
    owners = cores.share_ink(ink, labels, reach=3)
    assert owners[:, 0].tolist() == [1, 1, 1, 1, 2, 2, 2, 2] and owners[2, 3] == 1


@pytest.mark.parametrize("core", [0, 0.9])
def test_dilation_follows_curved_lines(core):
    page = samples.plain(lines=6, spacing=2.4).bent(0.008, 0.04)
    found = [line.polygon for region in dilation.segment(page.sheet(), core=core) for line in region.lines]
    assert match_polygons(page, found) == list(range(6))


def test_coarse_turn():
    assert centroid.coarse_slope(pixels(strokes((10, 115, 610, 10))), 16, 20) == pytest.approx(-9.93, abs=0.3)


def test_partial_words_are_turned_level_and_their_centroids_aligned():
    ink = strokes((20, 50, 120, 70), (160, 90, 260, 75), (300, 60, 600, 60))
    ink[76:79, 230:233] = False
    ink[62:65, 208:211] = True  # a dot, 19 pixels above the middle of the second word
    sheet = Sheet(np.where(ink, 0, 255).astype(np.uint8), ink)
    line = Line(polygons.rectangle(0, 0, 619, 139), np.array([(0.0, 70), (619, 70)]))
    found = components(centroid.straighten(sheet, line, context=0) < 128)
    dot, *words = np.argsort(found.areas)
    assert len(words) == 3 and found.boxes[words, 3].max() <= 12
    assert np.ptp(found.centroids[words, 1]) < 1
    assert found.centroids[words[0], 1] - found.centroids[dot, 1] == pytest.approx(19.5, abs=1.5)


def test_the_diagonal_of_a_dense_narrow_block_is_not_its_skew():
    canvas = samples.Canvas(400, 900)
    for n in range(24):
        canvas.line(samples.words(8, "vocalised", n), (350, 80 + 30 * n), anchor="right", width=260, size=30,
                    script="vocalised", wave=3)
    assert canny_hough.find_angle(canvas.page().rotated(8).sheet()) == pytest.approx(-8, abs=1)
