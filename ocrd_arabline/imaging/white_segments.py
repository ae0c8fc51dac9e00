"""White line segments, the vertical gaps between one writing line and the next, and the skew that they show.

Sharif and Movahhedinia, "On skew estimation of Persian/Arabic printed documents", the second method.
"""
from collections.abc import Callable
from typing import Annotated

import numpy as np

from ..geometry.records import Mask, Points, Sheet
from ..methods import Tunable
from .line_segments import Segments, dominant, in_text_blocks, vertical_runs
from .projection import pixels, running_median
from .scale import stroke_width
from .screens import without_screens
from .writing import text_only

MaxAngle = Annotated[float, Tunable("Largest skew looked for, in degrees.", 1, 60)]
Step = Annotated[float, Tunable("Step between the angles tried, in degrees.", 0.05, 5)]
Tolerance = Annotated[float, Tunable(
    "Share by which a segment's length may differ from the dominant interline distance.", 0.02, 0.9)]
TextCover = Annotated[float, Tunable(
    "A block is text if its segments cover this many times the area of its ink; 0 passes all.", 0, 10)]

_PENS = 3  # the least interline distance, in pen widths
_FEWEST_POINTS = 20

Energy = Callable[[Points, np.ndarray, float], np.ndarray]
"""How well points line up at each of some evenly spaced slopes, given the interline distance."""


def skew(sheet: Sheet, energy: Energy, max_angle: float, step: float, tolerance: float,
         text_cover: float) -> float | None:
    """The turn that levels the points on the writing lines; None if the sheet holds no block of text."""
    text = text_only(without_screens(sheet))
    segments, distance = text_segments(text.ink, text.letter, tolerance, text_cover)
    points = representative_points(segments, distance)
    if len(points) < _FEWEST_POINTS:
        return None
    slopes = candidate_slopes(max_angle, step)
    return clear_winner(slopes, energy(points, slopes, distance), max_angle)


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
