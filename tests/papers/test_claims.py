"""What each paper claims, by its own measure, on rendered pages."""
from functools import cache

import numpy as np
import pytest
import shapely

import samples
from benchmarks.methods import reading
from benchmarks.methods.alignment import ink_of, projection_peak
from ocrd_arabline import baseline, deskew, dewarp, segment
from ocrd_arabline.dewarp import cutout, painting
from ocrd_arabline.geometry import affine, polygons
from ocrd_arabline.geometry.records import Line
from samples.measures import ink_share, match_baselines, match_polygons


@cache
def printed(script, turn):
    """About 100 pixels to the inch, as in Sharif and Movahhedinia's experiments."""
    return samples.plain(script, 14, size=20, width=620).rotated(turn).sheet()


_GENTLE, _WIDE, _STEEP = (-14.5, -8, -2.5, 0.5, 6, 11.5), (-29.5, -14.5, -2.5, 6, 21), (-44, 33.5)


@pytest.mark.parametrize(("method", "turns", "most", "literal"), [
    ("bls", _GENTLE, 1, False),
    pytest.param("bls", _GENTLE, 1, True, marks=pytest.mark.xfail(
        strict=True, reason="to the letter, lines break into short fragments, whose votes may be many degrees off")),
    *((method, turns, most, literal) for method in ("wls", "wls-hough") for turns, most in ((_WIDE, 0.5), (_STEEP, 1))
      for literal in (False, True)),
])
def test_sharifs_greatest_errors(method, turns, most, literal):
    """Table 1 of the paper, which also turns its pages by multiples of half a degree."""
    find_angle = deskew.METHODS.configured(method, literal=literal)
    errors = [find_angle(printed(script, turn)) + turn for script in ("arabic", "persian") for turn in turns]
    assert np.abs(errors).max() <= most


@cache
def wavy_lines():
    bends = {"curve": 30}, {"wave": 8}, {"curve": -25}
    return [samples.single_line(samples.words(11, "persian", n), "persian", angle=(-6, 4, 8, -3)[n % 4], **bends[n % 3])
            for n in range(9)]


@pytest.mark.parametrize(("grey", "end_points", "literal"), [(False, False, False), (True, True, False), (True,) * 3])
def test_nagabhushans_share_of_sub_words_on_the_baseline(grey, end_points, literal):
    """91.2% lie within a margin of the straight baseline: here 0.15 font sizes, measured where they truly stand."""
    before, after = [], []
    for page in wavy_lines():
        size, parts = page.lines[0].size, cutout.take_apart(page.sheet(), page.polygons[0])
        traced, = baseline.METHODS.function("painting")(page.sheet(), page.polygons, grey=grey, literal=literal)
        letter = parts.letter_height(np.eye(3))
        maps = painting.alignment(parts, traced, 0.1 * letter, 0 if literal else 0.4 * letter, 0.15 * letter,
                                  end_points, literal)
        sub_words = parts.parts.boxes[:, 2:].max(1) > 0.3 * size
        xs = parts.parts.centroids[sub_words, 0]
        feet = np.column_stack([xs, np.interp(xs, *affine.apply(parts.to_crop, page.baselines[0]).T)])
        only_turned = affine.apply(affine.rotation(-affine.long_axis(feet)), feet)[:, 1]
        aligned = np.array([affine.apply(own, foot)[1] for own, foot in zip(maps[sub_words], feet, strict=True)])
        for share, heights in (before, only_turned), (after, aligned):
            share.extend(np.abs(heights - np.median(heights)) <= 0.15 * size)
    assert len(after) > 150 and np.mean(before) < 0.7 and np.mean(after) >= 0.912


