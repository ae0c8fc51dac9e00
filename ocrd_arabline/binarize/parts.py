"""A large sheet of fine writing is binarized in parts, each like a page of its own, which bounds the memory."""
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..geometry.records import Image
from .first_look import reduction

_MOST, _PART = 9e6, 5e6
"""In pixels of the analysed copy: the largest page that stays whole, such as A4 at 300 dpi, and the size of a part."""
_OVERLAP = 48
"""In pen widths: more than the letters of a headline reach across a cut."""
_STRIDE = 8
"""Every so many rows are looked at to tell where the writing is."""


class Part(NamedTuple):
    """A band of a page."""

    rows: slice
    own: slice
    """Those among its rows whose result counts; the rest is overlap."""


def _cuts(gray: Image, count: int) -> list[int]:
    """The first row, the rows between so many parts, and the row after the last.

    The parts hold equal shares of the writing: on a blank one, show-through would have nothing to be compared with.
    """
    steps = np.abs(np.diff(gray[::_STRIDE].astype(np.int16)))
    edges_above = np.cumsum(np.count_nonzero(steps > steps.max() // 4, axis=1))
    shares = np.linspace(0, 1, count + 1)[1:-1]
    inner = _STRIDE * np.searchsorted(edges_above, shares * edges_above[-1])
    return sorted({0, *inner.tolist(), len(gray)})


def parts_of(gray: Image, pen: float) -> list[Part]:
    """The parts from the top; only one for a usual page."""
    pixels = gray.size * reduction(gray.size, pen) ** 2
    if pixels <= _MOST:
        return [Part(np.s_[:], np.s_[:])]
    overlap, parts = round(_OVERLAP * pen), []
    for top, bottom in pairwise(_cuts(gray, math.ceil(pixels / _PART))):
        first = max(0, top - overlap)
        parts.append(Part(np.s_[first:bottom + overlap], np.s_[top - first:bottom - first]))
    return parts
