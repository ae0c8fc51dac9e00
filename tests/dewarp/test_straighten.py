"""Dewarp `auto` on lines whose polygons and baselines are known."""
import cv2
import numpy as np
import pytest
import shapely

import samples
from benchmarks.methods import reading
from ocrd_arabline.dewarp.auto import straighten, unroll
from ocrd_arabline.geometry import curves, polygons
from ocrd_arabline.geometry.records import Line, Sheet
from samples.measures import ink_share

TEXT = samples.words(6)


def straight(page, index=0, **settings):
    return straighten(page.sheet(), page.records()[index], **settings)


def ink_box(image):
    left, top, width, height = cv2.boundingRect((image < 140).view(np.uint8))
    return image[top:top + height, left:left + width]


def likeness(one, other):
    """The correlation of the writing in two images, laid over each other and slightly blurred."""
    small = [cv2.resize(ink_box(image), (120, 16), interpolation=cv2.INTER_AREA).ravel() for image in (one, other)]
    return np.corrcoef(*small)[0, 1]


def assert_framed(image):
    assert min(image[[0, -1]].min(), image[:, [0, -1]].min()) > 140


@pytest.mark.parametrize("angle, curve", [(0, 50), (-45, 0), (30, -40), (90, 0), (-90, 40), (180, 0), (135, -40)])
def test_steep_and_curved_notes_come_out_level_and_upright(angle, curve):
    level = samples.single_line(TEXT).gray
    image = straight(samples.single_line(TEXT, angle=angle, curve=curve), stretch=1)
    assert likeness(image, level) > 0.85
    assert likeness(image[::-1, ::-1], level) < 0.5
    assert ink_box(image).shape == pytest.approx(ink_box(level).shape, rel=0.07)
    assert_framed(image)


@pytest.mark.parametrize("slope", [-0.25, 0.25])
@pytest.mark.parametrize("lifted", [True, False], ids=["curled", "turned"])
def test_tall_strokes_stand_upright_whether_the_line_is_lifted_or_turned(slope, lifted):
    gray = np.full((400, 600), 230, np.uint8)
    for x in range(100, 500, 25):
        gray[160:200, x:x + 4] = 20
    turn = np.array([[1, 0], [slope, 1]]) if lifted else np.array([[1, -slope], [slope, 1]]) / np.hypot(1, slope)
    shift = (300, 200) - turn @ (300, 200)
    gray = cv2.warpAffine(gray, np.column_stack([turn, shift]), (600, 400), borderValue=230)
    level = polygons.rectangle(90, 152, 490, 208), np.array([[90, 200], [490, 200]])
    line = Line(*(points @ turn.T + shift for points in level))
    boxes = cv2.connectedComponentsWithStats((straighten(Sheet(gray, gray < 128), line, 1) < 128).view(np.uint8))[2][1:]
    assert len(boxes) == 16 and boxes[:, 2].max() <= 6


@pytest.mark.parametrize("size", [32, 110])
def test_dots_at_the_polygons_edge_the_scale_and_the_grey_levels_are_kept(size):
    page = samples.single_line(samples.words(4, "vocalised"), "vocalised", size=size, curve=size / 2, colour=(90,) * 3)
    true = page.lines[0]
    tight = polygons.outline(shapely.MultiPoint(np.argwhere(page.ink)[:, ::-1]).convex_hull.buffer(-size / 25))
    assert ink_share(page.ink, tight) < 0.995
    image = straighten(page.sheet(), Line(tight, true.baseline), stretch=1)
    middle = (90 + int(page.gray.max())) / 2
    assert (image < middle).sum() == pytest.approx((page.gray < middle).sum(), rel=0.06)
    assert np.median(image) == np.median(page.gray) and len(np.unique(image)) > 50
    assert np.percentile(image[image < middle], 20) == pytest.approx(np.percentile(page.gray[page.ink], 20), abs=8)
    assert_framed(image)


def test_a_dot_that_the_polygon_halves_comes_out_whole():
    gray = np.full((120, 300), 230, np.uint8)
    gray[60:66, 20:280] = gray[36:44, 100:108] = 20
    line = Line(polygons.rectangle(10, 40, 290, 80), np.array([[10.0, 65], [290, 65]]))
    assert (straighten(Sheet(gray, gray < 128), line, 1) < 128).sum() == (gray < 128).sum()


def test_the_stretch_changes_the_width_only():
    page = samples.single_line(TEXT)
    height, width = straight(page, stretch=1).shape
    assert straight(page, stretch=1.25).shape == (height, round(1.25 * width))


