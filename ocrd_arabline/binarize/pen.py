"""The width of the strokes, measured before there is a binary image."""
import cv2
import numpy as np

from ..geometry.records import Image
from .paper import bare_paper
from .raster import halved
from .strokes import deep_pixels

_PIXELS = 250_000
"""How much of the page is looked at."""
_BAND = 32
"""Rows that stay together when only parts of a page are looked at: many strokes' widths."""
_REACH = 12
"""Half the width in pixels of the widest stroke that is seen. Wider ones are measured on a smaller copy."""
_RESOLVED = 3.5
"""Narrower strokes are measured again on a larger copy."""


def _busiest_bands(gray: Image) -> Image:
    """The bands of rows with the most change along them, stacked."""
    count = len(gray) // _BAND
    if gray.size <= _PIXELS or count < 2 or gray.shape[1] < 2:
        return gray
    bands = gray[:count * _BAND].reshape(count, _BAND, -1)
    change = np.abs(np.diff(bands[:, ::8].astype(np.int16))).sum((1, 2))
    wanted = 1 + _PIXELS // bands[0].size
    busiest = np.sort(np.argsort(change)[-wanted:])
    return bands[busiest].reshape(-1, gray.shape[1])


def _measure(gray: Image) -> float:
    """The mean width along the middle lines of the dark strokes; blots count as ordinary strokes."""
    smooth = cv2.GaussianBlur(gray, (3, 3), 0)
    depth = cv2.subtract(bare_paper(smooth, _REACH), smooth)
    strokes = deep_pixels(depth)
    inward = cv2.distanceTransform(strokes.view(np.uint8), cv2.DIST_L2, 3)
    radii = inward[strokes & (inward >= cv2.dilate(inward, None))]
    if not len(radii):
        return 1.0
    radius = float(np.minimum(radii, np.percentile(radii, 75)).mean())
    return 2 * radius - 0.5  # the distances reach into the first pixel of paper


def pen_width(gray: Image) -> float:
    """The typical width in pixels of the dark strokes, at least 1."""
    levels = [gray]  # the page, its half, its quarter and so on; the smallest is measured first
    while levels[-1].size > 2 * _PIXELS and min(levels[-1].shape) > 2 * _BAND:
        levels.append(halved(levels[-1]))
    width = _measure(levels.pop())
    while levels and width < _RESOLVED:
        width = _measure(_busiest_bands(levels.pop()))
    return max(1.0, width * 2 ** len(levels))
