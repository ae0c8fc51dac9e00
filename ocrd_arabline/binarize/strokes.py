"""A first, rough choice of the pixels that are writing, from which the pen and the ink are measured."""
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.components import components
from . import otsu
from .raster import grow

_FEWEST, _SHALLOWEST = 30, 15
"""The pieces, and their depth in grey levels, below which the rest of a page is only its grain."""


def deep_pixels(depth: Image) -> Mask:
    """The deeper of the two classes of pixels. Where that is just a rule or a strip of bed, the writing beside it."""
    deep = depth > otsu.threshold(depth)
    pieces = components(deep)
    is_long = pieces.boxes[:, 2:].max(1, initial=0) > max(depth.shape) / 4
    if pieces.areas[is_long].sum() <= 0.5 * pieces.areas.sum():
        return deep
    rest = depth * (grow(pieces.mask(is_long).view(np.uint8), 2) == 0)
    writing = rest > otsu.threshold(rest)
    plausible = len(components(writing).areas) >= _FEWEST and np.median(rest[writing]) >= _SHALLOWEST
    return writing if plausible else deep
