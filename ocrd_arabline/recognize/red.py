"""Telling red ink from black, brown, gold and violet."""
import cv2
import numpy as np

from ..geometry.records import Image, Mask, Points

_RED_PASSES = 0.65
"""Red light absorbed, as a share of the green. In manuscripts, red ink has 0.2 to 0.7, and black and brown more."""
_BLUE = (0.6, 1.9)
"""The same share for blue light. Violet lies below these, and gold and yellow above."""


def is_red(scan: Image, ink: Mask, outline: Points) -> bool:
    """Whether most of the ink inside an outline is red. Red vowel marks or a red overline do not make a word so."""
    if scan.ndim == 2:
        return False
    left, top, width, height = cv2.boundingRect(outline.clip(0).astype(np.int32))
    box = np.s_[top:top + height, left:left + width]
    colours, written = scan[box], ink[box]
    if not written.size:
        return False
    inside = cv2.fillPoly(np.zeros(written.shape, np.uint8), [(outline - (left, top)).astype(np.int32)], 1) > 0
    strokes, paper = colours[written & inside], colours[~written]
    if not len(strokes) or not len(paper):
        return False
    # The darkest black of a scan is noise, in which the ratios would mean nothing.
    red, green, blue = np.log((np.percentile(paper, 75, axis=0) + 16) / (strokes + 16.0)).T
    reddish = (red < _RED_PASSES * green) & (blue > _BLUE[0] * green) & (blue < _BLUE[1] * green)
    return bool(reddish.mean() > 0.5)
