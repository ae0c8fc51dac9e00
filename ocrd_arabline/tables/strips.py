"""Each line's ink, laid straight at one height, and the gaps and leader dots that show in it.

The unit of length in this package is a line's `height`: the mean thickness of its polygon, about 1.8 alefs.
"""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Line, Mask, Points

HEIGHT = 32
"""Pixels of a strip for one height. A dot is still three or four of them wide."""
ABOVE = 22
"""The row of the baseline. The strip ends short of the polygon's edges, where rules and other lines' tails lie."""
_DEPTHS = np.arange(-ABOVE + 3, 7, dtype=np.float32)[:, None]
_LONGEST = 200  # heights; a longer polygon is a sliver, and is sampled more coarsely
DOT_HEIGHT, DOT_WIDTH = 0.2, 0.6  # the width lets dashes pass for dots
DOT_GAP = 0.9  # leaders are set up to an em apart
FEWEST_DOTS = 5  # three or four are an ellipsis


@dataclass(frozen=True, eq=False)
class Strip:
    """A line with its ink. Column n of `ink` is centred on point n of `path`."""

    line: Line
    height: float
    path: Points
    ink: Mask


def course_of(line: Line) -> Points:
    """A line's baseline, or else a level one through its polygon."""
    if line.baseline is not None and curves.length(line.baseline) > 0:
        return np.asarray(line.baseline, float)
    (left, top), (right, bottom) = line.polygon.min(0), line.polygon.max(0)
    y = 0.3 * top + 0.7 * bottom
    return np.array([[left, y], [max(right, left + 1), y]], float)


def strip_of(ink: Mask, line: Line) -> Strip:
    """Sample the ink along a line, from one end of its polygon to the other."""
    course = course_of(line)
    way = course[-1] - course[0]
    way = way / max(float(np.hypot(*way)), 1e-6)
    along = line.polygon @ way
    before, after = max(0.0, course[0] @ way - along.min()), max(0.0, along.max() - course[-1] @ way)
    length = curves.length(course) + before + after
    height = max(cv2.contourArea(line.polygon.astype(np.float32)) / length, length / _LONGEST, 4.0)
    step = height / HEIGHT
    path = curves.resample(np.vstack([course[0] - before * way, course, course[-1] + after * way]), step)
    xs, ys = path.T.astype(np.float32)
    # Sampling straight down from the chord is enough: nothing here measures slant.
    down_x, down_y = np.float32(-way[1] * step), np.float32(way[0] * step)
    sampled = cv2.remap(ink.view(np.uint8), xs + _DEPTHS * down_x, ys + _DEPTHS * down_y, cv2.INTER_NEAREST)
    return Strip(line, height, path, sampled.view(bool))


def runs_of(marked: np.ndarray) -> np.ndarray:
    """(n, 2): where each run of true values starts, and where the next false one is."""
    edges = np.zeros(len(marked) + 2, bool)
    edges[1:-1] = marked
    return np.flatnonzero(edges[1:] != edges[:-1]).reshape(-1, 2)


def writing(strip: Strip) -> tuple[np.ndarray, bool]:
    """The runs of columns that hold ink other than leader dots, and whether there are such dots."""
    runs = runs_of(np.asarray(strip.ink.any(0)))
    if len(runs) < 2:
        return runs, False
    thickness = np.maximum.reduceat(strip.ink.sum(0), runs[:, 0])
    small = (thickness <= DOT_HEIGHT * HEIGHT) & (runs[:, 1] - runs[:, 0] <= DOT_WIDTH * HEIGHT)
    linked = small[1:] & small[:-1] & (runs[1:, 0] - runs[:-1, 1] < DOT_GAP * HEIGHT)
    keep = np.ones(len(runs), bool)
    for first, last in runs_of(linked):
        # Writing that is faded also falls into specks, but those lie at all heights.
        rows = np.count_nonzero(strip.ink[:, runs[first, 0]:runs[last, 1]].any(1))
        is_long = last + 1 - first >= FEWEST_DOTS and runs[last, 1] - runs[first, 0] > HEIGHT
        keep[first:last + 1] = not (is_long and rows <= 1.4 * DOT_HEIGHT * HEIGHT)
    return runs[keep], not keep.all()
