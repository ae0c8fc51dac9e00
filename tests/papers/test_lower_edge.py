"""Boukharouba's steps: lower edges, the vote for a slope, the vote for intercepts, and the rules for words."""
import numpy as np
import pytest

import samples
from ocrd_arabline.baseline import lower_edge as baseline
from ocrd_arabline.deskew import lower_edge as deskew
from ocrd_arabline.geometry import curves
from ocrd_arabline.geometry.records import Sheet
from ocrd_arabline.papers import lower_edges
from ocrd_arabline.segment import lower_edge as segment
from samples.measures import baseline_distance, match_baselines, match_polygons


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
    assert lower_edges.page_slopes(found, 3) == pytest.approx([slope], abs=0.1)


def test_the_seed_fixes_the_draw():
    first, again, other = (lower_edges.randomized_hough(on_lines(5, (0, 80)), 0.2, 200, 45, seed).counts
                           for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


def test_scattered_points_have_no_slope():
    points = np.random.default_rng(0).uniform(0, 600, (2000, 2))
    assert lower_edges.page_slopes(lower_edges.randomized_hough(points, 0.2, 200, 45, seed=0)) == []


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
    assert histogram(votes).slope(lead=0.25, cluster=0.5, max_slant=4) == pytest.approx(slope)


def test_the_intercept_is_sought_in_the_middle_zone():
    points = np.vstack([on_lines(0, [98], range(60)), on_lines(0, [60], range(40))])
    assert baseline.choose_intercept(points, 0, tolerance=2, top=0, bottom=100) == 60


def test_sub_words_at_different_heights_share_the_mean():
    points = np.vstack([on_lines(0, [50], range(40)), on_lines(0, [62], range(50, 90))])
    assert baseline.choose_intercept(points, 0, tolerance=2, top=0, bottom=100) == 56


def test_smoothing_mode_deskews_latin_text():
    page = samples.plain("english", 6).rotated(-6.4)
    assert deskew.find_angle(page.sheet(), smoothing=2) == pytest.approx(6.4, abs=0.2)


@pytest.mark.parametrize("literal", [False, True])
@pytest.mark.parametrize("turn", [pytest.param(True, id="step 4"), pytest.param(False, id="step 5")])
def test_lines_and_their_baselines_are_found_on_a_skewed_page(arabic_page, turn, literal):
    page = arabic_page.rotated(13)
    found = [line for region in segment.segment(page.sheet(), turn=turn, literal=literal) for line in region.lines]
    assert match_polygons(page, [line.polygon for line in found]) == list(range(10))
    for true, line in zip(page.lines, found, strict=True):
        assert len(line.baseline) == 2 and curves.heading(line.baseline) == pytest.approx(13, abs=0.3)
        assert baseline_distance(true.baseline, line.baseline) < 0.12 * true.size


def test_step_4_projects_the_short_edges_that_step_5_drops():
    ink = np.zeros((260, 500), bool)
    for top in (40, 90, 140):
        ink[top:top + 16, 20:480] = np.arange(460) % 60 < 50
    ink[190:206, 20:480] = np.arange(460) % 20 < 12
    sheet = Sheet(np.where(ink, 0, 255).astype(np.uint8), ink)
    rows = [[line.baseline[0, 1] for region in segment.segment(sheet, turn=turn) for line in region.lines]
            for turn in (True, False)]
    assert rows == [pytest.approx([55, 105, 155, 205], abs=1), pytest.approx([55, 105, 155], abs=1)]


def test_each_skew_of_a_page_gets_its_own_intercepts():
    canvas = samples.Canvas(900, 900)
    canvas.block(820, 80, 700, 5, size=32)
    canvas.block(820, 600, 700, 5, size=32, angle=10)
    page = canvas.page()

    def matched(skews):
        regions = segment.segment(page.sheet(), skews=skews)
        return set(match_baselines(page, [line.baseline for region in regions for line in region.lines], 0.15))

    assert matched(2) == set(range(10)) and len(matched(1) - {None}) == 5


def test_lines_get_straight_baselines(arabic_page):
    page = arabic_page.rotated(3)
    for line, found in zip(page.lines, baseline.find_baselines(page.sheet(), page.polygons), strict=True):
        assert len(found) == 2 and curves.heading(found) == pytest.approx(3, abs=1)
        assert baseline_distance(line.baseline, found) < 0.2 * line.size
