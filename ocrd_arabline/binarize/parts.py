"""A large sheet of fine writing is binarized in parts, each like a page of its own, which bounds the memory."""
from itertools import pairwise

import numpy as np

from ..geometry.records import Image
from .first_look import reduction

_MOST, _PART = 9e6, 5e6
"""In pixels of the analysed copy: the largest page that stays whole, such as A4 at 300 dpi, and the size of a part."""
_OVERLAP = 48
"""In pen widths: more than the letters of a headline reach across a cut."""
_STRIDE = 8


def parts_of(gray: Image, pen: float) -> list[tuple[slice, slice]]:
    """For each part, its rows, and those among them whose result counts.

    The parts hold equal shares of the writing: on a blank one, show-through would have nothing to be compared with.
    """
    pixels, overlap = gray.size * reduction(gray.size, pen) ** 2, round(_OVERLAP * pen)
    if pixels <= _MOST:
        return [(slice(0, len(gray)),) * 2]
    steps = np.abs(np.diff(gray[::_STRIDE].astype(np.int16)))
    writing = np.cumsum(np.count_nonzero(steps > steps.max() // 4, axis=1))
    shares = np.linspace(0, 1, int(np.ceil(pixels / _PART)) + 1)[1:-1]
    cuts = sorted({0, *(_STRIDE * np.searchsorted(writing, shares * writing[-1])).tolist(), len(gray)})
    return [(slice(first := max(0, top - overlap), bottom + overlap), slice(top - first, bottom - first))
            for top, bottom in pairwise(cuts)]
