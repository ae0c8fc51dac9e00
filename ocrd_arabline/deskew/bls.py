"""Skew from black line segments: the rows that a text line fills in a narrow vertical strip.

The first method of Sharif and Movahhedinia, "On skew estimation of Persian/Arabic printed documents".
It holds up to about 15 degrees; beyond that, neighbouring lines run together within a strip.
"""
from itertools import product
from typing import Annotated

import numpy as np

from ..geometry.records import Mask, Points, Sheet
from ..imaging.scale import stroke_width
from ..methods import AsPublished, Tunable
from ..papers.line_segments import Segments, dominant, in_text_blocks, vertical_runs
from ..papers.projection import pixels
from ..papers.screens import without_screens
from ..papers.writing import reduced, text_only

_SHORTEST = 0.5  # letter heights; dots and hatching give shorter segments
_SKIP = 2  # strips
_FEWEST_POINTS = 3
_AGREEMENT = 2.0  # degrees


def find_angle(
    sheet: Sheet,
    *,
    strip_width: Annotated[float, Tunable("Width of the vertical strips, in letter heights.", 0.5, 10)] = 1.7,
    tolerance: Annotated[float, Tunable(
        "Share by which a segment's length may differ from the dominant line thickness.", 0.05, 1)] = 0.5,
    step: Annotated[float, Tunable("Step to which the lines' slopes are rounded, in degrees.", 0.01, 5)] = 0.5,
    text_cover: Annotated[float, Tunable(
        "A block is text if its segments cover this many times the area of its ink; 0 passes all.", 0, 10)] = 1.5,
    spread: Annotated[bool, Tunable("Weigh a line's vote by its length and spread it over its slope's uncertainty. "
                                    "The paper gives each line one vote.")] = True,
    literal: AsPublished = False,
) -> float | None:
    """Link the segments into text lines, fit a straight line to each, and let their slopes vote."""
    text = reduced(sheet) if literal else text_only(without_screens(sheet))
    width = max(2, round(strip_width * text.letter))
    segments = text_segments(text.ink, text.letter, width, tolerance, 0 if literal else text_cover)
    lines = [points for line in link(segments, literal)
             if len(points := crossings(segments[line], width)) >= (2 if literal else _FEWEST_POINTS)]
    slope = (vote if spread and not literal else majority)(lines, step)
    return None if slope is None else 0.0 - slope


def strip_profiles(ink: Mask, width: int) -> np.ndarray:
    """The horizontal projection profile of each vertical strip, one strip a column."""
    return np.add.reduceat(ink, np.arange(0, ink.shape[1], width), axis=1, dtype=np.int32)


def interline_distance(segments: Segments, profiles: np.ndarray) -> float:
    """The dominant distance between the profile peaks of consecutive segments; the whole height for one line."""
    peaks = np.array([top + profiles[top:bottom, column].argmax()
                      for column, top, bottom in zip(segments.column, segments.top, segments.bottom, strict=True)])
    distances = np.diff(peaks)[np.diff(segments.column) == 0]
    return dominant(distances) if len(distances) > len(segments) / 4 else len(profiles)


def text_segments(ink: Mask, letter: float, width: int, tolerance: float, text_cover: float) -> Segments:
    """The black line segments that are about as long as a text line is thick, and lie in blocks of text."""
    profiles = strip_profiles(ink, width)
    segments = vertical_runs(profiles > 0)
    segments = segments[segments.length >= _SHORTEST * letter]
    if not len(segments):
        return segments
    thickness = dominant(segments.length)
    segments = segments[np.abs(segments.length - thickness) <= tolerance * thickness]
    distance = interline_distance(segments, profiles)
    is_writing = thickness >= 2 * (stroke_width(ink) or 0)  # in hatching and halftone, it is the pen's own width
    segments = segments[(segments.length < distance) & is_writing]
    return segments[in_text_blocks(segments, width, pixels(ink), distance, text_cover)]


def link(segments: Segments, literal: bool = False) -> list[np.ndarray]:
    """The indices of each text line's segments. Two in adjacent strips join if each is the other's nearest.

    Unless `literal`, they must also share a row, and a line may skip strips whose segments were filtered out.
    It then goes on at the slope of the links so far.
    """
    if not len(segments):
        return []
    number, middle, length = np.arange(len(segments)), segments.middle, segments.length
    continued, continues = np.zeros((2, len(segments)), bool)
    for skip, column in product(range(1 if literal else 1 + _SKIP), np.unique(segments.column)):
        left = np.flatnonzero((segments.column == column - 1 - skip) & ~continued)
        right = np.flatnonzero((segments.column == column) & ~continues)
        if not len(left) or not len(right):
            continue
        adjacent = segments.column[number] == segments.column - 1
        drop = (1 + skip) * np.median((middle - middle[number])[adjacent]) if skip and adjacent.any() else 0
        distances = np.abs(middle[left, None] + drop - middle[right])
        nearest = distances.argmin(0)
        mutual = distances.argmin(1)[nearest] == np.arange(len(right))
        joined = mutual & (literal | (distances.min(0) < (length[left[nearest]] + length[right]) / 2))
        number[right[joined]] = left[nearest[joined]]
        continued[left[nearest[joined]]] = continues[right[joined]] = True
    while (number != number[number]).any():  # from each segment's predecessor to its line's first segment
        number = number[number]
    order = np.argsort(number, kind="stable")
    return np.split(order, 1 + np.flatnonzero(np.diff(number[order])))


def crossings(line: Segments, width: int) -> Points:
    """Where the diagonals cross in the trapezoid between each two consecutive segments of a line."""
    share = line.length[:-1] / (line.length[:-1] + line.length[1:])
    middles = np.column_stack([(line.column + 0.5) * width, line.middle])
    return middles[:-1] + share[:, None] * np.diff(middles, axis=0)


def _slopes(lines: list[Points]) -> np.ndarray:
    return np.degrees(np.arctan([np.polyfit(line[:, 0], line[:, 1], 1)[0] for line in lines]))


def majority(lines: list[Points], step: float) -> float | None:
    """The rounded least-squares slope, in degrees, that most lines have. The longer lines break a tie."""
    if not lines:
        return None
    steps, which, votes = np.unique(np.rint(_slopes(lines) / step), return_inverse=True, return_counts=True)
    lengths = np.bincount(which, [len(line) for line in lines])
    return float(step * steps[np.lexsort((lengths, votes))[-1]])


def vote(lines: list[Points], step: float) -> float | None:
    """As `majority`, but smoothed; None if the lines do not agree.

    A line's vote grows with its length and is spread over its slope's uncertainty, since a page has only a few
    dozen lines and their short fragments scatter over several steps.
    """
    if not lines:
        return None
    slopes = _slopes(lines)
    counts = np.array([len(line) for line in lines])
    spread = np.maximum(step, 30 / counts**1.5)
    candidates = step * np.arange(np.floor(slopes.min() / step), np.ceil(slopes.max() / step) + 1)
    votes = np.exp(-0.5 * ((candidates[:, None] - slopes) / spread) ** 2) @ (counts / spread)
    winner = float(candidates[votes.argmax()])
    agreeing = counts[np.abs(slopes - winner) <= max(step, _AGREEMENT)].sum()
    return winner if agreeing >= max(8, 0.35 * counts.sum()) else None
