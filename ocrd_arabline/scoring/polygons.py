"""Judge line polygons by the ink that they hold, since the blank paper in them does not matter.

Line and pixel IU are those of Simistira et al., "ICDAR2017 Competition on Layout Analysis for Challenging Medieval
Manuscripts".
"""
from collections.abc import Sequence

import cv2
import numpy as np

from ..geometry.records import Image, Points

SHARE = 0.75
"""How much of either's ink a pair must have in common to be right."""


def _pixels(polygons: Sequence[Points], shape: tuple[int, ...]) -> np.ndarray:
    """The sorted flat indices of the pixels inside any of the polygons."""
    outlines = [np.floor(polygon).astype(np.int32) for polygon in polygons if len(polygon)]
    if not outlines:
        return np.zeros(0, int)
    corners = np.vstack(outlines).clip(0, (shape[1] - 1, shape[0] - 1))
    left, top, width, height = cv2.boundingRect(corners.astype(np.int32))
    window = np.zeros((height, width), np.uint8)
    for outline in outlines:
        cv2.fillPoly(window, [outline], 1, offset=(-left, -top))
    y, x = np.nonzero(window.view(bool))
    return (y + top) * shape[1] + x + left


def _ink_level(values: np.ndarray) -> float:
    """The lightest grey that is ink, by Otsu's threshold."""
    return cv2.threshold(values.reshape(1, -1), 0, 255, cv2.THRESH_OTSU)[0] if len(values) else -1


def _common(a: np.ndarray, b: np.ndarray) -> int:
    if not len(a) or not len(b) or a[0] > b[-1] or b[0] > a[-1]:
        return 0
    return int(np.count_nonzero(np.isin(a, b, assume_unique=True)))


def ink_overlap(gray: Image, truth: Points, found: Sequence[Points]) -> float:
    """Intersection over union of the ink in a true polygon and the ink in the found ones, 0 to 1."""
    values = gray.ravel()
    true, guess = _pixels([truth], gray.shape), _pixels(found, gray.shape)
    level = _ink_level(values[true])
    true, guess = true[values[true] <= level], guess[values[guess] <= level]
    common = _common(true, guess)
    return common / max(1, len(true) + len(guess) - common)


def line_and_pixel_iu(gray: Image, truth: Sequence[Points], found: Sequence[Points]) -> tuple[float, float]:
    """Both from 0 to 1. Only ink inside true polygons counts, so lines that the truth leaves out cost nothing."""
    values = gray.ravel()
    areas = [_pixels([polygon], gray.shape) for polygon in truth]
    ink = np.zeros(len(values), bool)
    for area in areas:
        ink[area] = True
    ink &= values <= _ink_level(values[ink])
    true = [area[ink[area]] for area in areas]
    guesses = [held for polygon in found if len(held := (area := _pixels([polygon], gray.shape))[ink[area]])]
    pairs = _pair(true, guesses)
    short = [(common < SHARE * len(true[i])) + (common < SHARE * len(guesses[j])) for i, j, common in pairs]
    right, unpaired = short.count(0), len(true) + len(guesses) - 2 * len(pairs)
    shared = sum(common for _, _, common in pairs)
    return right / max(1, right + sum(short) + unpaired), shared / max(1, sum(map(len, true + guesses)) - shared)


def _pair(true: list[np.ndarray], guesses: list[np.ndarray]) -> list[tuple[int, int, int]]:
    """One to one, best overlap first: both indices, and the number of pixels in common."""
    overlaps = [(common / (len(a) + len(b) - common), i, j, common)
                for i, a in enumerate(true) for j, b in enumerate(guesses) if (common := _common(a, b))]
    pairs, paired_true, paired_guesses = [], set(), set()
    for _, i, j, common in sorted(overlaps, reverse=True):
        if i not in paired_true and j not in paired_guesses:
            pairs.append((i, j, common))
            paired_true.add(i)
            paired_guesses.add(j)
    return pairs
