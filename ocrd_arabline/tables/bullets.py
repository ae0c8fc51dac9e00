"""Bullets and dashes before the lines of a list. They are no writing, so they often have no line of their own."""
import cv2
import numpy as np

from ..geometry import polygons
from ..geometry.records import Line, Mask
from .plane import Plane

_STEP = 0.05  # heights
_XS, _YS = np.arange(-2.6, -0.15, _STEP), np.arange(-0.85, 0.4, _STEP)  # from the start of a baseline
_SMALLEST, _WIDEST = 0.006, 1.3  # square heights, and heights
_FEWEST = 3
_CLOSEST = 4.5  # heights; some items are shorter, and the numbers of every fifth line are farther apart


def _mark(ink: np.ndarray) -> tuple[float, float, float, float] | None:
    """The box of the ink before a line, if it is small and stands free. A frame or a neighbour runs on."""
    left, top, width, height = cv2.boundingRect(ink)
    free = left > 0 and top > 0 and left + width < len(_XS) and top + height < len(_YS)
    if not free or width * _STEP > _WIDEST or cv2.countNonZero(ink) * _STEP**2 < _SMALLEST:
        return None
    return _XS[left], _YS[top], _XS[left + width], _YS[top + height]


def bullets_before(texts: np.ndarray, lines: np.ndarray, plane: Plane, ink: Mask) -> list[Line]:
    """A line for each mark before one of the `texts` that is in none of the `lines` and has its like under or over it.

    Both are given as by `paragraphs.places_of`.
    """
    starts = texts[:, [0, 2]]
    if len(starts) < _FEWEST:
        return []
    xs, ys = np.moveaxis(plane.leave(np.stack(np.meshgrid(_XS, _YS), -1)), -1, 0).astype(np.float32, order="C")
    found = []
    for start, origin in zip(starts, plane.leave(starts).astype(np.float32), strict=True):
        if mark := _mark(cv2.remap(ink.view(np.uint8), xs + origin[0], ys + origin[1], cv2.INTER_NEAREST)):
            left, top, right, bottom = np.add(mark, np.tile(start, 2))
            if not ((lines[:, 0] < right) & (lines[:, 1] > left) & (np.abs(lines[:, 2] - start[1]) < 0.8)).any():
                found.append((left, right, bottom - top, top, start[1]))
    marks = np.reshape(found, (-1, 5))
    alike = (np.abs(marks[:, None, :3] - marks[:, :3]) < (0.25, 0.25, 0.11)).all(2).sum(1) >= _FEWEST
    if not (np.diff(np.sort(marks[alike, 4])) < _CLOSEST).any():
        return []
    return [Line(plane.leave(polygons.rectangle(left - 0.15, min(top - 0.1, y - 0.6), right + 0.15, y + 0.3)),
                 plane.leave(np.array([[left, y], [right, y]]))) for left, right, _, top, y in marks[alike]]
