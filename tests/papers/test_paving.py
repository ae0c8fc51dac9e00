"""Ouwayed and Belaïd's steps: windows, the Wigner-Ville distribution, zones, and following the lines."""
import numpy as np
import pytest

import samples
from ocrd_arabline.geometry import affine
from ocrd_arabline.papers import wigner
from ocrd_arabline.papers.projection import pixels
from ocrd_arabline.segment import paving
from ocrd_arabline.segment.paving import follow, lines, merge, windows, zones
from ocrd_arabline.segment.paving.letters import find_letters, without_rules
from samples.measures import match_polygons

SLOPES = windows.orientations(15)


def boxes(*each):
    ink = np.zeros((300, 300), bool)
    for left, top, width, height in each:
        ink[top:top + height, left:left + width] = True
    return ink


def hatched(slope, period=30, side=240):
    """Dashes along lines of a slope."""
    y, x = np.mgrid[:side, :side]
    along, across = affine.apply(affine.rotation(-slope), np.dstack([x, y])).transpose(2, 0, 1)
    return (across % period < 7) & (along % 24 < 18)


def window(slope, members=()):
    return windows.Window(np.array(members, int), slope, (slope == SLOPES) + 0.1)


def found_lines(page):
    return [line.polygon for region in paving.segment(page.sheet()) for line in region.lines]


def test_rules_and_diacritics_are_set_aside():
    ink = without_rules(boxes((10, 10, 20, 5), (50, 10, 3, 3), (100, 0, 2, 300)), letter=10)
    assert ink.sum() == 109
    assert find_letters(ink, 10, diacritic=0.45).boxes.tolist() == [[10, 10, 20, 5]]


def test_a_window_holds_three_components_and_two_gaps():
    grid = np.array([(25 * column, 18 * row, 20, 10) for row in range(4) for column in range(4)])
    assert windows.window_size(grid, 3) == (3 * 20 + 2 * 5, 3 * 10 + 2 * 8)
    assert SLOPES.tolist() == list(range(-75, 91, 15))


def test_a_margin_inflates_only_the_mean_gap():
    row = np.array([(left, 0, 20, 10) for left in (0, 25, 50, 75, 300)])
    assert [windows.window_size(row, 3, mean)[0] for mean in (False, True)] == [60 + 2 * 5, 60 + 2 * (3 * 5 + 205) / 4]


def test_pieces_go_by_centroid_and_nearly_empty_windows_are_merged():
    pieces = find_letters(boxes((60, 10, 60, 20), (110, 40, 6, 6), (210, 250, 40, 20)), 10, 0.45)
    cells = windows.pave(pieces, (100, 100), least_ink=0.02)
    assert {cell: members.tolist() for cell, members in cells.items()} == {(0, 0): [0, 1], (2, 2): [2]}


@pytest.mark.parametrize("slope", [-45, 0, 30, 90])
def test_windows_take_the_slope_of_their_writing(slope):
    pieces = find_letters(hatched(slope), 15, 0.45)
    found = windows.orient(pieces, windows.pave(pieces, (80, 80), 0.02), (80, 80), SLOPES)
    assert {window.slope for window in found.values()} == {slope}


def test_the_distribution_follows_a_chirp_and_sums_to_its_power():
    times = np.arange(256)
    signal = np.cos(2 * np.pi * (0.05 * times + 0.0003 * times**2))
    spots = wigner.distribution(signal)
    assert spots[60:200].argmax(1) / (2 * spots.shape[1]) == pytest.approx(0.05 + 0.0006 * times[60:200], abs=0.003)
    assert spots.mean(1) == pytest.approx(np.abs(wigner.analytic(signal)) ** 2)


def test_the_most_intense_profile_tells_the_slope():
    points = pixels(hatched(19))
    coarse = wigner.strongest(points, SLOPES, 15)
    fine = wigner.refined(points, coarse, 15, 0.1, 15)
    assert coarse.slope == 15 and fine.slope == pytest.approx(19, abs=0.5)


def test_a_zone_is_measured_more_finely_than_its_windows():
    pieces = find_letters(hatched(19), 15, 0.45)
    zone = zones.measure(pieces, np.arange(len(pieces.areas)), start=15, step=15, reach=15)
    assert (zone.slope, zone.spacing) == pytest.approx((19, 30), abs=1)


def test_the_whole_range_of_angles_overrules_the_windows():
    letters = find_letters(hatched(60), 15, 0.45)
    near, whole = (zones.measure(letters, np.arange(len(letters.areas)), 0, 15, reach).slope for reach in (15, 90))
    assert abs(near) < 20 and whole == pytest.approx(60, abs=1)


