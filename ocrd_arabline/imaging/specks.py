"""Find the specks and scratches of microfilm in a mask of ink."""
import cv2
import numpy as np

from ..geometry.records import Mask
from .components import components
from .scale import stroke_width, weighted_quantile
from .straight import straight_runs

_DOT = 0.8
"""In squares of the pen's width. A dot is larger."""
_MARK = 1.6
"""In widths of the pen. A vowel mark is longer, however thin."""
_SWARM = 3
"""Dust is told by its numbers: so many specks for each other piece. Where there are fewer, they may be writing."""
_SPREAD = 6
"""A speck is at most so many times as large as the typical one."""
_THROUGH = 0.93
"""The share of the image that a scratch runs along. Frames and column rules end at the margins."""


def specks(ink: Mask) -> Mask | None:
    """The pieces that are too small to be writing, if the ink swarms with them."""
    pieces = components(ink)
    if len(pieces.areas) < 10:
        return None
    letters = pieces.areas >= weighted_quantile(pieces.areas, pieces.areas)
    pen = stroke_width(pieces.mask(letters)) or 0
    small = (pieces.areas < _DOT * pen**2) & (pieces.boxes[:, 2:].max(1) < _MARK * pen)
    if small.sum() < _SWARM * (~small).sum():
        return None
    return pieces.mask(small & (pieces.areas <= _SPREAD * np.median(pieces.areas[small])))


def scratches(ink: Mask) -> Mask:
    """The thin straight strokes that run from edge to edge, but not where writing crosses them."""
    return _upright_scratches(ink) | _upright_scratches(cv2.transpose(ink.view(np.uint8)).view(bool)).T


def _upright_scratches(ink: Mask) -> Mask:
    found = np.zeros_like(ink)
    runs = straight_runs(ink.view(np.uint8), (1, 3), (len(ink) // 25 | 1, 1)).view(bool)
    if not runs.any():
        return found
    pieces = components(runs)
    for piece in np.flatnonzero(pieces.boxes[:, 3] > _THROUGH * len(ink)):
        left, _, width, _ = pieces.boxes[piece]
        box = np.s_[:, max(0, left - 3):left + width + 3]
        own = (pieces.labels[box] == piece + 1) & ink[box]
        thickness = int(np.median(own.sum(1)))
        crossed = cv2.morphologyEx(ink[box].view(np.uint8), cv2.MORPH_OPEN, np.ones((1, thickness + 2 | 1), np.uint8))
        found[box] |= own & ~crossed.view(bool)
    return found
