"""The page as a relief: how far each pixel lies below its paper, and how steep the slopes are."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.components import components
from . import otsu
from .paper import bare_paper
from .raster import enlarge, grow, halved
from .strokes import deep_pixels

_STROKE_REACH = 2.5
"""Half the width of the widest ordinary stroke, in pen widths."""
_BOLD_REACH = 8.0
"""The same for headings."""
_GRAIN_REACH = 12.0
"""How far the paper's roughness is averaged, in pen widths."""
_UNIT = 32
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
    across, down = (cv2.convertScaleAbs(cv2.Sobel(depth, cv2.CV_16S, dx, 1 - dx), alpha=0.25) for dx in (1, 0))
    return cv2.addWeighted(cv2.max(across, down), 0.96, cv2.min(across, down), 0.4, 0)


def _grain(depth: Image, pen: float) -> Image:
    """The mean depth around each pixel of what is not ink. Filling in strokes lifts rough paper by this much."""
    bare = cv2.threshold(depth, otsu.threshold(depth), 255, cv2.THRESH_BINARY_INV)[1]
    side = 2 * round(_GRAIN_REACH * pen) + 1
    return cv2.divide(cv2.blur(depth & bare, (side, side)), cv2.blur(bare, (side, side)), scale=255)


def _ink_depth(depth: Image) -> float:
    deep = depth[deep_pixels(depth)]
    return float(np.median(deep)) if len(deep) else 1.0


def _bold_strokes(gray: Image, paper: Image, wide: Image, ink: float) -> Mask:
    """What passed for paper but is a heading's stroke: dark, sharp all round, bare, and not the bed."""
    depth = _depth(paper, wide)
    dark = depth > 0.3 * ink
    pieces = components(dark)
    labels = pieces.labels[dark] - 1

    def mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(labels, values[dark]) / pieces.areas

    rim = grow((~dark).view(np.uint8), 1).view(bool)
    deep = mean(grow(depth, 1))
    rise = _depth(cv2.erode(paper, None), grow(gray, 1))
    sharpness = mean(rim & (rise > 0.7 * grow(depth, 2))) / np.maximum(mean(rim), 1e-9)
    plain = mean(_depth(gray, paper)) < 0.2 * deep
    corner, size = pieces.boxes[:, :2], pieces.boxes[:, 2:]
    inside = ((corner > 0) & (corner + size < dark.shape[::-1])).all(1) & (size.max(1) < max(dark.shape) / 2)
    black = mean(cv2.erode(paper, None) < 0.3 * wide) > 0.8
    return pieces.mask(inside & ((sharpness > 0.85) & plain & (deep > 0.55 * ink) | black & (sharpness > 0.3)))


def survey(gray: Image, pen: float) -> Relief:
    """The relief of a page whose strokes are `pen` pixels wide, a few at most."""
    smooth = soften(gray, pen)
    half = halved(smooth)
    paper = bare_paper(half, max(2, round(_STROKE_REACH * pen / 2)))
    rough = _depth(half, paper)[::2, ::2].copy()
    grain = _grain(rough, pen / 4)
    ink = _ink_depth(cv2.subtract(rough, grain))
    coarse = halved(paper)
    wide = bare_paper(coarse, max(3, round(_BOLD_REACH * pen / 4)))
    bold = _bold_strokes(halved(half), coarse, wide, ink)
    if bold.any():
        paper = cv2.max(paper, enlarge(wide * grow(bold.view(np.uint8), 2), paper))
    paper = enlarge(_lowered(paper, enlarge(grain, paper)), gray)
    depth = _depth(smooth, paper)
    return Relief(paper, depth, _slope(depth), grain, pen, ink)
