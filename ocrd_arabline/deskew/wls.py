"""Skew from white line segments, the vertical gaps between one writing line and the next, and the Slope Seeker.

The second method of Sharif and Movahhedinia, "On skew estimation of Persian/Arabic printed documents".
It holds up to 45 degrees and needs at least three lines.
"""
from typing import Annotated

import numpy as np

from ..geometry.records import Mask, Points, Sheet
from ..imaging.line_segments import Segments, dominant, in_text_blocks, vertical_runs
from ..imaging.projection import pixels, running_median
from ..imaging.scale import stroke_width
from ..imaging.screens import without_screens
from ..imaging.writing import text_only
from ..methods import Tunable

MaxAngle = Annotated[float, Tunable("Largest skew looked for, in degrees.", 1, 60)]
Step = Annotated[float, Tunable("Step between the angles tried, in degrees.", 0.05, 5)]
Tolerance = Annotated[float, Tunable(
    "Share by which a segment's length may differ from the dominant interline distance.", 0.02, 0.9)]
TextCover = Annotated[float, Tunable(
    "A block is text if its segments cover this many times the area of its ink; 0 passes all.", 0, 10)]

_PENS = 3  # the least interline distance, in pen widths
_FEWEST_POINTS = 20
_MOST_POINTS = 1000  # the Slope Seeker's cost is their square


def find_angle(sheet: Sheet, *, max_angle: MaxAngle = 45.0, step: Step = 0.5, tolerance: Tolerance = 0.15,
               text_cover: TextCover = 0.5) -> float | None:
    """Find points on the writing lines, and the slope at which most of them line up."""
    if (found := baseline_points(sheet, tolerance, text_cover)) is None:
        return None
    points, distance = found
    slopes = candidate_slopes(max_angle, step)
    random = np.random.default_rng(0)
    sample = random.permutation(points)[:_MOST_POINTS]
    sample += random.uniform(-0.5, 0.5, sample.shape)  # on the bare grid, too many pairs lie at just 0 or 45 degrees
    return clear_winner(slopes, seek_slope(sample, slopes, distance), max_angle)


def baseline_points(sheet: Sheet, tolerance: float, text_cover: float) -> tuple[Points, int] | None:
    """The representative points of a reduced copy and its interline distance; None if it holds no block of text."""
    text = text_only(without_screens(sheet))
    segments, distance = text_segments(text.ink, text.letter, tolerance, text_cover)
    points = representative_points(segments, distance)
    return (points, distance) if len(points) >= _FEWEST_POINTS else None


def text_segments(ink: Mask, letter: float, tolerance: float, text_cover: float) -> tuple[Segments, int]:
    """The white line segments in blocks of text that are about as long as the dominant one, and that length."""
    segments = vertical_runs(~ink)
    shortest = max(letter, _PENS * (stroke_width(ink) or 0))
    segments = segments[(segments.top > 0) & (segments.bottom < len(ink)) & (segments.length >= shortest)]
    if not len(segments):
        return segments, 0
    distance = dominant(segments.length)
    segments = segments[np.abs(segments.length - distance) <= tolerance * distance]
    return segments[in_text_blocks(segments, 1, pixels(ink), distance, text_cover)], distance


def representative_points(segments: Segments, distance: int) -> Points:
    """One point for each segment: midway from its bottom to the nearest top of a segment of the next line.

    That top must lie lower, and no more than the interline distance away.
    """
    if not len(segments):
        return np.zeros((0, 2))
    rows = int(segments.bottom.max()) + distance + 1
    tops = np.append(segments.column * rows + segments.top, np.iinfo(np.int32).max)
    nearest, steps = np.full(len(segments), distance + 0.5), np.zeros((len(segments), 2))
    for dx in range(-distance, distance + 1):
        bottoms = (segments.column + dx) * rows + segments.bottom
        dy = tops[np.searchsorted(tops, bottoms)] - bottoms
        nearer = np.hypot(dx, dy) < nearest
        nearest[nearer], steps[nearer, 0], steps[nearer, 1] = np.hypot(dx, dy[nearer]), dx, dy[nearer]
    return (np.column_stack([segments.column, segments.bottom]) + steps / 2)[nearest <= distance]


def candidate_slopes(max_angle: float, step: float) -> np.ndarray:
    """Whole multiples of `step` that pass `max_angle` a little on both sides, so that a peak there shows as one."""
    reach = int(np.ceil((max_angle + 3) / step))
    return step * np.arange(-reach, reach + 1)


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


def clear_winner(slopes: np.ndarray, scores: np.ndarray, max_angle: float) -> float | None:
    """The turn that levels the best slope, if that is within range and stands out from the slopes around it.

    Peaks are measured from that floor, which is high along the length of the block, across its lines.
    """
    step = slopes[1] - slopes[0]
    floor = running_median(scores, max(4, round(10 / step)))
    best = int((scores - floor).argmax())
    if abs(slopes[best]) > max_angle + step or scores[best] <= 1.8 * floor[best]:
        return None
    return 0.0 - float(slopes[best])
