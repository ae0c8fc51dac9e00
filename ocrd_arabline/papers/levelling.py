"""Lay the ink inside an outline level and upright, for methods that were made for horizontal lines."""
import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Mask, Points, Sheet
from .writing import Writing, reduced

STEEPEST = 45
"""Degrees up to which a line counts as one of the level lines that the papers treat."""
_STEEP = 60
"""Degrees from which a line is as likely to run one way as the other."""


def levelled(sheet: Sheet, polygon: Points, literal: bool = False) -> Writing:
    """The reduced ink inside a polygon, turned so that its writing is roughly level and upright.

    If `literal`, only a line steeper than STEEPEST is turned.
    """
    page = reduced(sheet)
    outline = affine.apply(np.linalg.inv(page.to_sheet), polygon)
    slope = _slope(outline, page.letter)
    if literal and abs(slope) <= STEEPEST:
        slope = 0.0
    line = _turned(page, outline, -slope)
    if abs(slope) > _STEEP and uprightness(line.ink, line.letter) < 0:
        return _turned(page, outline, 180 - slope)
    return line


def uprightness(ink: Mask, letter: float) -> float:
    """From -1 to 1: positive if level writing is upright, as more of it rises from its densest row than hangs there."""
    strips = max(1, round(ink.shape[1] / (5 * letter)))
    profiles = cv2.resize(ink.astype(np.float32), (strips, len(ink)), interpolation=cv2.INTER_AREA)
    peaks = cv2.GaussianBlur(profiles, (1, 0), 0, sigmaY=0.08 * letter).argmax(0)
    moments = profiles * np.clip(peaks - np.arange(len(ink))[:, None], -letter, letter)
    return float(moments.sum() / max(np.abs(moments).sum(), 1e-9))


def span(line: Writing) -> tuple[float, float]:
    """The first and last column of the ink; of the whole cut if it has too little. They always differ."""
    columns = np.flatnonzero(line.ink.any(0))
    if len(columns) and columns[-1] - columns[0] >= line.letter / 2:
        return float(columns[0]), float(columns[-1])
    return 0.0, float(max(1, line.ink.shape[1] - 1))


def guessed_baseline(line: Writing) -> Points:
    """A level baseline, in the sheet's coordinates, for a cut whose ink is too scant to be traced."""
    rows = np.flatnonzero(line.ink.any(1))
    y = rows[-1] if len(rows) else 0.65 * (len(line.ink) - 1)
    return line.on_sheet(np.column_stack([span(line), (y, y)]))


def _slope(outline: Points, letter: float) -> float:
    """The slope of an outline's long axis, or 0 where the shape says nothing, as for a short word or a tall letter."""
    short, long = sorted(cv2.minAreaRect(outline.astype(np.float32))[1])
    slope = affine.long_axis(outline)
    if long < 1.5 * short or (abs(slope) > _STEEP and long < 3.5 * letter) or (abs(slope) < 15 and long < 3 * short):
        return 0.0
    return slope


def _turned(page: Writing, outline: Points, angle: float) -> Writing:
    part, matrix = affine.cut(Sheet(page.ink.view(np.uint8), page.ink), outline, angle)
    return Writing(part.ink, page.letter, page.to_sheet @ np.linalg.inv(matrix))
