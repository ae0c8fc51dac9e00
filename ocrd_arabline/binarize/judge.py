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
_AT_ONCE = 2048
"""So many pixels stay in the processor's cache."""
_LENIENCE, _CORE, _FRAME = 0.4, 0.7, 3.0
"""Added to the log odds: everywhere, as a lost stroke costs a reader more than a kept speck; in the cores of the
pieces that the rules keep; and on firm frames, which most true masks leave out and the layout needs whole."""
_FRAME_LENGTH = 400
"""The least outline of a frame, in pen widths."""
_CONVINCED = 2.5
"""The log odds that a piece must reach somewhere, unless the rules keep it too."""
_SURE = 4
"""The log odds from which a pixel counts as certain when the verdicts are interpolated."""


@cache
def _layers() -> list[np.ndarray]:
    """Each of shape (outputs, inputs and bias)."""
    with np.load(MODEL) as stored:
        return [layer * (np.abs(layer) > 1e-6) for layer in stored.values()]  # subnormal numbers are slow


def log_odds(evidence: Evidence) -> np.ndarray:
    """For each pixel, that it is ink."""
    first, *others = _layers()
    weights, shift = first[:, :len(evidence.values)].copy(), first[:, :-1] @ evidence.common + first[:, -1:]
    steps = []
    for layer in others:  # max(x + bias, 0) is max(x, -bias) + bias, and that last bias goes into the next layer's
        steps.append((layer[:, :-1].copy(), -shift.repeat(_AT_ONCE, 1)))
        shift = layer[:, :-1] @ shift + layer[:, -1:]
    odds = np.zeros(evidence.values.shape[1], np.float32)
    for at in range(0, len(odds), _AT_ONCE):
        values = weights @ logarithms(evidence.values[:, at:at + _AT_ONCE])
        for matrix, floor in steps:
            values = matrix @ np.maximum(values, floor[:, :values.shape[1]], out=values)
        odds[at:at + _AT_ONCE] = values[0]
    return odds + shift[0]


def judged(look: Look, page: Image) -> Mask:
    """The ink, at the size of the grey page."""
    pixels, relief, chosen = candidates(look), look.relief, look.selection
    kept, framing = (chosen.pieces.paint(pieces).take(pixels)
                     for pieces in (chosen.kept, chosen.pieces.length > _FRAME_LENGTH * relief.pen))
    core = kept & (relief.depth.take(pixels) > 1.25 * look.outline.take(pixels))
    firm = grow(relief.slope, 1).take(pixels) > 0.35 * chosen.typical(chosen.slope, 0.9)
    paper = relief.paper.take(pixels)
    on_leaf = paper > 0.8 * np.percentile(paper[::16], 75)
    odds = log_odds(Evidence(look, pixels)) + _LENIENCE + core * (_CORE + _FRAME * (framing & firm & on_leaf))
    verdicts = np.zeros_like(look.outline)
    verdicts.ravel()[pixels] = (128 + odds * 128 / _SURE).clip(0, 255)
    pieces = cv2.connectedComponents((verdicts > 127).view(np.uint8))[1].take(pixels)
    upheld = np.bincount(pieces, kept | (odds > _CONVINCED)) > 0
    verdicts.ravel()[pixels[(pieces > 0) & ~upheld[pieces]]] = 0
    return enlarge(verdicts, page) > 127
