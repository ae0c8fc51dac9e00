"""Cut each stroke where its own edge is steepest, and keep the pieces that look written.

All sizes are multiples of the pen's width. The page is analysed on a copy on which that is a few pixels.
"""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Image
from ..imaging.gray import to_gray
from ..imaging.scale import shrink
from .raster import enlarge
from .relief import Relief, survey
from .selection import Selection, select

_PEN = 3.0, 5.0
"""The pen's width on the analysed copy: the least, for large pages, and the most.

Fewer pixels cost ink: on the benchmark's pages, a pen of 3 loses 0.9 points of F-measure, and one of 2.5 loses 1.7.
"""
_PIXELS = 1_500_000
"""The size of that copy, if the pen allows."""
_OUTLINE = 0.85
"""The depth of a stroke's outline as a share of the depth of its steepest edge. Readers see the fringe as ink."""
_FLOOR = 0.15
"""The least depth of an outline as a share of the depth of typical ink."""
_GRAIN = 0.5
"""The share of the paper's roughness that is added to that floor."""


@dataclass(frozen=True, eq=False)
class Look:
    """The analysed copy of a page, and what is known of it."""

    image: Image
    relief: Relief
    outline: Image
    """For each pixel, the depth at which ink begins."""
    selection: Selection
    factor: float
    """The copy's size as a share of the page's."""


def _outline_depth(relief: Relief) -> Image:
    """For each pixel, the depth at which ink begins: it follows the steepest edges nearby."""
    rows, columns = relief.depth.shape
    half = (columns + 1) // 2, (rows + 1) // 2
    depth = cv2.resize(relief.depth, half, interpolation=cv2.INTER_NEAREST)
    slope = cv2.resize(relief.slope, half, interpolation=cv2.INTER_NEAREST)

    # A local mean of the depth, in which the cube of the slope lets the edges drown all else.
    weight = cv2.LUT(slope, np.arange(256, dtype=np.float32) ** 3 + np.float32(1e-3))
    weighted, total = (cv2.GaussianBlur(values, (7, 7), 0.35 * relief.pen) for values in (weight * depth, weight))
    edge = cv2.divide(weighted, total, scale=_OUTLINE, dtype=cv2.CV_8U)

    floor = cv2.convertScaleAbs(relief.grain, alpha=_GRAIN, beta=max(1.0, _FLOOR * relief.ink))
    return enlarge(cv2.max(edge, enlarge(floor, edge)), relief.depth)


def reduction(pixels: int, pen: float) -> float:
    """The size of the analysed copy of a page, as a share of the page's."""
    reduced_pen = float(np.clip(pen * np.sqrt(_PIXELS / pixels), *_PEN))
    factor = reduced_pen / pen
    return 1.0 if factor > 0.85 else factor  # a slight reduction blurs more than it saves


def first_look(image: Image, pen: float) -> Look | None:
    """Analyse a page whose strokes are `pen` pixels wide. None if it is blank."""
    factor = reduction(image.shape[0] * image.shape[1], pen)
    image = shrink(image, factor, averaged=False)
    relief = survey(to_gray(image), pen * factor)
    outline = _outline_depth(relief)
    selection = select(relief.depth > outline, relief, image)
    return Look(image, relief, outline, selection, factor) if selection else None
