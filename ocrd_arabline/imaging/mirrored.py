"""Tell the back's writing, which shows through where a page is blank, from writing that is merely pale.

Below the baseline, the tails of Arabic letters sweep down to the left. In a mirror they go to the right.
"""
from collections.abc import Sequence

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Image, Points

_PALE = 0.45
"""Through paper, ink takes no more than this share of the light."""
_CLEAR = 0.1
"""The slant that tells. On 150 real pages it was never negative, and mostly near 0.25."""
_LEAST = 25
"""Alefs of pale writing, without which its slant is chance."""
_BODY, _TAILS = (-0.5, 0.1), (0.1, 0.52)
"""In alefs below the baseline. Farther down are the bowls, which lean either way."""


def show_through(gray: Image, baselines: Sequence[Points], alefs: Sequence[float]) -> np.ndarray:
    """For each line, whether it is pale and mirrored. `alefs` are the heights of their writing in pixels."""
    lines = list(zip(baselines, alefs, strict=True))
    pale = np.array([_is_pale(_strip(gray, *line, _BODY, 8)) for line in lines], bool)
    chosen = [lines[index] for index in np.flatnonzero(pale)]
    if sum(curves.length(baseline) / alef for baseline, alef in chosen) < _LEAST:
        return np.zeros(len(lines), bool)
    rising, total = np.array([_diagonals(cv2.pyrDown(_strip(gray, *line, _TAILS, 32))) for line in chosen]).T
    # One line says little, so they vote together, and only one that clearly disagrees is spared.
    pale[pale] = (rising.sum() < -_CLEAR * total.sum()) & (rising < 2 * _CLEAR * total)
    return pale


def _strip(gray: Image, baseline: Points, alef: float, band: tuple[float, float], fineness: int) -> np.ndarray:
    """A band along a line, laid level, with `fineness` pixels to an alef."""
    spine = curves.resample(baseline, alef / fineness)[:30_000]  # OpenCV's limit
    places = spine + np.arange(*band, 1 / fineness)[:, None, None] * alef * curves.normals(spine)
    x, y = places.astype(np.float32).transpose(2, 0, 1)
    return cv2.remap(gray, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _is_pale(strip: np.ndarray) -> bool:
    tones = np.sort(strip, axis=None, kind="stable")
    return bool(tones[len(tones) // 30] > (1 - _PALE) * tones[-1 - len(tones) // 10])


def _diagonals(strip: np.ndarray) -> tuple[float, float]:
    """By how much the edges that rise to the right outweigh those that fall, and the weight of both."""
    across, down = (cv2.Scharr(strip, cv2.CV_32F, *order) for order in ((1, 0), (0, 1)))
    strength = across**2 + down**2 + 1
    diagonal = strength * (2 * across * down / strength) ** 3  # cubed, so that uprights that lean count little
    return float(diagonal.sum()), float(np.abs(diagonal).sum())
