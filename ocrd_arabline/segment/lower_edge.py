"""Text lines as the peaks of a histogram of lower edges: of their y-intercepts, or of their rows once turned level.

Boukharouba, "A new algorithm for skew correction and baseline detection based on the randomized Hough Transform",
section 3, steps 4 and 5.
"""
from collections.abc import Iterator
from functools import partial
from typing import Annotated, NamedTuple

import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Mask, Points, Region, Sheet
from ..imaging.components import components
from ..imaging.scale import line_spacing
from ..methods import AsPublished, Tunable
from ..papers import lower_edges
from ..papers.cores import label_lines, regions_from_cores
from ..papers.lower_edges import CurveLength, Seed, Smoothing, Tolerance, Votes, intercept_peaks, intercepts
from ..papers.projection import pixels
from ..papers.writing import Writing, reduced, text_only, without_marks

_MAX_ANGLE = 45
_APART = 0.65  # the least distance between two peaks, in line spacings
_CORE = 0.15  # how far the middle of a line's joining strokes lies above their lower edge, in letter heights


class Straight(NamedTuple):
    """A baseline across the page: its slope in degrees clockwise, and its y at x = 0."""

    slope: float
    intercept: float

    def at(self, xs: np.ndarray, above: float = 0) -> Points:
        """Its points at some x, or those a little above them."""
        return np.column_stack([xs, self.intercept - above + np.tan(np.radians(self.slope)) * xs])


def segment(
    sheet: Sheet, right_to_left: bool = True, *,
    smoothing: Smoothing = 0.0, curve_length: CurveLength = 1.0, tolerance: Tolerance = 0.2, votes: Votes = 200,
    intercept_tolerance: Annotated[float, Tunable("Distance within which y-intercepts count as equal, "
                                                  "in letter heights.", 0.01, 1)] = 0.1,
    gap: Annotated[float, Tunable("A wider gap ends a line, in line spacings.", 0.5, 1000)] = 2.0,
    seed: Seed = 0,
    turn: Annotated[bool, Tunable("Turn the page level and project all its lower edges (the paper's step 4), in "
                                  "place of the vote for y-intercepts (step 5).")] = False,
    skews: Annotated[int, Tunable("Most slopes on one page, each with its own vote for y-intercepts.", 1, 10)] = 1,
    literal: AsPublished = False,
) -> list[Region]:
    """Find the page's slope, then a straight baseline at each peak across that slope, and the ink along it."""
    text = reduced(sheet) if literal else text_only(sheet)
    points = lower_edges.edge_points(text.ink, smoothing * text.letter, curve_length)
    directions = lower_edges.randomized_hough(points, tolerance, votes, _MAX_ANGLE, seed, literal)
    slopes = [directions.slope()] if literal and skews == 1 else lower_edges.page_slopes(directions, skews) or [0.0]
    if turn:
        text, slopes = turned(text, -slopes[0]), [0.0]
        points = lower_edges.edge_points(text.ink, smoothing * text.letter, 0)
    near = 0.5 if turn and literal else intercept_tolerance * text.letter
    letters = text.ink if literal else without_marks(text.ink, 0.5 * text.letter)
    bands, baselines, spacings = np.zeros(letters.shape, np.uint8), [], []
    for slope, (own, voters) in zip(slopes, by_slope(text.ink, points, slopes, near), strict=True):
        if (spacing := _vertical_spacing(own, slope)) is None:
            continue
        found = [Straight(slope, c) for c, _ in intercept_peaks(intercepts(voters, slope), near, _APART * spacing)]
        for stretch in _stretches(pixels(letters & own), text.letter, found, np.inf if literal else gap * spacing):
            cv2.polylines(bands, [stretch.round().astype(np.int32)], False, 1, max(1, round(0.2 * spacing)))
        baselines += found
        spacings.append(spacing)
    if not baselines:
        return []
    cores = components(bands.view(bool)).labels if literal else label_lines(bands.view(bool), letters, spacings[0])
    return regions_from_cores(sheet, text, cores, spacings[0], right_to_left,
                              partial(_nearest, baselines, _CORE * text.letter), keep_thin=literal)


def turned(text: Writing, angle: float) -> Writing:
    """The writing turned clockwise."""
    height, width = text.ink.shape
    matrix, size = affine.framing(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (width - 1, height - 1), angle)
    ink = cv2.warpAffine(text.ink.view(np.uint8) * np.uint8(255), matrix[:2], size) > 127
    return Writing(ink, text.letter, text.to_sheet @ np.linalg.inv(matrix))


def by_slope(ink: Mask, points: Points, slopes: list[float], tolerance: float) -> list[tuple[Mask, Points]]:
    """For each slope, the pieces of ink that are written at it, and their lower edges.

    A piece takes the slope at which the edges around it share their intercepts with most others.
    """
    if len(slopes) == 1:
        return [(ink, points)]
    pieces = components(ink)
    columns, rows = points.astype(int).T
    side, support = 9 * int(pieces.boxes[:, 3].mean()) | 1, []
    for slope in slopes:
        values = intercepts(points, slope)
        ordered, votes = np.sort(values), np.zeros(ink.shape, np.float32)
        votes[rows, columns] = np.subtract(*np.searchsorted(ordered, [values + tolerance, values - tolerance]))
        support.append(cv2.blur(votes, (side, side)))
    choice = np.argmax(support, axis=0)
    of_piece = choice[tuple(pieces.centroids.astype(int).T[::-1])]
    return [(pieces.mask(of_piece == n), points[choice[rows, columns] == n]) for n in range(len(slopes))]


def _vertical_spacing(ink: Mask, slope: float) -> float | None:
    """The distance between the intercepts of successive lines, measured on a sheared copy."""
    rise = np.tan(np.radians(slope))
    height, width = ink.shape
    shear = affine.shift(0, max(0, rise * width)) @ np.array([[1, 0, 0], [-rise, 1, 0], [0, 0, 1]])
    size = width, height + int(abs(rise) * width)
    return line_spacing(cv2.warpAffine(ink.view(np.uint8), shear[:2], size, flags=cv2.INTER_NEAREST).view(bool))


def _stretches(letters: Points, letter: float, baselines: list[Straight], gap: float) -> Iterator[Points]:
    """The two ends of each run of letters that stand on one of some parallel baselines, a little above it."""
    if not baselines:
        return
    heights = intercepts(letters, baselines[0].slope) + _CORE * letter
    for baseline in baselines:
        columns = np.unique(letters[np.abs(heights - baseline.intercept) <= 0.2 * letter, 0])
        for run in np.split(columns, np.flatnonzero(np.diff(columns) > gap) + 1):
            if len(run):
                yield baseline.at(run[[0, -1]], _CORE * letter)


def _nearest(baselines: list[Straight], below: float, core: Points) -> Points:
    """The stretch of baseline that runs so far below the middle of a line's core."""
    best = min(baselines, key=lambda baseline: float(np.abs(baseline.at(core[:, 0], below) - core).sum()))
    return best.at(core[[0, -1], 0])
