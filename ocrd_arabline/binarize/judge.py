"""The model that weighs the evidence for each pixel: a small perceptron. See docs/scans.md."""
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from .evidence import Evidence, candidates, logarithms
from .first_look import Look
from .raster import enlarge, grow

MODEL = Path(__file__).with_name("judge.npz")
_AT_ONCE = 2048  # so many pixels stay in the processor's cache

# Added to the log odds.
_LENIENCE = 0.4  # everywhere: a lost stroke costs a reader more than a kept speck
_CORE = 0.7  # in the cores of the pieces that the rules keep
_FRAME = 3.0  # on firm frames, which most true masks leave out and the layout needs whole

_CORE_DEPTH = 1.25  # times the depth at which ink begins
_FRAME_LENGTH = 400  # pen widths of outline; no word has as many
_CONVINCED = 2.5  # the log odds that a piece must reach somewhere, unless the rules keep it too
_SURE = 4  # the log odds from which a pixel counts as certain when the verdicts are interpolated
_EVEN = 128  # the verdict for even odds


@cache
def _layers() -> list[np.ndarray]:
    """Each of shape (outputs, inputs and bias)."""
    with np.load(MODEL) as stored:
        return [layer * (np.abs(layer) > 1e-6) for layer in stored.values()]  # subnormal numbers are slow


def log_odds(evidence: Evidence) -> np.ndarray:
    """For each pixel, that it is ink.

    No bias is added to a pixel's values: max(x + bias, 0) is max(x, -bias) + bias, and that last bias goes into the
    next layer's. That saves a sixth of the time. What is common to the page's pixels goes into the first bias.
    """
    first, *others = _layers()
    weights = first[:, :len(evidence.values)].copy()
    bias = first[:, :-1] @ evidence.common + first[:, -1:]
    steps = []
    for layer in others:
        matrix = layer[:, :-1].copy()
        steps.append((-bias.repeat(_AT_ONCE, 1), matrix))
        bias = matrix @ bias + layer[:, -1:]

    odds = np.zeros(evidence.values.shape[1], np.float32)
    for at in range(0, len(odds), _AT_ONCE):
        values = weights @ logarithms(evidence.values[:, at:at + _AT_ONCE])
        for floor, matrix in steps:
            values = matrix @ np.maximum(values, floor[:, :values.shape[1]], out=values)
        odds[at:at + _AT_ONCE] = values[0]
    return odds + bias[0]


def _on_firm_frame(look: Look, pixels: np.ndarray) -> np.ndarray:
    """Whether each pixel is in a very long, steep piece on light paper, unlike the shadows along a leaf's edge."""
    relief, chosen = look.relief, look.selection
    is_long = chosen.pieces.paint(chosen.pieces.length > _FRAME_LENGTH * relief.pen).take(pixels)
    is_steep = grow(relief.slope, 1).take(pixels) > 0.35 * chosen.typical(chosen.slope, 0.9)
    paper = relief.paper.take(pixels)
    return is_long & is_steep & (paper > 0.8 * np.percentile(paper[::16], 75))


def judged(look: Look, page: Image) -> Mask:
    """The ink, at the size of the grey page."""
    pixels = candidates(look)
    is_kept = look.selection.pieces.paint(look.selection.kept).take(pixels)
    is_core = is_kept & (look.relief.depth.take(pixels) > _CORE_DEPTH * look.outline.take(pixels))
    credit = is_core * (_CORE + _FRAME * _on_firm_frame(look, pixels))
    odds = log_odds(Evidence(look, pixels)) + _LENIENCE + credit

    # Soft verdicts, so that outlines are smooth when they are enlarged to the page.
    verdicts = np.zeros_like(look.outline)
    verdicts.ravel()[pixels] = (_EVEN + odds * _EVEN / _SURE).clip(0, 255)

    piece = cv2.connectedComponents((verdicts >= _EVEN).view(np.uint8))[1].take(pixels)
    is_upheld = np.bincount(piece, is_kept | (odds > _CONVINCED)) > 0
    verdicts.ravel()[pixels[(piece > 0) & ~is_upheld[piece]]] = 0
    return enlarge(verdicts, page) >= _EVEN
