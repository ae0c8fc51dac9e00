"""Skew as the slope on which random pairs of lower-edge pixels agree.

Boukharouba, "A new algorithm for skew correction and baseline detection based on the randomized Hough Transform",
section 3, steps 1 to 3.
"""
from typing import Annotated

from ..geometry.records import Sheet
from ..methods import AsPublished, Tunable
from ..papers.lower_edges import (
    CurveLength,
    Seed,
    Smoothing,
    Tolerance,
    Votes,
    edge_points,
    page_slopes,
    randomized_hough,
)
from ..papers.writing import reduced, text_only


def find_angle(
    sheet: Sheet, *,
    smoothing: Smoothing = 0.0, curve_length: CurveLength = 1.0, tolerance: Tolerance = 0.2, votes: Votes = 200,
    max_angle: Annotated[float, Tunable("Largest skew that is looked for, in degrees.", 5, 60)] = 45.0,
    seed: Seed = 0, literal: AsPublished = False,
) -> float | None:
    """The clockwise turn that levels the text, or None if no direction stands out."""
    text = reduced(sheet) if literal else text_only(sheet)
    points = edge_points(text.ink, smoothing * text.letter, curve_length)
    if len(points) < 3 * text.letter:
        return None
    directions = randomized_hough(points, tolerance, votes, max_angle, seed, literal)
    slopes = [directions.slope()] if literal else page_slopes(directions)
    return 0.0 - slopes[0] if slopes else None
