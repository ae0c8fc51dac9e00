"""Stamps, the dust of microfilm and the back's writing go. Red words, dots, vowel marks and pale writing stay."""
from dataclasses import replace

import cv2
import numpy as np
import pytest

from ocrd_arabline.dewarp.auto import straighten
from ocrd_arabline.flatten import flatten
from ocrd_arabline.geometry.records import Sheet
from ocrd_arabline.imaging.components import components
from ocrd_arabline.imaging.images import as_scan
from ocrd_arabline.imaging.mirrored import show_through
from ocrd_arabline.imaging.stamps import without_stamps
from samples import Canvas, ready
from samples.measures import ink_f_measure
from tests.flatten.photos import ALEF, record_of

RED, VIOLET = (200, 45, 45), (96, 70, 170)
VOWELLED = "قَالَ الشَّيْخُ إِنَّ فِي ذَلِكَ لَعِبْرَةً لِمَنْ يَخْشَى"


def written(**style):
    canvas = Canvas(800, 600)
    canvas.block(750, 60, 700, 12, size=28, spacing=1.5, **style)
    return canvas


@pytest.mark.parametrize("colour", [RED, VIOLET])
def test_a_stamp_goes_and_the_text_under_it_stays(colour):
    canvas = written(word_colours={0: RED})
    plain = canvas.page().image[..., 1] < 150
    canvas.stamp((300, 300), 130, colour)
    page = canvas.page()
    assert ink_f_measure(plain, page.image[..., 1] < 150) < 0.95
    assert ink_f_measure(plain, as_scan(page.image).positive[..., 1] < 150) > 0.985


def test_red_words_frames_and_a_stamp_beside_the_text_stay():
    canvas = written(word_colours={2: RED, 3: RED, 5: (190, 150, 40)})
    canvas.frame(150, 25, 600, 420)
    canvas.stamp((100, 560), 35)
    image = canvas.page().image
    assert without_stamps(image) is image


def microfilm():
    canvas = Canvas(760, 420)
    for row in range(4):
        canvas.line(VOWELLED, (60, 90 + 85 * row), size=48, weight=0.3)
    page = canvas.page()
    dust = np.random.default_rng(0).random(page.ink.shape) < 0.008
    dust |= np.roll(dust, 1, 1) & (np.arange(760) % 2 > 0)
    dust[:, 333:335] = True
    return page, page.ink | dust


def pieces(image):
    return len(components(image < 128).areas)


def test_specks_and_scratches_stay_out_of_a_line_and_its_marks_stay_in():
    page, ink = microfilm()
    clean, dusty = (straighten(Sheet(~mask * np.uint8(255), mask), page.records()[1]) for mask in (page.ink, ink))
    assert pieces(dusty) == pytest.approx(pieces(clean), rel=0.15)


def test_specks_and_scratches_stay_out_of_a_bilevel_page():
    page, ink = microfilm()
    scan = as_scan(~ink * np.uint8(255))
    black = flatten(record_of(page), scan, "bilevel", ink).image == 0
    assert black[page.ink].mean() > 0.985
    beside = cv2.dilate(page.ink.view(np.uint8), np.ones((7, 7), np.uint8)) == 0
    assert black[beside].sum() < 0.02 * ink[beside].sum()
    assert np.array_equal(flatten(record_of(page), scan, "bilevel", page.ink).image == 0, page.ink)


@pytest.mark.parametrize("script", ["arabic", "nastaliq"])
def test_only_pale_mirrored_lines_are_the_backs(script):
    page = ready.plain(script, 5)
    pale = replace(page, image=cv2.GaussianBlur(180 + page.image // 5, (0, 0), 1.2))
    mirrored = [baseline[::-1] * (-1, 1) + (page.gray.shape[1] - 1, 0) for baseline in page.baselines]
    alefs = [ALEF * line.size for line in page.lines]
    assert show_through(cv2.flip(pale.gray, 1), mirrored, alefs).all()
    assert not show_through(pale.gray, page.baselines, alefs).any()
    assert not show_through(cv2.flip(page.gray, 1), mirrored, alefs).any(), "a film scanned from behind is kept"
    assert not len(show_through(page.gray, [], []))
