"""The papers' measures of how well writing sits on a line. They judged by eye; here the pen width is the margin."""
import cv2
import numpy as np

from ocrd_arabline.geometry.records import Image, Mask, Points
from ocrd_arabline.imaging.components import components
from ocrd_arabline.imaging.scale import stroke_width

_SUBWORD = 5
"""The least area of a sub-word, in squared pen widths. Dots and vowel marks are smaller."""


def ink_of(line: Image) -> Mask:
    """The dark class of a line image. What is lighter than its paper, as in a hole, is paper too."""
    capped = np.minimum(line, np.uint8(np.median(line)))
    return cv2.threshold(capped, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1] > 0


def subwords_on(ink: Mask, baseline: Points) -> list[bool]:
    """For each sub-word of a line's ink, whether it comes within one pen width of the baseline."""
    pen, pieces = stroke_width(ink) or 1, components(ink)
    band = np.zeros(ink.shape, np.uint8)
    cv2.polylines(band, [baseline.round().astype(np.int32)], False, 1, round(2 * pen))
    return np.isin(1 + np.flatnonzero(pieces.areas >= _SUBWORD * pen**2), pieces.labels[band > 0]).tolist()


def projection_peak(ink: Mask) -> tuple[Points, float]:
    """The level line through the peak of the row profile, and the share of the ink within one pen width of it."""
    reach = round(stroke_width(ink) or 1)
    near = np.convolve(np.pad(ink.sum(1), reach), np.ones(2 * reach + 1), "valid")
    row = near.argmax()
    return np.array([(0, row), (ink.shape[1], row)], float), float(near[row] / max(1, ink.sum()))
