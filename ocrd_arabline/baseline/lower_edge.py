"""Straight baselines of lines and words, voted for by the lower edges of their letters.

Boukharouba, "A new algorithm for skew correction and baseline detection based on the randomized Hough Transform",
section 3, and the rules for short writing in section 4.
"""
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from ..geometry.records import Points, Sheet
from ..methods import AsPublished, Tunable
from ..papers.levelling import STEEPEST, guessed_baseline, levelled, span
from ..papers.lower_edges import (
    CLUSTER,
    LEAD,
    CurveLength,
    Seed,
    Smoothing,
    Tolerance,
    Votes,
    edge_points,
    intercept_peaks,
    intercepts,
    randomized_hough,
)
from ..papers.writing import without_marks

_MAX_ANGLE = 30
_MIDDLE_ZONE = 0.3, 0.85
"""Where a baseline is expected, as shares of the way from the top of the letters to their bottom."""
_NOTICED = 0.4
"""The share of the highest peak's votes that one in the middle zone needs. Weaker ones are dots or teeth."""
_ALIKE = 0.6
"""The share of the chosen peak's votes that another sub-word's needs to be averaged with it."""


def find_baselines(
    sheet: Sheet, polygons: Sequence[Points], *,
    smoothing: Smoothing = 0.0, curve_length: CurveLength = 1.0, tolerance: Tolerance = 0.2, votes: Votes = 200,
    lead: Annotated[float, Tunable("Lead over the second cell with which the first alone sets the slope (T1), "
                                   "as a share of its votes.", 0, 1)] = LEAD,
    cluster: Annotated[float, Tunable("Cells with more than this share of the most votes form clusters (T2).",
                                      0, 0.99)] = CLUSTER,
    max_slant: Annotated[float, Tunable("Steeper clusters are put down to ascenders and descenders, unless there "
                                        "is no other; in degrees.", 0, _MAX_ANGLE)] = 4.0,
    intercept_tolerance: Annotated[float, Tunable("Distance within which y-intercepts count as equal, "
                                                  "in letter heights.", 0.01, 1)] = 0.1,
    seed: Seed = 0, literal: AsPublished = False,
) -> list[Points]:
    """One straight baseline for each polygon, be it a line's or a word's."""
    baselines = []
    for polygon in polygons:
        line = levelled(sheet, polygon, literal)
        points = edge_points(line.ink, smoothing * line.letter, curve_length)
        letters = np.argwhere(without_marks(line.ink, 0.5 * line.letter))[:, ::-1]
        if not len(points) or not len(letters):
            baselines.append(guessed_baseline(line))
            continue
        slope = 0.0
        if np.ptp(points[:, 0]) >= line.letter:
            directions = randomized_hough(points, tolerance, votes, STEEPEST if literal else _MAX_ANGLE, seed, literal)
            slope = directions.slope(lead, cluster, max_slant)
        top, bottom = np.percentile(intercepts(letters, slope), (1, 99))
        intercept = choose_intercept(points, slope, intercept_tolerance * line.letter, top, bottom, literal)
        xs = np.array(span(line))
        baselines.append(line.on_sheet(np.column_stack([xs, intercept + np.tan(np.radians(slope)) * xs])))
    return baselines


def choose_intercept(points: Points, slope: float, tolerance: float, top: float, bottom: float,
                     literal: bool = False) -> float:
    """The highest peak in the middle zone between the intercepts `top` and `bottom`; failing that, the highest.

    Sub-words that stand side by side at different heights give peaks of like strength, and these are averaged.
    If `literal`, a peak counts however few its votes are.
    """
    noticed, alike = (0, 0) if literal else (_NOTICED, _ALIKE)
    values = intercepts(points, slope)
    peaks = intercept_peaks(values, tolerance, 2 * tolerance)
    upper, lower = top + np.multiply(_MIDDLE_ZONE, bottom - top)
    middle = [(intercept, votes) for intercept, votes in peaks
              if upper <= intercept <= lower and votes >= noticed * peaks[0][1]] or peaks[:1]
    chosen, taken = [], np.empty((0, 2))
    for intercept, votes in middle:
        xs = points[np.abs(values - intercept) <= 2 * tolerance, 0]
        left, right = np.percentile(xs, (10, 90))
        if votes >= alike * middle[0][1] and ((right < taken[:, 0]) | (left > taken[:, 1])).all():
            chosen.append(intercept)
            taken = np.vstack([taken, (left, right)])
    return float(np.mean(chosen))
