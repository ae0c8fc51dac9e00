"""The default binarization: cut each stroke where its own edge is steepest, and keep the pieces that look written.

All sizes are multiples of the pen's width. The page is analysed on a copy on which that is a few pixels, and the
result is a threshold for each pixel of the original.
"""
import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.gray import to_gray
from .pen import pen_width
from .pieces import writing
from .raster import enlarge, grow, reduce
from .relief import Relief, soften, survey

_PEN = 3.0, 5.0
"""The pen's width on the analysed copy: the least, for large pages, and the most."""
_PIXELS = 1_500_000
"""The size of that copy, if the pen allows."""
_OUTLINE = 0.85
"""The depth of a stroke's outline as a share of the depth of its steepest edge. Readers see the fringe as ink."""
_FLOOR = 0.15
"""The least depth of an outline as a share of the depth of typical ink."""
_GRAIN = 0.5
"""The share of the paper's roughness that is added to that floor."""


def _bilevel(gray: Image) -> Mask | None:
    """The dark pixels of an image of one grey level, or of two that are far apart."""
    if len(np.unique(gray[::37, ::37])) > 2:
        return None
    low, high = cv2.minMaxLoc(gray)[:2]
    if low == high:
        return np.zeros(gray.shape, bool)
    if high - low < 64 and low > 0.5 * high:
        return None
    dark = gray == int(low)
    return dark if np.count_nonzero(dark) + np.count_nonzero(gray == int(high)) == gray.size else None


def _outline_depth(relief: Relief) -> Image:
    """For each pixel, the depth at which ink begins: it follows the steepest edges nearby."""
    depth, slope = (cv2.resize(image, ((image.shape[1] + 1) // 2, (image.shape[0] + 1) // 2),
                               interpolation=cv2.INTER_NEAREST) for image in (relief.depth, relief.slope))
    weight = cv2.LUT(slope, np.arange(256, dtype=np.float32) ** 3 + np.float32(1e-3))
    weighted, total = (cv2.GaussianBlur(values, (7, 7), 0.35 * relief.pen) for values in (weight * depth, weight))
    edge = cv2.divide(weighted, total, scale=_OUTLINE, dtype=cv2.CV_8U)
    floor = cv2.convertScaleAbs(relief.grain, alpha=_GRAIN, beta=max(1.0, _FLOOR * relief.ink))
    return enlarge(cv2.max(edge, enlarge(floor, edge)), relief.depth)


def _thresholds(image: Image, pen: float) -> Image:
    """For each pixel, the grey level below which it is ink; 0 away from the writing."""
    relief = survey(to_gray(image), pen)
    outline = _outline_depth(relief)
    ink = writing(relief.depth > outline, relief, image)
    return relief.gray_at(outline) * grow(ink.view(np.uint8), 1)


def binarize(image: Image) -> Mask:
    """Stains, shade, show-through and the scanner's bed go; red and faded ink stay. A bilevel image is not changed."""
    gray = to_gray(image)
    if (ink := _bilevel(gray)) is not None:
        return ink
    pen = pen_width(gray)
    factor = min(1.0, float(np.clip(pen * np.sqrt(_PIXELS / gray.size), *_PEN)) / pen)
    if factor > 0.85:
        factor = 1.0
    thresholds = _thresholds(reduce(image, factor), pen * factor)
    return soften(gray, pen) < enlarge(thresholds, gray)
