"""Light writing on dark ground becomes dark on light, and nothing else changes."""
import cv2
import numpy as np
import pytest

from ocrd_arabline.imaging.bands import with_dark_writing
from ocrd_arabline.imaging.gray import to_gray
from samples import PAPER, WHITE, Canvas, words
from samples.measures import ink_f_measure

BAND = np.s_[30:120, 60:840]


def heading_and_text(size=44, count=4):
    canvas = Canvas(900, 420)
    canvas.line(words(count), (450, 88), anchor="middle", size=size)
    canvas.block(830, 190, 760, 4, size=30)
    return canvas.page()


def reversed_out(page, box=BAND, ground=(20, 20, 20), writing=WHITE):
    """The page's image with the writing in a box drawn in one colour on another."""
    image, gray = page.image.copy(), page.gray[box].astype(float)
    cover = ((gray.max() - gray) / np.ptp(gray))[..., None]
    image[box] = cover * writing + (1 - cover) * ground
    return image


def dark(image):
    return to_gray(image) < 128


@pytest.mark.parametrize("ground, writing", [
    ((20, 20, 20), WHITE), ((170, 20, 30), WHITE), ((0, 130, 70), (250, 220, 60)), ((10, 10, 10), (230, 30, 30)),
    ((130, 130, 130), WHITE)], ids=["black", "red", "yellow on green", "red on black", "grey"])
@pytest.mark.parametrize("box", [BAND, np.s_[:120], np.s_[155:400, 50:850]], ids=["band", "to the edge", "box"])
def test_writing_of_any_light_colour_turns_dark(box, ground, writing):
    page = heading_and_text()
    image = with_dark_writing(reversed_out(page, box, ground, writing))
    assert ink_f_measure(page.ink[box], dark(image)[box]) > 0.85 and ink_f_measure(page.ink, dark(image)) > 0.85
    assert np.median(image[box], (0, 1)) == pytest.approx(PAPER, abs=4)


@pytest.mark.parametrize("spoil", [
    pytest.param(lambda image: np.where(dark(image), 0, 255).astype(np.uint8), id="bilevel"),
    pytest.param(lambda image: cv2.resize(image, None, fx=3, fy=3), id="large"),
    pytest.param(lambda image: np.rot90(image).copy(), id="on its side"),
    pytest.param(lambda image: cv2.warpAffine(image, cv2.getRotationMatrix2D((450, 210), 3, 1), (900, 420),
                                              borderValue=PAPER), id="skewed"),
    pytest.param(lambda image: cv2.add(image, np.random.default_rng(0).normal(0, 8, image.shape), dtype=0), id="noisy"),
])
def test_a_band_is_found_however_it_was_scanned(spoil):
    page = heading_and_text()
    assert ink_f_measure(dark(spoil(page.image)), dark(with_dark_writing(spoil(reversed_out(page))))) > 0.9


def test_the_bed_stays_dark_round_a_page_with_a_band():
    page = heading_and_text()
    image = with_dark_writing(np.pad(reversed_out(page), ((50, 50), (50, 50), (0, 0)), constant_values=30))
    assert ink_f_measure(page.ink, dark(image)[50:-50, 50:-50]) > 0.9 and (image[:50] == 30).all()


@pytest.mark.parametrize("kind", ["picture", "ornament", "light ornament", "bold heading", "bed"])
def test_what_is_no_light_writing_stays(kind):
    canvas = Canvas(900, 420)
    canvas.block(830, 290, 760, 2, size=30)
    if kind == "picture":
        canvas.picture(100, 20, 700, 230)
    elif kind == "bold heading":
        canvas.line(words(2), (450, 170), anchor="middle", size=130, weight=3)
    elif kind != "bed":
        canvas.ornament(90, 50, 810, 100)
    page = canvas.page().on_bed() if kind == "bed" else canvas.page()
    image = reversed_out(page) if kind == "light ornament" else page.image
    assert with_dark_writing(image) is image
