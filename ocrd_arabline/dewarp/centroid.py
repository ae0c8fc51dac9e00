"""Straighten a line by turning it, turning each partial word, and aligning their centroids.

Al-Dmour, El rube' and Almazaydeh, "A New Method for Curvilinear Text line Extraction and Straightening of Arabic
Handwritten Text", sections 3.4 and 3.5.
"""
from typing import Annotated

import numpy as np

from ..geometry import affine, curves
from ..geometry.records import Image, Line, Points, Sheet
from ..methods import AsPublished, Tunable
from ..papers.edge_hough import canny_edges, hough_lines
from ..papers.levelling import STEEPEST
from .cutout import Cutout, assemble, leaders, take_apart, turn_whole

_HOUGH_LETTER = 16
"""Letter height in pixels at which the coarse angle is measured."""
_SHORTEST = 4
"""Letter heights. In a shorter line, one slanted stroke has more collinear pixels than the line."""


def straighten(
    sheet: Sheet, line: Line, *,
    max_angle: Annotated[float, Tunable("Largest turn of the line against its baseline, and of a partial word "
                                        "against its line, in degrees.", 0, 45)] = 20.0,
    dot_size: Annotated[float, Tunable("Smaller pieces are dots or marks and move with the nearest partial word, "
                                       "in letter heights.", 0, 2)] = 0.6,
    context: Annotated[float, Tunable("How far neighbours share in a partial word's slope and centroid, in letter "
                                      "heights. 0 takes each alone, as in the paper.", 0, 50)] = 2.5,
    literal: AsPublished = False,
) -> Image:
    """The straight image of a line. Its baseline only tells roughly where it runs and which way is up."""
    cutout = take_apart(sheet, line.polygon)
    heading = affine.long_axis(line.polygon) if line.baseline is None else curves.heading(line.baseline)
    if not len(cutout.parts.pixels):
        return turn_whole(cutout, line.polygon, -heading)
    letter = cutout.letter_height(affine.rotation(-heading))
    if literal:  # the Hough transform alone tells the angle, once a steep line has been laid down
        heading, max_angle = 90 * round(heading / 90), STEEPEST
    pixels = affine.apply(affine.rotation(-heading), cutout.parts.pixels)
    if literal or np.ptp(pixels[:, 0]) >= _SHORTEST * letter:
        heading += coarse_slope(pixels, letter, max_angle)
    level = affine.rotation(-heading)
    sizes = cutout.parts.boxes[:, 2:].max(1)
    words = sizes >= min(dot_size * letter, sizes.max())
    centroids = affine.apply(level, cutout.parts.centroids)
    slopes, heights = fit_words(cutout, level, words, 0 if literal else context * letter)
    slopes = slopes if literal else np.where(np.abs(slopes) <= max_angle, slopes, 0)
    maps = np.array([affine.shift(x, 0) @ affine.rotation(-slope) @ affine.shift(-x, -y) @ level
                     for x, y, slope in zip(centroids[:, 0], heights, slopes, strict=True)])
    return assemble(cutout, maps[leaders(centroids, words)], letter)


def coarse_slope(pixels: Points, letter: float, max_angle: float) -> float:
    """The slope in degrees at which most edge pixels of a line are collinear."""
    if not max_angle:
        return 0.0
    cell = max(1.0, letter / _HOUGH_LETTER)
    xs, ys = np.round((pixels - pixels.min(0)) / cell).astype(int).T + 2
    ink = np.zeros((ys.max() + 3, xs.max() + 3), bool)
    ink[ys, xs] = True
    slopes, _ = hough_lines(canny_edges(ink), max_angle, 0.25)
    return float(slopes[0]) if len(slopes) else 0.0


def fit_words(cutout: Cutout, level: np.ndarray, words: np.ndarray, context: float) -> tuple[np.ndarray, np.ndarray]:
    """For each of `words`, the best-fit line through its pixels: its slope in degrees, and its y at the centroid.

    The pixels of other partial words count too, less and less over `context` pixels.
    """
    xs, ys = affine.apply(level, cutout.parts.pixels).T
    moments = np.column_stack([cutout.parts.means(values) for values in (xs, ys, xs * xs, xs * ys)])[words]
    own_x, areas = moments[:, 0], cutout.parts.areas[words]
    if context:
        moments = np.array([np.average(moments, 0, areas * np.exp(-0.5 * ((own_x - x) / context) ** 2))
                            for x in own_x])
    x, y, xx, xy = moments.T
    rise = (xy - x * y) / (xx - x * x + (context / 3) ** 2 + 1e-6)  # a lone short word has no slope of its own
    slopes, heights = np.zeros((2, len(words)))
    slopes[words], heights[words] = np.degrees(np.arctan(rise)), y + rise * (own_x - x)
    return slopes, heights
