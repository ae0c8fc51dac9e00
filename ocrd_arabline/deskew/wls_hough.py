"""Skew from white line segments, with the Hough transform in place of the Slope Seeker.

The variant against which Sharif and Movahhedinia measure their second method in "On skew estimation of
Persian/Arabic printed documents".
"""
import numpy as np

from ..geometry.records import Points, Sheet
from ..methods import AsPublished
from ..papers.projection import across, histogram
from ..papers.white_segments import MaxAngle, Step, TextCover, Tolerance, skew

_CELLS_PER_LINE = 12


def find_angle(sheet: Sheet, *, max_angle: MaxAngle = 45.0, step: Step = 0.5, tolerance: Tolerance = 0.15,
               text_cover: TextCover = 0.5, literal: AsPublished = False) -> float | None:
    """Find points on the writing lines, and the slope at which their votes gather in the fewest cells."""
    return skew(sheet, hough_energy, max_angle, step, tolerance, text_cover, literal)


def hough_energy(points: Points, slopes: np.ndarray, distance: float) -> np.ndarray:
    """For each slope, the sum of the squared votes in its row of the accumulator. Lines are `distance` apart."""
    cell = distance / _CELLS_PER_LINE
    return np.array([(histogram(across(points, slope) / cell)[0] ** 2).sum() for slope in slopes])
