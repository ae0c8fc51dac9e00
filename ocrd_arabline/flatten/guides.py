"""What on a leaf is known to be straight: its baselines, its rules and its margins.

All points here are those of the page turned upright, and the unit is the height of an alef.
"""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Line, Points, Region

_ALEF = 0.62
"""An alef's height, as a share of the mean height of a line's outline."""
_SHORTEST = 4
"""The baseline of a shorter line follows its few letters rather than the page."""
_SHORTEST_NOTE = 15
"""Notes run as the scribe pleased. One of this length is more likely main text that was taken for a note."""
_STEEPEST = 25
"""Degrees. A steeper line was written at a slant."""


@dataclass(frozen=True, eq=False)
class Row:
    """A baseline or rule that is level on the flat page: points one alef apart, from left to right."""

    points: Points
    block: int | None
    """The number of a baseline's region; None for a rule."""


@dataclass(frozen=True, eq=False)
class Guides:
    """The evidence for the shape of a leaf. `posts` are the rules that are upright on the flat page."""

    rows: tuple[Row, ...]
    posts: tuple[Points, ...] = ()
    settled: tuple[Points, ...] = ()
    """The baselines again, point by point on the ink."""

    @property
    def baselines(self) -> list[Points]:
        """The rows that are writing."""
        return [row.points for row in self.rows if row.block is not None]

    @property
    def rules(self) -> list[Points]:
        """The other rows."""
        return [row.points for row in self.rows if row.block is None]

    @property
    def box(self) -> Points:
        """The top left and bottom right corners of the writing."""
        points = np.vstack(self.baselines)
        return np.array([points.min(0), points.max(0)])

    def mapped(self, move: Callable[[Points], Points]) -> "Guides":
        """The same with all points moved."""
        return Guides(tuple(replace(row, points=move(row.points)) for row in self.rows),
                      tuple(map(move, self.posts)), tuple(map(move, self.settled)))

    def where(self, holds: Callable[[Points], np.ndarray]) -> "Guides":
        """Those whose points all pass a test."""
        return Guides(tuple(row for row in self.rows if holds(row.points).all()),
                      tuple(post for post in self.posts if holds(post).all()),
                      tuple(row for row in self.settled if holds(row).all()))


def alef_height(lines: Sequence[Line]) -> float | None:
    """In pixels, from the outlines of the lines; None without any."""
    outlines = [line.polygon.astype(np.float32) for line in lines if len(line.polygon) > 2]
    lengths = np.array([max(cv2.minAreaRect(outline)[1]) for outline in outlines])
    if not lengths.any():
        return None
    heights = np.array([cv2.contourArea(outline) for outline in outlines]) / lengths.clip(1)
    order = np.argsort(heights)
    middle = order[np.searchsorted(lengths[order].cumsum(), lengths.sum() / 2)]
    return max(3.0, _ALEF * float(heights[middle]))


def baseline_rows(regions: Sequence[Region]) -> list[Row]:
    """The baselines that say something of the page's shape."""
    rows = []
    for block, region in enumerate(regions):
        shortest = _SHORTEST_NOTE if region.kind == "marginalia" else _SHORTEST
        for line in region.lines:
            if line.baseline is None or len(line.baseline) < 2 or curves.length(line.baseline) < shortest:
                continue
            # Other tools list the baselines of Arabic from right to left.
            curve = line.baseline if line.baseline[0, 0] < line.baseline[-1, 0] else line.baseline[::-1]
            if abs(curves.heading(curve)) < _STEEPEST:
                rows.append(Row(curves.resample(curve, 1), block))
    return rows
