"""The default binarization: rules for a clean page, and for a doubtful one a small model that judges each pixel."""
import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.gray import to_gray
from .first_look import first_look
from .judge import judged
from .parts import parts_of
from .pen import pen_width
from .raster import enlarge, grow
from .relief import soften

_CLEAN = 0.08
"""The most doubt that is left to the rules, which take a third of the model's time."""
_APART = 64
"""Two grey levels that are closer than this, and both light, are paper and a tint, not paper and ink."""


def _bilevel(gray: Image) -> Mask | None:
    """The dark pixels of an image of one grey level, or of two that are far apart."""
    if len(np.unique(gray[::37, ::37])) > 2:  # a few pixels rule out most scans
        return None
    low, high = cv2.minMaxLoc(gray)[:2]
    if low == high:
        return np.zeros(gray.shape, bool)
    if high - low < _APART and low > 0.5 * high:
        return None
    dark = gray == int(low)
    return dark if np.count_nonzero(dark) + np.count_nonzero(gray == int(high)) == gray.size else None


def binarize(image: Image) -> Mask:
    """Stains, shade, show-through and the scanner's bed go; red and faded ink stay. A bilevel image is not changed."""
    gray = to_gray(image)
    if (ink := _bilevel(gray)) is not None:
        return ink
    pen = pen_width(gray)
    parts = [_ink(image[rows], gray[rows], pen)[own] for rows, own in parts_of(gray, pen)]
    return parts[0] if len(parts) == 1 else np.vstack(parts)


def _ink(image: Image, gray: Image, pen: float) -> Mask:
    """That of a page, or of a part of one."""
    look = first_look(image, pen)
    if look is None:
        return np.zeros(gray.shape, bool)
    if look.selection.doubt > _CLEAN:
        return judged(look, gray)
    # The rules chose the pieces on the analysed copy. Their outlines are cut from the page itself.
    ink = look.selection.pieces.paint(look.selection.kept)
    thresholds = look.relief.gray_at(look.outline) * grow(ink.view(np.uint8), 1)
    del look, ink  # on a large page of fine writing, they would set the peak of memory
    return soften(gray, pen) < enlarge(thresholds, gray)
