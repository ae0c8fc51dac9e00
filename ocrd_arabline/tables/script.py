"""Tells Latin from Arabic script by the shapes in a line's ink, without reading it.

Latin has separate letters that fill one band with upright stems. Arabic has joined strokes along one row, with dots
and tall letters round it. A logistic model weighs the measures; tools/train_script.py fits it.
"""
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from .strips import HEIGHT, Strip

ARABIC, LATIN = "Arab - Arabic", "Latn - Latin"
WEIGHTS = Path(__file__).with_name("script.json")
_SHORTEST, _LONGEST = 2, 12  # heights: what says too little, and what says enough
_APART = 3  # pixels between the four that make a pattern: about a pen's width
_RANKS = [2, 5, 8, 11, 14]
_SUREST = 4  # log odds; no one line may outvote a paragraph
_EVIDENCE = 12
"""Log odds times heights: one plain word, or a doubtful line."""


def measures(strip: Strip) -> np.ndarray | None:
    """What the model is told of a line; None if there is too little of it."""
    start = max(0, (strip.ink.shape[1] - _LONGEST * HEIGHT) // 2)
    ink = np.ascontiguousarray(strip.ink[:, start:start + _LONGEST * HEIGHT]).view(np.uint8)
    inked = np.count_nonzero(ink.any(0))
    boxes = cv2.connectedComponentsWithStats(ink)[2][1:]
    _, tops, widths, heights, areas = boxes[boxes[:, 4] > 8].T
    if inked < 0.6 * _SHORTEST * HEIGHT or not len(areas):
        return None
    upper, lower = ink[:-_APART], ink[_APART:]
    codes = upper[:, :-_APART] + 2 * upper[:, _APART:] + 4 * lower[:, :-_APART] + 8 * lower[:, _APART:]
    patterns = np.bincount(codes.ravel(), minlength=16)[1:]
    # The rows by their rank, so that it does not matter just where the baseline was drawn.
    rows = [np.sort(counts)[::-1] for counts in (ink.sum(1), (ink[:, 1:] > ink[:, :-1]).sum(1))]
    flush = [np.convolve(np.bincount(edges), [1, 1, 1]).max() / len(areas) for edges in (tops, tops + heights)]
    pieces = [(heights < 6).mean(), np.log(widths @ areas / areas.sum()), 10 * len(areas) / inked]
    return np.concatenate([np.sqrt(patterns / max(1, patterns.sum())), *(row[_RANKS] / max(1, row[0]) for row in rows),
                           flush, pieces, [1]])


@cache
def _weights() -> np.ndarray:
    return np.array(json.loads(WEIGHTS.read_text("utf-8")))


def latin_evidence(strip: Strip) -> float:
    """Positive for Latin and negative for Arabic; the more, the plainer and longer the line is."""
    measured = measures(strip)
    if measured is None:
        return 0.0
    return min(_SUREST, max(-_SUREST, float(measured @ _weights()))) * min(_LONGEST, strip.ink.shape[1] / HEIGHT)


def script_of(evidence: Iterable[float]) -> str | None:
    """The script of some lines by their `latin_evidence`; None if they do not tell."""
    total = sum(evidence)
    return None if abs(total) < _EVIDENCE else LATIN if total > 0 else ARABIC
