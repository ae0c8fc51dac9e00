"""The model that weighs the evidence for each pixel: three small perceptrons, averaged. See docs/scans.md."""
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
_PLAIN = 2
"""The log odds from which one perceptron is next to never outvoted."""
_SURE = 4
"""The log odds from which a pixel counts as certain when the verdicts are interpolated."""


@cache
def _layers() -> list[np.ndarray]:
    """Each of shape (perceptron, outputs, inputs and bias)."""
    with np.load(MODEL) as stored:
        return [layer * (np.abs(layer) > 1e-6) for layer in stored.values()]  # subnormal numbers are slow


def _said(evidence: Evidence, measures: np.ndarray, perceptrons: slice) -> np.ndarray:
    """The sum of some perceptrons' log odds, for the columns of `measures`."""
    first, *others = (layer[perceptrons] for layer in _layers())
    rows = first.reshape(-1, first.shape[2])
    weights, bias = rows[:, :len(measures)].copy(), rows[:, :-1] @ evidence.common + rows[:, -1:]
    # max(x + bias, 0) is max(x, -bias) + bias, and that last bias goes into the next layer's.
    shift, steps = bias.reshape(*first.shape[:2], 1), []
    for layer in others:
        steps.append((layer[..., :-1].copy(), -shift.repeat(_AT_ONCE, 2)))
        shift = layer[..., :-1] @ shift + layer[..., -1:]
    odds = np.zeros(measures.shape[1], np.float32)
    for at in range(0, len(odds), _AT_ONCE):
        values = (weights @ logarithms(measures[:, at:at + _AT_ONCE])).reshape(*first.shape[:2], -1)
        for matrix, floor in steps:
            values = matrix @ np.maximum(values, floor[..., :values.shape[2]], out=values)
        values.sum((0, 1), out=odds[at:at + _AT_ONCE])
    return odds + shift.sum()


def log_odds(evidence: Evidence, prior: np.ndarray) -> np.ndarray:
    """For each pixel, that it is ink. Where the first perceptron is sure, the others are not asked."""
    odds = _said(evidence, evidence.values, np.s_[:1])
    close = np.flatnonzero(np.abs(odds + prior) < _PLAIN)
    odds[close] = (odds[close] + _said(evidence, evidence.values.take(close, 1), np.s_[1:])) / len(_layers()[0])
    return odds + prior


def judged(look: Look, page: Image) -> Mask:
    """The ink, at the size of the grey page."""
    pixels, relief, chosen = candidates(look), look.relief, look.selection
    kept, framing = (chosen.pieces.paint(pieces).take(pixels)
                     for pieces in (chosen.kept, chosen.pieces.length > _FRAME_LENGTH * relief.pen))
    core = kept & (relief.depth.take(pixels) > 1.25 * look.outline.take(pixels))
    firm = grow(relief.slope, 1).take(pixels) > 0.35 * chosen.typical(chosen.slope, 0.9)
    paper = relief.paper.take(pixels)
    on_leaf = paper > 0.8 * np.percentile(paper[::16], 75)
    odds = log_odds(Evidence(look, pixels), _LENIENCE + core * (_CORE + _FRAME * (framing & firm & on_leaf)))
    verdicts = np.zeros_like(look.outline)
    verdicts.ravel()[pixels] = (128 + odds * 128 / _SURE).clip(0, 255)
    pieces = cv2.connectedComponents((verdicts > 127).view(np.uint8))[1].take(pixels)
    upheld = np.bincount(pieces, kept | (odds > _CONVINCED)) > 0
    verdicts.ravel()[pixels[(pieces > 0) & ~upheld[pieces]]] = 0
    return enlarge(verdicts, page) > 127
