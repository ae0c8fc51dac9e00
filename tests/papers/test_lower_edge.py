"""Boukharouba's steps: lower edges, the vote for a slope, the vote for intercepts, and the rules for words."""
import numpy as np
import pytest

import samples
from ocrd_arabline.baseline import lower_edge as baseline
from ocrd_arabline.deskew import lower_edge as deskew
from ocrd_arabline.geometry import curves
from ocrd_arabline.imaging import lower_edges
from ocrd_arabline.segment import lower_edge as segment
from samples.measures import baseline_distance, match_polygons


def on_lines(slope, heights, xs=range(600)):
    return np.array([(x, round(height + x * np.tan(np.radians(slope)))) for height in heights for x in xs], float)


def histogram(votes):
    """Cells of one degree from -10 to 10."""
    slopes = np.arange(-10.0, 11)
    return lower_edges.Directions(np.array([votes.get(slope, 0) for slope in slopes]), slopes)


def test_cleaning_drops_lone_pixels_and_fills_pinholes(drawn):
    assert (lower_edges.clean(drawn("###... #.#..# ###...")) == drawn("###... ###... ###...")).all()


def test_smoothing_fills_only_short_gaps_between_ink(drawn):
    assert (lower_edges.smear(drawn(".#..#...#."), 2) == drawn(".####...#.")).all()


def test_lower_edges_are_the_black_to_white_transitions(drawn):
    assert (lower_edges.lower_edges(drawn("#..# ###. ..#.")) == drawn("...# ##.. ..#.")).all()


def test_curves_shorter_than_the_mean_go(drawn):
    edges = drawn("######..##..# ............. .####........")  # the mean of 6, 2 and 4; lone pixels do not count
    assert (lower_edges.long_curves(edges) == drawn("######....... ............. .####........")).all()


@pytest.mark.parametrize("slope", [-13.17, 0.3, 31])
def test_pairs_are_drawn_until_the_true_slope_has_its_votes(slope):
    found = lower_edges.randomized_hough(on_lines(slope, (0, 80, 160)), 0.2, 200, 45, seed=0)
    assert found.counts.max() == 200
    assert lower_edges.page_slope(found) == pytest.approx(slope, abs=0.1)


def test_the_seed_fixes_the_draw():
    first, again, other = (lower_edges.randomized_hough(on_lines(5, (0, 80)), 0.2, 200, 45, seed).counts
                           for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


def test_scattered_points_have_no_slope():
    points = np.random.default_rng(0).uniform(0, 600, (2000, 2))
    assert lower_edges.page_slope(lower_edges.randomized_hough(points, 0.2, 200, 45, seed=0)) is None


def test_each_line_gives_one_intercept():
    values = lower_edges.intercepts(on_lines(-13, (365, 446, 526)), -13)
    peaks = lower_edges.intercept_peaks(values, tolerance=2, apart=40)
    assert sorted(intercept for intercept, _ in peaks) == pytest.approx([365, 446, 526], abs=0.2)


@pytest.mark.parametrize(("votes", "slope"), [
    pytest.param({2: 200, 3: 110}, 2, id="a clear peak stands alone"),
    pytest.param({1: 200, 2: 200}, 1.5, id="one cluster gives its mean"),
    pytest.param({-1: 200, 3: 180}, 1, id="sub-words are averaged"),
    pytest.param({9: 200, 1: 120}, 1, id="descenders are passed over"),
    pytest.param({9: 200, -7: 180}, 9, id="unless nothing else is there"),
])
def test_cluster_rules(votes, slope):
    assert baseline.choose_slope(histogram(votes), lead=0.25, cluster=0.5, max_slant=4) == pytest.approx(slope)


def test_the_intercept_is_sought_in_the_middle_zone():
    points = np.vstack([on_lines(0, [98], range(60)), on_lines(0, [60], range(40))])
    assert baseline.choose_intercept(points, 0, tolerance=2, top=0, bottom=100) == 60


def test_sub_words_at_different_heights_share_the_mean():
    points = np.vstack([on_lines(0, [50], range(40)), on_lines(0, [62], range(50, 90))])
    assert baseline.choose_intercept(points, 0, tolerance=2, top=0, bottom=100) == 56


def test_smoothing_mode_deskews_latin_text():
    page = samples.plain("english", 6).rotated(-6.4)
    assert deskew.find_angle(page.sheet(), smoothing=2) == pytest.approx(6.4, abs=0.2)


def test_lines_are_found_on_a_page_that_was_not_turned_back(arabic_page):
    page = arabic_page.rotated(13)
    polygons = [line.polygon for region in segment.segment(page.sheet()) for line in region.lines]
    assert match_polygons(page, polygons) == list(range(10))


def test_lines_and_words_get_straight_baselines(arabic_page):
    page = arabic_page.rotated(3)
    for line, found in zip(page.lines, baseline.find_baselines(page.sheet(), page.polygons), strict=True):
        assert len(found) == 2 and curves.heading(found) == pytest.approx(3, abs=1)
        assert baseline_distance(line.baseline, found) < 0.2 * line.size
    words = [word for line in page.lines[:4] for word in line.words]
    found = baseline.find_baselines(page.sheet(), [word.polygon for word in words])
    near = [baseline_distance(word.baseline, curve) < 0.25 * 32 for word, curve in zip(words, found, strict=True)]
    assert np.mean(near) >= 0.8
