"""The outline of writing that is too large for the line network, such as a masthead, which is why it was missed."""
from collections.abc import Sequence

import cv2
import numpy as np

from ..geometry import affine, curves, polygons
from ..geometry.records import Mask, Points
from ..imaging.components import components

_REACH = 0.8  # of the baseline's length: no letter is taller than its word is long by much
_LONGEST = 1.2  # of that length too: the widest piece of its writing
_CUT = 0.25  # an outline that lacks more of its letters' ink has the wrong size, and not just a tail too few
_MARKS = 0.3  # of the letters' height: how far beyond them dots and vowels stand
_MARGIN = 0.04  # of that height too


def with_whole_letters(outline: Points, baseline: Points, ink: Mask, others: Sequence[Points]) -> Points:
    """The outline itself, unless it cuts through its letters. Ink in the `others` belongs to other lines."""
    matrix, size = affine.framing(baseline, -curves.heading(baseline), _REACH * curves.length(baseline))
    pieces = components(cv2.warpAffine(ink.view(np.uint8), matrix[:2], size, flags=cv2.INTER_NEAREST).view(bool))
    if not len(pieces.areas):
        return outline

    def share_in(shapes: Sequence[Points]) -> np.ndarray:
        mask = np.zeros(size[::-1], np.uint8)
        for shape in shapes:
            cv2.fillPoly(mask, [affine.apply(matrix, shape).round().astype(np.int32)], 1)
        return np.bincount(pieces.labels[mask > 0], minlength=len(pieces.areas) + 1)[1:] / pieces.areas

    low, high = pieces.boxes[:, :2], pieces.boxes[:, :2] + pieces.boxes[:, 2:]
    # What leaves the window, or is longer than the line, is a frame or a rule.
    free = (low > 0).all(1) & (high < size).all(1) & (pieces.boxes[:, 2] < _LONGEST * curves.length(baseline))
    free &= share_in(others) < 0.5
    held = share_in([outline])
    letters = free & (held > 0)
    if not letters.any():
        return outline
    start, end = low[letters].min(0), high[letters].max(0)
    height = end[1] - start[1]
    reach = np.array([0, _MARKS * height])
    near = ((pieces.centroids > start - reach) & (pieces.centroids < end + reach)).all(1)
    letters |= free & near & (pieces.boxes[:, 2:].max(1) < height)
    if np.average(held[letters], weights=pieces.areas[letters]) > 1 - _CUT:
        return outline
    hull = cv2.convexHull(cv2.findNonZero(pieces.mask(letters).view(np.uint8)))
    corners = cv2.approxPolyDP(hull, _MARGIN * height / 2, closed=True).reshape(-1, 2)
    return polygons.hull([outline, affine.apply(np.linalg.inv(matrix), corners)], _MARGIN * height)
