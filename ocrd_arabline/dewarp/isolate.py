"""Keep a flattened line's own writing, and lay paper over everything else."""
import cv2
import numpy as np

from ..geometry.records import Image
from .ribbon import Flat, mean_on

_RIM = 1 / 40
"""The blurred rim of a stroke, in heights of the flat image."""
_MISSED = 0.65
"""What has this share of the ink's contrast stays, even if the binarization missed it."""
_BOXY = 0.88
"""A polygon that fills this share of its flattened box was not drawn around the strokes: it may hold foreign ones."""
_MOSTLY_OUTSIDE = 0.3
"""A mark with less than this share in the polygon belongs to a neighbour."""


def isolated(flat: Flat, baseline_row: int, reach: int) -> tuple[Image, np.ndarray]:
    """The grey line on plain paper, and its ink.

    Strokes and marks that the polygon clips are completed if they end within `reach` pixels of it. Those that
    come from farther away and stop short of the baseline are a neighbour's.
    """
    step = flat.step
    ink = cv2.dilate(flat.ink, np.ones((step, step), np.uint8), anchor=(0, 0))
    small = Flat(*(np.ascontiguousarray(layer[::step, ::step]) for layer in (flat.gray, ink, flat.inside)))
    keep = flat.inside
    own, foreign = _clipped(small, baseline_row // step, -(-reach // step))
    if own is not None:
        keep = keep | flat.enlarged(own)
    if foreign is not None:
        keep = keep & ~flat.enlarged(foreign)
    ink = flat.ink & keep
    paper = np.tile(_paper(small).repeat(step)[:ink.shape[1]], (len(ink), 1))
    depth = cv2.subtract(paper, flat.gray)
    return paper - cv2.min(depth, _deepest(depth, ink)) * keep, ink


def _deepest(depth: Image, ink: np.ndarray) -> Image:
    """How dark each pixel may be: freely on ink, less and less on its rim, and not at all on watermarks and the like.

    A stretch of the line without any ink may hold a word too faded for the binarization, and stays as it is.
    """
    contrast = mean_on(depth, ink)
    strokes = cv2.threshold(depth, _MISSED * contrast, 255, cv2.THRESH_BINARY)[1] | ink * np.uint8(255)
    halve = _RIM * len(ink) >= 3.5  # a rim so wide is as smooth when it is drawn at half the size
    small = cv2.resize(strokes, None, fx=0.5, fy=0.5) if halve else strokes
    side = 2 * max(1, round(_RIM * len(small))) + 1
    bell = cv2.getGaussianKernel(side, side / 4, cv2.CV_32F)
    rims = cv2.sepFilter2D(small, -1, bell, bell * (1.6 * contrast / 255))  # quicker than GaussianBlur
    rims = cv2.resize(rims, ink.shape[::-1]) if halve else rims
    gaps = ~cv2.morphologyEx(strokes.max(0, keepdims=True), cv2.MORPH_CLOSE, np.ones((1, len(ink) | 1), np.uint8))
    return strokes | rims | gaps


def _grown(mask: np.ndarray, pixels: int) -> np.ndarray:
    return cv2.dilate(mask, np.ones((2 * pixels + 1, 2 * pixels + 1), np.uint8))


def _clipped(flat: Flat, baseline_row: int, reach: int) -> list[np.ndarray | None]:
    """Of the pieces of ink that the polygon cuts, the line's and the neighbours', with their blurred rims.

    Each is None if there are none.
    """
    count, labels = cv2.connectedComponents(flat.ink, ltype=cv2.CV_32S)
    where = np.flatnonzero(flat.ink.view(bool))
    pieces, inside = labels.ravel()[where], flat.inside.ravel()[where]
    share = np.bincount(pieces, inside, count) / np.bincount(pieces, minlength=count).clip(1)
    cut = (share > 0) & (share < 1)
    if not cut.any():
        return [None, None]
    far = np.bincount(pieces, 1 - _grown(flat.inside, reach).ravel()[where], count) > 0
    core = slice(max(0, baseline_row - reach), baseline_row + reach // 2 + 1)
    rooted = np.bincount(labels[core][flat.inside[core].view(bool)], minlength=count) > 0
    _, _, width, height = cv2.boundingRect(flat.inside)
    boxy = cv2.countNonZero(flat.inside) >= _BOXY * width * height

    def with_rims(chosen: np.ndarray) -> np.ndarray | None:
        if not chosen.any():
            return None
        mask = np.zeros(flat.ink.shape, np.uint8)
        mask.ravel()[where] = chosen[pieces]
        return _grown(mask, 1) & ~flat.ink | mask

    return [with_rims(cut & ~far & (share >= _MOSTLY_OUTSIDE)),
            with_rims(cut & ~rooted & np.where(far, boxy, share < _MOSTLY_OUTSIDE))]


def _paper(flat: Flat) -> Image:
    """One row with the tone of the paper along the line, so that no seam shows under uneven light."""
    bare = flat.inside & ~_grown(flat.ink, 2)
    if not cv2.countNonZero(bare):
        return np.full_like(flat.gray[:1], flat.gray.max())
    for _ in range(2):  # the second time without what is darker than the first estimate
        tone, weight = (cv2.blur(cv2.reduce(layer, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S).astype(np.float32),
                                 (2 * len(bare) + 1, 1)) for layer in (flat.gray * bare, bare))
        mean = tone.sum() / weight.sum()
        row = ((tone + 0.1 * mean) / (weight + 0.1)).round().astype(np.uint8)
        bare = bare & (flat.gray >= row - row // 20)
    return row
