"""Single departures from the papers, each with and without `literal`."""
import numpy as np
import pytest

import samples
from ocrd_arabline.baseline.lower_edge import choose_intercept
from ocrd_arabline.dewarp import centroid, cutout, painting
from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Line, Sheet
from ocrd_arabline.papers.levelling import levelled
from ocrd_arabline.segment import lower_edge, paving
from ocrd_arabline.segment.paving import follow, lines, windows
from ocrd_arabline.segment.paving.letters import find_letters

both_ways = pytest.mark.parametrize("literal", [False, True])


def boxes(*drawn, shape=(300, 400)):
    ink = np.zeros(shape, bool)
    for left, top, width, height in drawn:
        ink[top:top + height, left:left + width] = True
    return ink


def sheet_of(ink):
    return Sheet(np.where(ink, 0, 255).astype(np.uint8), ink)


@both_ways
def test_an_empty_window_joins_the_nearest_neighbour_or_the_one_that_shares_its_pieces(literal):
    near, far, speck = (100, 70, 30, 20), (10, 120, 30, 20), (95, 105, 20, 3)
    pieces = find_letters(boxes(near, speck, far), 10, 0.45)
    cells = windows.pave(pieces, (100, 100), 0.02, literal)
    assert [cell for cell, members in cells.items() if 1 in members] == [(1, 0) if literal else (0, 1)]


@both_ways
def test_a_window_has_a_tilt_of_its_own_or_that_of_its_zone(literal):
    xs = np.arange(-100.0, 100)
    points = np.vstack([np.column_stack([xs, top + 0.14 * xs]) for top in (0, 40, 80)])
    tilts = {round(peak.tilt, 2) for peak in follow.column_peaks(points, 0, 100, 40, literal)}
    assert tilts == {0 if literal else 0.14}


@both_ways
def test_a_followed_line_ends_at_a_blank_or_not(literal, monkeypatch):
    """A blank of 100 pixels, where 30 are allowed and a window is 200 wide."""
    pieces = find_letters(boxes(*((left, 100, 25, 10) for left in (10, 40, 70, 100, 225, 255, 285, 315))), 10, 0.45)
    zone = paving.zones.Zone(np.arange(8), 0, 30)
    monkeypatch.setattr(paving, "find_zones", lambda *_: [zone])
    for cleaning in ("without_rules", "without_false"):  # solid boxes are not writing
        monkeypatch.setattr(paving, cleaning, lambda given, *_: given)
    monkeypatch.setattr(paving, "window_size", lambda *_: (200, 60))
    region, = paving.segment(sheet_of(pieces.labels > 0), literal=literal)
    assert len(region.lines) == (1 if literal else 2)


def test_without_skipping_a_line_ends_at_an_empty_window():
    columns = [[follow.Peak(150, 0, 0)], [], [follow.Peak(50, 0, 0)]]
    assert [len(follow.chain(columns, 50, 40, skip)) for skip in (1, 0)] == [1, 2]


@both_ways
def test_far_ink_is_dropped_or_goes_to_the_nearest_line(literal):
    track = lines.ZoneLine(np.array([[10.0, 50], [200, 50]]), 0, 30)
    own, = lines.assign_ink(boxes((20, 45, 100, 10), (50, 200, 3, 3)), [track], literal)
    assert len(own) == 1000 + 9 * literal


@both_ways
def test_a_peak_on_a_thin_stroke_is_a_line_or_not(literal):
    page = samples.plain(lines=3, size=28, width=640)
    ink = np.pad(page.ink, ((0, 80), (0, 0)))
    ink[-30:-28, 200:260] = True
    found = [line for region in lower_edge.segment(sheet_of(ink), literal=literal) for line in region.lines]
    assert any(line.baseline[0, 1] > len(page.ink) for line in found) == literal


@both_ways
def test_a_weak_peak_in_the_middle_zone_is_passed_over_or_not(literal):
    points = np.array([(x, 98.0) for x in range(60)] + [(x, 60.0) for x in range(10)])
    assert choose_intercept(points, 0, 2, 0, 100, literal) == (60 if literal else 98)


@pytest.mark.parametrize(("angle", "literal", "turn"), [(12, False, 12), (12, True, 0), (55, True, 55)])
def test_every_long_line_is_levelled_or_only_a_steep_one(angle, literal, turn):
    page = samples.single_line(samples.words(8), angle=angle)
    (cos, _), (sin, _) = levelled(page.sheet(), page.polygons[0], literal).to_sheet[:2, :2]
    assert np.degrees(np.arctan2(sin, cos)) == pytest.approx(turn, abs=1.5)


@both_ways
def test_the_coarse_turn_keeps_near_the_baseline_or_not(literal, monkeypatch):
    page, found = samples.single_line(samples.words(8), angle=33), []
    coarse_slope = centroid.coarse_slope
    monkeypatch.setattr(centroid, "coarse_slope", lambda *given: found.append(coarse_slope(*given)) or found[-1])
    centroid.straighten(page.sheet(), Line(page.polygons[0], np.array([[0.0, 0], [100, 0]])), literal=literal)
    assert found[0] == pytest.approx(33, abs=1) if literal else abs(found[0]) <= 20


@both_ways
def test_a_piece_just_off_the_baseline_counts_as_crossed_or_not(literal):
    """Only a crossed piece is shifted on its own."""
    ink = boxes((200, 52, 40, 1), (0, 50, 150, 1))
    parts = cutout.take_apart(sheet_of(ink), polygons.rectangle(0, 0, 400, 300))
    on, off = painting.alignment(parts, np.array([[0.0, 50], [390, 50]]), 3, 0, 4, literal=literal)[:, 1, 2]
    assert on - off == (0 if literal else 2)
