"""White line segments, the vertical gaps between one writing line and the next, and the skew that they show.

Sharif and Movahhedinia, "On skew estimation of Persian/Arabic printed documents", the second method.
"""
from collections.abc import Callable
from typing import Annotated

import numpy as np

from ..geometry.records import Mask, Points, Sheet
from ..imaging.scale import stroke_width
from ..methods import Tunable
from .line_segments import Segments, dominant, in_text_blocks, vertical_runs
from .projection import across, blur, peak_cells, pixels, running_median
from .screens import without_screens
from .writing import reduced, text_only

MaxAngle = Annotated[float, Tunable("Largest skew looked for, in degrees.", 1, 60)]
Step = Annotated[float, Tunable("Step between the angles tried, in degrees.", 0.05, 5)]
Tolerance = Annotated[float, Tunable(
    "Share by which a segment's length may differ from the dominant interline distance.", 0.02, 0.9)]
TextCover = Annotated[float, Tunable(
    "A block is text if its segments cover this many times the area of its ink; 0 passes all.", 0, 10)]

_PENS = 3  # the least interline distance, in pen widths
_WIDEST = 8  # the greatest, in letter heights; two edges of a frame would otherwise set it
_FEWEST_POINTS = 20
_CONTRAST = 1.4  # how many times its floor a peak must reach
_LEAD = 1.5  # how many times as marked as any other it must be
_PEAK_WIDTH = 5  # degrees
_SIGNIFICANT = 3  # standard deviations above chance; on real pages the gross errors stayed under 2
_BAND = 12  # so many bands of points that count as in line fit into the interline distance
_MOST_CLUMPS = 500  # the test's cost is their square

Energy = Callable[[Points, np.ndarray, float], np.ndarray]
"""How well points line up at each of some evenly spaced slopes, given the interline distance."""


def skew(sheet: Sheet, energy: Energy, max_angle: float, step: float, tolerance: float, text_cover: float,
         literal: bool) -> float | None:
    """The turn that levels the points on the writing lines; None if the sheet holds no block of text."""
    text = reduced(sheet) if literal else text_only(without_screens(sheet))
    segments, distance = text_segments(text.ink, None if literal else text.letter, tolerance,
                                       0 if literal else text_cover)
    points = representative_points(segments, distance)
    if len(points) < _FEWEST_POINTS:
        return None
    if literal:
        slopes = np.arange(-np.floor(max_angle), np.floor(max_angle) + 1)
        return 0.0 - float(slopes[energy(points, slopes, distance).argmax()])
    slopes = candidate_slopes(max_angle, step)
    turn = clear_winner(slopes, energy(points, slopes, distance), max_angle)
    return turn if turn is not None and significance(points, -turn, distance) >= _SIGNIFICANT else None


def text_segments(ink: Mask, letter: float | None, tolerance: float, text_cover: float) -> tuple[Segments, int]:
    """The white line segments in blocks of text that are about as long as the dominant one, and that length.

    The height of a `letter`, if given, bounds that length.
    """
    segments = vertical_runs(~ink)
    segments = segments[(segments.top > 0) & (segments.bottom < len(ink))
                        & (segments.length >= _PENS * (stroke_width(ink) or 0))]
    if letter:
        segments = segments[(segments.length >= letter) & (segments.length <= _WIDEST * letter)]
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
    """The turn that levels the middle of the most marked peak, if that is within range and has no rival.

    A peak is measured against the floor around it, which is high and rough along the length of a narrow block.
    """
    step = slopes[1] - slopes[0]
    floor = running_median(scores, max(4, round(10 / step)))
    excess = blur(scores - floor, 0.5 / step)
    marked = excess / (floor + 0.1 * scores.mean() + 1e-9)
    best = int(marked.argmax())
    rival = marked[np.abs(slopes - slopes[best]) > _PEAK_WIDTH].max(initial=0)
    if marked[best] <= _LEAD * rival:
        return None
    peak = peak_cells(excess, best)
    slope = float(np.average(slopes[peak], weights=excess[peak] - excess[best] / 2))
    return 0.0 - slope if abs(slope) <= max_angle + step and scores[peak].max() > _CONTRAST * floor[best] else None


def significance(points: Points, slope: float, distance: float) -> float:
    """By how many standard deviations more points line up at a slope than chance would have it.

    One gap gives a point in each of its columns, so points come in clumps. Where few gaps have the dominant length,
    two large clumps make a fine peak at whatever slope joins them. Here each clump counts once.
    """
    clumps = points[np.unique(points // (distance / 2), axis=0, return_index=True)[1]]
    clumps = np.random.default_rng(0).permutation(clumps)[:_MOST_CLUMPS]
    first, second = np.triu_indices(len(clumps), 1)
    steps = clumps[second] - clumps[first]
    misses = np.abs(across(steps[np.hypot(*steps.T) > distance], slope))
    in_line = np.count_nonzero(misses < distance / _BAND)
    by_chance = np.count_nonzero(misses < distance) / _BAND
    return float((in_line - by_chance) / np.sqrt(by_chance + 1))