def test_nagabhushans_tilted_english(tesseract):
    """98% of the letters are read after the first stage alone, on lines tilted by 10 to 20 degrees."""
    pages = [samples.single_line(samples.words(8, "english", n), "english", angle=angle * (-1) ** n)
             for n, angle in enumerate(np.linspace(10, 20, 8))]
    straighten = dewarp.METHODS.configured("painting", max_shift=0)
    before = [(page.text, reading.read([page.gray], "eng", raw=False)) for page in pages]
    after = [(page.text, reading.read([straighten(page.sheet(), Line(page.polygons[0]))], "eng")) for page in pages]
    assert reading.error_rate(before) > 20 and reading.error_rate(after) <= 2


@pytest.mark.parametrize("literal", [False, True])
def test_boukharoubas_baselines_of_short_writing(literal):
    """95% of the names of one to three words get the true baseline or one very close: here within 0.2 font sizes."""
    near = []
    for seed, turn in enumerate((2, -3)):
        page = samples.plain(lines=8, size=40, seed=seed).rotated(turn)
        names = [line.words[first:first + count] for line in page.lines for first, count in ((0, 1), (1, 2), (3, 3),
                                                                                             (6, 1), (7, 2))]
        outlines = [polygons.hull([word.polygon for word in name]) for name in names]
        found = baseline.METHODS.function("lower-edge")(page.sheet(), outlines, literal=literal)
        for name, curve in zip(names, found, strict=True):
            middles = shapely.points([word.baseline.mean(0) for word in name])
            near.append(shapely.distance(middles, shapely.LineString(curve)).mean() <= 0.2 * 40)
    assert np.mean(near) >= 0.95


@pytest.mark.parametrize(("script", "smoothing"), [("arabic", 0), ("english", 2)])
def test_boukharouba_finds_every_baseline_of_print(script, smoothing):
    page = samples.plain(script, 8).rotated(-13.17)
    regions = segment.METHODS.function("lower-edge")(page.sheet(), smoothing=smoothing)
    assert match_baselines(page, [line.baseline for region in regions for line in region.lines], 0.15) == list(range(8))


def annotated(seed, upper, lower):
    """Main text, with two blocks of notes in its margin that are turned by the given angles."""
    canvas = samples.Canvas(1400, 1100, seed=seed)
    canvas.block(1340, 90, 600, 16, size=32)
    for middle, angle in ((370, 280), upper), ((370, 820), lower):
        right, top = affine.apply(affine.rotation(angle), [190, -90]) + middle
        canvas.block(right, top, 380, 5, size=28, angle=angle)
    return canvas.page()


def test_ouwayeds_zones_and_lines():
    """96% of the zones, at orientations from -75 to 90 degrees, and 97.6% of the lines."""
    zones, lines = [], []
    for seed, angles in enumerate([(-75, 30), (-45, 60), (-30, 90), (45, -60), (75, -15)]):
        page = annotated(seed, *angles)
        regions = segment.METHODS.function("paving")(page.sheet())
        for block, angle in zip(np.split(np.arange(1, 27), [16, 21]), (0, *angles), strict=True):
            ink = np.isin(page.owners, block)
            zones.append(any(ink_share(ink, region.polygon) > 0.9 and ink_share(page.ink & ~ink, region.polygon) < 0.02
                             and abs(affine.wrap(region.orientation + angle)) < 3 for region in regions))
        found = [line for region in regions for line in region.lines]
        outlined = match_polygons(page, [line.polygon for line in found])
        traced = match_baselines(page, [line.baseline for line in found])
        right = {one for one, other in zip(outlined, traced, strict=True) if one == other}
        lines += [number in right for number in range(26)] + [False] * (len(found) - 26)
    assert np.mean(zones) >= 0.96 and np.mean(lines) >= 0.976


@pytest.mark.parametrize("literal", [False, True])
def test_al_dmours_sharper_peak(literal):
    """The projection of a curved line gets one higher peak. Turning the line as a whole does not give that."""
    page = samples.single_line(samples.words(10), curve=40, angle=8)
    straight = dewarp.METHODS.function("centroid")(page.sheet(), Line(page.polygons[0]), literal=literal)
    assert projection_peak(ink_of(straight))[1] > 1.3 * projection_peak(page.rotated(-8).ink)[1]
