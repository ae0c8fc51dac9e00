"""Text lines as the peaks of the y-intercept histogram of lower edges. The page is never rotated.

Boukharouba, "A new algorithm for skew correction and baseline detection based on the randomized Hough Transform",
section 3, step 5.
"""
from collections.abc import Iterator
from typing import Annotated

import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Mask, Points, Region, Sheet
from ..imaging.lower_edges import (
    CurveLength,
    Seed,
    Smoothing,
    Tolerance,
    Votes,
    edge_points,
    intercept_peaks,
    intercepts,
    page_slope,
    randomized_hough,
)
from ..imaging.scale import line_spacing
from ..imaging.writing import Writing, text_only, without_marks
from ..methods import Tunable
from .cores import label_lines, regions_from_cores

_MAX_ANGLE = 45


def segment(
    sheet: Sheet, right_to_left: bool = True, *,
    smoothing: Smoothing = 0.0, curve_length: CurveLength = 1.0, tolerance: Tolerance = 0.2, votes: Votes = 200,
    intercept_tolerance: Annotated[float, Tunable("Distance within which y-intercepts count as equal, "
                                                  "in letter heights.", 0.01, 1)] = 0.1,
    gap: Annotated[float, Tunable("A wider gap ends a line, in line spacings.", 0.5, 1000)] = 2.0,
    seed: Seed = 0,
) -> list[Region]:
    """Find the page's one slope, then a straight baseline at each peak of the intercepts, and the ink along it."""
    text = text_only(sheet)
    points = edge_points(text.ink, smoothing * text.letter, curve_length)
    slope = page_slope(randomized_hough(points, tolerance, votes, _MAX_ANGLE, seed)) or 0.0
    spacing = _vertical_spacing(text.ink, slope)
    if spacing is None:
        return []
    peaks = intercept_peaks(intercepts(points, slope), intercept_tolerance * text.letter, 0.65 * spacing)
    letters = without_marks(text.ink, 0.5 * text.letter)
    bands = np.zeros(letters.shape, np.uint8)
    for stretch in _stretches(text, letters, slope, [intercept for intercept, _ in peaks], gap * spacing):
        cv2.polylines(bands, [stretch.round().astype(np.int32)], False, 1, max(1, round(0.2 * spacing)))
    return regions_from_cores(sheet, text, label_lines(bands.view(bool), letters, spacing), spacing, right_to_left)


def _vertical_spacing(ink: Mask, slope: float) -> float | None:
    """The distance between the intercepts of successive lines, measured on a sheared copy."""
    rise = np.tan(np.radians(slope))
    height, width = ink.shape
    shear = affine.shift(0, max(0, rise * width)) @ np.array([[1, 0, 0], [-rise, 1, 0], [0, 0, 1]])
    size = width, height + int(abs(rise) * width)
    return line_spacing(cv2.warpAffine(ink.view(np.uint8), shear[:2], size, flags=cv2.INTER_NEAREST).view(bool))


def _stretches(text: Writing, letters: Mask, slope: float, baselines: list[float], gap: float) -> Iterator[Points]:
    """The two ends of each run of letters that stand on one of the baselines, a little above it."""
    pixels = np.argwhere(letters)[:, ::-1]
    heights = intercepts(pixels, slope)
    for intercept in baselines:
        middle = intercept - 0.15 * text.letter
        columns = np.unique(pixels[np.abs(heights - middle) <= 0.2 * text.letter, 0])
        for run in np.split(columns, np.flatnonzero(np.diff(columns) > gap) + 1):
            if len(run):
                yield np.column_stack([run[[0, -1]], middle + np.tan(np.radians(slope)) * run[[0, -1]]])
