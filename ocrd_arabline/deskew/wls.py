"""Skew from white line segments, the vertical gaps between one writing line and the next, and the Slope Seeker.

The second method of Sharif and Movahhedinia, "On skew estimation of Persian/Arabic printed documents".
It holds up to 45 degrees and needs at least three lines.
"""
import numpy as np

from ..geometry.records import Points, Sheet
from ..methods import AsPublished
from ..papers.white_segments import MaxAngle, Step, TextCover, Tolerance, skew

_PAIRS_AT_ONCE = 250_000
_MOST_POINTS = 1000  # the Slope Seeker's cost is their square


def find_angle(sheet: Sheet, *, max_angle: MaxAngle = 45.0, step: Step = 0.5, tolerance: Tolerance = 0.15,
               text_cover: TextCover = 0.5, literal: AsPublished = False) -> float | None:
    """Find points on the writing lines, and the slope at which most of them line up."""
    return skew(sheet, _seek_in_all if literal else _seek_in_sample, max_angle, step, tolerance, text_cover, literal)


def _seek_in_all(points: Points, slopes: np.ndarray, distance: float) -> np.ndarray:
    return seek_slope(points, slopes, 0)


def _seek_in_sample(points: Points, slopes: np.ndarray, distance: float) -> np.ndarray:
    random = np.random.default_rng(0)
    sample = random.permutation(points)[:_MOST_POINTS]
    sample += random.uniform(-0.5, 0.5, sample.shape)  # on the bare grid, too many pairs lie at just 0 or 45 degrees
    return seek_slope(sample, slopes, distance)


def seek_slope(points: Points, slopes: np.ndarray, apart: float) -> np.ndarray:
    """The Slope Seeker's energy at evenly spaced slopes: over all points, the squared number of others at that slope.

    Pairs within `apart` of each other do not count: the pixel grid would pull them to 0 and 45 degrees.
    """
    x, y = points.astype(np.float32).T
    energy = np.zeros(len(slopes), np.int64)
    for some in np.array_split(np.arange(len(points)), 1 + len(points) ** 2 // _PAIRS_AT_ONCE):
        dx, dy = x - x[some, None], y - y[some, None]
        angles = np.degrees(np.arctan2(dy * np.sign(dx), np.abs(dx)))
        bins = np.rint((angles - slopes[0]) / (slopes[1] - slopes[0])).astype(int)
        counted = (np.abs(dx) > apart) & (bins >= 0) & (bins < len(slopes))
        cells = (bins + len(slopes) * np.arange(len(some))[:, None])[counted]
        energy += (np.bincount(cells, minlength=len(some) * len(slopes)).reshape(len(some), -1) ** 2).sum(0)
    return energy
