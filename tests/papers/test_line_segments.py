"""Sharif and Movahhedinia's steps: black and white line segments, the Slope Seeker, and text against pictures."""
import cv2
import numpy as np
import pytest

import samples
from ocrd_arabline.deskew import METHODS, bls, wls, wls_hough
from ocrd_arabline.geometry.records import Sheet
from ocrd_arabline.papers import white_segments
from ocrd_arabline.papers.line_segments import Segments, dominant, in_text_blocks, vertical_runs


def segments(*runs):
    return Segments(*np.array(runs).T)


def listed(found):
    return list(zip(found.column.tolist(), found.top.tolist(), found.bottom.tolist(), strict=True))


def on_lines(slope, heights):
    xs = np.arange(0, 600, 15)
    return [np.column_stack([xs, height + xs * np.tan(np.radians(slope))]) for height in heights]


def test_black_segments_are_the_rows_that_a_strip_has_ink_in(drawn):
    profiles = bls.strip_profiles(drawn("#... ##.# ...# .#.."), 2)
    assert profiles.tolist() == [[1, 0], [2, 1], [0, 1], [1, 0]]
    assert listed(vertical_runs(profiles > 0)) == [(0, 0, 2), (0, 3, 4), (1, 1, 3)]


def test_nearly_equal_lengths_outvote_exactly_equal_ones():
    assert dominant(np.array([5, 5, 5, 39, 40, 40, 41, 42])) == 40


def test_segments_far_from_the_dominant_thickness_go():
    ink = np.zeros((260, 120), bool)
    for top in (10, 50, 90, 130):
        ink[top:top + 20, ::4] = True
    ink[170:250, :30:4] = True  # a drawing
    ink[160:163, 60:63] = True  # a dot
    found = bls.text_segments(ink, letter=20, width=30, tolerance=0.5, text_cover=0)
    assert listed(found) == [(column, top, top + 20) for column in range(4) for top in (10, 50, 90, 130)]
    assert bls.interline_distance(found, bls.strip_profiles(ink, 30)) == 40


def test_nearest_segments_of_adjacent_strips_are_one_line():
    found = segments((0, 0, 10), (0, 30, 40), (1, 3, 13), (1, 33, 43), (2, 36, 46), (4, 6, 16))
    assert [line.tolist() for line in bls.link(found, literal=True)] == [[0, 2], [1, 3, 4], [5]]


def test_a_line_goes_on_at_its_slope_across_a_blank_strip():
    found = segments((0, 0, 10), (1, 6, 16), (3, 4, 14), (3, 18, 28), (7, 42, 52))
    assert [line.tolist() for line in bls.link(found)] == [[0, 1, 3], [2], [4]]


def test_diagonals_cross_nearer_to_the_shorter_side():
    assert bls.crossings(segments((0, 0, 10), (1, 0, 30)), 20).tolist() == [[15, 7.5]]


def test_the_majority_of_lines_sets_the_rounded_slope():
    assert bls.vote([*on_lines(3.1, (0, 50, 100)), *on_lines(-9, [150])], step=0.5) == 3
    assert bls.vote([line for slope in (-12, -6, 0, 6, 12) for line in on_lines(slope, [0])], step=0.5) is None


def test_the_plain_vote_gives_each_line_one_voice():
    lines = [*on_lines(3.1, [0]), *(line[:3] for line in on_lines(-9, (50, 100)))]
    assert (bls.majority(lines, step=0.5), bls.vote(lines, step=0.5)) == (-9, 3)
    assert bls.majority(lines[:2], step=0.5) == 3


def test_white_segments_span_the_gaps_and_their_points_lie_on_the_lines():
    ink = np.zeros((130, 40), bool)
    for top in (10, 44, 78, 112):
        ink[top:top + 4] = True
    ink[60:62, 5] = True  # a dot cuts one segment short
    found, distance = white_segments.text_segments(ink, letter=12, tolerance=0.15, text_cover=0)
    assert distance == 30 and len(found) == 3 * 40 - 1
    assert set(white_segments.representative_points(found, distance)[:, 1]) == {46, 80}


