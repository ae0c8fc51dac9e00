"""Skew as the slope on which random pairs of lower-edge pixels agree.

Boukharouba, "A new algorithm for skew correction and baseline detection based on the randomized Hough Transform",
section 3, steps 1 to 3.
"""
from typing import Annotated

from ..geometry.records import Sheet
from ..imaging.lower_edges import (
    CurveLength,
    Seed,
    Smoothing,
    Tolerance,
    Votes,
    edge_points,
    page_slope,
    randomized_hough,
)
from ..imaging.writing import text_only
from ..methods import Tunable


def find_angle(
    sheet: Sheet, *,
    smoothing: Smoothing = 0.0, curve_length: CurveLength = 1.0, tolerance: Tolerance = 0.2, votes: Votes = 200,
    max_angle: Annotated[float, Tunable("Largest skew that is looked for, in degrees.", 5, 60)] = 45.0,
    seed: Seed = 0,
) -> float | None:
    """The clockwise turn that levels the text, or None if no direction stands out."""
    text = text_only(sheet)
    points = edge_points(text.ink, smoothing * text.letter, curve_length)
    if len(points) < 3 * text.letter:
        return None
    slope = page_slope(randomized_hough(points, tolerance, votes, max_angle, seed))
    return None if slope is None else -slope
