"""Skew from white line segments, the vertical gaps between one writing line and the next, and the Slope Seeker.

The second method of Sharif and Movahhedinia, "On skew estimation of Persian/Arabic printed documents".
It holds up to 45 degrees and needs at least three lines.
"""
import numpy as np

from ..geometry.records import Points, Sheet
from ..imaging.white_segments import MaxAngle, Step, TextCover, Tolerance, skew

_MOST_POINTS = 1000  # the Slope Seeker's cost is their square


def find_angle(sheet: Sheet, *, max_angle: MaxAngle = 45.0, step: Step = 0.5, tolerance: Tolerance = 0.15,
               text_cover: TextCover = 0.5) -> float | None:
    """Find points on the writing lines, and the slope at which most of them line up."""
    return skew(sheet, _seek_in_sample, max_angle, step, tolerance, text_cover)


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
    first, second = np.nonzero(x - x[:, None] > apart)
    angles = np.degrees(np.arctan2(y[second] - y[first], x[second] - x[first]))
    bins = np.rint((angles - slopes[0]) / (slopes[1] - slopes[0])).astype(int)
    inside = (bins >= 0) & (bins < len(slopes))
    cells = np.concatenate([end[inside] * len(slopes) + bins[inside] for end in (first, second)])
    counts = np.bincount(cells, minlength=len(points) * len(slopes)).reshape(len(points), -1)
    return (counts**2).sum(0)