def test_the_slope_seeker_sums_squared_counts():
    points = np.array([(0, 0), (10, 0), (20, 0), (10, 10)], float)
    assert wls.seek_slope(points, np.array([-45.0, 0, 45]), apart=1).tolist() == [2, 3 * 2**2, 2]


@pytest.mark.parametrize("energy", [wls.seek_slope, wls_hough.hough_energy])
def test_both_searches_peak_at_the_true_slope(energy):
    slopes = white_segments.candidate_slopes(45, 0.5)
    scores = energy(np.vstack(on_lines(-37.5, (0, 50, 100))), slopes, 50)
    assert white_segments.clear_winner(slopes, scores, 45) == pytest.approx(37.5, abs=0.1)
    assert white_segments.clear_winner(slopes, scores, 30) is None


def test_a_peak_counts_from_the_floor_that_the_shape_of_the_block_makes():
    slopes = white_segments.candidate_slopes(45, 0.5)
    scores = np.maximum(1, 2 * slopes) + 50 * (slopes == -38)
    assert white_segments.clear_winner(slopes, scores, 45) == pytest.approx(38, abs=0.05)


def test_a_spike_on_the_high_floor_of_a_narrow_block_does_not_win():
    slopes = white_segments.candidate_slopes(45, 0.5)
    scores = np.maximum(5, 12 * (-slopes - 25)) + 90 * (abs(slopes + 41) < 1) + 60 * (abs(slopes - 35) < 1)
    assert white_segments.clear_winner(slopes, scores, 45) == pytest.approx(-35, abs=0.05)


def test_two_like_peaks_give_no_angle():
    slopes = white_segments.candidate_slopes(45, 0.5)
    assert white_segments.clear_winner(slopes, 1 + 50 * (abs(slopes) == 20), 45) is None


def test_a_block_with_much_ink_and_few_segments_is_no_text():
    ink = np.array([(5.0, 5)] * 10 + [(45, 5)] * 100)
    assert in_text_blocks(segments((5, 0, 10), (45, 0, 10)), 1, ink, distance=10, least=0.5).tolist() == [True, False]


def picture(kind):
    """700 pixels square; the regular ones are turned by 12 degrees."""
    if kind == "photograph":
        canvas = samples.Canvas(700, 700)
        canvas.picture(20, 20, 680, 680)
        return canvas.page().marks
    y, x = np.mgrid[:700, :700]
    turn = np.radians(12)
    along, across = x * np.cos(turn) + y * np.sin(turn), y * np.cos(turn) - x * np.sin(turn)
    return np.hypot(along % 8 - 4, across % 8 - 4) < 2.3 if kind == "halftone" else across % 9 < 3


@pytest.mark.parametrize("kind", ["photograph", "halftone", "hatching"])
@pytest.mark.parametrize("method", ["bls", "wls", "wls-hough"])
def test_a_picture_does_not_set_the_angle(method, kind, arabic_page):
    def angle(ink):
        return METHODS.function(method)(Sheet(np.where(ink, 0, 255).astype(np.uint8), ink))

    text = arabic_page.rotated(4).ink
    beside = cv2.copyMakeBorder(picture(kind).view(np.uint8), 0, 0, 0, text.shape[1] - 700, cv2.BORDER_CONSTANT) > 0
    assert angle(picture(kind)) is None
    assert angle(np.vstack([text, beside])) == pytest.approx(-4, abs=0.5)


def test_clumps_of_points_that_line_up_by_chance_give_no_angle(monkeypatch):
    """As on a page where few gaps have the dominant length, such as a vocalised one with ruled lines."""
    random = np.random.default_rng(0)
    clumps = [(100, 100), (400, 310), *random.uniform(0, 600, (6, 2))]
    points = np.vstack([random.normal(middle, 1, (count, 2))
                        for middle, count in zip(clumps, [60, 60, *[4] * 6], strict=True)])
    slopes = white_segments.candidate_slopes(45, 0.5)
    assert white_segments.clear_winner(slopes, wls_hough.hough_energy(points, slopes, 30), 45) is not None
    monkeypatch.setattr(white_segments, "representative_points", lambda *_: points)
    sheet = samples.plain(lines=4, size=20, width=400).sheet()
    assert wls.find_angle(sheet) is None and wls_hough.find_angle(sheet) is None
