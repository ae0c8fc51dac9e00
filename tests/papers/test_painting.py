"""Nagabhushan and Alaei's steps: painted stripes, candidate points, the polynomial, and moving each component."""
import numpy as np
import pytest

import samples
from ocrd_arabline.baseline.painting import find_baselines
from ocrd_arabline.dewarp import cutout, painting
from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Line, Sheet
from ocrd_arabline.imaging.components import components
from ocrd_arabline.papers import painting as tracing
from samples.measures import baseline_distance

XS = np.linspace(0, 900, 31)
WHOLE = polygons.rectangle(0, 0, 399, 99)


def candidates(ys):
    return [np.array([point]) for point in zip(XS, ys, strict=True)]


def sheet_with(*boxes):
    ink = np.zeros((100, 400), bool)
    for left, top, width, height in boxes:
        ink[top:top + height, left:left + width] = True
    return Sheet(np.where(ink, 0, 255).astype(np.uint8), ink)


def test_stripes_are_counted_from_the_right():
    assert tracing.stripes(10, 4) == [slice(6, 10), slice(2, 6), slice(0, 2)]


def test_the_tallest_painted_block_is_the_key(drawn):
    black = tracing.paint(255 * drawn("###### ...... #..... #####. ###### #....."))
    assert black.tolist() == [True, False, False, True, True, False]
    assert tracing.key_block(black) == slice(3, 5)


def test_candidates_are_the_fullest_row_of_the_key_block_without_dots(drawn):
    ink = drawn(".....### .....### ###..... ####.... ###.....")
    letters = ink & (np.arange(8) < 4)
    found = tracing.candidate_points(255 * ink, letters, 4)
    assert [points.tolist() for points in found] == [[[x, 3] for x in range(4)]]


def test_the_grey_decides_which_block_is_painted_black():
    sheet = sheet_with(*((x, top, 24, height) for x in range(10, 380, 30) for top, height in ((10, 22), (60, 14))))
    sheet.gray[:50][sheet.ink[:50]] = 215  # taller but pale, as show-through that was taken for ink
    heights = [find_baselines(sheet, [WHOLE], grey=grey)[0][:, 1].mean() for grey in (True, False)]
    assert heights == pytest.approx([67, 21], abs=2)


def test_the_polynomial_passes_over_a_stray_stripe():
    true = 50 + 2e-4 * (XS - 400) ** 2
    ys = true.copy()
    ys[12] += 40
    assert np.abs(tracing.fit(candidates(ys), 4, tolerance=3)(XS) - true).max() < 0.3


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_the_degree_is_chosen_to_suit_the_line(degree):
    ys = np.polynomial.Chebyshev.basis(degree, (0, 900))(XS) * 25 + np.random.default_rng(0).normal(0, 1, len(XS))
    assert tracing.best_degree(candidates(ys), 8, tolerance=3) == degree


@pytest.mark.parametrize(("degree", "follows"), [(4, True), (0, True), (1, False)])
def test_a_curved_line_is_traced(degree, follows):
    page = samples.single_line(samples.words(12), curve=30)
    found, = find_baselines(page.sheet(), page.polygons, degree=degree)
    assert (baseline_distance(page.baselines[0], found) < 0.2 * 40) == follows


def test_slopes_are_measured_from_the_right_end():
    parts = cutout.take_apart(sheet_with((99, 5, 3, 3), (299, 40, 3, 20), (199, 60, 3, 30)), WHOLE)
    curve = np.array([(0.0, 70), (250, 70), (280, 50), (350, 50), (400, 60)])
    slopes = painting.average_slopes(parts, np.eye(3), curve, touch=1)
    assert slopes == pytest.approx([np.nan, *np.degrees(np.arctan([10 / 100, -10 / 200]))], abs=0.01, nan_ok=True)


def test_only_near_pieces_are_shifted_onto_the_line():
    parts = cutout.take_apart(sheet_with((300, 30, 30, 1), (220, 47, 40, 1), (0, 50, 200, 1)), WHOLE)
    assert painting.shifts(parts, np.tile(np.eye(3), (3, 1, 1)), np.ones(3, bool), limit=4).tolist() == [0, 3, 0]


def test_an_alef_and_a_tail_are_aligned_by_their_ends():
    alef, tail = [(300, 17, 4, 31), (296, 17, 8, 2)], [(250, 52, 4, 20), (240, 70, 14, 2)]
    parts = cutout.take_apart(sheet_with(*alef, (0, 50, 200, 1), *tail), WHOLE)
    moves = [painting.shifts(parts, np.tile(np.eye(3), (3, 1, 1)), np.ones(3, bool), 4, end_points).tolist()
             for end_points in (True, False)]
    assert moves == [[3, 0, -2], [0, 0, 0]]


def test_pieces_land_on_one_line_and_a_dot_follows_its_letter():
    sheet = sheet_with((40, 60, 30, 12), (180, 30, 30, 12), (340, 60, 30, 12), (194, 18, 3, 3))
    baseline = np.array([(0.0, 66), (80, 66), (170, 36), (220, 36), (330, 66), (399, 66)])
    found = components(painting.straighten(sheet, Line(WHOLE, baseline)) < 128)
    dot, *letters = np.argsort(found.areas)
    assert len(letters) == 3 and np.ptp(found.centroids[letters, 1]) < 2
    assert np.hypot(*(found.centroids[letters] - found.centroids[dot]).T).min() == pytest.approx(16.5, abs=1)
