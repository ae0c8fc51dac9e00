"""The pages that the rules leave to the model."""
import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import samples
from ocrd_arabline.binarize import auto, parts
from ocrd_arabline.binarize.first_look import first_look
from ocrd_arabline.binarize.judge import judged
from ocrd_arabline.binarize.pen import pen_width
from ocrd_arabline.imaging.components import components
from samples import RED, Canvas, words
from samples.measures import ink_f_measure


def strays(ink, page):
    """The ink away from the page's writing, as a share of that writing."""
    return (ink & (cv2.dilate(page.ink.view(np.uint8), None, iterations=2) == 0)).sum() / page.ink.sum()


def test_a_clean_page_is_not_given_to_the_model(arabic_page, monkeypatch):
    monkeypatch.setattr(auto, "judged", None)
    assert ink_f_measure(arabic_page.ink, auto.binarize(arabic_page.noisy(4).image)) > 0.85


def test_one_line_holds_against_a_page_of_show_through():
    canvas = Canvas(900, 700)
    canvas.show_through(0.5, 40)
    canvas.block(830, 250, 760, 1, size=40)
    page = canvas.page().noisy(3)
    ink = auto.binarize(page.image)
    assert ink[page.ink].mean() > 0.9 and strays(ink, page) < 0.1


def test_a_pale_ink_stays_beside_a_black_one_and_the_edge_of_the_book_goes():
    canvas = Canvas(900, 500)
    canvas.block(830, 90, 640, 3, size=40)
    canvas.block(830, 330, 640, 2, size=40, colour=(185, 170, 140))
    page = canvas.page().noisy(2)
    leaves = np.r_[np.full(30, 0.15), np.random.default_rng(0).uniform(0.3, 0.8, 25).repeat(3), np.ones(795)]
    ink = auto.binarize((page.image * np.convolve(leaves, [0.25, 0.5, 0.25], "same")[:, None]).astype(np.uint8))
    assert ink[page.ink].mean() > 0.9 and strays(ink, page) < 0.1 and ink[:, :110].mean() < 0.03


def test_the_model_keeps_dots_vowels_red_ink_and_frames():
    canvas = Canvas(900, 500, seed=123456)
    canvas.show_through(0.3, 40)
    canvas.block(820, 120, 740, 3, size=48, script="vocalised")
    canvas.line(words(4), (820, 400), anchor="right", size=44, colour=RED)
    canvas.frame(40, 30, 860, 470)
    page = canvas.page().noisy(3)
    ink = judged(first_look(page.image, pen_width(page.gray)), page.gray)
    pieces = components(page.ink)
    kept = np.bincount(pieces.labels[ink], minlength=len(pieces.areas) + 1)[1:]
    assert (kept > 0.5 * pieces.areas)[pieces.areas > 4].all() and ink[page.marks].mean() > 0.95


def test_the_squares_of_an_exercise_book_are_no_ink():
    canvas = Canvas(900, 400)
    canvas.block(830, 90, 760, 4, size=40)
    canvas.ruling(30, squared=True)
    page = canvas.page().noisy(2)
    ink = auto.binarize(page.image)
    assert ink[page.ink].mean() > 0.95 and strays(ink, page) < 0.03


@given(st.integers(1, 70), st.integers(1, 70), st.booleans(), st.integers(0, 99))
def test_any_scrap_can_be_judged(height, width, colour, seed):
    image = np.random.default_rng(seed).integers(0, 256, (height, width, 3), np.uint8)
    gray = image[..., 1].copy()
    look = first_look(image if colour else gray, pen_width(gray))
    assert (auto.binarize(gray) if look is None else judged(look, gray)).shape == gray.shape


def test_training_makes_a_model_of_the_shipped_shape(tmp_path):
    pytest.importorskip("torch")
    from ocrd_arabline.binarize.judge import MODEL
    from tools.train_ink.__main__ import main

    page = samples.plain(lines=2, width=400).noisy(3)
    cv2.imwrite(str(tmp_path / "a.png"), page.gray)
    cv2.imwrite(str(tmp_path / "a.gt.png"), ~page.ink * np.uint8(255))
    main([str(tmp_path), "--steps=30", "--rendered=1", f"--output={tmp_path}/m.npz"], standalone_mode=False)
    with np.load(tmp_path / "m.npz") as new, np.load(MODEL) as shipped:
        assert [layer.shape for layer in new.values()] == [layer.shape for layer in shipped.values()]
        assert all(np.isfinite(layer).all() for layer in new.values())


def test_a_sheet_in_parts_has_no_seams_and_no_ink_on_its_blank_half(monkeypatch):
    canvas = Canvas(700, 2000)
    canvas.show_through(0.4, 32)
    canvas.block(640, 80, 580, 14, size=32)
    page = canvas.page().noisy(3)
    whole = auto.binarize(page.image)
    monkeypatch.setattr(parts, "_MOST", 1e5)
    monkeypatch.setattr(parts, "_PART", 4e5)
    assert len(parts.parts_of(page.gray, pen_width(page.gray))) > 2
    ink = auto.binarize(page.image)
    assert ink_f_measure(whole, ink) > 0.97 and ink[page.ink].mean() > 0.9 and strays(ink, page) < 0.05
