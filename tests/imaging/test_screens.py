"""Halftone pictures are told from writing."""
import numpy as np

from ocrd_arabline.geometry.records import Sheet
from ocrd_arabline.papers.screens import screened, without_screens


def test_a_halftone_goes_and_the_text_beside_it_stays(arabic_page):
    y, x = np.mgrid[:300, :arabic_page.ink.shape[1]]
    ink = np.vstack([arabic_page.ink, (y % 6 < 3) & (x % 6 < 3) & (y > 40) & (abs(x - 400) < 200)])
    left = without_screens(Sheet(~ink * np.uint8(255), ink)).ink
    assert np.array_equal(left[:-300], arabic_page.ink) and left[-300:].sum() < 0.02 * ink[-300:].sum()


def test_dotted_writing_is_no_screen(arabic_page):
    assert not screened(np.tile(arabic_page.ink, (2, 2))).any()