def test_a_box_from_another_segmenter_loses_the_neighbours_strokes():
    gray = np.full((200, 400), 230, np.uint8)
    gray[100:106, 30:370] = gray[70:100, 60:65] = 20
    own = (gray < 128).sum()
    gray[20:26, 30:370] = gray[26:75, 200:206] = gray[115:180, 300:306] = 20
    line = Line(polygons.rectangle(20, 62, 380, 124), np.array([[20.0, 105], [380, 105]]))
    assert (straighten(Sheet(gray, gray < 128), line, 1) < 200).sum() == own


def test_touching_lines_keep_their_own_ink_only():
    page = samples.touching(3)
    assert (straight(page, 1, stretch=1) < 128).sum() == pytest.approx(page.own_ink(1).sum(), rel=0.08)


def test_a_baseline_that_stops_short_cuts_nothing_off():
    page = samples.single_line(TEXT, angle=20)
    start, end = page.baselines[0][[0, -1]]
    short = Line(page.polygons[0], start + np.array([[0.3], [0.6]]) * (end - start))
    assert likeness(straighten(page.sheet(), short), straight(page)) > 0.95


def test_the_paper_laid_around_a_line_follows_uneven_light():
    page = samples.single_line(TEXT)
    gray = (page.gray * np.linspace(0.8, 1, page.gray.shape[1])).astype(np.uint8)
    image = straighten(Sheet(gray, page.ink), page.records()[0]).astype(int)
    assert image[0, -1] - image[0, 0] > 30
    assert np.abs(image[0] - np.percentile(image, 80, axis=0)).mean() < 5


@pytest.mark.parametrize("box, baseline", [
    ((0, 0, 59, 39), [(0, 30), (59, 30)]), ((10, 10, 12, 12), [(11, 11), (11, 11)]),
    ((-20, -20, 90, 70), [(-20, 20), (90, 25)]), ((5, 5, 50, 20), [(5, 38), (50, 38)])])
def test_a_line_without_ink_gives_plain_paper(box, baseline):
    gray = np.full((40, 60), 200, np.uint8)
    image = straighten(Sheet(gray, gray < 0), Line(polygons.rectangle(*box), np.array(baseline, float)))
    assert image.size and (image == 200).all()


def test_a_bent_page_reads_as_well_as_a_flat_one(tesseract):
    flat = samples.plain(lines=6, size=36)
    errors = [reading.error_rate([(page.text, reading.read([straight(page, n) for n in range(6)], "ara"))])
              for page in (flat, flat.bent(0.02, 0.3))]
    assert errors[0] < 5 and errors[1] < errors[0] + 2


def test_deep_stains_are_evened_out_and_the_ink_stays():
    clean = samples.plain(lines=3)
    stained = clean.stained(0.6)
    for line in clean.records():
        image, plain = (straighten(page.sheet(), line) for page in (stained, clean))
        dark, ink = (each < 0.6 * np.percentile(each, 80) for each in (image, plain))
        assert dark.sum() == pytest.approx(ink.sum(), rel=0.15)


@pytest.mark.parametrize("end", [(5, 0), (25, -20), (1, -20)], ids=["level", "hooked", "steep"])
@pytest.mark.parametrize("kept", [1, 40])
@pytest.mark.parametrize("angle", [0, 180])
def test_a_baseline_that_covers_part_of_its_line_gives_the_whole_line(end, kept, angle):
    page = samples.single_line(samples.words(12), curve=12)
    line = page.records()[0]
    part = curves.resample(line.baseline, 5)[20:20 + kept]
    line = Line(line.polygon, np.vstack([part, part[-1] + end]))
    if angle:
        page, line = page.rotated(180), line.mapped(lambda points: np.subtract(page.gray.shape[::-1], 1) - points)
    image, whole = straighten(page.sheet(), line), straight(page)
    assert image.shape[0] < 1.6 * whole.shape[0] and image.shape[1] == pytest.approx(whole.shape[1], rel=0.06)
    assert image.mean() > 0.95 * whole.mean()
    assert likeness(image, whole) > likeness(image[::-1, ::-1], whole)


@pytest.mark.parametrize("angle, curve", [(0, 0), (135, -40)])
def test_the_ink_of_a_straight_image_leads_back_to_the_ink_of_the_sheet(angle, curve):
    page = samples.single_line(TEXT, angle=angle, curve=curve)
    image, to_sheet = unroll(page.sheet(), page.records()[0])
    x, y = to_sheet(np.argwhere(image < 80)[:, ::-1]).round().astype(int).T
    assert page.ink[y, x].mean() > 0.95
