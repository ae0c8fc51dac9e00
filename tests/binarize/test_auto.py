"""The default binarization on spoilt pages."""
import cv2
import numpy as np
import pytest

import samples
from ocrd_arabline import api
from ocrd_arabline.binarize.pen import pen_width
from ocrd_arabline.imaging.components import components
from samples import FADED, RED, Canvas, words
from samples.measures import ink_f_measure


def near(ink, reach=2):
    return cv2.dilate(ink.view(np.uint8), np.ones((2 * reach + 1,) * 2, np.uint8)) > 0


def test_stains_shade_and_the_bed_go_and_it_beats_the_classical_methods():
    page = samples.plain(lines=6, size=56).stained(0.65).on_bed()
    scores = {name: ink_f_measure(page.ink, api.binarize(page.image, name))
              for name in ("auto", "otsu", "mean-std", "sauvola")}
    assert scores["auto"] > 0.88 and max(scores, key=scores.get) == "auto"


def test_every_dot_and_vowel_mark_stays():
    page = samples.plain("vocalised", 4, size=48).stained()
    pieces = components(page.ink)
    kept = np.bincount(pieces.labels[api.binarize(page.image)], minlength=len(pieces.areas) + 1)[1:]
    assert (kept > 0.5 * pieces.areas)[pieces.areas > 4].all()


@pytest.mark.parametrize("colour", [RED, FADED])
def test_red_and_faded_ink_stay(colour):
    canvas = Canvas(900, 420)
    canvas.block(830, 90, 760, 3, size=36)
    canvas.line(words(5), (830, 330), anchor="right", size=36, colour=colour)
    page = canvas.page().stained(0.25)
    assert api.binarize(page.image)[page.own_ink(3)].mean() > 0.9


def test_show_through_goes():
    canvas = Canvas(900, 600)
    canvas.show_through(0.25)
    canvas.block(830, 90, 760, 4)
    page = canvas.page().noisy(3)
    assert (api.binarize(page.image) & ~near(page.ink)).sum() < 0.01 * page.ink.sum()


def test_a_bold_heading_is_not_hollowed():
    canvas = Canvas(900, 700)
    canvas.line(words(2), (450, 170), anchor="middle", size=130, weight=1)
    canvas.block(830, 320, 760, 6, size=28)
    page = canvas.page().noisy(3)
    assert api.binarize(page.image)[page.own_ink(0)].mean() > 0.95


@pytest.mark.parametrize("factor", [0.5, 3])
def test_the_resolution_does_not_matter(factor):
    page = samples.plain(lines=7, size=44, width=700).scaled(factor).stained()
    ink = api.binarize(page.image)
    assert ink[page.ink].mean() > 0.9 and (ink & ~near(page.ink, round(1 + factor))).sum() < 0.01 * page.ink.sum()


def test_a_blank_leaf_has_almost_no_ink():
    assert api.binarize(samples.blank(show_through=0.08).image).mean() < 1e-4


def test_a_bilevel_image_is_unchanged(arabic_page):
    assert np.array_equal(api.binarize(np.where(arabic_page.ink, 0, 255).astype(np.uint8)), arabic_page.ink)


@pytest.mark.parametrize("width", [3, 9, 30])
def test_the_pen_is_measured(width):
    gray = np.full((900, 900), 220, np.uint8)
    for x in range(100, 800, 120):
        gray[100:800, x:x + width] = 30
    assert pen_width(gray) == pytest.approx(width, rel=0.25)


@pytest.mark.parametrize("thickness", [6, 40])
def test_a_black_strip_does_not_outdo_pale_writing(thickness):
    canvas = Canvas(1400, 1500)
    canvas.block(1300, 300, 1200, 14, size=40, colour=(170, 155, 135))
    canvas.rule((30, 40), (1370, 190), thickness, (0, 0, 0))
    page = canvas.page().noisy(2)
    assert api.binarize(page.image)[page.ink].mean() > 0.85