@pytest.mark.parametrize(("true", "wrong", "cell", "result"), [
    (0, 15, (1, 0), 0), (0, 30, (1, 0), 30), (90, -75, (0, 1), 90), (45, 15, (0, 0), 45), (-45, -60, (2, 0), -45),
    (45, -45, (0, 0), -45),
])
def test_the_four_cases_of_extension(true, wrong, cell, result):
    pieces = find_letters(hatched(true), 15, 0.45)
    first, second = np.array_split(np.arange(len(pieces.areas)), 2)
    paved = {(1, 1): window(true, first), cell: window(wrong, second)}
    zones.extend(pieces, paved, SLOPES)
    assert paved[cell].slope == result


def test_touching_windows_of_like_slope_are_one_zone():
    paved = {(0, column): window(slope) for column, slope in enumerate([0, 0, 15, 60, 60, 0])}
    assert sorted(sorted(column for _, column in group) for group in zones.gather(paved, SLOPES)) \
        == [[0, 1, 2], [3, 4], [5]]


def test_a_window_between_two_zones_is_cut_at_its_first_minimum_from_the_right():
    pieces = find_letters(boxes(*((left, 10, 14, 10) for left in (0, 50, 100, 140, 160, 200, 250))), 10, 0.45)
    held = [[0], [1], [2, 3, 4], [5], [6]]
    paved = {(0, n): window(slope, held[n]) for n, slope in enumerate([90, 90, 60, 0, 0])}
    groups = [[(0, 0), (0, 1)], [(0, 2)], [(0, 3), (0, 4)]]
    assert zones.correct(pieces, paved, groups).tolist() == [0, 0, 0, 0, 2, 2, 2]


def test_window_edges_move_into_the_gaps_between_lines():
    profile = 1 - np.cos(2 * np.pi * np.arange(140) / 20)
    assert follow.row_edges(profile, 47).tolist() == [0, 40, 100, 140]


def test_baselines_are_followed_across_an_empty_window():
    columns = [[follow.Peak(x, y + 0.1 * x, 0.1) for y in heights]
               for x, heights in ((150, (0, 40)), (100, (0,)), (50, (0, 40)))]
    assert [[peak.y for peak in line] for line in follow.chain(columns, 50, 40)] == [[15, 10, 5], [55, 45]]


def test_lines_that_meet_across_zones_are_merged():
    tracks = [lines.ZoneLine(np.array(ends, float), zone, 40) for zone, ends in enumerate(
        [[(0, 0), (200, 0)], [(205, 2), (290, 50)], [(205, 60), (290, 108)]])]
    merged = merge.merge_across(tracks, find_letters(boxes(), 10, 0.45), reach=20)
    assert [(track.zone, track.baseline[-1].tolist()) for track in merged] == [(0, [290, 50]), (2, [290, 108])]


@pytest.mark.parametrize("literal", [False, True])
@pytest.mark.parametrize(("bridge", "zone", "count"), [(True, 1, 1), (False, 1, 2), (True, 0, 2)])
def test_lines_of_two_zones_that_share_a_component_are_merged(bridge, zone, count, literal):
    ink = boxes((130, 98, 22, 5), (148, 118, 30, 5), *[(148, 98, 4, 25)] * bridge)
    tracks = [lines.ZoneLine(np.array([(0.0, 100), (150, 100)]), 0, 40),
              lines.ZoneLine(np.array([(150.0, 120), (280, 135)]), zone, 40)]
    merged = merge.merge_across(tracks, find_letters(ink, 10, 0.45), 20, literal)
    assert len(merged) == count and merged[-1].baseline[-1].tolist() == [280, 135]


def test_diacritics_join_the_nearer_line():
    ink = boxes((0, 20, 100, 2), (0, 60, 100, 2), (10, 34, 2, 2), (50, 45, 3, 3))
    tracks = [lines.ZoneLine(np.array([(0.0, y), (99, y)]), 0, 40) for y in (20, 60)]
    assert [len(own) for own in lines.assign_ink(ink, tracks)] == [204, 209]


def test_each_zone_is_a_region_with_its_orientation():
    canvas = samples.Canvas(1300, 800)
    canvas.block(1250, 100, 520, 8, size=30)
    canvas.block(480, 80, 380, 5, size=30, angle=-40)
    canvas.block(60, 450, 300, 4, size=30, angle=-90)
    page = canvas.page()
    regions = paving.segment(page.sheet())
    assert [region.orientation for region in regions] == pytest.approx([0, 40, 90], abs=2)
    assert match_polygons(page, [line.polygon for region in regions for line in region.lines]) == list(range(17))


def test_a_heavy_heading_does_not_set_the_line_spacing():
    canvas = samples.Canvas(760, 900)
    canvas.block(700, 100, 620, 3, size=58, spacing=1.6, weight=2.5)
    canvas.block(700, 380, 620, 11, size=30, spacing=1.5)
    page = canvas.page()
    assert set(match_polygons(page, found_lines(page))) >= set(range(3, 14))
