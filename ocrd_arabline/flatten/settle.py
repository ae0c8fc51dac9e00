"""Lay each point of the baselines on the ink beside it.

Baselines come smoothed, so they cut the corner where a page dips into its gutter. The settled points are rough, but
err to no side, and the fit over all rows takes out their roughness.
"""
from collections.abc import Sequence

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Image, Points
from .rules import ALEF

_STEP = 0.05
"""Alefs between the depths at which the ink is sampled."""
_ABOVE, _BELOW, _REACH = 16, 10, 9
"""In steps: the band whose profile is compared, and how far a point may move."""
_AT_ONCE = 30_000
"""OpenCV samples no more rows."""


def settled(gray: Image, baselines: Sequence[Points]) -> list[Points]:
    """Each point moved up or down to where the ink round it best matches that of all. Units are the image's pixels."""
    ink = cv2.morphologyEx(gray, cv2.MORPH_BLACKHAT, np.ones((ALEF // 2 | 1, 1), np.uint8)).astype(np.float32)
    points = np.vstack(baselines)
    along = np.vstack([curves.tangents(baseline) for baseline in baselines])
    profiles = np.sum([_profiles(ink, points + offset * along) for offset in np.arange(ALEF) - (ALEF - 1) / 2], axis=0)
    pattern = profiles.mean(0)[_REACH:-_REACH]
    scores = np.lib.stride_tricks.sliding_window_view(profiles, len(pattern), axis=1) @ (pattern - pattern.mean())
    best = scores.argmax(1)
    # Between words, and on a letter that does not stand on the line, nothing matches.
    clear = (scores.max(1) > 0.5 * np.median(scores.max(1))) & (best > 0) & (best < 2 * _REACH)
    moved = points + np.outer((best - _REACH) * _STEP * ALEF, (0, 1))
    starts = np.cumsum([len(baseline) for baseline in baselines])[:-1]
    return [row[keep] if keep.sum() > 1 else baseline for row, keep, baseline
            in zip(np.split(moved, starts), np.split(clear, starts), baselines, strict=True)]


def _profiles(ink: np.ndarray, points: Points) -> np.ndarray:
    """For each point, the ink in the column through it."""
    depths = np.arange(-_ABOVE - _REACH, _BELOW + _REACH + 1, dtype=np.float32) * _STEP * ALEF
    parts = np.array_split(points.astype(np.float32), 1 + len(points) // _AT_ONCE)
    return np.vstack([cv2.remap(ink, np.tile(part[:, :1], len(depths)), part[:, 1:] + depths, cv2.INTER_LINEAR)
                      for part in parts])
