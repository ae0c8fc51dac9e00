"""The page as a relief: how far each pixel lies below its paper, and how steep the slopes are."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.components import components
from . import otsu
from .paper import bare_paper
from .raster import enlarge, gradient, grow, halved, local_mean
from .strokes import deep_pixels

_STROKE_REACH = 2.5
"""Half the width of the widest ordinary stroke, in pen widths."""
_BOLD_REACH = 8.0
"""The same for headings."""
_GRAIN_REACH = 12.0
"""How far the paper's roughness is averaged, in pen widths."""
_UNIT = 32
"""A gain of 1, so that gains fit into uint8."""
_GAIN = (_UNIT * np.sqrt(255 / (np.arange(256) + 8))).round().astype(np.uint8)
"""By paper level. Shade scales the contrast of ink but not the scanner's noise; the root is halfway between the two."""


@dataclass(frozen=True, eq=False)
class Relief:
    """uint8 maps of one size, and the figures that give them a scale."""

    paper: Image
    depth: Image
    slope: Image
    """The change of depth over two pixels."""
    grain: Image
    """How deep the paper's own roughness is, on a coarser grid."""
    pen: float
    """The stroke width in pixels."""
    ink: float
    """The depth of typical ink."""

    def gray_at(self, depth: Image) -> Image:
        """The grey level that each pixel would have at a depth."""
        return _lowered(self.paper, depth)

    def depth_of(self, gray: Image) -> Image:
        """How far an image of this size lies below the paper."""
        return _depth(gray, self.paper)


def soften(gray: Image, pen: float) -> Image:
    """Take the edge off the noise, as far as the strokes can bear."""
    return cv2.GaussianBlur(gray, (3, 3), min(0.8, pen / 4))


def _depth(gray: Image, paper: Image) -> Image:
    return cv2.multiply(cv2.subtract(paper, gray), cv2.LUT(paper, _GAIN), scale=1 / _UNIT)


def _lowered(paper: Image, depth: Image) -> Image:
    return cv2.subtract(paper, cv2.divide(depth, cv2.LUT(paper, _GAIN), scale=_UNIT))


def _slope(depth: Image) -> Image:
    """The length of the gradient, to within 4 %, without leaving the integers."""
    across, down = gradient(depth, 1 / 4)
    return cv2.addWeighted(cv2.max(across, down), 0.96, cv2.min(across, down), 0.4, 0)


def _grain(depth: Image, pen: float) -> Image:
    """The mean depth around each pixel of what is not ink. Filling in strokes lifts rough paper by this much."""
    bare = cv2.threshold(depth, otsu.threshold(depth), 255, cv2.THRESH_BINARY_INV)[1]
    reach = _GRAIN_REACH * pen
    return cv2.divide(local_mean(depth & bare, reach), local_mean(bare, reach), scale=255)


def _ink_depth(depth: Image) -> float:
    deep = depth[deep_pixels(depth)]
    return float(np.median(deep)) if len(deep) else 1.0


def _bold_strokes(gray: Image, paper: Image, wide: Image, ink: float) -> Mask:
    """What passed for `paper` but is a heading's stroke. `wide` is the paper with such strokes filled in too.

    Stains are as wide, but they fade out or have writing on them. The bed is as sharp, but reaches the image's edge.
    """
    depth = _depth(paper, wide)
    dark = depth > 0.3 * ink
    pieces = components(dark)
    labels = pieces.labels[dark] - 1

    def mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(labels, values[dark]) / pieces.areas

    # The share of a piece's rim where most of its depth is gained within a pixel.
    rim = grow((~dark).view(np.uint8), 1).view(bool)
    darkest = cv2.erode(paper, None)
    is_step = _depth(darkest, grow(gray, 1)) > 0.7 * grow(depth, 2)
    sharpness = mean(rim & is_step) / np.maximum(mean(rim), 1e-9)

    deep = mean(grow(depth, 1))
    is_bare = mean(_depth(gray, paper)) < 0.2 * deep
    is_stroke = (sharpness > 0.85) & is_bare & (deep > 0.55 * ink)
    is_black = (mean(darkest < 0.3 * wide) > 0.8) & (sharpness > 0.3)  # no stain is, so it may be less sharp

    corner, size = pieces.boxes[:, :2], pieces.boxes[:, 2:]
    is_inside = ((corner > 0) & (corner + size < dark.shape[::-1])).all(1) & (size.max(1) < max(dark.shape) / 2)
    return pieces.mask(is_inside & (is_stroke | is_black))


def survey(gray: Image, pen: float) -> Relief:
    """The relief of a page whose strokes are `pen` pixels wide, a few at most."""
    smooth = soften(gray, pen)

    # Paper changes slowly, so it is found at half the size, and its grain and the bold strokes at a quarter.
    half = halved(smooth)
    paper = bare_paper(half, max(2, round(_STROKE_REACH * pen / 2)))
    rough_depth = _depth(half, paper)[::2, ::2].copy()
    grain = _grain(rough_depth, pen / 4)
    ink = _ink_depth(cv2.subtract(rough_depth, grain))

    coarse = halved(paper)
    wide = bare_paper(coarse, max(3, round(_BOLD_REACH * pen / 4)))
    bold = _bold_strokes(halved(half), coarse, wide, ink)
    if bold.any():
        paper = cv2.max(paper, enlarge(wide * grow(bold.view(np.uint8), 2), paper))

    paper = enlarge(_lowered(paper, enlarge(grain, paper)), gray)
    depth = _depth(smooth, paper)
    return Relief(paper, depth, _slope(depth), grain, pen, ink)
