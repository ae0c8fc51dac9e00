"""Skew from white line segments, with the Hough transform in place of the Slope Seeker.

The variant against which Sharif and Movahhedinia measure their second method in "On skew estimation of
Persian/Arabic printed documents".
"""
import numpy as np

from ..geometry.records import Points, Sheet
from ..imaging.projection import across, histogram
from .wls import MaxAngle, Step, TextCover, Tolerance, baseline_points, candidate_slopes, clear_winner

_CELLS_PER_LINE = 12


def find_angle(sheet: Sheet, *, max_angle: MaxAngle = 45.0, step: Step = 0.5, tolerance: Tolerance = 0.15,
               text_cover: TextCover = 0.5) -> float | None:
    """Find points on the writing lines, and the slope at which their votes gather in the fewest cells."""
    if (found := baseline_points(sheet, tolerance, text_cover)) is None:
        return None
    points, distance = found
    slopes = candidate_slopes(max_angle, step)
    return clear_winner(slopes, hough_energy(points, slopes, distance / _CELLS_PER_LINE), max_angle)


def hough_energy(points: Points, slopes: np.ndarray, cell: float) -> np.ndarray:
    """For each slope, the sum of the squared votes in its row of the accumulator, whose cells are `cell` wide."""
    return np.array([(histogram(across(points, slope) / cell)[0] ** 2).sum() for slope in slopes])
