"""What all published methods owe: sound answers on plain and on empty pages, after any method of the step before."""
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

import samples
from benchmarks.methods.alignment import ink_of, projection_peak
from benchmarks.methods.trial import Trial
from ocrd_arabline import baseline, binarize, deskew, dewarp, segment
from ocrd_arabline.geometry import curves, polygons
from ocrd_arabline.geometry.records import Line, Sheet
from samples.measures import match_baselines

STEPS = {"binarize": binarize, "deskew": deskew, "textline-segment": segment, "baseline": baseline, "dewarp": dewarp}
PAIRS = [{first: one, second: other} for first, second in pairwise(list(STEPS)[:-1])
         for one, other in product(STEPS[first].METHODS.names, STEPS[second].METHODS.names)]
_FILLERS = {"binarize": "otsu", "deskew": "bls", "textline-segment": "dilation", "baseline": "painting"}


def published(step, literal=False):
    return [pytest.param(step.METHODS.configured(name, literal=literal), id=name + " to the letter" * literal)
            for name in step.METHODS.names if name != "auto"]


@cache
def small_page():
    return samples.plain(lines=6, size=28, width=640).rotated(4)


@cache
def bent_page():
    return samples.plain(lines=6, size=28, width=640, spacing=2.4).bent(0.014, 0.05)


def scraps():
    for shape in (1, 1), (2, 300), (300, 2), (120, 160):
        for share in 0, 0.02, 0.5, 1:
            ink = np.random.default_rng(0).random(shape) < share
            yield Sheet(np.where(ink, 0, 255).astype(np.uint8), ink)


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: "+".join(f"{step}={name}" for step, name in pair.items()))
def test_any_method_works_after_any_of_the_step_before(pair):
    page = small_page()
    trial, last = Trial(page.image, "binarize"), list(pair)[-1]
    for step in list(STEPS)[:list(STEPS).index(last) + 1]:
        trial.run(step, (_FILLERS | pair)[step])
    assert trial.page.angle == pytest.approx(-4, abs=0.6)
    assert len(trial.lines()) == (0 if last == "deskew" else 6)
    if last == "baseline":
        assert match_baselines(page, [line.baseline for line in trial.lines()]) == list(range(6))


@pytest.mark.parametrize("straighten", dewarp.METHODS.names)
@pytest.mark.parametrize("find", baseline.METHODS.names)
def test_any_straightening_works_on_any_baselines(find, straighten):
    """The lines are bent, and no step turns the page. Straight baselines can only undo a tilt."""
    page = small_page() if find == "lower-edge" and straighten != "centroid" else bent_page()
    trial = Trial(page.image)
    for step, method in ("binarize", "otsu"), ("textline-segment", "dilation"), ("baseline", find):
        trial.run(step, method)
    trial.run("dewarp", straighten)
    assert max(projection_peak(page.own_ink(n))[1] for n in range(6)) < 0.25
    assert [projection_peak(ink_of(image))[1] > 0.3 for image in trial.line_images()] == [True] * 6


@pytest.mark.parametrize("find_angle", published(deskew))
@pytest.mark.parametrize(("turn", "scale"), [(0, 1), (-11.3, 1), (6.6, 2.5)])
def test_deskewing_at_any_scale(find_angle, turn, scale, arabic_page):
    assert find_angle(arabic_page.scaled(scale).rotated(turn).sheet()) == pytest.approx(-turn, abs=0.5)


@pytest.mark.parametrize(("method", "turn"), [("lower-edge", 7.3), ("canny-hough", 7.3), ("wigner-ville", 15)])
def test_deskewing_to_the_letter(method, turn, arabic_page):
    """test_claims.py has Sharif's methods."""
    angle = deskew.METHODS.function(method)(arabic_page.rotated(turn).sheet(), literal=True)
    assert angle == pytest.approx(-turn, abs=0.3)


@pytest.mark.parametrize("find_angle", published(deskew, literal=True))
def test_deskewing_to_the_letter_copes_with_scraps(find_angle):
    assert all(np.isfinite(find_angle(sheet) or 0) for sheet in scraps())


@pytest.mark.parametrize("method", ["lower-edge", "wls", "wls-hough", "canny-hough", "wigner-ville"])
def test_large_skew(method, arabic_page):
    assert deskew.METHODS.function(method)(arabic_page.rotated(-39).sheet()) == pytest.approx(39, abs=0.5)


@pytest.mark.parametrize("straighten", published(dewarp))
def test_straightening_sharpens_the_peak_and_keeps_the_ink(straighten):
    page = samples.single_line(samples.words(10), curve=35, angle=12)
    ink = ink_of(straighten(page.sheet(), page.records()[0]))
    assert projection_peak(ink)[1] > max(0.3, 1.5 * projection_peak(page.rotated(-12).ink)[1])
    assert ink.sum() == pytest.approx(ink_of(page.gray).sum(), rel=0.08)


@pytest.mark.parametrize("find_angle", published(deskew))
def test_no_angle_without_writing(find_angle):
    for sheet in scraps():
        angle = find_angle(sheet)
        speckled = 0.4 < sheet.ink.mean() < 0.6  # such clumps can line up by chance
        assert angle is None or (speckled and abs(angle) <= 46)


@pytest.mark.parametrize("find_regions", published(segment) + published(segment, literal=True))
def test_scraps_give_no_broken_lines(find_regions):
    for sheet in scraps():
        lines = [line for region in find_regions(sheet) for line in region.lines]
        assert sheet.ink.any() or not lines
        assert all(len(line.polygon) > 2 and np.isfinite(line.polygon).all() for line in lines)
        assert all(line.baseline is None or curves.length(line.baseline) > 0 for line in lines)


@pytest.mark.parametrize("find_baselines", published(baseline) + published(baseline, literal=True))
@pytest.mark.parametrize("straighten", published(dewarp) + published(dewarp, literal=True))
def test_any_outline_gets_a_baseline_and_an_image(find_baselines, straighten):
    for sheet in scraps():
        outline = polygons.rectangle(0, 0, *sheet.ink.shape[::-1])
        curve, = find_baselines(sheet, [outline])
        assert np.isfinite(curve).all() and (curve[0] != curve[-1]).any()
        assert straighten(sheet, Line(outline, curve)).size
